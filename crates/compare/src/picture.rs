//! Pictures, the mistakes that change their colours, and their perceptual difference.

use image::{DynamicImage, RgbImage, RgbaImage};

use crate::{
    Cause, Error, Judgement, Tolerance,
    causes::{Change, explain},
    grid::{Grid, decode, encode},
    judge::{Rules, judge},
};

/// A picture to be judged, from one in sRGB with straight alpha. Only what is seen counts: not the
/// pixel format, nor the colour of what is transparent.
#[derive(Clone, Debug, PartialEq)]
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

/// Levels, with the colour scaled by the alpha.
fn seen([r, g, b, a]: [f32; 4]) -> [f32; 4] {
    let cover = a / 255.0;
    [r * cover, g * cover, b * cover, a]
}

impl From<&RgbaImage> for Picture {
    fn from(image: &RgbaImage) -> Self {
        Self(Grid::new(
            image.dimensions(),
            image.pixels().map(|pixel| seen(pixel.0.map(f32::from))),
        ))
    }
}

/// Keeps all of 16 bits.
impl From<&DynamicImage> for Picture {
    fn from(image: &DynamicImage) -> Self {
        let image = image.to_rgba16();
        Self(Grid::new(
            image.dimensions(),
            image.pixels().map(|pixel| seen(pixel.0.map(|v| f32::from(v) / 257.0))),
        ))
    }
}

impl Picture {
    /// Judges `other` against this one, and looks for the cause if they are different.
    ///
    /// # Errors
    /// If their sizes differ.
    pub fn judge(&self, other: &Self, tolerance: Tolerance) -> Result<Judgement, Error> {
        /// The contrast among neighbours, in levels, that makes an edge.
        const EDGE: f32 = 16.0;

        self.check_size(other)?;
        let rules = Rules {
            slack: &|_| tolerance.levels,
            edge: &|_| EDGE,
            edge_share: tolerance.edge_share,
        };
        let mut judgement = judge(&self.0, &other.0, &rules);
        let has_alpha = self.0.pixels.iter().any(|pixel| pixel[3] > 0.0 && pixel[3] < 255.0);
        explain(&mut judgement, &self.0, &other.0, &changes(has_alpha), &rules);
        Ok(judgement)
    }

    /// How different the two look. It takes longer than [`judge`](Self::judge), and has no say in it.
    ///
    /// # Errors
    /// If their sizes differ, or are more than FLIP can take.
    pub fn perceptual_error(&self, other: &Self) -> Result<Perceptual, Error> {
        self.check_size(other)?;
        let (width, height) = self.0.size();
        if self.0.pixels == other.0.pixels {
            return Ok(Perceptual { mean: 0.0, max: 0.0, heat_map: RgbImage::new(width, height) });
        }
        let measure = || {
            let [a, b] = [self, other].map(|Self(grid)| {
                let levels =
                    grid.pixels.iter().flat_map(|pixel| [0, 1, 2].map(|c| pixel[c] / 255.0));
                flip_rs::RgbImage::new(grid.width, grid.height, levels.collect())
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

    /// Whether it is all one colour, give or take a level.
    #[must_use]
    pub fn is_blank(&self) -> bool {
        self.0.is_flat(|_| 1.0)
    }

    fn check_size(&self, other: &Self) -> Result<(), Error> {
        let (a, b) = (self.0.size(), other.0.size());
        if a == b { Ok(()) } else { Err(Error::Sizes(a, b)) }
    }
}

/// Every combination of the mistakes that change colours.
fn changes(has_alpha: bool) -> Vec<Change<4>> {
    type Gamma = fn(f32) -> f32;
    /// Takes a level and the alpha in 0..1.
    type Fade = fn(f32, f32) -> f32;
    let gammas: [(Option<Cause>, Gamma); 3] = [
        (None, |level| level),
        (Some(Cause::SrgbEncodedTwice), |level| encode(level / 255.0)),
        (Some(Cause::SrgbNotEncoded), |level| 255.0 * decode(level)),
    ];
    let fades: [(Option<Cause>, Fade); 3] = [
        (None, |level, _| level),
        (Some(Cause::PremultipliedAlpha), |level, alpha| level * alpha),
        (Some(Cause::PremultipliedAlpha), |level, alpha| encode(decode(level) * alpha)),
    ];
    let mut changes = Vec::new();
    for swap in [None, Some(Cause::SwappedRedBlue)] {
        for (gamma_cause, gamma) in gammas {
            for &(fade_cause, fade) in &fades[..if has_alpha { 3 } else { 1 }] {
                let apply = move |[r, g, b, a]: [f32; 4]| {
                    let straight = |level: f32| (level * 255.0 / a.max(1e-3)).clamp(0.0, 255.0);
                    let [r, g, b] = [r, g, b].map(|level| fade(gamma(straight(level)), a / 255.0));
                    seen(if swap.is_some() { [b, g, r, a] } else { [r, g, b, a] })
                };
                changes.push(Change {
                    causes: [swap, gamma_cause, fade_cause].into_iter().flatten().collect(),
                    apply: Box::new(apply),
                });
            }
        }
    }
    changes
}
