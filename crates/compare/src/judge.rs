//! The verdict on two pictures, or two depth maps.
//!
//! The specifications leave a driver two freedoms. It may round. And it may give a sample that lies
//! on an edge to either side, which changes a pixel by any amount, but only to something that its
//! neighbours have too, and only here and there.

use std::fmt;

use image::{Rgb, RgbImage};

use crate::{Cause, grid::Grid};

/// How two pictures relate, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Every pixel is the same.
    Identical,
    /// Only what the specifications allow differs.
    Equivalent,
    /// More differs.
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
    /// By how many of 255 levels any channel of any pixel may differ. The default is 2.
    pub levels: f32,
    /// By what part of itself, or of the map's range if that is less, a depth may differ. The
    /// default is 0.001.
    pub depth: f32,
    /// The share of the pixels on edges that may differ by more. The default is 0.05: moving a
    /// picture by half a pixel changes several times that.
    pub edge_share: f64,
}

impl Default for Tolerance {
    fn default() -> Self {
        Self { levels: 2.0, depth: 1e-3, edge_share: 0.05 }
    }
}

/// A verdict, and the counts behind it. Each pixel that differs is in one of the three counts.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Judgement {
    /// The verdict.
    pub verdict: Verdict,
    /// What, taken together, turns the first into the second; empty if nothing known does.
    pub causes: Vec<Cause>,
    /// With [`Cause::Shifted`]: how many pixels to the right and down, after any flip.
    pub offset: Option<[f64; 2]>,
    /// The pixels that differ within the tolerance.
    pub rounded: u64,
    /// The scattered pixels that differ by more, but lie within the values of the other picture's
    /// neighbouring pixels, in both directions.
    pub on_edges: u64,
    /// The pixels that differ by more, with no such excuse.
    pub unexplained: u64,
    /// Where they are: rounded pixels blue, those on edges yellow and the unexplained red.
    #[serde(skip)]
    pub map: RgbImage,
}

/// Says in words how much differs.
impl fmt::Display for Judgement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { rounded, on_edges, unexplained, .. } = self;
        match rounded + on_edges + unexplained {
            0 => f.write_str("no pixel differs"),
            all => write!(
                f,
                "{all} of {} pixels differ: {rounded} within the tolerance, {on_edges} on edges, {unexplained} beyond both",
                self.map.pixels().len()
            ),
        }
    }
}

/// A tolerance for one kind of grid.
pub(crate) struct Rules<'a> {
    /// How far a value may be off.
    pub slack: &'a dyn Fn(f32) -> f32,
    /// The contrast among neighbours of about this value that makes an edge.
    pub edge: &'a dyn Fn(f32) -> f32,
    pub edge_share: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Same,
    Rounded,
    OnEdge,
    Unexplained,
}

/// Judges two grids of one size. It looks for no cause.
pub(crate) fn judge<const N: usize>(a: &Grid<N>, b: &Grid<N>, rules: &Rules<'_>) -> Judgement {
    /// A line has three to six pixels in a square of nine. More are a patch.
    const MOST_IN_A_SQUARE: usize = 7;

    let allowed = |index: usize, value: f32| (rules.slack)(value) + a.leeway_at(index);
    let spans = |grid: &Grid<N>, other: &Grid<N>, index: usize| {
        (grid.span(index).into_iter().zip(other.pixels[index])).all(|(range, value)| {
            (value - value.clamp(range.start, range.end)).abs() <= allowed(index, value)
        })
    };
    let mark = |(index, (p, q)): (usize, (&[f32; N], &[f32; N]))| match () {
        () if p == q => Mark::Same,
        () if (0..N).all(|c| (p[c] - q[c]).abs() <= allowed(index, p[c])) => Mark::Rounded,
        () if spans(a, b, index) && spans(b, a, index) => Mark::OnEdge,
        () => Mark::Unexplained,
    };
    let mut marks: Vec<Mark> = a.pixels.iter().zip(&b.pixels).enumerate().map(mark).collect();
    for index in 0..marks.len() {
        let is_off = |&other: &usize| matches!(marks[other], Mark::OnEdge | Mark::Unexplained);
        if marks[index] == Mark::OnEdge && a.around(index).filter(is_off).count() > MOST_IN_A_SQUARE
        {
            marks[index] = Mark::Unexplained;
        }
    }

    let count = |wanted| marks.iter().filter(|&&mark| mark == wanted).count() as u64;
    let [rounded, on_edges, unexplained] =
        [Mark::Rounded, Mark::OnEdge, Mark::Unexplained].map(count);
    let is_edge =
        |&index: &usize| a.span(index).iter().any(|r| r.end - r.start >= (rules.edge)(r.end));
    let are_scattered = || {
        let needed = (on_edges as f64 / rules.edge_share).ceil() as usize;
        on_edges == 0 || (0..marks.len()).filter(is_edge).take(needed).count() == needed
    };
    let verdict = match (unexplained == 0 && are_scattered(), rounded + on_edges) {
        (false, _) => Verdict::Different,
        (true, 0) => Verdict::Identical,
        (true, _) => Verdict::Equivalent,
    };
    let color = |x: u32, y: u32| {
        let colors = [[16, 18, 22], [40, 90, 190], [255, 210, 60], [255, 60, 60]];
        Rgb(colors[marks[y as usize * a.width + x as usize] as usize])
    };
    let map = RgbImage::from_fn(a.size().0, a.size().1, color);
    Judgement { verdict, causes: Vec::new(), offset: None, rounded, on_edges, unexplained, map }
}
