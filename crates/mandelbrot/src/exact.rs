//! Every pixel in big numbers on the CPU: slow, and free of all that the shaders approximate.

use std::ops::{Add, Sub};

use bnum::Int;
use convention::Size;
use dashu_int::{IBig, ops::BitTest};
use glam::DVec2;
use image::{Rgba, RgbaImage};
use rayon::prelude::*;

use crate::{
    Error, Region, Settings,
    fixed::{Plane, Point},
    palette::band,
};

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
        escape(c, plane.bits, limit)
    };
    let (width, height) = (size.width(), size.height());
    let places = || (0..width * height).into_par_iter().map(|index| (index % width, index / width));
    let counts: Vec<u32> = places().map(|(x, y)| count(x, y, DVec2::ZERO)).collect();
    let at =
        |(x, y): (u32, u32)| (x < width && y < height).then(|| counts[(y * width + x) as usize]);
    let color = |((x, y), &own): ((u32, u32), &u32)| {
        // Counts have no islands, so one that four neighbours share is safe.
        let beside = [(x.wrapping_sub(1), y), (x + 1, y), (x, y.wrapping_sub(1)), (x, y + 1)];
        let is_steady = beside.into_iter().all(|place| at(place) == Some(own))
            || [DVec2::X, -DVec2::X, DVec2::Y, -DVec2::Y]
                .iter()
                .all(|&step| count(x, y, step / 50.0) == own);
        let [r, g, b] = band(own);
        Rgba([r, g, b, if is_steady { 255 } else { 0 }])
    };
    let colors: Vec<Rgba<u8>> = places().zip(&counts).map(color).collect();
    Ok(RgbaImage::from_fn(width, height, |x, y| colors[(y * width + x) as usize]))
}

/// A point's two parts; 4; and the ends of a range within which two parts are sure not to have escaped.
type Numbers<T> = [T; 5];

/// The count of a point, in the quickest numbers that have its bits.
fn escape([real, imaginary]: Point, bits: usize, limit: u32) -> u32 {
    let eighths = |count: i32| IBig::from(count) << (bits - 3);
    let numbers = [real, imaginary, eighths(32), eighths(-11), eighths(11)];
    (in_bytes::<16>(&numbers, bits, limit).or_else(|| in_bytes::<32>(&numbers, bits, limit)))
        .unwrap_or_else(|| iterate::<IBig>(numbers, limit, |a, b| (a * b) >> bits))
}

/// In `N` bytes, which need no heap. The first is before the point, and a product loses the last.
fn in_bytes<const N: usize>(numbers: &Numbers<IBig>, bits: usize, limit: u32) -> Option<u32> {
    let spare = (8 * N - 16).checked_sub(bits)?;
    // With both parts of c below 2 none of z passes 6, so the sum of their squares fits.
    let is_near = numbers[..2].iter().all(|part| part.bit_len() <= bits + 1);
    let [real, imaginary, four, low, high] =
        numbers.each_ref().map(|one| Int::<N>::from_le_slice(&(one << (spare + 8)).to_le_bytes()));
    let numbers = [real?, imaginary?, four?, low?, high?];
    // The signed `widening_mul` takes four times as long. Read as unsigned, a negative factor adds the
    // other to the upper half.
    let product = |a: &Int<N>, b: &Int<N>| {
        let upper = a.cast_unsigned().widening_mul(b.cast_unsigned()).1.cast_signed();
        let upper = if a.is_negative() { upper.wrapping_sub(*b) } else { upper };
        (if b.is_negative() { upper.wrapping_sub(*a) } else { upper }) << 8_u32
    };
    is_near.then(|| iterate::<Int<N>>(numbers, limit, product))
}

fn iterate<T>(numbers: Numbers<T>, limit: u32, product: impl Fn(&T, &T) -> T) -> u32
where
    T: Clone + PartialOrd,
    for<'a> &'a T: Add<Output = T> + Sub<Output = T>,
{
    let [real, imaginary, four, low, high] = numbers;
    let (mut x, mut y, safe) = (real.clone(), imaginary.clone(), low..high);
    for n in 1..=limit {
        if !(safe.contains(&x) && safe.contains(&y)) && &product(&x, &x) + &product(&y, &y) > four {
            return n;
        }
        (x, y) = (&product(&(&x + &y), &(&x - &y)) + &real, &product(&(&x + &x), &y) + &imaginary);
    }
    0
}
