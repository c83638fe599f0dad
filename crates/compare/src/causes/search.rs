//! Finds the known mistakes that turn one grid into another.
//!
//! Every combination of flips, a likely shift and a change of values is tried on a sample of the
//! pixels. Those that do well are applied to the whole grid, fewest causes first, and one counts
//! only if the result is equivalent to the second grid. So a cause is never a guess.

use super::{Cause, align};
use crate::{
    Judgement, Verdict,
    grid::Grid,
    judge::{Rules, judge},
};

/// Mistakes that change each pixel by itself.
pub(crate) struct Change<const N: usize> {
    pub causes: Vec<Cause>,
    pub apply: Box<dyn Fn([f32; N]) -> [f32; N]>,
}

#[derive(Clone, Copy)]
struct Hypothesis<'a, const N: usize> {
    flips: [bool; 2],
    shift: [isize; 2],
    change: &'a Change<N>,
}

/// Fills in the causes of a judgement. `changes` starts with the one that changes nothing.
pub(crate) fn explain<const N: usize>(
    judgement: &mut Judgement,
    a: &Grid<N>,
    b: &Grid<N>,
    changes: &[Change<N>],
    rules: &Rules<'_>,
) {
    /// Each costs a pass over the whole grid.
    const MOST_TRIALS: usize = 10;

    if judgement.verdict != Verdict::Different {
        return;
    }
    if b.is_flat(rules.slack) && !a.is_flat(rules.slack) {
        judgement.causes = vec![Cause::Blank];
        return;
    }
    let sample = sample(a, b, rules);
    let mut promising: Vec<(Hypothesis<N>, f64)> = (hypotheses(a, b, changes).into_iter())
        .map(|hypothesis| (hypothesis, hypothesis.share_admitted(&sample, a, b, rules)))
        .filter(|&(_, share)| share > 0.2)
        .collect();
    promising.sort_by(|p, q| q.1.total_cmp(&p.1).then(p.0.rank().cmp(&q.0.rank())));
    let best = promising.first().map_or(0.0, |&(_, share)| share);
    // Of those that are as good as the best, within what edges may spoil, the simplest goes first.
    promising.sort_by_key(
        |(hypothesis, share)| if *share >= best - 0.05 { hypothesis.rank() } else { usize::MAX },
    );
    promising.truncate(MOST_TRIALS);

    let to_explain = judgement.on_edges + judgement.unexplained;
    let whole = promising
        .iter()
        .filter(|(_, share)| *share > 0.5)
        .find_map(|(hypothesis, _)| hypothesis.prove(a, b, rules, None));
    let fractional = || {
        promising.iter().find_map(|(hypothesis, _)| hypothesis.prove(a, b, rules, Some(to_explain)))
    };
    if let Some((causes, offset)) = whole.or_else(fractional) {
        (judgement.causes, judgement.offset) = (causes, offset);
    }
}

fn hypotheses<'a, const N: usize>(
    a: &Grid<N>,
    b: &Grid<N>,
    changes: &'a [Change<N>],
) -> Vec<Hypothesis<'a, N>> {
    let (of_a, of_b, mut all) = (align::profiles(a), align::profiles(b), Vec::new());
    for flips in [[false, false], [false, true], [true, false], [true, true]] {
        let [across, down] =
            [0, 1].map(|axis| align::likely_shifts(&of_a[axis], &of_b[axis], flips[axis]));
        for shift in across.iter().flat_map(|&x| down.iter().map(move |&y| [x, y])) {
            all.extend(changes.iter().map(|change| Hypothesis { flips, shift, change }));
        }
    }
    all
}

/// Pixels of `b` that tell hypotheses apart: some that differ from `a`, and some on edges.
fn sample<const N: usize>(a: &Grid<N>, b: &Grid<N>, rules: &Rules<'_>) -> Vec<usize> {
    const OF_EACH: usize = 250;
    let differ =
        |p: [f32; N], q: [f32; N]| (0..N).any(|c| (p[c] - q[c]).abs() > 2.0 * (rules.slack)(p[c]));
    let some = |is_wanted: &dyn Fn(usize) -> bool| {
        let all: Vec<usize> = (0..b.pixels.len()).filter(|&index| is_wanted(index)).collect();
        // Odd, so that it does not fall into step with the rows.
        all.iter().copied().step_by((all.len() / OF_EACH) | 1).collect::<Vec<_>>()
    };
    let on_edge = |index: usize| {
        !index.is_multiple_of(b.width) && differ(b.pixels[index], b.pixels[index - 1])
    };
    let mut sample =
        [some(&|index| differ(a.pixels[index], b.pixels[index])), some(&on_edge)].concat();
    sample.extend((0..b.pixels.len()).step_by((b.pixels.len() / OF_EACH) | 1));
    sample
}

