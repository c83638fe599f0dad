//! The result of loading model files.

use std::path::PathBuf;

use crate::{Animator, Model, Normalization, Note, Summary, Viewpoint};

/// A loaded [`Model`] or [`Assembly`](crate::Assembly), with its statistics, warnings and source
/// files.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded<M = Model> {
    /// The model or assembly.
    pub model: M,
    /// Its triangle count, area, bounds and other statistics.
    pub summary: Summary,
    /// What the files contain but the loader had to leave out. Show these to the user.
    pub warnings: Vec<Note>,
    /// What the loader corrected without losing anything.
    pub repairs: Vec<Note>,
    /// Each model file, followed by the material libraries, buffers and textures that it refers to,
    /// including textures that are not drawn.
    pub files: Vec<PathBuf>,
    /// The model files alone, which [`Instance::file`](crate::Instance::file) indexes.
    pub paths: Vec<PathBuf>,
    /// The cameras that the files define.
    pub cameras: Vec<Viewpoint>,
    /// The names of the material variants that the files define (glTF's `KHR_materials_variants`).
    pub material_variants: Vec<String>,
    /// The PLY properties that could be loaded as [labels](crate::Loader::label_property), in lower case.
    pub label_properties: Vec<String>,
    /// Poses the scene at other times. It is `None` if no file has an animation, and for a file that was loaded
    /// as one [`Model`].
    pub animator: Option<Animator>,
    /// The transform that was applied, if the loader was asked to [normalise](crate::Loader::normalize).
    pub normalization: Option<Normalization>,
}

impl<M> Loaded<M> {
    /// Converts the model with `change`, and keeps the other fields.
    pub fn map<N>(self, change: impl FnOnce(M) -> N) -> Loaded<N> {
        Loaded {
            model: change(self.model),
            summary: self.summary,
            warnings: self.warnings,
            repairs: self.repairs,
            files: self.files,
            paths: self.paths,
            cameras: self.cameras,
            material_variants: self.material_variants,
            label_properties: self.label_properties,
            animator: self.animator,
            normalization: self.normalization,
        }
    }
}
