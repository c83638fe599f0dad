//! Reads another engine's picture of the calibration scene.
//!
//! The magenta frame tells where the chart is in a screenshot of any size, and the green F which way
//! round. Both colours survive every mistake that is looked for. Then each patch answers a question.

use clipspace_assets::calibration::{self as chart, Patch};
use image::RgbaImage;

use crate::{Cause, Picture};

/// What is wrong with a picture of the calibration scene.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnosis {
    /// The known mistakes that it shows.
    pub causes: Vec<Cause>,
    /// What is wrong with it beyond those.
    pub unexplained: Vec<&'static str>,
    /// What is worth knowing and is no mistake.
    pub notes: Vec<&'static str>,
}

type Color = [u8; 3];
const RED: Color = [255, 0, 0];
const GREEN: Color = [0, 255, 0];
const BLUE: Color = [0, 0, 255];
const WHITE: Color = [255; 3];
const YELLOW: Color = [255, 255, 0];
const CYAN: Color = [0, 255, 255];
const MAGENTA: Color = [255, 0, 255];

/// Loose enough for JPEG, scaling, and noise that a second encoding has lifted out of the black.
fn is(seen: Color, color: Color) -> bool {
    (0..3).all(|c| seen[c].abs_diff(color[c]) < 80)
}

/// The chart, as it lies in a picture.
#[derive(Clone, Copy)]
struct Chart<'a> {
    picture: &'a RgbaImage,
    /// For x and y: where the frame starts and ends, which is backward if it is flipped.
    ends: [[f64; 2]; 2],
}

impl<'a> Chart<'a> {
    /// The frame's sides are the rows and the columns that are most nearly all magenta.
    fn find(picture: &'a RgbaImage) -> Option<Self> {
        let mut counts =
            [picture.width(), picture.height()].map(|length| vec![0_u32; length as usize]);
        for (x, y, _) in picture
            .enumerate_pixels()
            .filter(|(.., pixel)| is([pixel[0], pixel[1], pixel[2]], MAGENTA))
        {
            counts[0][x as usize] += 1;
            counts[1][y as usize] += 1;
        }
        let ends = |counts: &[u32]| {
            let most = counts.iter().copied().max().filter(|&most| most > 0)?;
            let is_side = |&count: &u32| 2 * count > most;
            Some([
                counts.iter().position(is_side)? as f64,
                counts.iter().rposition(is_side)? as f64 + 1.0,
            ])
        };
        Some(Self { picture, ends: [ends(&counts[0])?, ends(&counts[1])?] })
    }

    fn flipped(mut self, flips: [bool; 2]) -> Self {
        (0..2).filter(|&axis| flips[axis]).for_each(|axis| self.ends[axis].reverse());
        self
    }

    /// The colour at a place of the chart.
    fn at(&self, place: [f64; 2]) -> Color {
        let [x, y] = [0, 1].map(|axis| {
            let [start, end] = self.ends[axis];
            (start + (end - start) * place[axis] / chart::SIZE[axis]) as u32
        });
        self.picture.get_pixel_checked(x, y).map_or([0; 3], |pixel| [pixel[0], pixel[1], pixel[2]])
    }

    fn shows(&self, patch: Patch, color: Color) -> bool {
        is(self.at(patch.place(0.5, 0.5)), color)
    }

    /// Whether the F, the gaps beside its arms, and the red and blue patches are where they belong.
    fn is_upright(&self) -> bool {
        let has_colors = |a, b| self.shows(chart::RED, a) && self.shows(chart::BLUE, b);
        chart::LETTER.iter().all(|&stroke| self.shows(stroke, GREEN))
            && chart::GAPS.iter().all(|&gap| !self.shows(gap, GREEN))
            && (has_colors(RED, BLUE) || has_colors(BLUE, RED))
    }
}

/// Says what is wrong with a picture of the calibration scene; `None` if it is of something else.
#[must_use]
pub fn diagnose(picture: &RgbaImage) -> Option<Diagnosis> {
    let mut diagnosis = Diagnosis::default();
    if Picture::from(picture).is_blank() {
        diagnosis.causes.push(Cause::Blank);
        return Some(diagnosis);
    }
    let found = Chart::find(picture)?;
    let flips = [[false, false], [false, true], [true, false], [true, true]]
        .into_iter()
        .find(|&flips| found.flipped(flips).is_upright())?;
    let seen = found.flipped(flips);
    let Diagnosis { causes, unexplained, notes } = &mut diagnosis;
    let signs = [
        (flips[1], Cause::FlippedY),
        (flips[0], Cause::FlippedX),
        (seen.shows(chart::RED, BLUE), Cause::SwappedRedBlue),
    ];
    causes.extend(signs.into_iter().filter_map(|(applies, cause)| applies.then_some(cause)));

    match (
        seen.shows(chart::FRONT_FACE, GREEN),
        [YELLOW, CYAN].iter().any(|&color| seen.shows(chart::BACK_FACE, color)),
    ) {
        (true, false) => {}
        (true, true) => notes.push("Culling is off, so the front face could not be checked."),
        (false, true) => causes.push(Cause::InsideOut),
        (false, false) => unexplained.push("Neither the front face nor the back face is drawn."),
    }
    // Whether a patch is green, if it is either that or what lies behind it.
    let is_green = |patch, behind| {
        [true, false]
            .into_iter()
            .find(|&green| seen.shows(patch, if green { GREEN } else { behind }))
    };
    match chart::DEPTH_PAIRS.map(|pair| is_green(pair, WHITE)) {
        [Some(true), Some(true)] => {}
        [Some(false), Some(false)] => causes.push(Cause::DepthTestReversed),
        [Some(false), Some(true)] => causes.push(Cause::NoDepthTest),
        _ => {
            unexplained.push("The pairs of green and white are not as any depth test leaves them.");
        }
    }
    let background = seen.at(chart::GAPS[1].place(0.5, 0.5));
    let markers = [chart::TOO_NEAR, chart::NEAR, chart::FAR, chart::TOO_FAR]
        .map(|marker| is_green(marker, background));
    match markers.into_iter().flatten().collect::<Vec<_>>()[..] {
        [false, true, true, false] => {}
        [false, false, true, false] | [false, true, false, false] => {
            causes.push(Cause::DepthRange);
            notes.push(
                "Part of what is between the planes is clipped: a -1..1 matrix on a 0..1 API.",
            );
        }
        [true, true, true, false] | [false, true, true, true] => {
            causes.push(Cause::DepthRange);
            notes.push("What is outside the planes is drawn: a 0..1 matrix on a -1..1 API.");
        }
        _ => unexplained.push("The near and far planes are not those of the exported camera."),
    }

    // The texture has green and white above black and grey.
    let quarter = |x, y| seen.at(chart::TEXTURE.place(x, y));
    match [0.25, 0.75]
        .into_iter()
        .find(|&y| is(quarter(0.25, y), GREEN) && is(quarter(0.75, y), WHITE))
    {
        None => unexplained
            .push("The texture is missing or wrong, so it and the gamma could not be checked."),
        Some(top) => {
            causes.extend((top > 0.5).then_some(Cause::TextureFlipped));
            // Level 128 is 55 decoded, and 188 encoded again.
            match quarter(0.75, 1.0 - top)[1] {
                116..=140 => {}
                43..=67 => causes.push(Cause::SrgbNotEncoded),
                176..=200 => causes.push(Cause::SrgbEncodedTwice),
                _ => unexplained.push(
                    "The texture's grey is not level 128, nor what one sRGB step makes of that.",
                ),
            }
        }
    }
    causes.sort_unstable();
    Some(diagnosis)
}
