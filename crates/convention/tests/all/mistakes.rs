//! Mistakes that people have reported against other libraries and tutorials.

use convention::{glam::*, *};

use crate::support::*;

/// 90° and square, from 1 to 10.
fn centered(convention: Convention) -> Projection {
    Projection::new(Lens::vertical_fov(Angle::degrees(90.0), 1.0, 1.0, 10.0).unwrap(), convention)
}

fn off_center(convention: Convention) -> Projection {
    Projection::new(
        Lens::frustum(Bounds::new(-1.0, 3.0, -1.0, 2.0), 1.0, 10.0).unwrap(),
        convention,
    )
}

fn ndc(projection: Projection, point: [f64; 3]) -> DVec3 {
    projection.matrix_f64().project_point3(point.into())
}

#[test]
fn the_correction_from_gl_to_wgpu_is_not_transposed() {
    let correction = Conversion::new(Convention::OPENGL, Convention::WGPU).clip_matrix_f64();
    let corrected = correction * centered(Convention::OPENGL).matrix_f64();
    assert_close(corrected.project_point3(dvec3(10.0, 10.0, -10.0)), DVec3::ONE);
}

#[test]
fn left_handed_negates_the_off_centre_terms_too() {
    let left_handed = Convention::OPENGL.with_eye_space(EyeSpace::LeftHanded);
    assert_close(ndc(off_center(left_handed), [3.0, 2.0, 1.0]).xy(), DVec2::ONE);
}

#[test]
fn an_orthographic_y_flip_takes_the_translation_with_it() {
    let lens = Lens::orthographic(Bounds::new(0.0, 800.0, 0.0, 600.0), -1.0, 1.0).unwrap();
    let y = |y| ndc(Projection::new(lens, Convention::VULKAN), [0.0, y, 0.0]).y;
    assert_close(dvec2(y(0.0), y(600.0)), dvec2(1.0, -1.0));
}

#[test]
fn a_y_flip_negates_the_whole_row() {
    assert_close(ndc(off_center(Convention::VULKAN), [3.0, 2.0, -1.0]).y, -1.0);
}

#[test]
fn a_gl_matrix_loses_what_is_near_on_another_api_until_it_is_converted() {
    let gl = centered(Convention::OPENGL).matrix_f64();
    let point = dvec4(0.0, 0.0, -1.5, 1.0);
    assert_near((gl * point).z / 1.5, -0.259, 1e-3);
    assert!(Convention::WGPU.clipped_by(gl * point).contains(ClipPlane::Near));

    let converted = Conversion::new(Convention::OPENGL, Convention::WGPU).projection(gl).unwrap();
    assert_near((converted * point).z / 1.5, 0.370, 1e-3);
}

#[test]
fn the_near_plane_of_a_zero_to_one_matrix_is_not_extracted_by_gls_rule() {
    let frustum =
        Frustum::from_matrix(centered(Convention::WGPU).matrix_f64(), Convention::WGPU).unwrap();
    let near = frustum.plane(ClipPlane::Near).unwrap();
    assert_close(near.normal.extend(near.offset), dvec4(0.0, 0.0, -1.0, -1.0));
}

#[test]
fn a_huge_or_infinite_far_plane_gives_usable_planes() {
    for far in [1e18, f64::INFINITY] {
        for convention in [Convention::OPENGL, Convention::WGPU, Convention::WGPU.reversed()] {
            let projection = Projection::new(
                Lens::vertical_fov(Angle::degrees(90.0), 1.0, 0.05, far).unwrap(),
                convention,
            );
            for frustum in [
                Camera::from(projection).frustum(),
                Frustum::from_matrix(projection.matrix(), convention).unwrap(),
            ] {
                assert!(
                    frustum
                        .planes()
                        .all(|plane| plane.normal.is_normalized() && plane.offset.is_finite())
                );
                assert!(
                    frustum.contains(dvec3(0.0, 0.0, -1e6))
                        && !frustum.contains(dvec3(0.0, 0.0, -0.04))
                );
            }
        }
    }
}

#[test]
fn a_pick_ray_does_not_go_by_way_of_the_far_plane() {
    let lens = Lens::vertical_fov(Angle::degrees(90.0), 1.0, 1.0, 1e8).unwrap();
    let built = Projection::new(lens, Convention::OPENGL);
    for projection in [built, Projection::from_matrix(built.matrix(), Convention::OPENGL).unwrap()]
    {
        let ray =
            Camera::from(projection).ray(dvec2(50.0, 50.0), Size::new(100, 100).unwrap()).unwrap();
        assert_close(ray.direction, DVec3::NEG_Z);
    }
}

#[test]
fn an_oblique_near_plane_is_at_depth_one_under_reversed_z() {
    let plane = Plane { normal: dvec3(0.0, 0.6, -0.8), offset: -2.0 };
    let oblique = centered(Convention::WGPU.reversed()).with_near_plane(plane).unwrap();
    assert_close(ndc(oblique, [0.0, 0.0, -2.5]).z, 1.0);
}

#[test]
fn opencvs_middle_pixel_is_the_middle_of_the_picture() {
    let (size, pixel_center) = (Size::new(640, 480).unwrap(), PixelCenter::Integer);
    let intrinsics = Intrinsics { fx: 500.0, fy: 500.0, cx: 319.5, cy: 239.5, size, pixel_center };
    let projection =
        Projection::new(Lens::from_intrinsics(intrinsics, 1.0, 10.0).unwrap(), Convention::OPENGL);
    assert_eq!(ndc(projection, [0.0, 0.0, -3.0]).xy(), DVec2::ZERO);
}

#[test]
fn jitter_is_in_pixels_to_the_right_and_down() {
    let jittered =
        centered(Convention::WGPU).jittered(dvec2(0.5, 0.5), Size::new(1920, 1080).unwrap());
    assert_near(
        ndc(jittered.unwrap(), [0.0, 0.0, -3.0]).xy(),
        dvec2(1.0 / 1920.0, -1.0 / 1080.0),
        1e-15,
    );
}

#[test]
fn depth_is_not_linearised_by_gls_formula() {
    let curve = centered(Convention::WGPU).depth_curve().unwrap();
    let k = curve.linearization();
    assert_near(curve.distance(0.5).unwrap(), 1.818, 1e-3);
    assert_near(f64::from((k.x * 0.5 + k.y) / (k.z * 0.5 + k.w)), 1.818, 1e-3);
}

#[test]
fn a_minimised_window_is_an_error() {
    assert_eq!(Size::new(0, 0), Err(Error::EmptySize { field: "size", width: 0, height: 0 }));
    let aspect = f64::from(0) / f64::from(0);
    assert_eq!(
        Lens::vertical_fov(Angle::degrees(60.0), aspect, 1.0, 10.0).unwrap_err().field(),
        "aspect"
    );
}

#[test]
fn a_scissor_rectangle_is_counted_from_the_other_edge() {
    let conversion = Conversion::new(Convention::OPENGL, Convention::VULKAN);
    assert_eq!(conversion.rect(Rect::new(0, 0, 200, 100), 600), Rect::new(0, 500, 200, 100));
}
