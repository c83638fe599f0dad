//! The built-in studio: a grey room with a key light, a fill light and two rim lights.
//!
//! It is neutral, so that grey stays grey, and gives a surface that faces the key light an irradiance of about
//! π, so that the surface shows its base colour.

use glam::{Vec2, Vec3, vec2, vec3};

/// A rectangular light that faces the origin.
struct Softbox {
    /// The direction toward its centre.
    toward: Vec3,
    /// Half of its width and its height, at distance 1.
    half_size: Vec2,
    radiance: f32,
}

const SOFTBOXES: [Softbox; 4] = [
    Softbox { toward: vec3(-0.5, 0.68, 0.56), half_size: vec2(0.3, 0.22), radiance: 10.0 },
    Softbox { toward: vec3(0.88, 0.2, 0.42), half_size: vec2(0.2, 0.4), radiance: 2.6 },
    Softbox { toward: vec3(0.4, 0.42, -0.82), half_size: vec2(0.42, 0.1), radiance: 7.0 },
    Softbox { toward: vec3(-0.82, 0.16, -0.55), half_size: vec2(0.08, 0.45), radiance: 4.0 },
];

pub(super) fn radiance(direction: Vec3) -> Vec3 {
    let floor = 0.1 + 0.1 * smoothstep(-0.1, -0.9, direction.y);
    let walls = 0.2 + 0.35 * smoothstep(0.0, 0.9, direction.y);
    let room = floor + (walls - floor) * smoothstep(-0.08, 0.04, direction.y);
    Vec3::splat(room + SOFTBOXES.iter().map(|light| light.radiance_in(direction)).sum::<f32>())
}

impl Softbox {
    fn radiance_in(&self, direction: Vec3) -> f32 {
        const EDGE_WIDTH: f32 = 0.03;

        let axis = self.toward.normalize();
        let right = Vec3::Y.cross(axis).normalize();
        let along_axis = direction.dot(axis);
        if along_axis <= 0.0 {
            return 0.0;
        }
        let point = vec2(direction.dot(right), direction.dot(axis.cross(right))) / along_axis;
        let outside = (point.abs() - self.half_size + EDGE_WIDTH).max(Vec2::ZERO).length();
        // A diffuser is brightest in its middle.
        let falloff = 1.0 - 0.2 * (point / self.half_size).length_squared().min(2.0);
        self.radiance * falloff * smoothstep(1.5 * EDGE_WIDTH, 0.5 * EDGE_WIDTH, outside)
    }
}

fn smoothstep(from: f32, to: f32, x: f32) -> f32 {
    let t = ((x - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}
