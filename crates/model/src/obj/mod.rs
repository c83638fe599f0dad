//! The geometry of an OBJ file, in three stages.
//!
//! ```text
//! statements ─► tidy ─► tobj ─► assemble ─► Model
//!                 └── Outline ──►┘
//! ```
//!
//! [`tidy`] streams the file to tobj in the one spelling that tobj reads right, and notes in an
//! [`Outline`] what tobj would drop. tobj parses the numbers and gathers those of each vertex.
//! [`assemble`] makes triangles, normals and meshes of the two.

mod assemble;
mod colors;
mod delaunay;
mod indices;
mod normals;
mod outline;
mod relay;
mod tidy;
mod triangulate;
mod vertices;

use glam::{DVec2, DVec3};

pub(crate) use self::{assemble::assemble, outline::Outline};
use crate::{ErrorKind, error::Fault, mtl::Requests, notes::FileNotes, text::Statements};

/// So many vertices make one of tobj's meshes. It gathers each as soon as it has ended, while the
/// file is still being read, and with a hash table that fits the cache.
const BATCH: usize = 4096;

/// The numbers of each corner. Every different `v/vt/vn` is a vertex.
pub(crate) struct Geometry {
    batches: Vec<tobj::Mesh>,
    corners: Vec<u32>,
    vertex_sources: Vec<u32>,
}

impl Geometry {
    fn vertex_count(&self) -> usize {
        self.vertex_sources.len()
    }

    fn vertex(&self, corner: usize) -> usize {
        self.corners[corner] as usize
    }

    /// Which `v` statement it names, counted from 0.
    fn source(&self, corner: usize) -> u32 {
        self.vertex_sources[self.vertex(corner)]
    }

    /// Its vertex's batch, and the place in that.
    fn numbers(&self, corner: usize) -> (&tobj::Mesh, usize) {
        (&self.batches[self.vertex(corner) / BATCH], self.vertex(corner) % BATCH)
    }

    /// Of every vertex.
    fn positions(&self) -> impl Iterator<Item = DVec3> {
        self.batches.iter().flat_map(|batch| batch.positions.chunks_exact(3)).map(DVec3::from_slice)
    }

    /// Of every vertex.
    fn normals(&self) -> impl Iterator<Item = DVec3> {
        self.batches.iter().flat_map(|batch| batch.normals.chunks_exact(3)).map(DVec3::from_slice)
    }

    fn position(&self, corner: usize) -> DVec3 {
        let (batch, index) = self.numbers(corner);
        DVec3::from_slice(&batch.positions[3 * index..])
    }

    /// Zero if the file gives none, or none that can be used.
    fn normal(&self, corner: usize) -> DVec3 {
        let (batch, index) = self.numbers(corner);
        DVec3::from_slice(&batch.normals[3 * index..])
    }

    fn uv(&self, corner: usize) -> DVec2 {
        let (batch, index) = self.numbers(corner);
        DVec2::from_slice(&batch.texcoords[2 * index..])
    }
}

/// The first two stages, side by side if the file `is_large`.
pub(crate) fn parse(
    statements: Statements<'_>,
    is_large: bool,
    requests: Requests,
    notes: FileNotes<'_>,
) -> Result<(Geometry, Outline), Fault> {
    let mut tidy = tidy::Tidy::new(statements, requests, notes);
    let parsed = relay::to_tobj(&mut tidy, is_large);
    // The tidy stage checks everything first, because only it knows the line.
    let mut outline = tidy.finish()?;
    let geometry = Geometry {
        batches: parsed.map_err(|error| ErrorKind::Io(std::io::Error::other(error)))?,
        corners: std::mem::take(&mut outline.corners),
        vertex_sources: std::mem::take(&mut outline.vertex_sources),
    };
    Ok((geometry, outline))
}
