//! Mipmaps by a box filter in linear space. They are made on the CPU, so that every backend samples the
//! same texels.

use glam::Vec4;
use image::RgbaImage;

use crate::encoding::Encoding;

/// The next mip level: each texel is the mean of the area that it covers.
pub(super) fn downsample(image: &RgbaImage, encoding: Encoding) -> RgbaImage {
    let (width, height) = next_size(image.dimensions());
    let texel = |x, y| encoding.decode(image[(x, y)].0);
    RgbaImage::from_fn(width, height, |x, y| {
        encoding.encode(box_filter(image.dimensions(), x, y, texel))
    })
}

pub(super) fn next_size((width, height): (u32, u32)) -> (u32, u32) {
    ((width / 2).max(1), (height / 2).max(1))
}

/// The mean of the area that texel (x, y) of the next level covers, in a level of this size.
pub(super) fn box_filter(
    (width, height): (u32, u32),
    x: u32,
    y: u32,
    texel: impl Fn(u32, u32) -> Vec4,
) -> Vec4 {
    let mut sum = Vec4::ZERO;
    for (row, row_weight) in taps(y, height) {
        for (column, weight) in taps(x, width) {
            sum += texel(column, row) * (weight * row_weight);
        }
    }
    sum
}

/// The source texels under texel `index` of the next level, with their weights, in a row of `count`
/// texels. There are two if `count` is even, and three if it is odd.
fn taps(index: u32, count: u32) -> impl Iterator<Item = (u32, f32)> + Clone {
    let (i, half, all) = (index as f32, (count / 2) as f32, count as f32);
    let weights = match count {
        1 => [1.0, 0.0, 0.0],
        _ if count.is_multiple_of(2) => [0.5, 0.5, 0.0],
        _ => [(half - i) / all, half / all, (i + 1.0) / all],
    };
    (2 * index..).zip(weights).filter(|&(_, weight)| weight > 0.0)
}

#[cfg(test)]
mod tests {
    use image::Rgba;

    use super::*;

    #[test]
    fn an_odd_row_weights_each_texel_by_its_area() {
        // Five texels become two, and half of the middle one is in each: 250 / 2 / 2.5.
        let row = RgbaImage::from_fn(5, 1, |x, _| Rgba([if x == 2 { 250 } else { 0 }; 4]));
        assert_eq!(downsample(&row, Encoding::Linear).into_raw(), [50; 8]);
    }
}
