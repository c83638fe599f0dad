//! What a warning advises its reader to do. The advice is a value, so that each front end can word it in
//! terms of its own controls, with a [`Wording`](clipspace_text::Wording).

use std::fmt;

/// One of the files of [`Outputs`](crate::Outputs).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutputKind {
    /// The colour picture.
    Picture,
    /// The depth map.
    Depth,
    /// The map of object ids.
    Ids,
    /// The map of normals.
    Normals,
    /// The `transforms.json`.
    Poses,
    /// The amodal mask of each object.
    Masks,
    /// The mask of what is seen of each object.
    VisibleMasks,
    /// The map of labels.
    Labels,
    /// The map of triangle indices.
    Triangles,
    /// The JSON that describes the frames.
    Json,
}

impl OutputKind {
    pub(crate) const fn is_for_each_object(self) -> bool {
        matches!(self, Self::Masks | Self::VisibleMasks)
    }

    /// Whether each frame has its own, in place of one file for all frames.
    pub(crate) const fn is_for_each_frame(self) -> bool {
        !matches!(self, Self::Poses | Self::Json)
    }
}

/// Writes a noun phrase such as `the depth map`.
impl fmt::Display for OutputKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Picture => "the picture",
            Self::Depth => "the depth map",
            Self::Ids => "the id map",
            Self::Normals => "the normal map",
            Self::Poses => "the pose file",
            Self::Masks => "the masks",
            Self::VisibleMasks => "the visible masks",
            Self::Labels => "the label map",
            Self::Triangles => "the triangle map",
            Self::Json => "the JSON file",
        })
    }
}

/// The advice at the end of a warning about cameras or outputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Advice {
    /// Set the intrinsics and the picture size of the real camera.
    SetIntrinsics,
    /// Check the path of this output.
    CheckPath(OutputKind),
    /// Render the models as a [`Batch`](crate::Batch), which fills in their names.
    UseBatch,
}

/// Writes the advice without naming any front end's controls.
impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::SetIntrinsics => f.write_str("set the camera's own intrinsics and size"),
            Self::CheckPath(kind) => write!(f, "check the path of {kind}"),
            Self::UseBatch => f.write_str("a batch of models fills it in"),
        }
    }
}
