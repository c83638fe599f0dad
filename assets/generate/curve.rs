//! Planar Bézier curves, and surfaces of revolution and swept surfaces made from them.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

/// A cubic Bézier spline: a first point, and then three more control points for each segment.
pub struct Curve {
    points: Vec<DVec2>,
    /// The arc length at each of `STEPS` equal steps of the parameter.
    lengths: Vec<f64>,
}

impl Curve {
    const STEPS: usize = 2048;

    pub fn new(points: &[[f64; 2]]) -> Self {
        let mut curve =
            Self { points: points.iter().map(|&p| p.into()).collect(), lengths: vec![0.0] };
        for step in 0..Self::STEPS {
            let [a, b] = [step, step + 1].map(|step| curve.at(step as f64 / Self::STEPS as f64));
            curve.lengths.push(curve.lengths[step] + a.distance(b));
        }
        curve
    }

    /// The point at the parameter `t` in 0..1, by de Casteljau's algorithm. Each segment takes an
    /// equal part of that range.
    pub fn at(&self, t: f64) -> DVec2 {
        let segments = self.points.len() / 3;
        let index = ((t * segments as f64) as usize).min(segments - 1);
        let t = t * segments as f64 - index as f64;
        let mut points = self.points[3 * index..][..4].to_vec();
        while points.len() > 1 {
            points = points.windows(2).map(|pair| pair[0].lerp(pair[1], t)).collect();
        }
        points[0]
    }

    /// The arc length from the start to the parameter `t`.
    pub fn length_to(&self, t: f64) -> f64 {
        self.lengths[(t * Self::STEPS as f64).round() as usize]
    }

    /// The point at a fraction of the curve's arc length.
    pub fn along(&self, fraction: f64) -> DVec2 {
        let length = fraction * self.lengths[Self::STEPS];
        let step = self.lengths.partition_point(|&l| l <= length).clamp(1, Self::STEPS) - 1;
        let within = (length - self.lengths[step]) / (self.lengths[step + 1] - self.lengths[step]);
        self.at((step as f64 + within) / Self::STEPS as f64)
    }
}

/// Revolves a profile point (radius, height) about the Y axis by a fraction of a full turn,
/// starting from −Z.
pub fn lathe(profile: DVec2, turn: f64) -> DVec3 {
    let (sin, cos) = (turn * TAU).sin_cos();
    DVec3::new(-profile.x * sin, profile.y, -profile.x * cos)
}

/// A point of an ellipse that is swept along `spine`, a curve in the plane z = 0. `radii` are the
/// ellipse's, in that plane and along z.
pub fn sweep(spine: &Curve, fraction: f64, radii: DVec2, turn: f64) -> DVec3 {
    let tangent = (spine.along(fraction + 1e-3) - spine.along(fraction - 1e-3)).normalize();
    let around = DVec2::from_angle(turn * TAU) * radii;
    (spine.along(fraction) + tangent.perp() * around.x).extend(around.y)
}
