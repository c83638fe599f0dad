//! Skips. While δ is small beside Z, any number of steps δ ← 2Zδ + δ² + δc are one:
//!
//! ```text
//! δ ← aδ / (1 − qδ − rδc) + bδc
//! ```
//!
//! Without q and r this is bilinear approximation. With them the error is the square of that one's, so δ may
//! be some hundred times larger. It is a quotient because so is the crawl past a cusp, which takes
//! thousands of skips whose errors all have one sign.

use crate::{demands::Demands, orbit::Entry, wide::Wide};

/// The steps of the shortest skip and of the longest, as in perturbed.wgsl.
pub(crate) const LEAF: usize = 1 << 3;
pub(crate) const BLOCK: usize = 1 << 14;
const LEAVES: usize = BLOCK / LEAF;
/// Of one block.
pub(crate) const TEXELS: usize = 4 * 2 * LEAVES;

/// The shares δ/2Z of a skip's steps add up to `|δ|·strain`, in roots of the tolerance. To bound only the
/// worst of them would not do beside a cusp, where thousands are alike.
#[derive(Clone, Copy, Debug)]
struct Skip {
    a: Wide,
    b: Wide,
    q: Wide,
    r: Wide,
    strain: Wide,
    /// The share of the tolerance that δc takes, by what it adds to δ on the way.
    spent: f64,
}

impl Skip {
    /// `root` is that of the tolerance.
    fn of_step(entry: &Entry, root: f64) -> Option<Self> {
        if entry.margin.m.x <= 0.0 || entry.z == Wide::ZERO {
            return None;
        }
        let a = entry.z.scaled(1);
        // |z|² is within 8|δ| of |Z|², so the second term keeps an escape from being skipped.
        let strain = (a * Wide::real(root)).inverse_abs() + entry.margin.scaled(-3).inverse_abs();
        Some(Self { a, b: Wide::ONE, q: a.inverse(), r: Wide::ZERO, strain, spent: 0.0 })
    }

    /// `neglect` is twice the largest δc over the root of the tolerance.
    fn then(self, next: Self, neglect: Wide) -> Option<Self> {
        let spent = self.spent + next.spent + (self.b.abs() * neglect * next.strain).narrowed().x;
        (spent < 1.0).then(|| Self {
            a: next.a * self.a,
            b: next.a * self.b + next.b,
            q: self.q + self.a * next.q,
            r: self.r + next.r + (self.b * next.q).scaled(1),
            strain: self.strain + self.a.abs() * next.strain,
            spent,
        })
    }

    /// It reaches a δ whose exponent is below this, whatever its two parts.
    fn reach(self) -> i32 {
        (Wide::real(1.0 - self.spent) * self.strain.inverse_abs()).e - 1
    }
}

/// The skips of one block as a binary heap: node 1 is all of it, and node k is 2k and then 2k + 1.
/// One that would pass the orbit's last place ends there.
pub(crate) struct Heap(Vec<Option<Skip>>);

impl Heap {
    pub fn new(block: &[Entry], demands: &Demands) -> Self {
        let root = demands.tolerance().sqrt();
        let neglect = demands.farthest * Wide::real(2.0 / root);
        let join = |first: Option<Skip>, second: Option<Skip>| first?.then(second?, neglect);
        let steps = block.split(|entry| entry.is_last).next().unwrap_or_default();
        let mut nodes = vec![None; 2 * LEAVES];
        for (leaf, steps) in nodes[LEAVES..].iter_mut().zip(steps.chunks(LEAF)) {
            *leaf = steps.iter().map(|entry| Skip::of_step(entry, root)).reduce(join).flatten();
        }
        for node in (1..LEAVES).rev() {
            let (first, second) = (2 * node, 2 * node + 1);
            let middle = (second << (BLOCK.ilog2() - second.ilog2())) - BLOCK;
            nodes[node] =
                if middle < steps.len() { join(nodes[first], nodes[second]) } else { nodes[first] };
        }
        Self(nodes)
    }

    /// Below the leaves it is beyond any skip's, so that it never falls on the way down.
    fn reach(&self, node: usize) -> i32 {
        self.0.get(node).map_or(0, |skip| skip.map_or(Wide::ZERO.e, Skip::reach))
    }

    /// The size of δ below which it pays to stop stepping at this place of the block.
    pub fn invitation(&self, place: usize) -> f32 {
        /// The shortest skip that is worth the interruption.
        const WORTH: usize = 2 * LEAF;

        match place % WORTH {
            0 => Wide::ONE.scaled(self.reach((BLOCK + place) / WORTH)).narrowed().x as f32,
            _ => 0.0,
        }
    }

    /// As perturbed.wgsl reads it.
    pub fn packed(&self) -> Vec<[f32; 4]> {
        let texels = |(node, skip): (usize, &Option<Skip>)| {
            let reaches = [0, 1, 2, 3].map(|down| self.reach(node << down) as f32);
            let Some(Skip { a, b, q, r, .. }) = *skip else {
                return [reaches, [0.0; 4], [0.0; 4], [0.0; 4]];
            };
            let parts = |one: Wide, other: Wide| {
                [one.m.x, one.m.y, other.m.x, other.m.y].map(|part| part as f32)
            };
            [reaches, parts(a, b), parts(q, r), [a, b, q, r].map(|one| one.e as f32)]
        };
        self.0.iter().enumerate().flat_map(texels).collect()
    }
}
