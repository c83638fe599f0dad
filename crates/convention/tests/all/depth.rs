//! Distance, depth and resolution.

use convention::*;

use crate::support::*;

#[test]
fn depth_is_linear_in_the_reciprocal_distance_and_comes_back() {
    for_all(|case, rng| {
        let distance = case.distance(rng);
        let measure = |distance: f64| {
            if case.kind == LensKind::Perspective { 1.0 / distance } else { distance }
        };
        let forward =
            (measure(distance) - measure(case.near)) / (measure(case.far) - measure(case.near));
        let is_reversed = case.convention.depth_direction() == DepthDirection::Reversed;
        let depth = if is_reversed { 1.0 - forward } else { forward };
        for curve in
            [case.projection(), case.raw()].map(|projection| projection.depth_curve().unwrap())
        {
            assert_close(curve.depth(distance).unwrap(), depth);
            assert_close(curve.distance(depth).unwrap(), distance);
            assert_close(curve.distance(case.convention.depth_clear().into()).unwrap(), case.far);
            let (k, d) = (curve.linearization(), depth as f32);
            assert_near(f64::from((k.x * d + k.y) / (k.z * d + k.w)), distance, 2e-4);
        }
        // The state agrees: what is farther fails the test, and is where a positive bias leads.
        let curve = case.projection().depth_curve().unwrap();
        let rise = curve.depth(distance + 0.01).unwrap() - depth;
        assert_eq!(
            case.convention.depth_compare(),
            if rise > 0.0 { DepthCompare::Less } else { DepthCompare::Greater }
        );
        assert_eq!(f64::from(case.convention.depth_bias_sign()), rise.signum());
    });
}

#[test]
fn the_resolution_is_one_step_of_the_buffer() {
    for_all(|case, rng| {
        let (curve, distance) = (case.projection().depth_curve().unwrap(), case.distance(rng));
        let depth = curve.depth(distance).unwrap();
        let step = |format| {
            (curve.depth(distance + curve.resolution(distance, format).unwrap()).unwrap() - depth)
                .abs()
        };
        assert_near(step(DepthFormat::Unorm16) * 65_535.0, 1.0, 1e-6);
        assert_near(step(DepthFormat::Unorm24) * 16_777_215.0, 1.0, 1e-6);
        if case.convention.depth_range() == DepthRange::ZeroToOne {
            let next = f32::from_bits((depth as f32).to_bits() + 1);
            assert_near(step(DepthFormat::Float32) / f64::from(next - depth as f32), 1.0, 1e-4);
        }
    });
}

#[test]
fn reversed_z_needs_the_range_zero_to_one() {
    let lens = Lens::vertical_fov(Angle::degrees(60.0), 1.0, 0.1, f64::INFINITY).unwrap();
    let gap = |convention, distance| {
        Projection::new(lens, convention)
            .depth_curve()
            .unwrap()
            .resolution(distance, DepthFormat::Float32)
            .unwrap()
    };
    // A float's step is between 2⁻²⁴ and 2⁻²³ of its value.
    assert!((5.9e-8..1.2e-7).contains(&(gap(Convention::WGPU.reversed(), 1e7) / 1e7)));
    // distance² / near, times the step just below 1, or half of that.
    assert_near(gap(Convention::WGPU, 100.0) / (1e5 * 2_f64.powi(-24)), 1.0, 1e-3);
    assert_near(gap(Convention::OPENGL.reversed(), 100.0) / (1e5 * 2_f64.powi(-25)), 1.0, 1e-3);
    assert_eq!(gap(Convention::WGPU, 1e7), f64::INFINITY);
}
