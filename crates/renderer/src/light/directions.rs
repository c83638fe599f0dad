//! Draws the directions for an environment's shadow maps.
//!
//! Half of them are uniform over the sphere, and half follow the radiance that exceeds the environment's mean,
//! so that a small, bright light casts a sharp shadow. Multiple importance sampling combines the two, with the
//! balance heuristic (Veach and Guibas, 1995).

use std::f32::consts::{PI, TAU};

use clipspace_model::Environment;
use glam::{Vec2, Vec3};
use image::Rgb32FImage;

use super::sequence::sobol;

/// How many shadow maps of the environment each sample of a picture has. `DIRECTION_COUNT` in
/// `light/environment_shadows.wesl`.
pub(crate) const DIRECTIONS_PER_SAMPLE: u32 = 32;

/// A direction in the environment's own space.
pub(crate) struct Direction {
    pub toward: Vec3,
    pub radiance: Vec3,
    /// The part of the sphere that it stands for, among the directions of its sample.
    pub solid_angle: f32,
    /// The radiance of a white Lambertian surface that faces the opposite way.
    pub opposite_radiance: Vec3,
}

#[derive(Debug)]
pub(crate) struct DirectionSampler {
    image: Rgb32FImage,
    mean_luminance: f32,
    /// For each row, the running sums of the excess luminance along it.
    columns: Vec<Vec<f32>>,
    /// The running sums of the rows' excess luminance, times their texels' solid angle.
    rows: Vec<f32>,
    /// The environment as a few directional lights: each one's direction and its illuminance.
    lights: Vec<(Vec3, Vec3)>,
}

impl DirectionSampler {
    pub fn new(image: Rgb32FImage) -> Self {
        /// The columns and rows of `lights`.
        const GRID: [u32; 2] = [16, 8];

        // An image with fewer texels than the grid is magnified, so that each cell has some.
        let (width, height) = (image.width().max(GRID[0]), image.height().max(GRID[1]));
        let image = Rgb32FImage::from_fn(width, height, |x, y| {
            image[(x * image.width() / width, y * image.height() / height)]
        });
        let size = Vec2::new(width as f32, height as f32);
        let solid_angles: Vec<f32> = (0..height)
            .map(|y| [y, y + 1].map(|edge| (PI * edge as f32 / size.y).cos()))
            .map(|[top, bottom]| TAU * (top - bottom) / size.x)
            .collect();

        let cell_size = Vec2::new(1.0 / GRID[0] as f32, 1.0 / GRID[1] as f32);
        let center = |cell: u32| Vec2::new((cell % GRID[0]) as f32, (cell / GRID[0]) as f32) + 0.5;
        let mut lights: Vec<(Vec3, Vec3)> = (0..GRID[0] * GRID[1])
            .map(|cell| (Environment::direction(center(cell) * cell_size), Vec3::ZERO))
            .collect();
        for (x, y, texel) in image.enumerate_pixels() {
            let cell = y * GRID[1] / height * GRID[0] + x * GRID[0] / width;
            lights[cell as usize].1 += Vec3::from(texel.0) * solid_angles[y as usize];
        }

        let mean_luminance = luminance(lights.iter().map(|light| light.1).sum()) / (4.0 * PI);
        let excess = |texel: &image::Rgb<f32>| excess(texel.0.into(), mean_luminance);
        let columns: Vec<Vec<f32>> =
            image.rows().map(|row| running_sums(row.map(excess))).collect();
        let rows =
            running_sums(columns.iter().zip(solid_angles).map(|(row, angle)| total(row) * angle));
        Self { image, mean_luminance, columns, rows, lights }
    }

