//! Bilinear approximation. While δ² is nothing beside 2Zδ, a step is δ ← 2Zδ + δc, and any number of
//! such steps are one: δ ← aδ + bδc.

use crate::{orbit::Entry, wide::Wide};

/// The steps of the shortest skip and of the longest, as in perturbed.wgsl.
pub(crate) const LEAF: usize = 1 << 3;
pub(crate) const BLOCK: usize = 1 << 14;

/// What a picture asks of its skips.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Demands {
    /// No δc is larger.
    farthest: Wide,
    /// The relative error that one skip may leave in δ.
    tolerance: f64,
}

impl Demands {
    /// For a picture whose corners are `radius` pixels from its centre. An error in δ moves a pixel by
    /// that share of its distance, so this tolerance moves none by more than 1/256 of its width.
    pub fn new(pixel: Wide, radius: f64) -> Self {
        Self { farthest: pixel * Wide::real(radius), tolerance: 1.0 / (256.0 * radius.max(256.0)) }
    }
}

/// The errors of a skip's steps add up to `|δ|·strain + spent`, as a share of the tolerance. To
/// bound only the worst of them would not do beside a cusp, where thousands are alike.
#[derive(Clone, Copy, Debug)]
struct Skip {
    a: Wide,
    b: Wide,
    strain: Wide,
    spent: f64,
}

impl Skip {
    fn of_step(entry: &Entry, demands: Demands) -> Option<Self> {
        if entry.is_last || entry.margin.m.x <= 0.0 || entry.z == Wide::ZERO {
            return None;
        }
        let a = entry.z.scaled(1);
        // |z|² is within 8|δ| of |Z|², so the second term keeps an escape from being skipped.
        let strain = (a * Wide::real(demands.tolerance)).inverse_abs()
            + entry.margin.scaled(-3).inverse_abs();
        Some(Self { a, b: Wide::ONE, strain, spent: 0.0 })
    }

    fn then(self, next: Self, demands: Demands) -> Option<Self> {
        let spent =
            self.spent + next.spent + (self.b.abs() * demands.farthest * next.strain).narrowed().x;
        (spent < 1.0).then(|| Self {
            a: next.a * self.a,
            b: next.a * self.b + next.b,
            strain: self.strain + self.a.abs() * next.strain,
            spent,
        })
    }

    /// As perturbed.wgsl reads it.
    fn packed(skip: Option<Self>) -> [[f32; 4]; 2] {
        let Some(Self { a, b, strain, spent }) = skip else {
            return [[0.0; 4], [0.0, 0.0, Wide::ZERO.e as f32, 0.0]];
        };
        // A δ whose exponent is two less than this is smaller, whatever its two parts.
        let radius = Wide::real(1.0 - spent) * strain.inverse_abs();
        [
            [a.m.x, a.m.y, b.m.x, b.m.y].map(|part| part as f32),
            [a.e, b.e, radius.e - 1, 0].map(|e| e as f32),
        ]
    }
}

/// The skips of one block as a binary heap: node 1 is all of it, and node k is 2k and then 2k + 1.
pub(crate) fn heap(block: &[Entry], demands: Demands) -> Vec<[f32; 4]> {
    const LEAVES: usize = BLOCK / LEAF;

    let join = |first: Option<Skip>, second: Option<Skip>| first?.then(second?, demands);
    let mut heap = vec![None; 2 * LEAVES];
    for (leaf, steps) in heap[LEAVES..].iter_mut().zip(block.chunks_exact(LEAF)) {
        *leaf = steps.iter().map(|entry| Skip::of_step(entry, demands)).reduce(join).flatten();
    }
    for node in (1..LEAVES).rev() {
        heap[node] = join(heap[2 * node], heap[2 * node + 1]);
    }
    heap.into_iter().flat_map(Skip::packed).collect()
}
