//! The errors that stop a model file from loading.

use std::{
    fmt, io,
    path::{Path, PathBuf},
};

use crate::escape::{printable, quoted};

/// A model or an environment that cannot be loaded. It prints as `file:line: cause`.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[error("{}: {kind}", Location(file, *line))]
pub struct Error {
    /// The path of the file.
    pub file: PathBuf,
    /// The line number, counted from 1, if the error is on a particular line.
    pub line: Option<u64>,
    /// The cause.
    pub kind: ErrorKind,
}

/// The cause of an [`Error`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file cannot be opened or read.
    #[error("cannot be read: {0}")]
    Io(io::Error),
    /// The path names a folder, a pipe or a device.
    #[error("is {0}, not a regular file")]
    NotAFile(&'static str),
    /// The file holds nothing but whitespace and comments.
    #[error("is empty: it has no statements")]
    Empty,
    /// The file is not in a supported model format. The text describes what it is.
    #[error("is not an OBJ, PLY, STL or glTF file: it is {0}")]
    OtherFormat(&'static str),
    /// A word that must be a number is not one.
    #[error("{0} is not a number")]
    NotANumber(String),
    /// A statement has too few numbers.
    #[error("`{statement}` needs {needed} numbers and has {found}")]
    TooFewNumbers {
        /// The statement's keyword.
        statement: &'static str,
        /// The fewest numbers that the statement takes.
        needed: usize,
        /// How many numbers it has.
        found: usize,
    },
    /// A vertex reference of an OBJ face, line or point is not `v`, `v/vt`, `v//vn` or `v/vt/vn`.
    #[error("{0} is not a vertex reference: expected integers as in 7, 7/2, 7//3 or 7/2/3")]
    NotACorner(String),
    /// An OBJ index refers to a vertex, texture coordinate or normal that does not exist.
    #[error("{what} index {index} is out of range: there are {count}, counted from 1")]
    IndexOutOfRange {
        /// The kind of index: `vertex`, `texture coordinate` or `normal`.
        what: &'static str,
        /// The index as the file writes it.
        index: i64,
        /// How many items of that kind the file has. For a negative index, only those before its
        /// line are counted.
        count: u32,
    },
    /// The file exceeds one of the loader's limits.
    #[error("{0}")]
    TooLarge(&'static str),
    /// A PLY, STL or glTF file breaks the rules of its format, or ends early.
    #[error("{0}")]
    Malformed(String),
    /// A glTF file requires these unsupported extensions, and its geometry may depend on them.
    #[error("requires {}, which is not supported; export the model without it", .0.join(" and "))]
    RequiredExtensions(Vec<String>),
    /// No file has the material variant that was asked for.
    #[error("has no material variant {}; it has {}", quoted(wanted), list_or_none(known))]
    NoSuchVariant {
        /// The name or number that was asked for.
        wanted: String,
        /// The names of the variants that the files have.
        known: Vec<String>,
    },
    /// No file has the animation that was asked for.
    #[error("has no animation {}; it has {}", quoted(wanted), list_or_none(known))]
    NoSuchAnimation {
        /// The name or number that was asked for.
        wanted: String,
        /// The names of the animations that the files have.
        known: Vec<String>,
    },
    /// No file has the label property that was asked for.
    #[error("has no label property {}; it has {}", quoted(wanted), list_or_none(known))]
    NoSuchLabel {
        /// The name that was asked for.
        wanted: String,
        /// The names of the PLY properties that could be labels.
        known: Vec<String>,
    },
    /// An environment is not in a supported format. The text describes what it is.
    #[error("is not a Radiance .hdr or an OpenEXR image: it is {0}")]
    NotAnEnvironment(&'static str),
    /// The reader for the file's format is compiled out.
    #[error(
        "needs the feature `{feature}` of clipspace-model, which this program was built without"
    )]
    FormatDisabled {
        /// The Cargo feature that enables the reader, such as `ply`.
        feature: &'static str,
    },
}

fn list_or_none(names: &[String]) -> String {
    if names.is_empty() {
        "none".into()
    } else {
        Vec::from_iter(names.iter().map(quoted)).join(", ")
    }
}

/// Prints `file` or `file:line`.
pub(crate) struct Location<'a>(pub &'a Path, pub Option<u64>);

impl fmt::Display for Location<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.0.to_string_lossy()))?;
        self.1.map_or(Ok(()), |line| write!(f, ":{line}"))
    }
}
