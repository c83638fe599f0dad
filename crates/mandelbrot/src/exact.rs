//! Every pixel in big numbers on the CPU: slow, and free of all that the shaders approximate.

use convention::Size;
use glam::DVec2;
use image::{Rgba, RgbaImage};

use crate::{Error, Region, Settings, fixed::Plane, palette::band};

/// What [`Style::Bands`](crate::Style::Bands) must show, to judge a driver's picture by. A pixel is
/// transparent if it is chaotic: if its count changes when it moves by a fiftieth of its width.
///
/// # Errors
/// If the picture is too large, or the limit out of range.
pub fn exact_bands(region: &Region, size: Size, iterations: u32) -> Result<RgbaImage, Error> {
    let limit = Settings { iterations: Some(iterations), ..Settings::default() }.limit(region)?;
    let plane = Plane::of_picture(region, size)?;
    let count = |x: u32, y: u32, nudge: DVec2| {
        let hundredths =
            (100.0 * plane.offset(DVec2::new(x.into(), y.into()) + 0.5 + nudge)).round();
        let c =
            [0, 1].map(|axis| &plane.center[axis] + &plane.pixel * hundredths[axis] as i64 / 100);
        let orbit = std::iter::successors(Some(c.clone()), |z| Some(plane.step(z, &c)));
        let escape = (1..=limit).zip(orbit).find(|(_, z)| plane.margin(z, plane.wide(z)).m.x < 0.0);
        escape.map_or(0, |(n, _)| n)
    };
    let (width, height) = (size.width(), size.height());
    let counts =
        image::ImageBuffer::from_fn(width, height, |x, y| image::Luma([count(x, y, DVec2::ZERO)]));
    Ok(RgbaImage::from_fn(width, height, |x, y| {
        let own = counts[(x, y)][0];
        // Counts have no islands, so one that four neighbours share is safe.
        let beside = [(x.wrapping_sub(1), y), (x + 1, y), (x, y.wrapping_sub(1)), (x, y + 1)];
        let is_steady = beside
            .iter()
            .all(|&(x, y)| counts.get_pixel_checked(x, y).is_some_and(|other| other[0] == own))
            || [DVec2::X, -DVec2::X, DVec2::Y, -DVec2::Y]
                .iter()
                .all(|&step| count(x, y, step / 50.0) == own);
        let [r, g, b] = band(own);
        Rgba([r, g, b, if is_steady { 255 } else { 0 }])
    }))
}
