//! The verdict on two pictures.
//!
//! The specifications leave a driver two freedoms. It may round, by a level or two. And it may give
//! a sample that lies on an edge to either side, which changes a pixel by any amount, but only to
//! something that its neighbours have too, and only here and there.

use std::fmt;

use image::{Rgb, RgbImage, RgbaImage};

use crate::Error;

/// How two pictures relate, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Every pixel is the same.
    Identical,
    /// Only what the specifications allow differs.
    Equivalent,
    /// More differs, or there is nothing to see.
    Different,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["identical", "equivalent", "different"][*self as usize])
    }
}

/// What [`Verdict::Equivalent`] allows.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tolerance {
    /// By how many levels any channel of any pixel may differ. The default is 2.
    pub levels: u8,
    /// The share of the pixels on edges that may differ by more. The default is 0.05: moving a
    /// picture by half a pixel changes several times that.
    pub edge_share: f64,
}

impl Default for Tolerance {
    fn default() -> Self {
        Self { levels: 2, edge_share: 0.05 }
    }
}

/// A verdict, and the counts behind it. Each pixel that differs is in one of the three counts.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Judgement {
    /// The verdict.
    pub verdict: Verdict,
    /// Whether a picture is all one colour. Such pictures prove nothing, so they never pass.
    pub blank: bool,
    /// The pixels that differ within [`Tolerance::levels`].
    pub rounded: u64,
    /// The pixels that differ by more, but lie within the colours of the other picture's
    /// neighbouring pixels, in both directions.
    pub on_edges: u64,
    /// The pixels that differ by more, with no such excuse.
    pub unexplained: u64,
    /// The largest difference of any channel.
    pub most_levels: u8,
    /// Where they are: rounded pixels blue, those on edges yellow and the unexplained red, over a
    /// dim copy of the first picture.
    #[serde(skip)]
    pub map: RgbImage,
}

/// Says in words what differs.
impl fmt::Display for Judgement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { rounded, on_edges, unexplained, most_levels, .. } = self;
        match rounded + on_edges + unexplained {
            _ if self.blank => f.write_str(
                "this picture or the reference is blank (all one colour), which proves nothing",
            ),
            0 => f.write_str("no pixel differs"),
            all => write!(
                f,
                "{all} of {} pixels differ, by at most {most_levels} of 255 levels: {rounded} by \
                 rounding, {on_edges} on edges, {unexplained} unexplained",
                self.map.pixels().len()
            ),
        }
    }
}

/// Judges two pictures in sRGB with straight alpha. The colour of a pixel counts as far as it is
/// opaque.
///
/// # Errors
/// If their sizes differ.
pub fn judge(a: &RgbaImage, b: &RgbaImage, tolerance: Tolerance) -> Result<Judgement, Error> {
    /// The contrast among neighbours that makes a pixel part of an edge.
    const EDGE: u8 = 16;

    if a.dimensions() != b.dimensions() {
        return Err(Error::Sizes(a.dimensions(), b.dimensions()));
    }
    let (mut rounded, mut on_edges, mut unexplained, mut edges, mut most_levels) =
        (0, 0, 0, 0_u64, 0);
    let map = RgbImage::from_fn(a.width(), a.height(), |x, y| {
        let (color_a, color_b) = (seen(a, x, y), seen(b, x, y));
        let around_a = Neighbours::of(a, x, y);
        edges += u64::from(difference(around_a.low, around_a.high) >= EDGE);
        let levels = difference(color_a, color_b);
        most_levels = most_levels.max(levels);
        let (count, mark) = if levels == 0 {
            return Rgb([color_a[1] / 5 + 8; 3]);
        } else if levels <= tolerance.levels {
            (&mut rounded, [70, 140, 255])
        } else if around_a.span(color_b, tolerance)
            && Neighbours::of(b, x, y).span(color_a, tolerance)
        {
            (&mut on_edges, [255, 210, 60])
        } else {
            (&mut unexplained, [255, 60, 60])
        };
        *count += 1;
        Rgb(mark)
    });

    let blank = is_blank(a) || is_blank(b);
    let verdict =
        if blank || unexplained > 0 || on_edges as f64 > tolerance.edge_share * edges as f64 {
            Verdict::Different
        } else if most_levels > 0 {
            Verdict::Equivalent
        } else {
            Verdict::Identical
        };
    Ok(Judgement { verdict, blank, rounded, on_edges, unexplained, most_levels, map })
}

type Color = [u8; 4];

