//! The verdict on two pictures, or two depth maps.
//!
//! The specifications leave a driver two freedoms. It may round. And it may give a sample that lies
//! on an edge to either side, which changes a pixel by any amount, but only to something that its
//! neighbours have too, and only here and there.

use std::{
    fmt,
    iter::zip,
    sync::atomic::{AtomicUsize, Ordering},
};

use image::{Rgb, RgbImage};
use rayon::prelude::*;

use crate::{
    Cause,
    grid::{Field, Place, around, every},
    opaque,
};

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
    #[serde(skip)]
    marks: Marks,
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
                self.marks.all.len()
            ),
        }
    }
}

impl Judgement {
    /// Where the pixels differ: the rounded are blue, those on edges yellow and the unexplained red.
    #[must_use]
    pub fn map(&self) -> RgbImage {
        const COLORS: [[u8; 3]; 4] = [[16, 18, 22], [40, 90, 190], [255, 210, 60], [255, 60, 60]];

        let [width, height] = self.marks.size;
        RgbImage::from_fn(width as u32, height as u32, |x, y| {
            Rgb(COLORS[self.marks.all[y as usize * width + x as usize] as usize])
        })
    }

    /// The places of the pixels that differ by more than rounding.
    pub(crate) fn places_off(&self) -> impl Iterator<Item = Place> {
        let rows = self.marks.all.chunks(self.marks.size[0].max(1)).enumerate();
        rows.flat_map(|(y, row)| {
            row.iter().enumerate().filter(|(_, mark)| mark.is_off()).map(move |(x, _)| [x, y])
        })
    }
}

/// A tolerance for one kind of grid.
pub(crate) trait Rules: Sync {
    /// How far a value may be off.
    fn slack(&self, value: f32) -> f32;
    /// The contrast among neighbours of about this value that makes an edge.
    fn edge(&self, value: f32) -> f32;
    fn edge_share(&self) -> f64;
    /// The slack between whole levels, if it is the same for all.
    fn levels(&self) -> Option<u8> {
        None
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mark {
    Same,
    Rounded,
    OnEdge,
    Unexplained,
}

impl Mark {
    #[inline(always)]
    pub fn of<const N: usize>(
        a: &impl Field<N>,
        b: &impl Field<N>,
        place: Place,
        rules: &impl Rules,
    ) -> Self {
        let (p, q, leeway) = (a.at(place), b.at(place), a.leeway_at(place));
        let allowed = |value: f32| rules.slack(value) + leeway;
        if every::<N>(|c| (p[c] - q[c]).abs() <= allowed(p[c])) {
            if every::<N>(|c| p[c] == q[c]) { Self::Same } else { Self::Rounded }
        } else if b.spans(place, p, allowed) && a.spans(place, q, allowed) {
            Self::OnEdge
        } else {
            Self::Unexplained
        }
    }

    /// Marks a row as [`of`](Self::of) would, if the rows that it takes are opaque bytes.
    fn of_opaque_row<const N: usize>(
        a: &impl Field<N>,
        b: &impl Field<N>,
        y: usize,
        rules: &impl Rules,
        marks: &mut [Self],
    ) -> Option<()> {
        let slack = rules.levels()?;
        let (q, p) = (b.opaque_row(y)?, a.opaque_row(y)?);
        if p == q {
            marks.fill(Self::Same);
            return Some(());
        }
        let [differs, is_off] = [0, slack].map(|slack| opaque::differ(&p, &q, slack));
        for (mark, (&differs, &is_off)) in zip(&mut *marks, zip(&differs, &is_off)) {
            let within = if differs { Self::Rounded } else { Self::Same };
            *mark = if is_off { Self::Unexplained } else { within };
        }
        if is_off.contains(&true) {
            let (above, below) = (y.checked_sub(1)?, y + 1);
            let outside_b =
                opaque::outside(&p, [&b.opaque_row(above)?, &q, &b.opaque_row(below)?], slack);
            let outside_a =
                opaque::outside(&q, [&a.opaque_row(above)?, &p, &a.opaque_row(below)?], slack);
            for (mark, (&one, &other)) in zip(&mut marks[1..], zip(&outside_a, &outside_b)) {
                let is_on_edge = (*mark == Self::Unexplained) & !one & !other;
                *mark = if is_on_edge { Self::OnEdge } else { *mark };
            }
            for x in [0, marks.len() - 1] {
                marks[x] = Self::of(a, b, [x, y], rules);
            }
        }
        Some(())
    }

    const fn is_off(self) -> bool {
        matches!(self, Self::OnEdge | Self::Unexplained)
    }
}

#[derive(Clone, PartialEq)]
struct Marks {
    size: [usize; 2],
    all: Vec<Mark>,
}

impl fmt::Debug for Marks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Marks").field("size", &self.size).finish_non_exhaustive()
    }
}

