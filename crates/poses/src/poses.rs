//! The options that every reader takes, and the poses that it returns.

use std::{collections::BTreeSet, fmt, path::PathBuf};

use clipspace_numbers::Order;
use convention::{Convention, Engine, Intrinsics, Size, View};
use glam::DAffine3;

/// A file format for camera poses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Camera-to-world matrices, 4×4 or 3×4. Only this format does not define its eye space.
    Matrices,
    /// A TUM RGB-D trajectory: a time, a position and a quaternion on each line.
    Tum,
    /// A Redwood log: a line of three integers before each 4×4 matrix.
    Redwood,
    /// The `cameras` and `images` files of a COLMAP sparse model.
    Colmap,
    /// The `transforms.json` of NeRF, Instant NGP and nerfstudio.
    Nerf,
    /// A scene of the BOP benchmark, in which each frame has its own objects.
    Bop,
}

/// Writes `matrices`, `tum`, `redwood`, `colmap`, `nerf` or `bop`.
impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["matrices", "tum", "redwood", "colmap", "nerf", "bop"][*self as usize])
    }
}

/// What the caller knows about the poses that the input may not say.
#[derive(Clone, Copy, Debug, derive_setters::Setters)]
#[setters(prefix = "with_", into)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Gives the eye space of [`Format::Matrices`]. The other formats define their own.
    #[setters(skip)]
    pub convention: Convention,
    /// The engine that wrote such matrices. Its eye space may differ from its convention's, as
    /// PyTorch3D's does.
    pub engine: Option<Engine>,
    /// The order of the entries of such matrices. The default is the order that the text implies, or
    /// else row-major.
    pub order: Option<Order>,
    /// The format of input that is valid in more than one. By default it is detected.
    pub format: Option<Format>,
    /// The size of the pictures, for a `transforms.json` or a BOP scene that does not give it.
    pub size: Option<Size>,
}

impl ReadOptions {
    /// Options that read plain matrices in this convention's eye space, and detect everything else.
    #[must_use]
    pub const fn new(convention: Convention) -> Self {
        Self { convention, engine: None, order: None, format: None, size: None }
    }
}

/// The camera of one frame of a dataset.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// The frame's index in the dataset, from 0. Skipped frames keep their index, so there may be gaps.
    pub number: usize,
    /// The frame's timestamp, index or file name. A file name loses its extension, and the leading
    /// folders that all frames share.
    pub name: Option<String>,
    /// The camera's position and orientation.
    pub view: View,
    /// The intrinsics and picture size, if the format has them. A focal length may be negative, which
    /// [`pinhole`](crate::pinhole) allows.
    pub intrinsics: Option<Intrinsics>,
    /// The objects of a [`Format::Bop`] frame, in the order of its list.
    pub objects: Vec<ObjectPose>,
}

/// One object in a frame of a BOP scene.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ObjectPose {
    /// BOP's `obj_id`, which is the number in the name of the model's file.
    pub model: u32,
    /// From the model's coordinates to the world of the frame's view.
    pub transform: DAffine3,
}

impl Frame {
    /// A frame without a name or intrinsics.
    #[must_use]
    pub const fn new(number: usize, view: View) -> Self {
        Self { number, name: None, view, intrinsics: None, objects: Vec::new() }
    }
}

/// The cameras of a dataset.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Poses {
    /// The format that was detected.
    pub format: Format,
    /// The direction of the transforms and their eye space, as a phrase for the user.
    pub interpretation: String,
    /// The frames that have a usable pose. A reader returns at least one.
    pub frames: Vec<Frame>,
    /// The number of frames in the dataset, including those that were skipped.
    pub count: usize,
    /// What was skipped, corrected or guessed. Show these to the user.
    pub warnings: Vec<String>,
    /// The files that the dataset refers to, such as photographs and masks, spelled as it spells them.
    /// The extension may be missing.
    pub referenced_files: Vec<String>,
    /// The folder of the file that the poses were read from, if it is known.
    pub folder: Option<PathBuf>,
    /// The factor from a distance to its value in the dataset's own depth PNGs, if the dataset says.
    pub depth_scale: Option<f64>,
}

impl Poses {
    /// The distinct [models](ObjectPose::model) of all frames, in ascending order.
    #[must_use]
    pub fn models(&self) -> Vec<u32> {
        let objects = self.frames.iter().flat_map(|frame| &frame.objects);
        Vec::from_iter(BTreeSet::from_iter(objects.map(|object| object.model)))
    }

    /// A sentence that says how many poses were read, and how they were interpreted.
    #[must_use]
    pub fn summary(&self) -> String {
        let verb = if self.count == 1 { "pose was" } else { "poses were" };
        format!("{} {verb} read as {}", self.count, self.interpretation)
    }
}