/// A pixel with its colour scaled by its alpha.
fn seen(picture: &RgbaImage, x: u32, y: u32) -> Color {
    let [r, g, b, a] = picture.get_pixel(x, y).0;
    let scaled = |level: u8| ((u32::from(level) * u32::from(a) + 127) / 255) as u8;
    [scaled(r), scaled(g), scaled(b), a]
}

fn difference(a: Color, b: Color) -> u8 {
    (0..4).fold(0, |most, channel| most.max(a[channel].abs_diff(b[channel])))
}

fn is_blank(picture: &RgbaImage) -> bool {
    picture.enumerate_pixels().all(|(x, y, _)| seen(picture, x, y) == seen(picture, 0, 0))
}

/// The range of each channel over a pixel and the eight around it.
struct Neighbours {
    low: Color,
    high: Color,
}

impl Neighbours {
    fn of(picture: &RgbaImage, x: u32, y: u32) -> Self {
        let around = |middle: u32, length: u32| middle.saturating_sub(1)..length.min(middle + 2);
        let (mut low, mut high) = ([u8::MAX; 4], [0; 4]);
        for row in around(y, picture.height()) {
            for column in around(x, picture.width()) {
                for (channel, level) in seen(picture, column, row).into_iter().enumerate() {
                    (low[channel], high[channel]) =
                        (low[channel].min(level), high[channel].max(level));
                }
            }
        }
        Self { low, high }
    }

    /// Whether a colour could be a mixture of these, as an anti-aliased edge is.
    fn span(&self, color: Color, Tolerance { levels, .. }: Tolerance) -> bool {
        let range =
            |c: usize| self.low[c].saturating_sub(levels)..=self.high[c].saturating_add(levels);
        (0..4).all(|channel| range(channel).contains(&color[channel]))
    }
}

#[cfg(test)]
mod tests {
    use image::Rgba;

    use super::*;

    const INK: Rgba<u8> = Rgba([200, 60, 40, 255]);
    const PAPER: Rgba<u8> = Rgba([20, 30, 40, 255]);

    fn disc(center_x: f64) -> RgbaImage {
        let inside = |x: u32, y: u32| (f64::from(x) - center_x).hypot(f64::from(y) - 50.0) < 30.3;
        RgbaImage::from_fn(120, 100, |x, y| if inside(x, y) { INK } else { PAPER })
    }

    fn verdict(change: impl FnOnce(&mut RgbaImage)) -> Verdict {
        let mut changed = disc(60.0);
        change(&mut changed);
        judge(&disc(60.0), &changed, Tolerance::default()).unwrap().verdict
    }

    #[test]
    fn rounding_is_allowed_up_to_two_levels() {
        let brighter =
            |by: u8| verdict(|image| image.pixels_mut().for_each(|pixel| pixel[1] += by));
        assert_eq!(
            [0, 2, 3].map(brighter),
            [Verdict::Identical, Verdict::Equivalent, Verdict::Different]
        );
    }

    #[test]
    fn a_stray_pixel_is_allowed_only_on_an_edge() {
        assert_eq!(verdict(|image| image.put_pixel(91, 50, INK)), Verdict::Equivalent);
        assert_eq!(verdict(|image| image.put_pixel(100, 50, INK)), Verdict::Different);
        assert_eq!(
            verdict(|image| image.put_pixel(91, 50, Rgba([0, 255, 0, 255]))),
            Verdict::Different
        );
    }

    #[test]
    fn a_picture_moved_by_a_pixel_or_by_half_of_one_is_different() {
        assert_eq!(verdict(|image| *image = disc(61.0)), Verdict::Different);
        assert_eq!(verdict(|image| *image = disc(60.5)), Verdict::Different);
    }

    #[test]
    fn two_blank_pictures_never_pass() {
        let blank = RgbaImage::from_pixel(8, 8, PAPER);
        let judgement = judge(&blank, &blank, Tolerance::default()).unwrap();
        assert_eq!((judgement.verdict, judgement.blank), (Verdict::Different, true));
    }

    #[test]
    fn the_colour_of_a_transparent_pixel_does_not_count() {
        let with_hole = |color| {
            let mut image = disc(60.0);
            image.put_pixel(0, 0, Rgba(color));
            image
        };
        let judgement =
            judge(&with_hole([0; 4]), &with_hole([255, 255, 255, 0]), Tolerance::default());
        assert_eq!(judgement.unwrap().verdict, Verdict::Identical);
    }

    #[test]
    fn unequal_sizes_are_named() {
        let error = judge(&disc(60.0), &RgbaImage::new(3, 4), Tolerance::default()).unwrap_err();
        assert_eq!(error.to_string(), "the pictures differ in size: 120x100 and 3x4");
    }
}
