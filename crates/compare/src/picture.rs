//! Compares pictures, and lists the mistakes that change colours.

use std::{array::from_fn, sync::LazyLock};

use clipspace_files::Colors;
use image::{DynamicImage, GenericImageView, Rgba, Rgba32FImage, RgbaImage};

use crate::{
    Cause, Criteria, Error, Judgement, Measure, Reading, Verdict,
    coord::coords,
    explain::{ValueTransform, judge_and_explain},
    grid::{Grid, Raster, Values, premultiplied},
    judge::{PixelClass, Rules, Scale, judge},
    mask::IgnoreMask,
    opaque::ByteTransform,
    region::boxes,
    srgb::{linear_to_srgb, srgb_to_linear},
};

/// A picture that is ready to be compared, made from an sRGB image with straight alpha. Only its
/// appearance counts: the pixel format does not, nor does the colour of a transparent pixel.
#[derive(Clone, Debug, PartialEq)]
pub struct Picture(pub(crate) Grid<4>);

impl From<&RgbaImage> for Picture {
    fn from(image: &RgbaImage) -> Self {
        DynamicImage::from(image.clone()).into()
    }
}

/// Keeps the full precision of a 16-bit image.
impl From<DynamicImage> for Picture {
    fn from(image: DynamicImage) -> Self {
        let (size, color) = (image.dimensions(), image.color());
        let values = if color.bytes_per_pixel() == color.channel_count() {
            Values::Bytes(image.into_rgba8().into_raw())
        } else {
            let channels =
                |pixel: &Rgba<u16>| premultiplied(pixel.0.map(|value| f32::from(value) / 257.0));
            Values::Floats(image.into_rgba16().pixels().flat_map(channels).collect())
        };
        Self(Grid::new(size, values))
    }
}

impl From<Colors> for Picture {
    fn from(colors: Colors) -> Self {
        match colors {
            Colors::Levels(image) => image.into(),
            Colors::Light { light: linear, was_rounded: false } => Self::from_linear(&linear),
            Colors::Light { light: linear, .. } => Self::from_linear(&linear).with_gamut_rounding(),
        }
    }
}

/// The scale of sRGB-encoded values from 0 to 255, with its rounding tolerance.
struct ColorScale(f32);

impl Scale for ColorScale {
    const IS_FILTERED: bool = true;

    #[inline]
    fn rounding(&self, _: f32) -> f32 {
        self.0
    }

    #[inline]
    fn edge(&self, _: f32) -> f32 {
        16.0
    }

    fn byte_tolerance(&self) -> Option<u8> {
        (self.0 >= 0.0).then_some(self.0 as u8)
    }
}

/// A threshold above the encoded value of every finite `f32`.
const NOT_FINITE: f32 = 11_000.0;

/// Encodes any linear value. Above white the sRGB curve continues as a logarithm, so that one step
/// stays 0.9% of the value. Each infinity, and NaN, is encoded far from every other value.
fn encode_extended(linear: f32) -> f32 {
    /// The slope of sRGB's curve at white.
    const SLOPE: f32 = 255.0 * 1.055 / 2.4;

    match linear.abs() {
        size @ ..=1.0 => linear_to_srgb(size).copysign(linear),
        size @ ..=f32::INFINITY => {
            (255.0 + SLOPE * size.ln()).min(2.0 * NOT_FINITE).copysign(linear)
        }
        _ => 3.0 * NOT_FINITE,
    }
}

impl Picture {
    /// A picture from linear values with premultiplied alpha, as in an EXR file. Values above 1 and
    /// below 0 are compared too, and are not clamped.
    #[must_use]
    pub fn from_linear(linear: &Rgba32FImage) -> Self {
        let channels = |&Rgba([r, g, b, alpha]): &Rgba<f32>| {
            let alpha_01 = if alpha.is_nan() { 1.0 } else { alpha.clamp(0.0, 1.0) };
            // The part of a premultiplied value that exceeds its alpha is emissive, and is visible
            // at any alpha.
            let visible = |linear: f32| match linear.abs() < alpha_01 {
                true => alpha_01 * encode_extended(linear / alpha_01),
                false => {
                    encode_extended(linear)
                        - (encode_extended(alpha_01) - 255.0 * alpha_01).copysign(linear)
                }
            };
            [visible(r), visible(g), visible(b), 255.0 * alpha_01]
        };
        Self(Grid::new(
            linear.dimensions(),
            Values::Floats(linear.pixels().flat_map(channels).collect()),
        ))
    }

