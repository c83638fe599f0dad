//! The result of comparing two pictures or depth maps.

use std::fmt;

use image::{Rgb, RgbImage};

use crate::{
    Cause, FailingRegion, Reading, Region, Rule, Symptom,
    judge::classify::{ClassMap, PixelClass},
};

/// How two pictures relate, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Every pixel is the same.
    Identical,
    /// They differ, but only as the [`Rule`] allows.
    Equivalent,
    /// They differ by more than the rule allows.
    Different,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["identical", "equivalent", "different"][*self as usize])
    }
}

/// A verdict with its causes and measurements. Each differing pixel that is not ignored is counted
/// in exactly one of `rounded`, `on_edges` and `unexplained`.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Judgement {
    /// The verdict.
    pub verdict: Verdict,
    /// The mistakes that together turn the first picture into the second. It is empty if no known
    /// ones do.
    pub causes: Vec<Cause>,
    /// Each symptom that any of the `regions` has.
    pub symptoms: Vec<Symptom>,
    /// The places that fail, each with what is seen there. It is empty if `causes` explain the
    /// difference.
    pub regions: Vec<FailingRegion>,
    /// With [`Cause::Shifted`], the translation in pixels to the right and down, applied after any
    /// flip.
    pub offset: Option<[f64; 2]>,
    /// The number of pixels that differ within the tolerance.
    pub rounded: u64,
    /// The number of scattered pixels that differ by more, but whose value in each picture lies
    /// within the range of the other picture's 3×3 neighbourhood.
    pub on_edges: u64,
    /// The number of other pixels that differ by more than the tolerance. [`Rule::Drivers`] allows
    /// some.
    pub unexplained: u64,
    /// The number of pixels that were ignored, whether or not they differ.
    pub ignored: u64,
    /// The rule that was applied.
    pub rule: Rule,
    /// The measures that were taken: none if nothing differs by more than rounding.
    pub measures: Vec<Reading>,
    #[serde(skip)]
    pub(crate) classes: ClassMap,
}

/// Writes how many pixels differ, by class.
impl fmt::Display for Judgement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { rounded, on_edges, unexplained, ignored, .. } = self;
        match rounded + on_edges + unexplained {
            0 => f.write_str("no pixel differs")?,
            all => write!(
                f,
                "{all} of {} pixels differ: {rounded} within the tolerance, {on_edges} on edges, {unexplained} beyond both",
                self.classes.size.iter().product::<usize>()
            )?,
        }
        if *ignored > 0 { write!(f, "; {ignored} are ignored") } else { Ok(()) }
    }
}

impl Judgement {
    /// The measures that are above their limits.
    pub fn failures(&self) -> impl Iterator<Item = &Reading> {
        self.measures.iter().filter(|reading| reading.failed)
    }

    /// The x and y of each pixel that differs by more than the tolerance, row by row.
    pub fn differing_pixels(&self) -> impl Iterator<Item = [u32; 2]> {
        self.classes.coords(PixelClass::exceeds_rounding).map(|coord| coord.map(|at| at as u32))
    }

    /// Up to eight boxes around clusters of differing pixels, the largest cluster first, whatever
    /// the verdict. They enclose the worst class of pixel that occurs: unexplained, or else on an
    /// edge, or else rounded. Like the [map](Self::map), they are empty in a report on scenes that
    /// were read from folders.
    #[must_use]
    pub fn boxes(&self) -> Vec<Region> {
        let kinds = [PixelClass::Unexplained, PixelClass::OnEdge, PixelClass::Rounded].into_iter();
        let mut boxes = kinds.map(|kind| self.classes.boxes(|class| class == kind));
        boxes.find(|boxes| !boxes.is_empty()).unwrap_or_default()
    }

    /// A line for each measure that failed and for each symptom, with its location.
    pub(crate) fn describe_failures(&self) -> String {
        let line = |failure: &Reading| match &failure.boxes[..] {
            [] => format!("  {failure}\n"),
            [only] => format!("  {failure}, in {only}\n"),
            [first, ..] => format!("  {failure}, in {first} and elsewhere\n"),
        };
        let seen = |symptom: &Symptom| {
            let regions = self.regions.iter().filter(|one| one.symptom == Some(*symptom));
            let places = regions.map(|one| match one.offset {
                Some([right, down]) => {
                    format!("{} (by {right} to the right and {down} down)", one.region)
                }
                None => one.region.to_string(),
            });
            format!("  symptom {symptom}, in {}\n", Vec::from_iter(places).join("; "))
        };
        self.failures().map(line).chain(self.symptoms.iter().map(seen)).collect()
    }

    /// A map of the differing pixels: blue within the tolerance, yellow on edges, red if
    /// unexplained, and grey if ignored. A [`Report`](crate::Report) on scenes that were read from
    /// folders discards its maps to save memory, so there it shows no difference.
    #[must_use]
    pub fn map(&self) -> RgbImage {
        const COLORS: [[u8; 3]; 5] =
            [[16, 18, 22], [40, 90, 190], [255, 210, 60], [255, 60, 60], [70, 74, 82]];

        let [width, height] = self.classes.size;
        RgbImage::from_fn(width as u32, height as u32, |x, y| {
            Rgb(COLORS[self.classes.at([x as usize, y as usize]) as usize])
        })
    }
}
