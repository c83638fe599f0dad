//! Which files are written for each frame.

use std::path::PathBuf;

use clipspace_files::{OutputFile, extension};
use clipspace_text::{Wording, printable};
use convention::Convention;

use crate::{
    Advice, Error, OutputKind,
    path_pattern::{has_placeholder, unknown_placeholder},
};

/// The files to write.
///
/// In a path, `{}` stands for a frame's number and `{name}` for its name. If there are several frames
/// and a path has neither, the number is inserted before the extension.
#[derive(Clone, Debug, derive_setters::Setters)]
#[setters(prefix = "with_", into, strip_option)]
#[non_exhaustive]
pub struct Outputs {
    /// The colour picture, as `.png`; or its [radiance](clipspace_renderer::Images::radiance), as `.exr`.
    pub picture: PathBuf,
    /// Distances along the view axis, as `.npy`, `.exr` or 16-bit `.png`.
    pub depth: Option<PathBuf>,
    /// The factor from a distance to the value in a depth PNG. The default, 1000, stores metres as
    /// millimetres.
    pub depth_scale: f64,
    /// The id of the object at each pixel, as `.npy` or 16-bit `.png`.
    pub ids: Option<PathBuf>,
    /// Normals in eye space, as `.npy` or `.exr`.
    pub normals: Option<PathBuf>,
    /// One `transforms.json` with the cameras of all frames.
    pub poses: Option<PathBuf>,
    /// Draws what this API shows if it is given each camera's matrix and state
    /// [unconverted](clipspace_renderer::unconverted), which is a common porting mistake.
    pub unconverted_on: Option<Convention>,
    /// Whether missing folders are created. The default is `true`.
    pub makes_folders: bool,
    /// How the [`warnings`](Self::warnings) word their advice.
    pub wording: Wording<Advice>,
}

impl Outputs {
    /// Writes only the colour picture of each frame.
    pub fn new(picture: impl Into<PathBuf>) -> Self {
        Self {
            picture: picture.into(),
            depth: None,
            depth_scale: 1000.0,
            ids: None,
            normals: None,
            poses: None,
            unconverted_on: None,
            makes_folders: true,
            wording: Wording::default(),
        }
    }

    /// Each output that is requested, with its path and the extensions that it may have.
    fn requested(&self) -> impl Iterator<Item = (OutputKind, &PathBuf, &'static [&'static str])> {
        let all: [(_, _, &[&str]); 5] = [
            (OutputKind::Picture, Some(&self.picture), &["png", "exr"]),
            (OutputKind::Depth, self.depth.as_ref(), &OutputFile::DEPTH_EXTENSIONS),
            (OutputKind::Ids, self.ids.as_ref(), &OutputFile::ID_EXTENSIONS),
            (OutputKind::Normals, self.normals.as_ref(), &OutputFile::NORMAL_EXTENSIONS),
            (OutputKind::Poses, self.poses.as_ref(), &["json"]),
        ];
        all.into_iter().filter_map(|(kind, path, extensions)| Some((kind, path?, extensions)))
    }

    /// Whether any path contains `{}` or `{name}`.
    #[must_use]
    pub fn has_patterns(&self) -> bool {
        self.requested().any(|(_, path, _)| has_placeholder(path))
    }

    /// A warning for each path with braces that are not a placeholder. Show these to the user.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.requested().filter_map(|(kind, path, _)| {
            let name = printable(&unknown_placeholder(path)?);
            let finding =
                format!("{{{name}}} stays as it is: only {{}} and {{name}} are filled in");
            Some(self.wording.advise(finding, Advice::CheckPath(kind)))
        })
    }

    /// The factor from the values in the depth files to distances, if both depth files and a
    /// `transforms.json` are written.
    ///
    /// This is nerfstudio's `depth_unit_scale_factor`. nerfstudio takes it only from its command line,
    /// and otherwise assumes 0.001 for every file format.
    #[must_use]
    pub fn depth_unit_scale_factor(&self) -> Option<f64> {
        let depth = self.poses.as_ref().and(self.depth.as_ref())?;
        Some(if extension(depth) == "png" { self.depth_scale.recip() } else { 1.0 })
    }

    /// Checks the paths as far as is possible before the frames are known, so that a mistake is
    /// reported before a long load. It creates nothing.
    ///
    /// # Errors
    /// If a path has the wrong extension, or no file can be written there.
    pub fn check(&self) -> Result<(), Error> {
        for (_, path, extensions) in self.requested() {
            // A folder that has yet to be created cannot be tested for writing.
            if !(self.makes_folders && extensions.contains(&&*extension(path))) {
                OutputFile::reserve(path, extensions)?;
            }
        }
        Ok(())
    }
}
