//! Pictures, the mistakes that change their colours, and their perceptual difference.

use std::{array::from_fn, sync::LazyLock};

use image::{DynamicImage, GenericImageView, RgbImage, Rgba, RgbaImage};

use crate::{
    Cause, Error, Judgement, Tolerance, Verdict,
    causes::{Change, explain},
    grid::{Field, Grid, Values, decode, encode, places, seen},
    judge::{Rules, judge},
    opaque::Table,
};

/// A picture to be judged, from one in sRGB with straight alpha. Only what is seen counts: not the
/// pixel format, nor the colour of what is transparent.
#[derive(Clone, Debug)]
pub struct Picture(pub(crate) Grid<4>);

/// What NVIDIA's FLIP metric says that a viewer sees when flipping between two pictures, from 0
/// for nothing to 1. It assumes 67 pixels a degree, and shows transparency over black.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Perceptual {
    /// Over all pixels.
    pub mean: f32,
    /// Of the worst pixel.
    pub max: f32,
    /// Each pixel's error, in the magma colour map.
    #[serde(skip)]
    pub heat_map: RgbImage,
}

impl From<&RgbaImage> for Picture {
    fn from(image: &RgbaImage) -> Self {
        DynamicImage::from(image.clone()).into()
    }
}

/// Keeps all of 16 bits.
impl From<DynamicImage> for Picture {
    fn from(image: DynamicImage) -> Self {
        let (size, color) = (image.dimensions(), image.color());
        let values = if color.bytes_per_pixel() == color.channel_count() {
            Values::Bytes(image.into_rgba8().into_raw())
        } else {
            let levels = |pixel: &Rgba<u16>| seen(pixel.0.map(|value| f32::from(value) / 257.0));
            Values::Floats(image.into_rgba16().pixels().flat_map(levels).collect())
        };
        Self(Grid::new(size, values))
    }
}

/// The rules for levels.
impl Rules for Tolerance {
    #[inline]
    fn slack(&self, _: f32) -> f32 {
        self.levels
    }

    #[inline]
    fn edge(&self, _: f32) -> f32 {
        16.0
    }

    fn edge_share(&self) -> f64 {
        self.edge_share
    }

    fn levels(&self) -> Option<u8> {
        (self.levels >= 0.0).then_some(self.levels as u8)
    }
}

impl Picture {
    /// Judges `other` against this one, and looks for the cause if they are different.
    ///
    /// # Errors
    /// If their sizes differ.
    pub fn judge(&self, other: &Self, tolerance: Tolerance) -> Result<Judgement, Error> {
        self.check_size(other)?;
        let mut judgement = judge(&self.0, &other.0, &tolerance);
        if judgement.verdict == Verdict::Different {
            explain(&mut judgement, &self.0, &other.0, &changes(self.has_alpha()), &tolerance);
        }
        Ok(judgement)
    }

    /// How different the two look. It takes longer than [`judge`](Self::judge), and has no say in it.
    ///
    /// # Errors
    /// If their sizes differ, or are more than FLIP can take.
    pub fn perceptual_error(&self, other: &Self) -> Result<Perceptual, Error> {
        self.check_size(other)?;
        let (width, height) = self.0.dimensions();
        if places(self.0.size()).all(|place| self.0.at(place) == other.0.at(place)) {
            return Ok(Perceptual { mean: 0.0, max: 0.0, heat_map: RgbImage::new(width, height) });
        }
        let measure = || {
            let [a, b] = [self, other].map(|Self(grid)| {
                let colors = places(grid.size()).map(|place| grid.at(place));
                let levels = colors.flat_map(|[r, g, b, _]| [r / 255.0, g / 255.0, b / 255.0]);
                flip_rs::RgbImage::new(width as usize, height as usize, levels.collect())
            });
            let errors = flip_rs::ldr_flip(&a?, &b?, flip_rs::DEFAULT_PPD)?;
            let levels = errors
                .colorize()?
                .pixels()
                .iter()
                .map(|value| (value * 255.0).round() as u8)
                .collect();
            Ok(Perceptual {
                mean: (errors.pixels().iter().copied().map(f64::from).sum::<f64>()
                    / errors.pixels().len() as f64) as f32,
                max: errors.pixels().iter().copied().fold(0.0, f32::max),
                heat_map: RgbImage::from_raw(width, height, levels).unwrap_or_default(),
            })
        };
        measure().map_err(|error: flip_rs::FlipError| Error::Flip(error.to_string()))
    }

