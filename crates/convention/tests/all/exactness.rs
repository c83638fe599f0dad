//! Every `f32` entry is within one unit in the last place of the exact value.

use convention::{glam::*, *};
use fastrand::Rng;

use crate::support::*;

/// A fraction of whole numbers that `f64` holds exactly, so that dividing rounds only once.
fn exact(numerator: i64, denominator: i64) -> f64 {
    assert!(numerator.abs().max(denominator.abs()) < 1 << 53);
    numerator as f64 / denominator as f64
}

#[track_caller]
fn assert_within_an_ulp(found: f32, exact: f64) {
    let around = f64::from(found.next_down())..=f64::from(found.next_up());
    assert!(
        around.contains(&exact) && (exact == 0.0) == (found == 0.0),
        "{found:e} is not {exact:e}"
    );
}

#[test]
fn textbook_fractions_agree_with_every_entry() {
    let mut rng = Rng::with_seed(1);
    for convention in Convention::all() {
        for _ in 0..200 {
            // Nearly centred, with far anywhere from just beyond near to 1e12 times it.
            let (l, b, n) = (-rng.i64(2..1 << 40), -rng.i64(2..1 << 20), rng.i64(1..1000));
            let (r, t) = (-l + rng.i64(-1..2), -b + rng.i64(-1..2));
            let f = n + (rng.i64(1..1 << 41) >> rng.u32(..41)).max(1);
            let bounds = Bounds::new(l as f64, r as f64, b as f64, t as f64);
            let depth_rows = match (convention.depth_range(), convention.depth_direction()) {
                (DepthRange::NegativeOneToOne, DepthDirection::Forward) => {
                    [-(f + n), -2 * f * n, -2, -(f + n)]
                }
                (DepthRange::NegativeOneToOne, DepthDirection::Reversed) => {
                    [f + n, 2 * f * n, 2, f + n]
                }
                (DepthRange::ZeroToOne, DepthDirection::Forward) => [-f, -f * n, -1, -n],
                (DepthRange::ZeroToOne, DepthDirection::Reversed) => [n, f * n, 1, f],
            };
            let z = depth_rows.map(|numerator| exact(numerator, f - n));
            let (x_shift, y_shift) = (exact(r + l, r - l), exact(t + b, t - b));
            let perspective = [
                [exact(2 * n, r - l), 0.0, x_shift, 0.0],
                [0.0, exact(2 * n, t - b), y_shift, 0.0],
                [0.0, 0.0, z[0], z[1]],
                [0.0, 0.0, -1.0, 0.0],
            ];
            let orthographic = [
                [exact(2, r - l), 0.0, 0.0, -x_shift],
                [0.0, exact(2, t - b), 0.0, -y_shift],
                [0.0, 0.0, z[2], z[3]],
                [0.0, 0.0, 0.0, 1.0],
            ];
            let lenses = [Lens::frustum, Lens::orthographic]
                .map(|make| make(bounds, n as f64, f as f64).unwrap());
            let column_signs = in_eye_space(dvec3(1.0, 1.0, -1.0), convention).extend(1.0);
            for (lens, rows) in lenses.into_iter().zip([perspective, orthographic]) {
                let matrix = Projection::new(lens, convention).matrix();
                for (i, j) in (0..16).map(|k| (k / 4, k % 4)) {
                    let row_sign =
                        if i == 1 && convention.ndc_y() == NdcY::Down { -1.0 } else { 1.0 };
                    assert_within_an_ulp(matrix.row(i)[j], rows[i][j] * column_signs[j] * row_sign);
                }
            }
        }
    }
}

#[test]
fn fields_of_view_with_known_tangents_agree() {
    let (root_2, root_3) = (2_f64.sqrt(), 3_f64.sqrt());
    for (degrees, cotangent) in [
        (30.0, 2.0 + root_3),
        (45.0, 1.0 + root_2),
        (90.0, 1.0),
        (120.0, 1.0 / root_3),
        (150.0, 2.0 - root_3),
    ] {
        let lens = Lens::vertical_fov(Angle::degrees(degrees), 1.5, 0.1, f64::INFINITY).unwrap();
        let matrix = Projection::new(lens, Convention::WGPU.reversed()).matrix();
        assert_within_an_ulp(matrix.x_axis.x, cotangent / 1.5);
        assert_within_an_ulp(matrix.y_axis.y, cotangent);
        assert_eq!(matrix.row(2), vec4(0.0, 0.0, 0.0, 0.1));
    }
}

#[test]
fn a_field_of_view_agrees_with_the_standard_librarys_tangent_in_f64() {
    let extremes = [1e-30, 1e-9, 179.999_999_9];
    for degrees in (1..18_000).map(|step| f64::from(step) / 100.0).chain(extremes) {
        let lens = Lens::vertical_fov(Angle::degrees(degrees), 1.0, 1.0, 2.0).unwrap();
        let scale = Projection::new(lens, Convention::OPENGL).matrix_f64().y_axis.y;
        let error = scale * (degrees.to_radians() / 2.0).tan() - 1.0;
        assert!(error.abs() <= 3.0 * f64::EPSILON, "{error:e} at {degrees}°");
    }
}
