//! The geometry of an OBJ file, in three stages.
//!
//! ```text
//! statements ─► tidy ─► tobj ─► assemble ─► Model
//!                 └── Outline ──►┘
//! ```
//!
//! [`tidy`] streams the file to tobj in the one spelling that tobj reads right, and notes in an
//! [`Outline`] what tobj would drop. tobj parses the numbers and merges corners into vertices.
//! [`assemble`] makes triangles, normals and meshes of the two.

mod assemble;
mod colors;
mod normals;
mod outline;
mod tidy;
mod triangulate;

use glam::{DVec2, DVec3};

pub(crate) use self::{assemble::assemble, outline::Outline};
use crate::{ErrorKind, error::Fault, notes::FileNotes, text::Statements};

/// tobj's result: every different `v/vt/vn` is a vertex.
pub(crate) struct Geometry(tobj::Mesh);

impl Geometry {
    fn vertex_count(&self) -> usize {
        self.0.positions.len() / 3
    }

    /// The vertex of a corner. Corners are counted through all elements in the file's order.
    fn vertex(&self, corner: usize) -> usize {
        self.0.indices[corner] as usize
    }

    fn position(&self, corner: usize) -> DVec3 {
        DVec3::from_slice(&self.0.positions[3 * self.vertex(corner)..])
    }

    /// Zero if the file gives none, or none that can be used.
    fn normal(&self, corner: usize) -> DVec3 {
        DVec3::from_slice(&self.0.normals[3 * self.vertex(corner)..])
    }

    fn uv(&self, corner: usize) -> DVec2 {
        DVec2::from_slice(&self.0.texcoords[2 * self.vertex(corner)..])
    }
}

/// The first two stages.
pub(crate) fn parse(
    statements: Statements<'_>,
    notes: FileNotes<'_>,
) -> Result<(Geometry, Outline), Fault> {
    let options = tobj::LoadOptions { single_index: true, ..Default::default() };
    let mut tidy = tidy::Tidy::new(statements, notes);
    let parsed = tobj::load_obj_buf(&mut tidy, &options, |_| Err(tobj::LoadError::GenericFailure));
    // The tidy stage checks everything first, because only it knows the line.
    let outline = tidy.finish()?;
    let (mut models, _) = parsed.map_err(|error| ErrorKind::Io(std::io::Error::other(error)))?;
    Ok((Geometry(models.pop().map(|model| model.mesh).unwrap_or_default()), outline))
}
