//! Models on the GPU: the meshes that an instance places, each with its material.

use std::sync::{
    Arc, OnceLock,
    atomic::{AtomicU64, Ordering},
};

use clipspace_model::{Assembly, Model, Primitive};
use glam::Vec3;

use super::{
    coplanar::find_coplanar_faces,
    material::MaterialUploader,
    mesh::{Chunk, GpuMesh, MeshUploader, SortableTriangle},
    texture::TextureCache,
    two_sided::TwoSidedFaces,
};
use crate::bounds::BoundingBox;

/// A model's meshes, materials and textures on the GPU, from
/// [`Renderer::upload_model`](crate::Renderer::upload_model). A clone refers to the same model, which is
/// freed with its last handle.
#[derive(Clone, Debug)]
pub struct ModelHandle(pub(crate) Arc<GpuModel>);

impl ModelHandle {
    /// The model that was uploaded.
    #[must_use]
    pub fn source(&self) -> &Arc<Model> {
        &self.0.source
    }
}

#[derive(Debug)]
pub(crate) struct GpuModel {
    pub device: wgpu::Device,
    /// Grows with each upload. It identifies the model, and orders models alike on every backend.
    pub serial: u64,
    pub source: Arc<Model>,
    /// One for each mesh of `source`.
    pub meshes: Vec<GpuMesh>,
    /// Around every vertex.
    pub bounds: BoundingBox,
    /// Whether it has only triangles, so that nothing of it shows outside `bounds`.
    pub can_be_culled: bool,
    /// `None` if no faces lie back to back.
    two_sided_faces: Option<OnceLock<TwoSidedFaces>>,
}

impl GpuModel {
    /// The triangles of a chunk of one of the meshes, for sorting.
    pub fn sortable_triangles<'a>(&self, mesh: usize, chunk: &'a Chunk) -> &'a [SortableTriangle] {
        chunk.sortable.get_or_init(|| {
            let two_sided = (self.two_sided_faces.as_ref())
                .map(|faces| faces.get_or_init(|| TwoSidedFaces::of(&self.source)));
            let (vertices, indices) = chunk.source(&self.source.meshes()[mesh]);
            let triangle = |&indices: &[u32; 3]| {
                let positions @ [a, b, c] = indices.map(|index| vertices[index as usize].position);
                let is_two_sided = two_sided.is_some_and(|faces| faces.contains(positions));
                SortableTriangle {
                    indices,
                    centroid: a / 3.0 + b / 3.0 + c / 3.0,
                    two_sided_normal: if is_two_sided { (b - a).cross(c - a) } else { Vec3::ZERO },
                }
            };
            indices.as_chunks().0.iter().map(triangle).collect()
        })
    }
}

/// Uploads each model of an assembly once, in the order of [`Assembly::models`]. The instances matter
/// only to the search for coplanar faces.
pub(crate) fn upload_models(
    device: &wgpu::Device,
    textures: &TextureCache,
    assembly: &Assembly,
) -> Vec<ModelHandle> {
    static NEXT_SERIAL: AtomicU64 = AtomicU64::new(0);

    let mut coplanar = find_coplanar_faces(assembly).into_iter();
    let (mut materials, mut meshes) =
        (MaterialUploader::new(device, textures), MeshUploader::new(device));
    let upload = |source: &Arc<Model>| {
        let numbered = source.meshes().iter().zip(source.first_primitives());
        let meshes: Vec<GpuMesh> = (numbered.zip(&mut coplanar))
            .map(|((mesh, first_primitive), coplanar)| {
                meshes.upload(mesh, materials.upload(mesh.material()), coplanar, first_primitive)
            })
            .collect();
        let vertices = source.meshes().iter().flat_map(|mesh| mesh.vertices());
        let has_back_to_back = meshes.iter().any(|mesh| !mesh.coplanar.back_to_back.is_empty());
        ModelHandle(Arc::new(GpuModel {
            device: device.clone(),
            serial: NEXT_SERIAL.fetch_add(1, Ordering::Relaxed),
            source: source.clone(),
            bounds: BoundingBox::around(vertices.map(|vertex| vertex.position)),
            can_be_culled: meshes.iter().all(|mesh| mesh.primitive == Primitive::Triangles),
            two_sided_faces: has_back_to_back.then(OnceLock::new),
            meshes,
        }))
    };
    assembly.models().0.into_iter().map(upload).collect()
}
