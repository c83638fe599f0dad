//! glam's `camera` module, where it has the function.

use convention::{
    glam::{
        dcamera::{lh, rh},
        *,
    },
    *,
};

use crate::support::*;

macro_rules! agree {
    ($case:expr, $module:path, $convention:expr) => {{
        use $module as theirs;
        let Case { bounds: Bounds { left, right, bottom, top }, near, far, kind, .. } = $case;
        let ours = |lens| Projection::new(lens, $convention.parse().unwrap()).matrix_f64();
        if kind == LensKind::Orthographic {
            assert_close(
                ours($case.lens()),
                theirs::orthographic(left, right, bottom, top, near, far),
            );
        } else if far.is_finite() {
            assert_close(ours($case.lens()), theirs::frustum(left, right, bottom, top, near, far));
            let lens = Lens::vertical_fov(Angle::radians(1.1), 1.7, near, far).unwrap();
            assert_close(ours(lens), theirs::perspective(1.1, 1.7, near, far));
        }
    }};
}

#[test]
fn glams_projections_agree() {
    for_all(|case, _| {
        agree!(case, rh::proj::opengl, "opengl");
        agree!(case, lh::proj::opengl, "opengl,lh");
        agree!(case, rh::proj::directx, "d3d");
        agree!(case, lh::proj::directx, "d3d,lh");
        agree!(case, rh::proj::vulkan, "vulkan");
        agree!(case, lh::proj::vulkan, "vulkan,lh");
    });
}

#[test]
fn glams_infinite_projections_agree() {
    let lens = Lens::vertical_fov(Angle::radians(1.1), 1.7, 0.3, f64::INFINITY).unwrap();
    for (convention, theirs) in [
        ("d3d", rh::proj::directx::perspective_infinite(1.1, 1.7, 0.3)),
        ("d3d,lh,reversed", lh::proj::directx::perspective_infinite_reverse(1.1, 1.7, 0.3)),
        ("vulkan,lh", lh::proj::vulkan::perspective_infinite(1.1, 1.7, 0.3)),
        ("vulkan,reversed", rh::proj::vulkan::perspective_infinite_reverse(1.1, 1.7, 0.3)),
    ] {
        assert_close(Projection::new(lens, convention.parse().unwrap()).matrix_f64(), theirs);
    }
}

#[test]
fn glams_look_at_agrees() {
    for_all(|_, rng| {
        let (eye, target, up) = (vector(rng, 9.0), vector(rng, 9.0), vector(rng, 1.0).normalize());
        let ours =
            |world, eye_space| View::look_at(eye, target, up, world).unwrap().matrix_f64(eye_space);
        assert_close(
            ours(Handedness::Right, EyeSpace::RightHanded),
            rh::view::look_at_mat4(eye, target, up),
        );
        assert_close(
            ours(Handedness::Left, EyeSpace::LeftHanded),
            lh::view::look_at_mat4(eye, target, up),
        );
    });
}
