//! Leaving out the runs of triangles that are off screen. A file's neighbours are mostly neighbours in
//! space too, so the triangles keep their order, and with it who wins a tie in depth.

use std::ops::Range;

use clipspace_model::Vertex;
use glam::{DMat4, Vec3, Vec3A};

/// The corners of one run.
const RUN: u32 = 3 * 512;

/// The least and the greatest coordinates of each run.
#[derive(Debug, Default)]
pub(crate) struct Boxes(Vec<[Vec3; 2]>);

impl Boxes {
    pub fn of(vertices: &[Vertex], indices: &[u32]) -> Self {
        let around = |run: &[u32]| {
            let points = run.iter().map(|&index| Vec3A::from(vertices[index as usize].position));
            let grow = |[low, high]: [Vec3A; 2], point| [low.min(point), high.max(point)];
            points.fold([Vec3A::INFINITY, Vec3A::NEG_INFINITY], grow).map(Vec3::from)
        };
        Self(indices.chunks(RUN as usize).map(around).collect())
    }

    /// The parts of some corners that may be on screen: all, if there are no boxes.
    pub fn on_screen(&self, corners: Range<u32>, clip_from_model: &DMat4) -> Vec<Range<u32>> {
        if self.0.is_empty() {
            return vec![corners];
        }
        let [x, y, w] = [0, 1, 3].map(|row| clip_from_model.row(row));
        let is_outside = |[low, high]: [Vec3; 2]| {
            let (low, high) = (low.as_dvec3().extend(1.0), high.as_dvec3().extend(1.0));
            [w + x, w - x, w + y, w - y].into_iter().any(|side| {
                let terms = (side * low).max(side * high);
                // By more than the GPU's `f32` may round them.
                terms.element_sum() < -1e-5 * terms.abs().element_sum()
            })
        };
        let mut parts: Vec<Range<u32>> = Vec::new();
        for run in corners.start / RUN..corners.end.div_ceil(RUN) {
            let part = corners.start.max(run * RUN)..corners.end.min((run + 1) * RUN);
            match parts.last_mut() {
                _ if is_outside(self.0[run as usize]) => {}
                Some(last) if last.end == part.start => last.end = part.end,
                _ => parts.push(part),
            }
        }
        parts
    }
}
