//! Matrices, their conversions and their inverses.

use convention::{glam::*, *};

use crate::support::*;

const CORNERS: [(f64, f64); 4] = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)];

#[test]
fn eight_corners_land_on_the_clip_volumes() {
    for_all(|case, _| {
        let matrix = case.projection().matrix_f64();
        for (x, y) in CORNERS {
            // With no far plane, its corners are directions.
            let far = if case.far.is_finite() {
                case.point(x, y, case.far).extend(1.0)
            } else {
                case.point(x, y, 1.0).extend(0.0)
            };
            for (corner, on_far) in [(case.point(x, y, case.near).extend(1.0), false), (far, true)]
            {
                let clip = matrix * corner;
                assert!(clip.w > 0.0);
                assert_close(clip.xyz() / clip.w, case.ndc(x, y, on_far));
            }
        }
    });
}

#[test]
fn a_converted_matrix_is_the_one_that_is_built_for_the_other_convention() {
    for_all(|case, rng| {
        let other = Case { convention: any_convention(rng), ..case };
        let (from, to) = (case.projection().matrix_f64(), other.projection().matrix_f64());
        let conversion = Conversion::new(case.convention, other.convention);
        assert_eq!(case.projection().to(other.convention).matrix_f64(), to);
        assert_close(case.raw().to(other.convention).matrix_f64(), to);
        assert_close(conversion.projection(from).unwrap(), to);
        assert_close(conversion.clip_matrix_f64() * from * conversion.eye_matrix_f64(), to);

        let view = any_view(rng);
        let [from, to] =
            [case, other].map(|case| Camera::new(view, case.projection()).view_projection_f64());
        assert_close(conversion.view_projection(from).unwrap(), to);
    });
}

#[test]
fn conversions_of_any_matrix_round_trip_and_compose() {
    for_all(|case, rng| {
        let matrix = DMat4::from_cols_array(&[(); 16].map(|()| between(rng, -3.0, 3.0)));
        let (a, b, c) = (case.convention, any_convention(rng), any_convention(rng));
        let in_b = Conversion::new(a, b).projection(matrix).unwrap();
        assert_close(Conversion::new(a, b).inverse().projection(in_b).unwrap(), matrix);
        assert_close(
            Conversion::new(b, c).projection(in_b).unwrap(),
            Conversion::new(a, c).projection(matrix).unwrap(),
        );

        // Whatever the matrix, the same planes clip the same point.
        let point = vector(rng, 1.0);
        let clipped = |matrix: DMat4, convention: Convention| {
            convention.clipped_by(matrix * in_eye_space(point, convention).extend(1.0))
        };
        assert_eq!(clipped(matrix, a), clipped(in_b, b));
    });
}

#[test]
fn the_inverse_inverts() {
    for_all(|case, _| {
        for projection in [case.projection(), case.raw()] {
            assert_close(
                projection.inverse_matrix_f64() * projection.matrix_f64(),
                DMat4::IDENTITY,
            );
        }
    });
}

#[test]
fn a_matrix_gives_back_its_lens() {
    for_all(|case, _| {
        let lens = case.raw().lens().unwrap();
        assert_eq!(lens.kind(), case.kind);
        assert_close(lens.bounds(), case.bounds);
        assert_close(dvec2(lens.near(), lens.far()), dvec2(case.near, case.far));
    });
}

#[test]
fn angles_and_intrinsics_describe_the_same_frustum() {
    for_all(|case, rng| {
        let size = Size::new(rng.u32(1..2000), rng.u32(1..2000)).unwrap();
        if case.kind == LensKind::Orthographic {
            assert_eq!(
                case.lens().intrinsics(size, PixelCenter::Integer),
                Err(Error::NotPerspective)
            );
            return assert_eq!(case.lens().half_angles(), None);
        }
        let [l, r, b, t] = case.bounds.to_array().map(|side| Angle::radians(side.atan2(case.near)));
        assert_close(
            Lens::from_half_angles(Bounds::new(l, r, b, t), case.near, case.far).unwrap().bounds(),
            case.bounds,
        );
        assert_close(case.lens().fovy().unwrap().to_radians(), t.to_radians() - b.to_radians());
        assert_close(case.lens().fovx().unwrap().to_radians(), r.to_radians() - l.to_radians());

        let opencv =
            Case { convention: Convention::VULKAN.with_eye_space(EyeSpace::OpenCv), ..case };
        let (x, y) = (rng.f64(), rng.f64());
        let point = opencv.point(x, y, 7.0);
        for (rule, first_center) in [(PixelCenter::Integer, 0.0), (PixelCenter::HalfInteger, 0.5)] {
            let k = case.lens().intrinsics(size, rule).unwrap();
            let pinhole = dvec2(k.fx, k.fy) * point.xy() / point.z + dvec2(k.cx, k.cy);
            assert_close(pinhole, opencv.window(x, y, size.into()) - 0.5 + first_center);
            assert_close(
                Lens::from_intrinsics(k, case.near, case.far).unwrap().bounds(),
                case.bounds,
            );
        }
    });
}

