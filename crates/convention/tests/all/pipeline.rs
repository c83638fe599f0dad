//! From the world to the window and back; clipping; the frustum.

use convention::{glam::*, *};

use crate::support::*;

const VIEWPORT: Rect = Rect::new(-13, 40, 640, 360);

#[test]
fn project_unproject_and_pick_agree_with_geometry() {
    for_all(|case, rng| {
        let (view, x, y) = (any_view(rng), rng.f64(), rng.f64());
        let at = |distance| {
            view.pose_f64(case.convention.eye_space()).transform_point3(case.point(x, y, distance))
        };
        let point = at(case.distance(rng));
        for camera in
            [case.projection(), case.raw()].map(|projection| Camera::new(view, projection))
        {
            let window = camera.project(point, VIEWPORT).unwrap();
            assert_close(window.xy(), case.window(x, y, VIEWPORT));
            assert_close(camera.unproject(window, VIEWPORT).unwrap(), point);
            let ray = camera.ray(window.xy(), VIEWPORT).unwrap();
            assert_close(ray.origin, at(case.near));
            assert_close(ray.direction, (at(2.0) - at(1.0)).normalize());
        }
    });
}

#[test]
fn ndc_become_the_texture_coordinates_of_the_same_pixel() {
    for_all(|case, rng| {
        let (x, y) = (rng.f64(), rng.f64());
        let expected =
            case.window(x, y, Rect::new(0, 0, 1, 1)).extend(case.convention.depth_clear().into());
        assert_close(case.convention.ndc_to_texture(case.ndc(x, y, true)), expected);
        assert_close(
            case.convention.texture_matrix_f64().project_point3(case.ndc(x, y, true)),
            expected,
        );
    });
}

#[test]
fn a_trace_names_the_plane_that_clips() {
    for_all(|case, rng| {
        let inside = case.distance(rng);
        let mut places = vec![
            (0.5, 0.5, inside, None),
            (-0.1, 0.5, inside, Some(ClipPlane::Left)),
            (1.1, 0.5, inside, Some(ClipPlane::Right)),
            (0.5, -0.1, inside, Some(ClipPlane::Bottom)),
            (0.5, 1.1, inside, Some(ClipPlane::Top)),
            (0.5, 0.5, case.near - 0.1 * case.near.abs(), Some(ClipPlane::Near)),
        ];
        places.extend(case.far.is_finite().then_some((
            0.5,
            0.5,
            case.far * 1.1,
            Some(ClipPlane::Far),
        )));
        let (camera, model) = (Camera::from(case.projection()), DMat4::from_translation(DVec3::X));
        for (x, y, distance, plane) in places {
            let eye = case.point(x, y, distance);
            let trace = camera.trace(model, eye - DVec3::X, VIEWPORT).unwrap();
            assert_close(trace.eye, eye);
            assert_close(trace.window.unwrap().xy(), case.window(x, y, VIEWPORT));
            assert_eq!(trace.clipped_by, plane.into_iter().collect());
            assert_eq!(camera.frustum().contains(eye), plane.is_none());
            assert!(plane.is_none_or(|plane| {
                camera.frustum().plane(plane).unwrap().signed_distance(eye) < 0.0
            }));
        }
    });
}

#[test]
fn the_frustum_has_the_lenss_corners_and_an_infinite_one_five_planes() {
    for_all(|case, rng| {
        let camera = Camera::new(any_view(rng), case.projection());
        let pose = camera.view.pose_f64(case.convention.eye_space());
        let corners = |distance| {
            [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)]
                .map(|(x, y)| pose.transform_point3(case.point(x, y, distance)))
        };
        for frustum in [
            camera.frustum(),
            Frustum::from_matrix(camera.view_projection_f64(), case.convention).unwrap(),
        ] {
            assert_eq!(frustum.planes().count(), if case.far.is_finite() { 6 } else { 5 });
            assert_eq!(frustum.far_corners().is_some(), case.far.is_finite());
            let found = frustum.near_corners().into_iter().chain(frustum.far_corners()).flatten();
            found
                .zip([corners(case.near), corners(case.far)].concat())
                .for_each(|(a, b)| assert_close(a, b));
        }
    });
}

#[test]
fn boxes_and_spheres_are_inside_across_or_outside() {
    let lens = Lens::frustum(Bounds::new(-1.0, 3.0, -1.0, 2.0), 1.0, 10.0).unwrap();
    for convention in Convention::all() {
        let frustum = Camera::from(Projection::new(lens, convention)).frustum();
        // The left side is x = −distance. A sphere of radius 1 reaches √2 across it, and a cube 2.
        for (x, sphere, cube) in [
            (-2.9, Containment::Inside, Containment::Inside),
            (-3.5, Containment::Inside, Containment::Intersecting),
            (-3.7, Containment::Intersecting, Containment::Intersecting),
            (-6.3, Containment::Intersecting, Containment::Intersecting),
            (-6.5, Containment::Outside, Containment::Intersecting),
            (-7.1, Containment::Outside, Containment::Outside),
        ] {
            let center = in_eye_space(dvec3(x, 0.0, 5.0), convention);
            assert_eq!(
                (frustum.test_sphere(center, 1.0), frustum.test_box(center - 1.0, center + 1.0)),
                (sphere, cube)
            );
        }
    }
}

#[test]
fn a_segment_is_cut_at_the_planes_that_it_crosses() {
    for_all(|case, rng| {
        let (matrix, x, y) = (case.projection().matrix_f64(), rng.f64(), rng.f64());
        let clip = |distance| matrix * case.point(x, y, distance).extend(1.0);
        let end = case.far.min(5e3);
        // From behind the eye to beyond the far plane.
        let [a, b] = case
            .convention
            .clip_segment([clip(-20.0), clip(if case.far.is_finite() { 2.0 * end } else { end })])
            .unwrap();
        assert_near(a, clip(case.near), 1e-8);
        assert_near(b, clip(end), 1e-8);
        assert_eq!(case.convention.clip_segment([clip(-20.0), clip(-30.0)]), None);
    });
}

#[test]
fn a_triangle_that_covers_the_picture_is_cut_to_its_rectangle() {
    for_all(|case, rng| {
        let (matrix, distance) = (case.projection().matrix_f64(), case.distance(rng));
        let clip = |corners: [(f64, f64); 3]| {
            corners.map(|(x, y)| matrix * case.point(x, y, distance).extend(1.0))
        };
        let area = |corners| {
            let ndc: Vec<DVec2> =
                case.convention.clip_triangle(clip(corners)).iter().map(|c| c.xy() / c.w).collect();
            let doubled: f64 =
                (0..ndc.len()).map(|i| ndc[i].perp_dot(ndc[(i + 1) % ndc.len()])).sum();
            doubled / 8.0 * if case.convention.ndc_y() == NdcY::Up { 1.0 } else { -1.0 }
        };
        assert_close(area([(-1.0, -1.0), (5.0, -0.5), (-0.5, 5.0)]), 1.0);
        assert_close(area([(0.5, 0.5), (0.5, 1.5), (1.5, 0.5)]), -0.25);
        assert_eq!(area([(1.1, 0.0), (2.0, 0.0), (2.0, 1.0)]), 0.0);
    });
}
