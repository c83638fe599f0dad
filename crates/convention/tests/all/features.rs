//! The optional features.

#![cfg(all(feature = "serde", feature = "mint", feature = "bytemuck", feature = "wgpu"))]

use convention::{glam::*, *};

use crate::support::*;

#[test]
fn serde_keeps_a_camera_and_refuses_an_invalid_lens() {
    for_all(|case, rng| {
        for camera in
            [case.projection(), case.raw()].map(|projection| Camera::new(any_view(rng), projection))
        {
            assert_eq!(
                serde_json::from_str::<Camera>(&serde_json::to_string(&camera).unwrap()).unwrap(),
                camera
            );
        }
    });
    let swapped =
        r#"{"kind": "Perspective", "scale": [1, 1], "offset": [0, 0], "near": 2, "far": 1}"#;
    assert!(
        serde_json::from_str::<Lens>(swapped)
            .unwrap_err()
            .to_string()
            .starts_with("far (1) must be greater")
    );
}

#[test]
fn mint_matrices_go_in_and_come_out() {
    let [gl, d3d] = [camera::rh::proj::opengl::perspective, camera::rh::proj::directx::perspective]
        .map(|make| make(1.0, 1.0, 1.0, 3.0));
    let converted = Conversion::new(Convention::OPENGL, Convention::DIRECT3D)
        .projection(mint::ColumnMatrix4::from(gl));
    assert_eq!(converted, Ok(d3d.into()));
}

#[test]
fn a_viewport_casts_to_vulkans_layout() {
    let viewport = vulkan::viewport(Convention::VULKAN, Rect::new(1, 2, 3, 4));
    assert_eq!(bytemuck::cast::<_, [f32; 6]>(viewport), [1.0, 2.0, 3.0, 4.0, 0.0, 1.0]);
}

#[test]
fn state_converts_to_wgpus_types() {
    let state = wgpu::depth_stencil_state(
        Convention::WGPU.reversed(),
        wgpu_types::TextureFormat::Depth32Float,
    );
    assert_eq!(state.depth_compare, Some(wgpu_types::CompareFunction::Greater));
    assert_eq!(wgpu_types::FrontFace::from(Winding::Clockwise), wgpu_types::FrontFace::Cw);
}
