//! Which files are written for each frame.

use std::path::PathBuf;

use clipspace_files::{OutputFile, extension};
use clipspace_renderer::Settings;
use clipspace_text::{Wording, printable};
use convention::Convention;

use crate::{
    Advice, Error, OutputKind,
    path_pattern::{Fields, ModelNames, has_placeholder, names_model},
};

/// The files to write.
///
/// In a path, `{}` stands for a frame's number and `{name}` for its name. If there are several frames
/// and a path has neither, the number is inserted before the extension. In a [`Batch`](crate::Batch), `{model}`
/// stands for the stem of the model's file, `{path}` for its path below the folder that was listed, and
/// `{extension}` for its extension.
#[derive(Clone, Debug, derive_setters::Setters)]
#[setters(prefix = "with_", into, strip_option)]
#[non_exhaustive]
pub struct Outputs {
    /// The colour picture, as `.png`, `.jpg` or lossless `.webp`; or its
    /// [radiance](clipspace_renderer::Images::radiance), as `.exr`. If the path is empty, nothing is shaded.
    pub picture: PathBuf,
    /// The quality of a JPEG picture, from 1 to 100. The default is 90.
    pub jpeg_quality: u8,
    /// Distances along the view axis, as `.npy`, `.exr` or 16-bit `.png`.
    pub depth: Option<PathBuf>,
    /// The factor from a distance to the value in a depth PNG. The default, 1000, stores metres as
    /// millimetres.
    pub depth_scale: f64,
    /// The id of the object at each pixel, as `.npy` or 16-bit `.png`.
    pub ids: Option<PathBuf>,
    /// Normals in eye space, as `.npy`, `.exr` or 8-bit `.png`.
    pub normals: Option<PathBuf>,
    /// Each object's [amodal mask](clipspace_renderer::Mask), as 8-bit `.png`. In this path, `{object}` stands for
    /// the object's id, and `{index}` for one less than that in six digits, as in BOP's datasets.
    pub masks: Option<PathBuf>,
    /// The mask of the pixels at which each object is seen, with the placeholders of [`masks`](Self::masks).
    pub visible_masks: Option<PathBuf>,
    /// The [label](clipspace_model::Mesh::label) of the face or of the nearest vertex, with −1 for none, as `.npy` or
    /// 16-bit `.png`.
    pub labels: Option<PathBuf>,
    /// The [index of the triangle](clipspace_model::Mesh::triangle_in_file), with −1 for none, as `.npy` or 16-bit `.png`.
    pub triangles: Option<PathBuf>,
    /// One file with the [description](crate::Job::describe) of all frames.
    pub json: Option<PathBuf>,
    /// One `transforms.json` with the cameras of all frames.
    pub poses: Option<PathBuf>,
    /// Draws what this API shows if it is given each camera's matrix and state
    /// [unconverted](clipspace_renderer::unconverted), which is a common porting mistake.
    pub unconverted_on: Option<Convention>,
    /// Whether missing folders are created. The default is `true`.
    pub makes_folders: bool,
    /// How the [`warnings`](Self::warnings) word their advice.
    pub wording: Wording<Advice>,
    #[setters(skip)]
    pub(crate) model: Option<ModelNames>,
}

/// Writes nothing, as a start for the `with_…` methods.
impl Default for Outputs {
    fn default() -> Self {
        Self::new("")
    }
}

impl Outputs {
    /// Writes only the colour picture of each frame.
    pub fn new(picture: impl Into<PathBuf>) -> Self {
        Self {
            picture: picture.into(),
            jpeg_quality: 90,
            depth: None,
            depth_scale: 1000.0,
            ids: None,
            normals: None,
            masks: None,
            visible_masks: None,
            labels: None,
            triangles: None,
            json: None,
            poses: None,
            unconverted_on: None,
            makes_folders: true,
            wording: Wording::default(),
            model: None,
        }
    }

    /// Each output that is requested, with its path and the extensions that it may have.
    pub(crate) fn requested(
        &self,
    ) -> impl Iterator<Item = (OutputKind, &PathBuf, &'static [&'static str])> {
        let picture = Some(&self.picture).filter(|path| !path.as_os_str().is_empty());
        let all: [(_, _, &[&str]); 10] = [
            (OutputKind::Masks, self.masks.as_ref(), &["png"]),
            (OutputKind::VisibleMasks, self.visible_masks.as_ref(), &["png"]),
            (OutputKind::Picture, picture, &["png", "jpg", "jpeg", "webp", "exr"]),
            (OutputKind::Depth, self.depth.as_ref(), &OutputFile::DEPTH_EXTENSIONS),
            (OutputKind::Ids, self.ids.as_ref(), &OutputFile::ID_EXTENSIONS),
            (OutputKind::Normals, self.normals.as_ref(), &["npy", "exr", "png"]),
            (OutputKind::Labels, self.labels.as_ref(), &OutputFile::ID_EXTENSIONS),
            (OutputKind::Triangles, self.triangles.as_ref(), &OutputFile::ID_EXTENSIONS),
            (OutputKind::Poses, self.poses.as_ref(), &["json"]),
            (OutputKind::Json, self.json.as_ref(), &["json"]),
        ];
        all.into_iter().filter_map(|(kind, path, extensions)| Some((kind, path?, extensions)))
    }

    /// Whether any path contains a placeholder.
    #[must_use]
    pub fn has_patterns(&self) -> bool {
        self.requested().any(|(_, path, _)| has_placeholder(path))
    }

    /// A warning for each path with braces that are not filled in. Show these to the user.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.requested().filter_map(|(kind, path, _)| {
            let fields = Fields {
                model: self.model.as_ref(),
                frame: kind.is_for_each_frame().then_some((0, None, 1)),
                object: kind.is_for_each_object().then_some((1, 1)),
            };
            let name = printable(&fields.unknown_placeholder(path)?);
            let finding = match &fields.placeholders()[..] {
                [others @ .., last] => format!(
                    "{{{name}}} stays as it is: only {} and {last} are filled in",
                    others.join(", ")
                ),
                [] => format!("{{{name}}} stays as it is: this is one file for all frames"),
            };
            let needs_batch = self.model.is_none() && names_model(path);
            Some(self.wording.advise(
                finding,
                if needs_batch { Advice::UseBatch } else { Advice::CheckPath(kind) },
            ))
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

    /// JPEG has no alpha, so a background that has some would be lost.
    pub(crate) fn check_background(&self, settings: &Settings) -> Result<(), Error> {
        let is_jpeg = matches!(&*extension(&self.picture), "jpg" | "jpeg");
        match is_jpeg && settings.background[3] < 255 && !settings.lighting.shows_environment {
            true => Err(Error::Request(
                "a JPEG cannot have a transparent background; use .png or .webp".into(),
            )),
            false => Ok(()),
        }
    }

    /// Checks the paths as far as is possible before the frames are known, so that a mistake is
    /// reported before a long load. It creates nothing.
    ///
    /// # Errors
    /// If there is no output, a path has the wrong extension, or no file can be written there.
    pub fn check(&self) -> Result<(), Error> {
        if self.requested().next().is_none() {
            return Err(Error::Request("no output is named".into()));
        }
        if !(1..=100).contains(&self.jpeg_quality) {
            return Err(Error::Request("the quality of a JPEG is from 1 to 100".into()));
        }
        for (_, path, extensions) in self.requested() {
            // A folder that has yet to be created cannot be tested for writing.
            if !(self.makes_folders && extensions.contains(&&*extension(path))) {
                OutputFile::reserve(path, extensions)?;
            }
        }
        Ok(())
    }
}
