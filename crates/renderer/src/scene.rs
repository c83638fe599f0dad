//! A model on the GPU.

use std::sync::{Arc, OnceLock};

use clipspace_model::{Aabb, Model, Primitive};

use crate::{
    geometry::{Piece, Uploader},
    material::{GpuMaterial, Materials},
    pipelines::Layouts,
    texture::Opacity,
};

/// A model that [`Renderer::upload`](crate::Renderer::upload) has put on the GPU. Only the
/// renderer that made it can draw it.
#[derive(Debug)]
pub struct Scene {
    model: Arc<Model>,
    pub(crate) bounds: Option<Aabb>,
    /// One for each mesh of the model.
    pub(crate) parts: Vec<Part>,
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
    pub(crate) fn new(device: &wgpu::Device, layouts: &Layouts, model: Arc<Model>) -> Self {
        let mut materials = Materials::new(device, layouts);
        let mut uploader = Uploader::new(device);
        let parts = model.meshes().iter().map(|mesh| {
            let (primitive, material) = (mesh.primitive(), materials.upload(mesh));
            let pieces = match (primitive, material.opacity) {
                (Primitive::Lines | Primitive::Points, _) => uploader.listed(mesh),
                (Primitive::Triangles, Opacity::Blended) => uploader.sortable(mesh),
                (Primitive::Triangles, _) => uploader.indexed(mesh),
            };
            Part { primitive, material, pieces, wireframe: OnceLock::new() }
        });
        Self { parts: parts.collect(), bounds: model.bounds(), model }
    }

    /// The model that was uploaded.
    #[must_use]
    pub const fn model(&self) -> &Arc<Model> {
        &self.model
    }
}
