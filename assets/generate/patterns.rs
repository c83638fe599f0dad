//! The procedural textures of the still life.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3, dvec2, dvec3};
use image::{Rgb, RgbImage};

/// Walnut with its grain along u, sRGB-encoded.
pub fn wood() -> RgbImage {
    paint([768, 768], |uv| {
        let bend = 2.6 * noise(uv * dvec2(1.3, 3.5)) + 0.5 * noise(uv * dvec2(4.0, 14.0));
        let ring = (uv.y * 17.0 + 1.7 * bend).fract();
        let late_wood = ring.powi(3) * smoothstep(1.0, 0.9, ring);
        let pores = noise(uv * dvec2(22.0, 330.0));
        let darkness = 0.5 * late_wood + 0.3 * pores + 0.35 * noise(uv * dvec2(1.0, 7.0) + 9.0);
        dvec3(0.66, 0.47, 0.3).lerp(dvec3(0.3, 0.18, 0.11), darkness)
    })
}

/// Blue enamel with gold bands and a vine, for a surface of revolution: its base colour, and its roughness and
/// metalness in green and blue.
pub fn enamel() -> [RgbImage; 2] {
    let gold = |uv: DVec2| {
        let line =
            |distance: f64, width: f64| smoothstep(width + 0.001, width - 0.001, distance.abs());
        let bands = [(0.095, 0.004), (0.11, 0.0015), (0.6, 0.0015), (0.615, 0.004), (0.875, 0.012)];
        let wave = 0.024 * (2.0 * TAU * uv.x).sin();
        let vines = [wave, -wave].map(|offset| (0.55 + offset, 0.002));
        bands.into_iter().chain(vines).map(|(v, width)| line(uv.y - v, width)).fold(0.0, f64::max)
    };
    [
        [dvec3(0.05, 0.16, 0.47), dvec3(1.0, 0.85, 0.55)],
        [dvec3(1.0, 0.4, 0.0), dvec3(1.0, 0.28, 1.0)],
    ]
    .map(|[enamel, metal]| paint([128, 768], |uv| enamel.lerp(metal, gold(uv))))
}

/// The normal map of hammered metal, which repeats: a shallow bowl around each point of a jittered grid.
pub fn hammer_marks() -> RgbImage {
    const CELLS: f64 = 6.0;

    paint([192, 192], |uv| {
        let here = uv * CELLS;
        let neighbours =
            (0..9).map(|index| here.floor() + dvec2((index % 3).into(), (index / 3).into()) - 1.0);
        let from_mark = |cell: DVec2| {
            let repeated = cell.rem_euclid(DVec2::splat(CELLS));
            here - cell - 0.2 - 0.6 * dvec2(hash(repeated), hash(repeated + 50.0))
        };
        let nearest = neighbours.map(from_mark).min_by(|a, b| a.length().total_cmp(&b.length()));
        // v runs down the image, and green points up it.
        let slope = 0.22 * nearest.unwrap_or_default();
        dvec3(-slope.x, slope.y, 1.0).normalize() * 0.5 + 0.5
    })
}

fn paint([width, height]: [u32; 2], color: impl Fn(DVec2) -> DVec3) -> RgbImage {
    RgbImage::from_fn(width, height, |x, y| {
        let uv = (dvec2(x.into(), y.into()) + 0.5) / dvec2(width.into(), height.into());
        Rgb(color(uv).to_array().map(|value| (255.0 * value).round() as u8))
    })
}

/// Value noise from 0 to 1.
fn noise(point: DVec2) -> f64 {
    let (cell, t) = (point.floor(), point.fract().map(|x| smoothstep(0.0, 1.0, x)));
    let row = |y| hash(cell + dvec2(0.0, y)) * (1.0 - t.x) + hash(cell + dvec2(1.0, y)) * t.x;
    row(0.0) * (1.0 - t.y) + row(1.0) * t.y
}

/// A number from 0 to 1 for each point of the integer grid.
fn hash(cell: DVec2) -> f64 {
    fastrand::Rng::with_seed((cell.x as u64) << 32 | cell.y as u64).f64()
}

fn smoothstep(from: f64, to: f64, x: f64) -> f64 {
    let t = ((x - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}