    /// Adds a per-pixel tolerance for a picture that was rounded to 8 bits in a wider gamut, such
    /// as Display P3. After conversion to sRGB, that rounding moves the dark channels of a
    /// saturated colour by up to 13 steps.
    #[must_use]
    pub fn with_gamut_rounding(mut self) -> Self {
        /// The linear error that half a step in a full channel causes in another channel.
        const CROSSTALK: f32 = 0.004;

        let pixel_tolerance = |coord| {
            let [r, g, b, _] = self.0.at(coord);
            let (darkest, brightest) =
                (r.min(g).min(b).clamp(0.0, 255.0), r.max(g).max(b).clamp(0.0, 255.0));
            let linear = DECODED.at(darkest) + CROSSTALK * brightest;
            (ENCODED.at(linear.min(255.0)) - darkest).max(0.0)
        };
        self.0.pixel_tolerance = coords(self.0.size()).map(pixel_tolerance).collect();
        self
    }

    /// The picture as 8-bit sRGB with straight alpha. Values out of that range are clamped.
    #[must_use]
    pub fn to_rgba8(&self) -> RgbaImage {
        let (width, height) = self.dimensions();
        RgbaImage::from_fn(width, height, |x, y| {
            let [r, g, b, a] = self.0.at([x as usize, y as usize]);
            let straight = |encoded: f32| encoded * 255.0 / a.max(1e-3);
            Rgba([straight(r), straight(g), straight(b), a].map(|encoded| encoded.round() as u8))
        })
    }

    /// Judges `other` against this one, and looks for the cause if they are different.
    ///
    /// # Errors
    /// If their sizes differ, a mask has another size, or every pixel is ignored.
    pub fn compare(&self, other: &Self, criteria: &Criteria) -> Result<Judgement, Error> {
        let rules = self.rules(other, criteria)?;
        let judgement =
            judge_and_explain(&self.0, &other.0, &rules, || color_transforms(self.has_alpha()));
        Ok(self.fail_non_finite(other, judgement))
    }

    /// Like [`compare`](Self::compare), but faster, because it looks for no cause and no symptom.
    ///
    /// # Errors
    /// The same errors as [`compare`](Self::compare).
    pub fn judge_without_causes(
        &self,
        other: &Self,
        criteria: &Criteria,
    ) -> Result<Judgement, Error> {
        Ok(self.fail_non_finite(other, judge(&self.0, &other.0, &self.rules(other, criteria)?)))
    }

    fn rules(&self, other: &Self, criteria: &Criteria) -> Result<Rules<ColorScale>, Error> {
        Rules::new(criteria, ColorScale(criteria.tolerance().levels), [&self.0, &other.0])
    }

    /// No driver noise produces NaN or infinity, so even one such pixel fails under either rule.
    fn fail_non_finite(&self, other: &Self, mut judgement: Judgement) -> Judgement {
        if [self, other].iter().all(|one| matches!(one.0.values, Values::Bytes(_))) {
            return judgement;
        }
        let is_finite =
            |one: &Self, coord| one.0.at(coord).iter().all(|encoded| encoded.abs() < NOT_FINITE);
        let off = judgement.classes.coords(PixelClass::exceeds_rounding);
        let broken: Vec<_> =
            off.filter(|&coord| !(is_finite(self, coord) && is_finite(other, coord))).collect();
        if !broken.is_empty() && judgement.causes.is_empty() {
            let count = [broken.len() as f64, 0.0];
            let reading = Reading::new(Measure::NotFinite, count, || {
                boxes(broken.into_iter(), self.0.size())
            });
            judgement.measures.insert(0, reading);
            judgement.verdict = Verdict::Different;
        }
        judgement
    }

    /// Its width and height.
    #[must_use]
    pub const fn dimensions(&self) -> (u32, u32) {
        self.0.dimensions()
    }