    /// Its width and height.
    #[must_use]
    pub const fn dimensions(&self) -> (u32, u32) {
        self.0.dimensions()
    }

    /// Whether it is all one colour, give or take a level.
    #[must_use]
    pub fn is_blank(&self) -> bool {
        self.0.is_flat(|_| 1.0)
    }

    /// Whether any pixel is partly transparent.
    fn has_alpha(&self) -> bool {
        match &self.0.values {
            Values::Bytes(levels) => {
                levels.as_chunks().0.iter().any(|&[_, _, _, a]| a > 0 && a < 255)
            }
            Values::Floats(levels) => {
                levels.as_chunks().0.iter().any(|&[_, _, _, a]| a > 0.0 && a < 255.0)
            }
        }
    }

    fn check_size(&self, other: &Self) -> Result<(), Error> {
        let (a, b) = (self.0.dimensions(), other.0.dimensions());
        if a == b { Ok(()) } else { Err(Error::Sizes(a, b)) }
    }
}

/// A function of a level, read from a table: `powf` would take most of the search's time.
struct Curve(Vec<f32>);

static ENCODED: LazyLock<Curve> = LazyLock::new(|| Curve::of(|level| encode(level / 255.0)));
static DECODED: LazyLock<Curve> = LazyLock::new(|| Curve::of(|level| 255.0 * decode(level)));

impl Curve {
    /// Steps to a level. Between them sRGB's curves are straight to 0.01 of a level.
    const STEPS: f32 = 16.0;

    fn of(function: fn(f32) -> f32) -> Self {
        Self((0..=4096).map(|step| function(step as f32 / Self::STEPS)).collect())
    }

    #[inline]
    fn at(&self, level: f32) -> f32 {
        let place = level * Self::STEPS;
        let step = (place as u32).min(4095);
        let (below, above) = (self.0[step as usize], self.0[step as usize + 1]);
        below + (above - below) * (place - step as f32)
    }
}

/// Every combination of the mistakes that change colours.
fn changes(has_alpha: bool) -> Vec<Change<4>> {
    /// Takes a level and the alpha in 0..1.
    type Fade = fn(f32, f32) -> f32;
    let gammas: [(Option<Cause>, Option<&'static Curve>); 3] = [
        (None, None),
        (Some(Cause::SrgbEncodedTwice), Some(&ENCODED)),
        (Some(Cause::SrgbNotEncoded), Some(&DECODED)),
    ];
    let fades: [(Option<Cause>, Fade); 3] = [
        (None, |level, _| level),
        (Some(Cause::PremultipliedAlpha), |level, alpha| level * alpha),
        (Some(Cause::PremultipliedAlpha), |level, alpha| ENCODED.at(DECODED.at(level) * alpha)),
    ];
    let mut changes = Vec::new();
    for swap in [None, Some(Cause::SwappedRedBlue)] {
        for (gamma_cause, gamma) in gammas {
            let table = Table {
                swaps_red_and_blue: swap.is_some(),
                curve: gamma.map(|curve| from_fn(|level| curve.at(level as f32).round() as u8)),
            };
            for &(fade_cause, fade) in &fades[..if has_alpha { 3 } else { 1 }] {
                let apply = move |[r, g, b, a]: [f32; 4]| {
                    let (r, b) = if swap.is_some() { (b, r) } else { (r, b) };
                    if gamma.is_none() && a == 255.0 {
                        return [r, g, b, a];
                    }
                    let (cover, uncover) = (a / 255.0, 255.0 / a.max(1e-3));
                    let changed = |level: f32| {
                        let straight = (level * uncover).clamp(0.0, 255.0);
                        let level = gamma.map_or(straight, |curve| curve.at(straight));
                        if a < 255.0 { fade(level, cover) * cover } else { level }
                    };
                    [changed(r), changed(g), changed(b), a]
                };
                changes.push(Change {
                    causes: [swap, gamma_cause, fade_cause].into_iter().flatten().collect(),
                    apply: Box::new(apply),
                    on_opaque: Some(table),
                });
            }
        }
    }
    changes
}
