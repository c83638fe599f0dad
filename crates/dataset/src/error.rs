//! The crate's error type.

use std::path::PathBuf;

use crate::OutputKind;

/// Why frames cannot be planned or drawn.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file or folder of poses cannot be read. The fields are its path and the reason.
    #[error("{} cannot be read: {}", .0.display(), .1)]
    Poses(PathBuf, String),
    /// A file or folder was read, but its poses cannot be parsed.
    #[error("{} cannot be read: {cause}", path.display())]
    ParsePoses {
        /// The file or folder.
        path: PathBuf,
        /// What the parser found, with its [advice](clipspace_poses::Error::advice).
        cause: clipspace_poses::Error,
    },
    /// The cameras or outputs that were requested are not possible, for this reason.
    #[error("{0}")]
    Request(String),
    /// Two outputs would be written to one file.
    #[error("{} and {} name the same file, {}", describe(outputs[0]), describe(outputs[1]), path.display())]
    SameFile {
        /// The file.
        path: PathBuf,
        /// Each output's kind, and its frame's number if there are several frames.
        outputs: [(OutputKind, Option<usize>); 2],
    },
    /// A model of a batch would write the same files as this earlier one.
    #[error("its files would have the same names as those of {}", .0.display())]
    SameModelName(PathBuf),
    /// One camera is needed, and there are this many.
    #[error("there are {0} poses, and one is needed")]
    SeveralCameras(usize),
    /// A model cannot be loaded or posed. The message starts with its path.
    #[error("{0}")]
    Model(String),
    /// A file cannot be read or written.
    #[error(transparent)]
    File(#[from] clipspace_files::Error),
    /// The settings do not make a valid camera.
    #[error(transparent)]
    Camera(#[from] convention::Error),
    /// A frame cannot be drawn.
    #[error(transparent)]
    Renderer(#[from] clipspace_renderer::Error),
}

impl From<clipspace_model::Error> for Error {
    fn from(error: clipspace_model::Error) -> Self {
        Self::Model(error.to_string())
    }
}

fn describe((kind, frame): (OutputKind, Option<usize>)) -> String {
    frame.map_or(kind.to_string(), |number| format!("{kind} of frame {number}"))
}