    /// Whether it is all one colour, give or take one 8-bit step.
    #[must_use]
    pub fn is_blank(&self) -> bool {
        self.0.is_flat(|_| 1.0, &IgnoreMask::default())
    }

    /// Whether any pixel is partly transparent.
    fn has_alpha(&self) -> bool {
        match &self.0.values {
            Values::Bytes(channels) => {
                channels.as_chunks().0.iter().any(|&[_, _, _, a]| a > 0 && a < 255)
            }
            Values::Floats(channels) => {
                channels.as_chunks().0.iter().any(|&[_, _, _, a]| a > 0.0 && a < 255.0)
            }
        }
    }
}

/// A lookup table for a function on 0..255, with linear interpolation. Calling `powf` instead would
/// take most of the search's time.
struct Lut(Vec<f32>);

static ENCODED: LazyLock<Lut> =
    LazyLock::new(|| Lut::of(|encoded| linear_to_srgb(encoded / 255.0)));
static DECODED: LazyLock<Lut> =
    LazyLock::new(|| Lut::of(|encoded| 255.0 * srgb_to_linear(encoded)));

impl Lut {
    /// Table entries per 8-bit step. Between entries the sRGB curves are linear to within 0.01 of a
    /// step.
    const STEPS: f32 = 16.0;

    fn of(function: fn(f32) -> f32) -> Self {
        Self((0..=4096).map(|step| function(step as f32 / Self::STEPS)).collect())
    }

    #[inline]
    fn at(&self, encoded: f32) -> f32 {
        let position = encoded * Self::STEPS;
        let step = (position as u32).min(4095);
        let (below, above) = (self.0[step as usize], self.0[step as usize + 1]);
        below + (above - below) * (position - step as f32)
    }
}

/// Every combination of the mistakes that change colours, starting with the identity.
fn color_transforms(has_alpha: bool) -> Vec<ValueTransform<4>> {
    /// Multiplies an encoded value by an alpha in 0..1, either as it is or in linear space.
    type Premultiply = fn(f32, f32) -> f32;
    let gammas: [(Option<Cause>, Option<&'static Lut>); 3] = [
        (None, None),
        (Some(Cause::SrgbEncodedTwice), Some(&ENCODED)),
        (Some(Cause::SrgbNotEncoded), Some(&DECODED)),
    ];
    let premultiplies: [(Option<Cause>, Premultiply); 3] = [
        (None, |encoded, _| encoded),
        (Some(Cause::PremultipliedAlpha), |encoded, alpha| encoded * alpha),
        (Some(Cause::PremultipliedAlpha), |encoded, alpha| ENCODED.at(DECODED.at(encoded) * alpha)),
    ];
    let mut color_transforms = Vec::new();
    for swap in [None, Some(Cause::SwappedRedBlue)] {
        for (gamma_cause, gamma) in gammas {
            let table = ByteTransform {
                swaps_red_and_blue: swap.is_some(),
                curve: gamma.map(|curve| from_fn(|encoded| curve.at(encoded as f32).round() as u8)),
            };
            for &(premultiply_cause, premultiply) in &premultiplies[..if has_alpha { 3 } else { 1 }]
            {
                let apply = move |[r, g, b, a]: [f32; 4]| {
                    let (r, b) = if swap.is_some() { (b, r) } else { (r, b) };
                    if gamma.is_none() && a == 255.0 {
                        return [r, g, b, a];
                    }
                    let (alpha_01, inverse_alpha) = (a / 255.0, 255.0 / a.max(1e-3));
                    let changed = |encoded: f32| {
                        let straight = (encoded * inverse_alpha).clamp(0.0, 255.0);
                        let encoded = gamma.map_or(straight, |curve| curve.at(straight));
                        if a < 255.0 { premultiply(encoded, alpha_01) * alpha_01 } else { encoded }
                    };
                    [changed(r), changed(g), changed(b), a]
                };
                color_transforms.push(ValueTransform {
                    causes: [swap, gamma_cause, premultiply_cause].into_iter().flatten().collect(),
                    apply: Box::new(apply),
                    on_bytes: Some(table),
                });
            }
        }
    }
    color_transforms
}