    /// The directions of the sample with this index. Those of consecutive samples fill each other's gaps.
    pub fn directions(&self, sample: u32) -> impl Iterator<Item = Direction> {
        /// Keeps the first points from the poles and from the axes, along which walls and floors lie.
        const SHIFT: Vec2 = Vec2::new(0.0137, 0.0071);

        let bright = if total(&self.rows) > 0.0 { DIRECTIONS_PER_SAMPLE / 2 } else { 0 };
        let uniform = DIRECTIONS_PER_SAMPLE - bright;
        let points = move |count: u32| {
            (sample * count..(sample + 1) * count).map(|index| (sobol(index) + SHIFT).fract())
        };
        let over_sphere = |point: Vec2| point.with_y((1.0 - 2.0 * point.y).acos() / PI);
        let positions =
            points(uniform).map(over_sphere).chain(points(bright).map(|point| self.warp(point)));
        positions.map(move |uv| {
            let (toward, radiance) = (Environment::direction(uv), self.radiance_at(uv));
            let bright_density =
                excess(radiance, self.mean_luminance) / total(&self.rows).max(f32::MIN_POSITIVE);
            let density = uniform as f32 / (4.0 * PI) + bright as f32 * bright_density;
            let illuminance =
                self.lights.iter().map(|&(l, light)| light * (-toward.dot(l)).max(0.0));
            let opposite_radiance = illuminance.sum::<Vec3>() / PI;
            Direction { toward, radiance, solid_angle: 1.0 / density, opposite_radiance }
        })
    }

    /// Maps the unit square to the image, so that points are as dense as the excess luminance is high.
    fn warp(&self, point: Vec2) -> Vec2 {
        let (row, v) = invert(&self.rows, point.y);
        Vec2::new(invert(&self.columns[row], point.x).1, v)
    }

    fn radiance_at(&self, uv: Vec2) -> Vec3 {
        let texel = |position: f32, count: u32| ((position * count as f32) as u32).min(count - 1);
        self.image[(texel(uv.x, self.image.width()), texel(uv.y, self.image.height()))].0.into()
    }
}

fn luminance(color: Vec3) -> f32 {
    color.dot(Vec3::new(0.2126, 0.7152, 0.0722))
}

/// The margin keeps rounding errors from counting as light in a uniform environment.
fn excess(radiance: Vec3, mean_luminance: f32) -> f32 {
    (luminance(radiance) - 1.05 * mean_luminance).max(0.0)
}

fn running_sums(values: impl Iterator<Item = f32>) -> Vec<f32> {
    let add = |sum: &mut f64, value: f32| {
        *sum += f64::from(value);
        Some(*sum as f32)
    };
    values.scan(0.0, add).collect()
}

fn total(running_sums: &[f32]) -> f32 {
    running_sums.last().copied().unwrap_or(0.0)
}

/// Inverts a piecewise linear distribution function: the interval in which it reaches this fraction of its total,
/// and that position from 0 to 1.
fn invert(running_sums: &[f32], fraction: f32) -> (usize, f32) {
    let wanted = fraction * total(running_sums);
    let index = running_sums.partition_point(|&sum| sum <= wanted).min(running_sums.len() - 1);
    let before = total(&running_sums[..index]);
    let within = (wanted - before) / (running_sums[index] - before).max(f32::MIN_POSITIVE);
    (index, (index as f32 + within.clamp(0.01, 0.99)) / running_sums.len() as f32)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A sky of 1 with a cap of 500 and a half-angle of 0.1 has the integral 4π + 499 · 2π (1 − cos 0.1).
    #[test]
    fn the_directions_integrate_a_sky_with_a_sun_and_half_of_them_are_in_the_sun() {
        let sun = Vec3::new(0.6, 0.48, -0.64);
        let is_in_sun = |direction: Vec3| direction.angle_between(sun) < 0.1;
        let sky =
            Environment::from_fn(512, |l| Vec3::splat(if is_in_sun(l) { 500.0 } else { 1.0 }));
        let sampler = DirectionSampler::new(sky.image().clone());
        let all = Vec::from_iter((0..8).flat_map(|sample| sampler.directions(sample)));

        let integral = all.iter().map(|one| one.radiance.x * one.solid_angle).sum::<f32>() / 8.0;
        let expected = 4.0 * PI + 499.0 * TAU * (1.0 - 0.1_f32.cos());
        assert!((integral / expected - 1.0).abs() < 0.02, "{integral}, not {expected}");
        let in_sun = all.iter().filter(|one| one.toward.angle_between(sun) < 0.11).count();
        assert!((128..=130).contains(&in_sun), "{in_sun}");
    }
}