impl Marks {
    fn new<const N: usize>(a: &impl Field<N>, b: &impl Field<N>, rules: &impl Rules) -> Self {
        /// A line has three to six pixels in a square of nine. More are a patch.
        const MOST_IN_A_SQUARE: usize = 7;

        let size @ [width, height] = a.size();
        let mut all = vec![Mark::Same; width * height];
        let mut on_edges: Vec<Vec<usize>> = Vec::new();
        on_edges.par_extend(all.par_chunks_mut(width.max(1)).enumerate().map(|(y, row)| {
            if Mark::of_opaque_row(a, b, y, rules, row).is_none() {
                for (x, mark) in row.iter_mut().enumerate() {
                    *mark = Mark::of(a, b, [x, y], rules);
                }
            }
            (0..width).filter(|&x| row[x] == Mark::OnEdge).collect()
        }));
        on_edges.par_iter_mut().enumerate().for_each(|(y, columns)| {
            let is_off = |[x, y]: &Place| all[y * width + x].is_off();
            columns.retain(|&x| around([x, y], size).filter(is_off).count() > MOST_IN_A_SQUARE);
        });
        for (y, in_patches) in on_edges.into_iter().enumerate() {
            in_patches.into_iter().for_each(|x| all[y * width + x] = Mark::Unexplained);
        }
        Self { size, all }
    }

    fn count(&self, wanted: Mark) -> u64 {
        // In bytes, of which one instruction adds sixteen.
        let of_part = |part: &[Mark]| part.iter().map(|&mark| u8::from(mark == wanted)).sum::<u8>();
        self.all.chunks(128).map(|part| u64::from(of_part(part))).sum()
    }
}

/// Judges two fields of one size. It looks for no cause.
pub(crate) fn judge<const N: usize>(
    a: &impl Field<N>,
    b: &impl Field<N>,
    rules: &impl Rules,
) -> Judgement {
    let marks = Marks::new(a, b, rules);
    let [rounded, on_edges, unexplained] =
        [Mark::Rounded, Mark::OnEdge, Mark::Unexplained].map(|mark| marks.count(mark));
    let are_scattered = || {
        on_edges == 0 || has_edges(a, (on_edges as f64 / rules.edge_share()).ceil() as usize, rules)
    };
    let verdict = match (unexplained == 0 && are_scattered(), rounded + on_edges) {
        (false, _) => Verdict::Different,
        (true, 0) => Verdict::Identical,
        (true, _) => Verdict::Equivalent,
    };
    Judgement { verdict, causes: Vec::new(), offset: None, rounded, on_edges, unexplained, marks }
}

/// Whether at least so many pixels are on edges.
fn has_edges<const N: usize>(field: &impl Field<N>, needed: usize, rules: &impl Rules) -> bool {
    let ([width, height], found) = (field.size(), AtomicUsize::new(0));
    let is_edge =
        |[low, high]: &[[f32; N]; 2]| !every::<N>(|c| high[c] - low[c] < rules.edge(high[c]));
    (0..height).into_par_iter().any(|y| {
        let in_row = (0..width).map(|x| field.span([x, y])).filter(is_edge).count();
        found.fetch_add(in_row, Ordering::Relaxed) + in_row >= needed
    })
}