impl<const N: usize> Hypothesis<'_, N> {
    /// A shift can do what a flip does to a symmetric object, so it counts a little more.
    fn rank(&self) -> usize {
        2 * (self.change.causes.len() + usize::from(self.flips[0]) + usize::from(self.flips[1]))
            + 3 * usize::from(self.shift != [0, 0])
    }

    /// The pixel of the first grid that lands on this one of the second, if any does.
    fn source(&self, index: usize, grid: &Grid<N>) -> Option<usize> {
        let along = |axis: usize, place: usize, length: usize| {
            let place =
                place.checked_add_signed(-self.shift[axis]).filter(|&place| place < length)?;
            Some(if self.flips[axis] { length - 1 - place } else { place })
        };
        Some(
            along(1, index / grid.width, grid.height)? * grid.width
                + along(0, index % grid.width, grid.width)?,
        )
    }

    /// Whether a pixel can become `seen`, with rounding before the change and after it.
    fn admits(&self, a: &Grid<N>, source: usize, seen: [f32; N], rules: &Rules<'_>) -> bool {
        let slack = |value: f32| (rules.slack)(value) + a.leeway_at(source).min(1e30);
        // Alpha is the fourth channel, and no change is steep in it.
        let nudged = |sign: f32| {
            std::array::from_fn(|c| {
                a.pixels[source][c] + if c < 3 { sign * slack(a.pixels[source][c]) } else { 0.0 }
            })
        };
        let [low, middle, high] = [-1.0, 0.0, 1.0].map(|sign| (self.change.apply)(nudged(sign)));
        (0..N).all(|c| {
            let nearest = seen[c]
                .max(low[c].min(middle[c]).min(high[c]))
                .min(low[c].max(middle[c]).max(high[c]));
            let after = if self.change.causes.is_empty() && c < 3 { 0.0 } else { slack(seen[c]) };
            (seen[c] - nearest).abs() <= after
        })
    }

    fn share_admitted(&self, sample: &[usize], a: &Grid<N>, b: &Grid<N>, rules: &Rules<'_>) -> f64 {
        let is_admitted = |&&index: &&usize| {
            self.source(index, a)
                .is_some_and(|source| self.admits(a, source, b.pixels[index], rules))
        };
        sample.iter().filter(is_admitted).count() as f64 / sample.len() as f64
    }

    /// The causes and the offset, if the hypothesis holds on every pixel; or, given the number of
    /// pixels that differed without it, if no more are left, and those are edges that have moved one way by a part of a pixel.
    fn prove(
        &self,
        a: &Grid<N>,
        b: &Grid<N>,
        rules: &Rules<'_>,
        fractional: Option<u64>,
    ) -> Option<(Vec<Cause>, Option<[f64; 2]>)> {
        /// Less than this is what rounding vertices can do.
        const LEAST_FRACTION: f64 = 0.2;

        let pixel = |(index, &seen): (usize, &[f32; N])| match self.source(index, a) {
            Some(source) if !self.admits(a, source, seen, rules) => {
                (self.change.apply)(a.pixels[source])
            }
            _ => seen,
        };
        let predicted = Grid::new(b.size(), b.pixels.iter().enumerate().map(pixel));
        let left_over = judge(&predicted, b, rules);
        let mut offset = self.shift.map(|pixels| pixels as f64);
        if let Some(to_explain) = fractional {
            // Features thinner than a pixel come and go, so a few pixels may be outside their
            // neighbours' range. A patch of them is something else.
            let is_outside = |index: usize| {
                (predicted.span(index).into_iter().zip(b.pixels[index]))
                    .any(|(r, v)| (v - v.clamp(r.start, r.end)).abs() > 4.0 * (rules.slack)(v))
            };
            let outside: Vec<usize> = (0..b.pixels.len())
                .filter(|&i| predicted.pixels[i] != b.pixels[i] && is_outside(i))
                .collect();
            let is_core = |&&index: &&usize| b.around(index).all(is_outside);
            let has_patch = outside.iter().filter(is_core).count() >= 4;
            let fraction = align::fraction(&predicted, b)?;
            let size = fraction[0].abs().max(fraction[1].abs());
            let moved = left_over.on_edges + left_over.unexplained;
            if moved > to_explain
                || has_patch
                || outside.len() as u64 * 10 > moved
                || !(LEAST_FRACTION..0.85).contains(&size)
            {
                return None;
            }
            offset =
                [0, 1].map(|axis| ((offset[axis] + fraction[axis]) * 10.0).round() / 10.0 + 0.0);
        } else if left_over.verdict == Verdict::Different {
            return None;
        }
        let is_shifted = offset != [0.0; 2];
        let geometry = [
            (self.flips[1], Cause::FlippedY),
            (self.flips[0], Cause::FlippedX),
            (is_shifted, Cause::Shifted),
        ];
        let causes = geometry.into_iter().filter_map(|(applies, cause)| applies.then_some(cause));
        Some((
            causes.chain(self.change.causes.iter().copied()).collect(),
            is_shifted.then_some(offset),
        ))
    }
}
