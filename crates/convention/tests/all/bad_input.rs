//! Whatever goes in, what comes out is an error or is finite.

use convention::{glam::*, *};
use fastrand::Rng;

#[test]
fn each_rule_names_its_field() {
    let (fov, square) = (Angle::degrees(60.0), Bounds::new(-1.0, 1.0, -1.0, 1.0));
    let angles = |top| Bounds::new(-fov, fov, -fov, Angle::degrees(top));
    let look = |target, up| View::look_at(DVec3::ZERO, target, up, Handedness::Right).err();
    let gl = camera::rh::proj::opengl::frustum(-1.0, 3.0, -1.0, 2.0, 1.0, 10.0);
    let raw = |matrix| Projection::from_matrix(matrix, Convention::OPENGL).err();
    for (error, message) in [
        (Lens::vertical_fov(fov, 1.0, 0.0, 1.0).err(), "near (0) must be greater than 0"),
        (Lens::frustum(square, -1.0, 1.0).err(), "near (-1) must be greater than 0"),
        (Lens::orthographic(square, 2.0, 2.0).err(), "far (2) must be greater than near (2)"),
        (Lens::orthographic(square, 0.0, f64::INFINITY).err(), "far must be finite, not inf"),
        (Lens::frustum(square, 1.0, f64::NAN).err(), "far must be finite, not NaN"),
        (
            Lens::frustum(Bounds { right: -1.0, ..square }, 1.0, 2.0).err(),
            "right must differ from left",
        ),
        (
            Lens::vertical_fov(Angle::degrees(180.0), 1.0, 1.0, 2.0).err(),
            "fovy (180°) must be more than 0° and less than 180°",
        ),
        (Lens::horizontal_fov(fov, 0.0, 1.0, 2.0).err(), "aspect (0) must be greater than 0"),
        (Lens::from_half_angles(angles(90.0), 1.0, 2.0).err(), "top (90°) must be more than -90°"),
        (
            Lens::vertical_fov(fov, 1.0, 1e-300, 2.0).err(),
            "near must keep the matrix within the range of f32",
        ),
        (Size::new(640, 0).err(), "size (640x0) must be at least 1x1"),
        (look(DVec3::ZERO, DVec3::Y), "target must differ from eye"),
        (look(DVec3::NEG_Y, DVec3::Y), "up must not be zero or lie along the view direction"),
        (View::from_pose(gl, EyeSpace::OpenCv).err(), "pose must end in the row (0, 0, 0, 1)"),
        (raw(gl.transpose()), "matrix must end in the row"),
        (
            Projection::from_matrix(gl, Convention::WGPU.reversed()).err(),
            "matrix must have the convention's depth direction",
        ),
        (raw(-gl), "matrix must give w > 0"),
        (raw(gl * Mat4::from_rotation_y(1.0)), "matrix must end in the row"),
        (raw(gl * Mat4::from_scale(vec3(0.0, 1.0, 1.0))), "matrix must be invertible"),
    ] {
        let error = error.unwrap_or_else(|| panic!("no error where {message}"));
        assert!(
            error.to_string().starts_with(message) && message.starts_with(error.field()),
            "{error}"
        );
    }
}

fn awkward(rng: &mut Rng) -> f64 {
    const SIZES: [f64; 12] =
        [0.0, 5e-324, 1e-300, 1e-38, 1e-30, 1e-9, 1e9, 1e30, 3e38, 1e300, f64::MAX, f64::INFINITY];
    match rng.usize(..40) {
        0 => f64::NAN,
        1..12 => SIZES[rng.usize(..12)] * if rng.bool() { 1.0 } else { -1.0 },
        12..20 => f64::from(rng.i8(-2..3)),
        _ => rng.f64() * 3.0,
    }
}

#[test]
fn awkward_numbers_give_an_error_or_a_finite_answer() {
    let (mut rng, mut accepted) = (Rng::with_seed(9), 0);
    let size = Size::new(640, 480).unwrap();
    for round in 0..60_000 {
        let [a, b, c, d, near, far] = [(); 6].map(|()| awkward(&mut rng));
        let convention = Convention::all().nth(rng.usize(..48)).unwrap();
        let matrix = DMat4::from_cols_array(&[
            a,
            0.0,
            0.0,
            0.0,
            0.0,
            b,
            c * f64::from(rng.u8(..2)),
            0.0,
            c,
            0.0,
            near,
            d.signum(),
            0.0,
            0.0,
            far,
            0.0,
        ]);
        let built = |lens| Projection::new(lens, convention);
        let projection = match round % 6 {
            0 => Lens::vertical_fov(Angle::radians(a), b, near, far).map(built),
            1 => Lens::frustum(Bounds::new(a, b, c, d), near, far).map(built),
            2 => Lens::orthographic(Bounds::new(a, b, c, d), near, far).map(built),
            3 => Lens::from_half_angles(
                Bounds::new(
                    Angle::radians(a),
                    Angle::radians(b),
                    Angle::radians(c),
                    Angle::radians(d),
                ),
                near,
                far,
            )
            .map(built),
            4 => Lens::from_intrinsics(
                Intrinsics { fx: a, fy: b, cx: c, cy: d, size, pixel_center: PixelCenter::Integer },
                near,
                far,
            )
            .map(built),
            _ => {
                let readings = identify(matrix).into_iter().flat_map(|found| found.readings());
                readings.for_each(|reading| assert!(reading.projection.matrix().is_finite()));
                Projection::from_matrix(matrix, convention)
            }
        };
        let Ok(projection) = projection else { continue };
        accepted += 1;

        let [p, q, up] = [(); 3].map(|()| DVec3::from([(); 3].map(|()| awkward(&mut rng))));
        let changed = [
            projection.jittered(p.xy(), size),
            projection.with_near_plane(Plane { normal: p, offset: q.x }),
        ];
        for projection in changed.into_iter().flatten().chain([projection]) {
            for other in [convention, Convention::OPENGL, Convention::VULKAN.reversed()]
                .map(|c| projection.to(c))
            {
                assert!(
                    other.matrix().is_finite() && other.inverse_matrix().is_finite(),
                    "{other:?}"
                );
            }
        }
        let view =
            View::look_at(p, q, up, Handedness::Right).unwrap_or(View::identity(EyeSpace::OpenCv));
        let camera = Camera::new(view, projection);
        assert!(camera.view_matrix().is_finite(), "{view:?}");
        assert!(
            camera.project(q, size).is_ok_and(|w| !w.is_nan()) || camera.project(q, size).is_err(),
            "{camera:?} {q}"
        );
        assert!(camera.unproject(up, size).map_or(true, DVec3::is_finite), "{camera:?}");
        assert!(
            camera
                .ray(up.xy(), size)
                .map_or(true, |ray| ray.origin.is_finite() && ray.direction.is_normalized())
        );
        if let Ok(curve) = projection.depth_curve() {
            let answers = [
                curve.depth(p.x),
                curve.distance(p.x),
                curve.resolution(p.x, DepthFormat::Float32),
            ];
            assert!(
                answers.into_iter().flatten().all(|answer| !answer.is_nan()),
                "{curve:?} {}",
                p.x
            );
        }
    }
    assert!(accepted > 5_000);
}
