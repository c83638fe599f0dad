//! What pictures and depth maps have in common: pixels of a few numbers each.

use std::ops::Range;

/// Rows of pixels, the top one first.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Grid<const N: usize> {
    pub width: usize,
    pub height: usize,
    pub pixels: Vec<[f32; N]>,
    /// For each pixel, how much more than the tolerance another grid may differ from it; or empty.
    pub leeway: Vec<f32>,
}

impl<const N: usize> Grid<N> {
    pub fn new((width, height): (u32, u32), pixels: impl Iterator<Item = [f32; N]>) -> Self {
        Self {
            width: width as usize,
            height: height as usize,
            pixels: pixels.collect(),
            leeway: Vec::new(),
        }
    }

    pub const fn size(&self) -> (u32, u32) {
        (self.width as u32, self.height as u32)
    }

    pub fn leeway_at(&self, index: usize) -> f32 {
        self.leeway.get(index).copied().unwrap_or(0.0)
    }

    /// The indices of a pixel and of the eight around it.
    pub fn around(&self, index: usize) -> impl Iterator<Item = usize> + use<N> {
        let near = |middle: usize, length: usize| middle.saturating_sub(1)..length.min(middle + 2);
        let (width, columns) = (self.width, near(index % self.width, self.width));
        near(index / width, self.height)
            .flat_map(move |row| columns.clone().map(move |x| row * width + x))
    }

    /// The range of each channel over [`around`](Self::around).
    pub fn span(&self, index: usize) -> [Range<f32>; N] {
        let mut span = self.pixels[index].map(|value| value..value);
        for other in self.around(index) {
            for (range, value) in span.iter_mut().zip(self.pixels[other]) {
                *range = range.start.min(value)..range.end.max(value);
            }
        }
        span
    }

    /// Whether it is all one value, give or take what `slack` allows at that value.
    pub fn is_flat(&self, slack: impl Fn(f32) -> f32) -> bool {
        let is_like =
            |a: &[f32; N], b: &[f32; N]| (0..N).all(|c| (a[c] - b[c]).abs() <= slack(a[c]));
        self.pixels.iter().all(|pixel| is_like(&self.pixels[0], pixel))
    }
}

/// The sRGB transfer function of IEC 61966-2-1, from light in 0..1 to a level in 0..255.
pub(crate) fn encode(light: f32) -> f32 {
    255.0 * if light <= 0.003_130_8 { 12.92 * light } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 }
}

/// The inverse of [`encode`].
pub(crate) fn decode(level: f32) -> f32 {
    match level / 255.0 {
        value @ ..=0.04045 => value / 12.92,
        value => ((value + 0.055) / 1.055).powf(2.4),
    }
}