#[test]
fn a_horizontal_field_of_view_keeps_its_width() {
    let lens = Lens::horizontal_fov(Angle::degrees(90.0), 2.0, 3.0, 10.0).unwrap();
    assert_close(lens.bounds(), Bounds::new(-3.0, 3.0, -1.5, 1.5));
}

#[test]
fn jitter_moves_the_picture_and_a_tile_crops_it() {
    for_all(|case, rng| {
        let (size, tile) =
            (Size::new(640, 360).unwrap(), Rect::new(rng.i32(-9..600), rng.i32(-9..300), 97, 41));
        let point = case.point(rng.f64(), rng.f64(), case.distance(rng));
        let down =
            if case.convention.window_origin() == WindowOrigin::TopLeft { 1.0 } else { -1.0 };
        for projection in [case.projection(), case.raw()] {
            let window = |projection, viewport: Rect| {
                Camera::from(projection).project(point, viewport).unwrap()
            };
            let plain = window(projection, size.into());
            let jittered = projection.jittered(dvec2(0.3, 0.4), size).unwrap();
            assert_close(window(jittered, size.into()), plain + dvec3(0.3, 0.4 * down, 0.0));
            assert_close(window(projection.tile(tile, size).unwrap(), tile), plain);
        }
    });
}

#[test]
fn an_oblique_near_plane_clips_there_and_nothing_else_changes() {
    for_all(|case, rng| {
        let through = case.point(0.5, 0.5, case.near.max(0.0) * 1.5 + 0.001);
        let ahead = (case.point(0.5, 0.5, 2.0) - case.point(0.5, 0.5, 1.0)).normalize();
        let normal = (ahead + vector(rng, 0.15)) * 3.0;
        let plane = Plane { normal, offset: -normal.dot(through) };
        let oblique = case.projection().with_near_plane(plane).unwrap();
        assert_eq!((oblique.lens(), oblique.depth_curve()), (None, Err(Error::Oblique)));
        assert_close(oblique.inverse_matrix_f64() * oblique.matrix_f64(), DMat4::IDENTITY);

        for _ in 0..20 {
            let distance = if rng.bool() {
                case.distance(rng)
            } else {
                case.near + case.near.abs() * rng.f64()
            };
            let point = case.point(rng.f64(), rng.f64(), distance).extend(1.0);
            let (before, after) =
                (case.projection().matrix_f64() * point, oblique.matrix_f64() * point);
            assert_close(after.xyw(), before.xyw());
            let clipped = case.convention.clipped_by(after);
            assert_eq!(
                clipped.is_empty(),
                plane.signed_distance(point.xyz()) >= 0.0,
                "{clipped:?}"
            );
        }

        let view = any_view(rng);
        let pose = view.pose_f64(case.convention.eye_space());
        let normal = pose.transform_vector3(normal);
        let in_world = Plane { normal, offset: -normal.dot(pose.transform_point3(through)) };
        let camera = Camera::new(view, case.projection()).with_near_plane(in_world).unwrap();
        assert_close(camera.projection.matrix_f64(), oblique.matrix_f64());
        let facing = Plane { normal: -plane.normal, offset: -plane.offset };
        assert_eq!(case.projection().with_near_plane(facing), Err(Error::BadNearPlane));
    });
}

#[test]
fn a_convention_survives_as_text() {
    assert_eq!(Convention::all().collect::<std::collections::HashSet<_>>().len(), 48);
    for convention in Convention::all() {
        assert_eq!(convention.to_string().to_uppercase().parse(), Ok(convention));
    }
    assert_eq!("lh_zo".parse(), Ok(Convention::DIRECT3D.with_eye_space(EyeSpace::LeftHanded)));
    assert_eq!(
        "rh_no,lh".parse::<Convention>(),
        Err(ParseConventionError::Contradiction { position: 2 })
    );
    assert_eq!(
        "gl,rh,upside".parse::<Convention>(),
        Err(ParseConventionError::UnknownWord { position: 3 })
    );
    assert_eq!("".parse::<Convention>(), Err(ParseConventionError::UnknownApi));
}
