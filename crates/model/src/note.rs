//! The loader's diagnostics: warnings and repairs.

use std::{fmt, path::PathBuf};

use crate::error::Location;

/// A diagnostic about something that the loader left out (a warning) or corrected (a repair). It
/// prints as `file:line: message`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// The category, which also decides whether this is a warning or a repair.
    pub kind: NoteKind,
    /// The file in which it first happened.
    pub file: PathBuf,
    /// The line on which it first happened, counted from 1.
    pub line: Option<u64>,
    /// What happened. Text from the file is quoted, with control characters escaped.
    pub message: String,
    /// How often it happened.
    pub count: u64,
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", Location(&self.file, self.line), self.message)?;
        if self.count > 1 { write!(f, " ({} times)", self.count) } else { Ok(()) }
    }
}

/// The category of a [`Note`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NoteKind {
    /// Warning: a material library cannot be found or read, or is refused.
    Library,
    /// Warning: a texture cannot be found or decoded, or is refused.
    Texture,
    /// Warning: no library defines a material that is used.
    UndefinedMaterial,
    /// Warning: a line of a library is skipped.
    BadMaterialLine,
    /// Warning: a face, line or point is invalid, and is dropped.
    DroppedElement,
    /// Warning: a free-form curve or surface is not drawn.
    FreeForm,
    /// Warning: a statement, or part of one, is not understood.
    UnknownStatement,
    /// Warning: a material that is used is wholly transparent.
    Invisible,
    /// Warning: there is nothing to draw.
    NoGeometry,
    /// Repair: the text is not UTF-8.
    Encoding,
    /// Repair: a number has a decimal comma or another non-standard form.
    Number,
    /// Repair: normals are missing or unusable, and are rebuilt.
    Normals,
    /// Repair: texture coordinates are missing or not finite, and are set to 0.
    TextureCoordinates,
    /// Repair: a concave face is triangulated.
    ConcaveFace,
    /// Repair: vertex colours are rescaled or filled in.
    VertexColors,
    /// Repair: a file or material is found under another name than the one written.
    Name,
    /// Repair: a material's value is read as its exporter meant it, not as written.
    MaterialValue,
    /// Warning: the model is drawn in its rest pose, because no animation is chosen or a skin
    /// cannot be applied.
    AtRest,
    /// Warning: an extension, a camera or another part of the file is not used.
    Unused,
}

impl NoteKind {
    pub(crate) const fn is_warning(self) -> bool {
        matches!(
            self,
            Self::Library
                | Self::Texture
                | Self::UndefinedMaterial
                | Self::BadMaterialLine
                | Self::DroppedElement
                | Self::FreeForm
                | Self::UnknownStatement
                | Self::Invisible
                | Self::NoGeometry
                | Self::AtRest
                | Self::Unused
        )
    }
}
