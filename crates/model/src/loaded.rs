//! The result of loading model files.

use std::path::PathBuf;

use crate::{Model, Note, Summary, Viewpoint};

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
    /// The cameras that the files define.
    pub cameras: Vec<Viewpoint>,
    /// The names of the material variants that the files define (glTF's `KHR_materials_variants`).
    pub material_variants: Vec<String>,
}

impl<M> Loaded<M> {
    /// Converts the model with `change`, and keeps the other fields.
    pub fn map<N>(self, change: impl FnOnce(M) -> N) -> Loaded<N> {
        let Self { model, summary, warnings, repairs, files, cameras, material_variants } = self;
        Loaded {
            model: change(model),
            summary,
            warnings,
            repairs,
            files,
            cameras,
            material_variants,
        }
    }
}
