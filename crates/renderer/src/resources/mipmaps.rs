//! Mipmaps by a box filter in linear space. They are made on the CPU, so that every backend samples the
//! same texels.

use glam::Vec4;
use image::{ImageBuffer, Pixel, RgbaImage};
use rayon::prelude::*;

use crate::encoding::Encoding;

/// The next mip level: each texel is the mean of the area that it covers.
pub(super) fn downsample(image: &RgbaImage, encoding: Encoding) -> RgbaImage {
    next_level(image, |texel| encoding.decode(texel.0), |mean| encoding.encode(mean))
}

/// The same for any type of texel, which `decode` and `encode` convert to and from linear values.
pub(super) fn next_level<P: Pixel<Subpixel: Send + Sync> + Sync>(
    image: &ImageBuffer<P, Vec<P::Subpixel>>,
    decode: impl Fn(P) -> Vec4 + Sync,
    encode: impl Fn(Vec4) -> P + Sync,
) -> ImageBuffer<P, Vec<P::Subpixel>> {
    /// Fewer texels than this are not worth a thread.
    const TEXELS_PER_TASK: u32 = 1 << 15;

    let ((width, height), channels) = (image.dimensions(), usize::from(P::CHANNEL_COUNT));
    let texel = |x, y| decode(image[(x, y)]);
    let mean = |x: u32, y: u32| {
        if width.is_multiple_of(2) && height.is_multiple_of(2) {
            let [x, y] = [2 * x, 2 * y];
            return 0.25 * (texel(x, y) + texel(x + 1, y) + texel(x, y + 1) + texel(x + 1, y + 1));
        }
        let mut sum = Vec4::ZERO;
        for (row, row_weight) in taps(y, height) {
            for (column, weight) in taps(x, width) {
                sum += texel(column, row) * (weight * row_weight);
            }
        }
        sum
    };
    let next_width = (width / 2).max(1);
    let mut next = ImageBuffer::new(next_width, (height / 2).max(1));
    let rows = next.par_chunks_mut(next_width as usize * channels);
    rows.with_min_len(TEXELS_PER_TASK.div_ceil(next_width) as usize).enumerate().for_each(
        |(y, row)| {
            for (x, values) in (0..).zip(row.chunks_exact_mut(channels)) {
                *P::from_slice_mut(values) = encode(mean(x, y as u32));
            }
        },
    );
    next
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
