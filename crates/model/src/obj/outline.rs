//! What an OBJ file says beyond the numbers that tobj keeps.

use std::ops::Range;

use super::colors::VertexColors;
use crate::{Primitive, mtl::Requests};

/// How the normals of a face are rebuilt, if they have to be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Smoothing {
    /// The file has not said: smooth, except across sharp edges.
    #[default]
    ByAngle,
    /// `s off` or `s 0`.
    Flat,
    /// Smooth with the faces of the same group.
    Group(u32),
}

/// An `f`, `l` or `p` statement.
#[derive(Clone, Debug)]
pub(super) struct Element {
    /// `None` for vertices that nothing draws, and that count only toward the bounds.
    pub primitive: Option<Primitive>,
    pub corners: Range<u32>,
    /// An index into [`Requests::uses`].
    pub material: Option<u32>,
    pub smoothing: Smoothing,
    pub line: Option<std::num::NonZeroU64>,
}

impl Element {
    pub fn corners(&self) -> Range<usize> {
        self.corners.start as usize..self.corners.end as usize
    }

    pub fn is_face(&self) -> bool {
        self.primitive == Some(Primitive::Triangles)
    }

    pub fn line(&self) -> Option<u64> {
        self.line.map(u64::from)
    }
}

/// Everything but positions, normals and texture coordinates.
#[derive(Default)]
pub(crate) struct Outline {
    pub(super) elements: Vec<Element>,
    /// The vertex of each corner. Corners are counted through all elements in the file's order.
    pub(super) corners: Vec<u32>,
    /// For each vertex, which `v` statement it names, counted from 0.
    pub(super) vertex_sources: Vec<u32>,
    pub(super) colors: VertexColors,
    pub materials: Requests,
}
