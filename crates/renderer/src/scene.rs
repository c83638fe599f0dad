//! Models on the GPU, and the places where they stand.

use std::{
    cell::LazyCell,
    sync::{Arc, OnceLock},
};

use clipspace_model::{Aabb, Assembly, Mesh, Model, Primitive};

use crate::{
    geometry::{Piece, Uploader},
    material::{GpuMaterial, Materials},
    texture::Opacity,
    twins::{Corners, has_twins},
};

/// What [`Renderer::upload`](crate::Renderer::upload) or
/// [`upload_assembly`](crate::Renderer::upload_assembly) has put on the GPU. Only the renderer
/// that made it can draw it.
#[derive(Debug)]
pub struct Scene {
    assembly: Assembly,
    first_model: Arc<Model>,
    pub(crate) bounds: Option<Aabb>,
    /// Whether it has a surface that is written twice.
    pub(crate) has_twins: bool,
    /// Whether it has a material that is blended.
    pub(crate) has_glass: bool,
    pub(crate) models: Vec<GpuModel>,
    /// For each instance, its place in `models`.
    pub(crate) model_indices: Vec<usize>,
}

#[derive(Debug)]
pub(crate) struct GpuModel {
    /// One for each mesh.
    pub parts: Vec<Part>,
    /// How many instances it has.
    pub uses: usize,
}

#[derive(Debug)]
pub(crate) struct Part {
    pub primitive: Primitive,
    pub material: GpuMaterial,
    pub pieces: Vec<Piece>,
    /// It is three times the size, so it is made when it is first drawn.
    pub wireframe: OnceLock<Vec<Piece>>,
}

impl Scene {
    pub(crate) fn new(device: &wgpu::Device, assembly: Assembly) -> Self {
        let (mut materials, mut uploader) = (Materials::new(device), Uploader::new(device));
        let bounds = assembly.bounds();
        let has_twins = bounds.is_some_and(|bounds| has_twins(&assembly, bounds));
        let upload = |model: &&Arc<Model>| {
            let twins = LazyCell::new(|| has_twins.then(|| Corners::of(model)));
            let part = |mesh: &Mesh| {
                let (primitive, material) = (mesh.primitive(), materials.upload(mesh));
                let pieces = match (primitive, material.opacity) {
                    (Primitive::Lines | Primitive::Points, _) => uploader.listed(mesh),
                    (Primitive::Triangles, Opacity::Blended) => {
                        uploader.sortable(mesh, twins.as_ref())
                    }
                    (Primitive::Triangles, _) => uploader.indexed(mesh),
                };
                Part { primitive, material, pieces, wireframe: OnceLock::new() }
            };
            GpuModel { parts: model.meshes().iter().map(part).collect(), uses: 0 }
        };
        let (different, model_indices) = assembly.models();
        let mut models: Vec<GpuModel> = different.iter().map(upload).collect();
        model_indices.iter().for_each(|&index| models[index].uses += 1);
        let first_model = different.first().copied().cloned().unwrap_or_default();
        let has_glass = (models.iter().flat_map(|model| &model.parts))
            .any(|part| part.material.opacity == Opacity::Blended);
        Self { assembly, first_model, bounds, has_twins, has_glass, models, model_indices }
    }

    /// The model that was uploaded; of an assembly, the first.
    #[must_use]
    pub const fn model(&self) -> &Arc<Model> {
        &self.first_model
    }

    /// All that was uploaded.
    #[must_use]
    pub const fn assembly(&self) -> &Assembly {
        &self.assembly
    }
}
