//! Meshes on the GPU. One that is larger than the device's largest buffer is split into chunks.

use std::{borrow::Cow, collections::HashMap, ops::Range, sync::OnceLock};

use bytemuck::{Pod, Zeroable};
use clipspace_model::{Mesh, Primitive, Vertex};
use glam::Vec3;
use wgpu::BufferUsages;

use super::{coplanar::CoplanarFaces, material::MaterialHandle};
use crate::{
    bounds::{BoundingBox, CLUSTER_INDICES},
    suballocator::{Allocation, Suballocator},
};

#[derive(Debug)]
pub(crate) struct GpuMesh {
    pub primitive: Primitive,
    /// What it is drawn with, unless an instance has a material of its own.
    pub material: MaterialHandle,
    pub has_vertex_colors: bool,
    pub has_vertex_alpha: bool,
    pub has_tangents: bool,
    pub has_second_uvs: bool,
    pub coplanar: CoplanarFaces,
    /// How many primitives the earlier meshes of its model have.
    pub first_primitive: usize,
    pub chunks: Vec<Chunk>,
    /// The triangles without shared vertices. That is several times the size, so it is uploaded when a
    /// wireframe is first drawn.
    pub wireframe_chunks: OnceLock<Vec<Chunk>>,
    /// Copies without shared vertices, made on first use, for the pass that writes the numbers of primitives.
    pub numbered_chunks: OnceLock<Vec<Chunk>>,
}

/// `ExtraAttributes` in scene/vertex.wesl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct ExtraAttributes {
    tangent: [f32; 4],
    second_uv: [f32; 2],
}

impl ExtraAttributes {
    pub const ATTRIBUTES: [wgpu::VertexAttribute; 2] =
        wgpu::vertex_attr_array![11 => Float32x4, 12 => Float32x2];
}

/// As much of a mesh as one vertex buffer holds.
#[derive(Debug)]
pub(crate) struct Chunk {
    pub vertices: Allocation,
    /// An [`ExtraAttributes`] for each vertex, if the mesh has either of those.
    pub extra_attributes: Option<Allocation>,
    /// `None` if each primitive has vertices of its own, in order.
    pub indices: Option<Allocation>,
    /// Which of the mesh's indices it draws.
    pub mesh_range: Range<usize>,
    /// Whether it holds only the vertices that it uses, under new indices.
    is_reindexed: bool,
    /// The box around each cluster of triangles. Lines and points have none and are never culled, because
    /// their width in pixels can reach into the picture from outside.
    pub clusters: Vec<BoundingBox>,
    /// The box around the clusters.
    pub bounds: BoundingBox,
    /// Made when the chunk is first drawn with alpha blending.
    pub sortable: OnceLock<Vec<SortableTriangle>>,
}

/// What back-to-front sorting needs to know of a triangle.
#[derive(Debug)]
pub(crate) struct SortableTriangle {
    /// Into its chunk's vertices.
    pub indices: [u32; 3],
    pub centroid: Vec3,
    /// Its geometric normal if the model repeats it with the opposite winding, and otherwise zero.
    pub two_sided_normal: Vec3,
}

impl Chunk {
    /// The vertices of this chunk of `mesh`, and its indices into them.
    pub(super) fn source<'a>(&self, mesh: &'a Mesh) -> (Cow<'a, [Vertex]>, Cow<'a, [u32]>) {
        match self.is_reindexed {
            true => {
                let (used, indices) = reindex(mesh, self.mesh_range.clone());
                (gather(mesh, &used).into(), indices.into())
            }
            false => (mesh.vertices().into(), mesh.indices().into()),
        }
    }
}

/// Uploads meshes, which can be drawn after it is dropped.
pub(crate) struct MeshUploader<'a> {
    vertices: Suballocator<'a>,
    indices: Suballocator<'a>,
    largest_buffer: usize,
}

impl<'a> MeshUploader<'a> {
    pub fn new(device: &'a wgpu::Device) -> Self {
        Self {
            vertices: Suballocator::new(device, BufferUsages::VERTEX),
            indices: Suballocator::new(device, BufferUsages::INDEX),
            largest_buffer: crate::quirks::largest_buffer(device),
        }
    }

    pub(super) fn upload(
        &mut self,
        mesh: &Mesh,
        material: MaterialHandle,
        coplanar: CoplanarFaces,
        first_primitive: usize,
    ) -> GpuMesh {
        let bits_in_every_color = (mesh.vertices().iter())
            .fold(u32::MAX, |bits, vertex| bits & u32::from_le_bytes(vertex.color));
        let is_triangles = mesh.primitive() == Primitive::Triangles;
        GpuMesh {
            primitive: mesh.primitive(),
            material,
            has_vertex_colors: bits_in_every_color != u32::MAX,
            has_vertex_alpha: bits_in_every_color.to_le_bytes()[3] < 255,
            has_tangents: is_triangles && !mesh.tangents().is_empty(),
            has_second_uvs: is_triangles && !mesh.second_uvs().is_empty(),
            coplanar,
            first_primitive,
            chunks: match mesh.primitive() {
                Primitive::Triangles => self.upload_indexed(mesh),
                Primitive::Lines | Primitive::Points => self.upload_unindexed(mesh),
            },
            wireframe_chunks: OnceLock::new(),
            numbered_chunks: OnceLock::new(),
        }
    }

    /// Gives each primitive vertices of its own. Lines and points need that because each is an instance of
    /// a quad, and wireframes because a vertex's index must tell its place in its triangle.
    pub fn upload_unindexed(&mut self, mesh: &Mesh) -> Vec<Chunk> {
        self.upload_changed(mesh, |_, _| ())
    }

    /// Like [`upload_unindexed`](Self::upload_unindexed), with the normals that `PRIMITIVES` in scene/vertex.wesl
    /// describes. The primitives are numbered from `first`.
    pub fn upload_numbered(&mut self, mesh: &Mesh, first: usize) -> Vec<Chunk> {
        let corners = mesh.primitive().corners();
        self.upload_changed(mesh, |index, vertex| {
            let number = first + index / corners;
            vertex.normal = Vec3::from(
                [number & 0xffff, number >> 16, index % corners].map(|part| part as f32),
            );
        })
    }

    /// Uploads a vertex for each index, after `change` has been given its position in the indices.
    fn upload_changed(&mut self, mesh: &Mesh, change: impl Fn(usize, &mut Vertex)) -> Vec<Chunk> {
        let length = unshared_vertices_in(self.largest_buffer);
        let chunk = |range: Range<usize>| {
            let indices = &mesh.indices()[range.clone()];
            let mut vertices = gather(mesh, indices);
            range.clone().zip(&mut vertices).for_each(|(index, vertex)| change(index, vertex));
            let extra_attributes = self.upload_extra_attributes(mesh, indices.iter().copied());
            Chunk {
                extra_attributes,
                ..new_chunk(mesh, range, self.vertices.upload(&vertices), None)
            }
        };
        split(mesh.indices().len(), length).map(chunk).collect()
    }

    fn upload_indexed(&mut self, mesh: &Mesh) -> Vec<Chunk> {
        let bytes = size_of_val(mesh.vertices()).max(size_of_val(mesh.indices()));
        let fits = bytes <= self.largest_buffer;
        let length = if fits { usize::MAX } else { unshared_vertices_in(self.largest_buffer) };
        let chunk = |range: Range<usize>| {
            let reindexed = (!fits).then(|| reindex(mesh, range.clone()));
            let (vertices, extra_attributes, indices) = match &reindexed {
                None => (
                    self.vertices.upload(mesh.vertices()),
                    self.upload_extra_attributes(mesh, 0..mesh.vertices().len() as u32),
                    mesh.indices(),
                ),
                Some((used, indices)) => (
                    self.vertices.upload(&gather(mesh, used)),
                    self.upload_extra_attributes(mesh, used.iter().copied()),
                    &indices[..],
                ),
            };
            let chunk = new_chunk(mesh, range, vertices, Some(self.indices.upload(indices)));
            Chunk { is_reindexed: !fits, extra_attributes, ..chunk }
        };
        split(mesh.indices().len(), length).map(chunk).collect()
    }

    fn upload_extra_attributes(
        &mut self,
        mesh: &Mesh,
        vertices: impl Iterator<Item = u32>,
    ) -> Option<Allocation> {
        let attributes = |index: u32| ExtraAttributes {
            tangent: mesh.tangents().get(index as usize).copied().unwrap_or_default().into(),
            second_uv: mesh.second_uvs().get(index as usize).copied().unwrap_or_default().into(),
        };
        let has_some = mesh.primitive() == Primitive::Triangles
            && !(mesh.tangents().is_empty() && mesh.second_uvs().is_empty());
        has_some.then(|| self.vertices.upload(&Vec::from_iter(vertices.map(attributes))))
    }
}

fn new_chunk(
    mesh: &Mesh,
    mesh_range: Range<usize>,
    vertices: Allocation,
    indices: Option<Allocation>,
) -> Chunk {
    let cluster = |indices: &[u32]| {
        BoundingBox::around(indices.iter().map(|&index| mesh.vertices()[index as usize].position))
    };
    let clusters: Vec<BoundingBox> = match mesh.primitive() {
        Primitive::Triangles => mesh.indices()[mesh_range.clone()]
            .chunks(CLUSTER_INDICES as usize)
            .map(cluster)
            .collect(),
        Primitive::Lines | Primitive::Points => Vec::new(),
    };
    let bounds = BoundingBox::union(clusters.iter().copied());
    Chunk {
        vertices,
        extra_attributes: None,
        indices,
        mesh_range,
        is_reindexed: false,
        clusters,
        bounds,
        sortable: OnceLock::new(),
    }
}

/// How many vertices fit a buffer, rounded down to whole triangles and whole lines.
fn unshared_vertices_in(bytes: usize) -> usize {
    (bytes / size_of::<Vertex>() / 6).max(1) * 6
}

fn split(total: usize, length: usize) -> impl Iterator<Item = Range<usize>> {
    (0..total).step_by(length).map(move |start| start..total.min(start.saturating_add(length)))
}

/// The indices of the vertices that a range of a mesh's indices uses, and new indices into that list.
fn reindex(mesh: &Mesh, range: Range<usize>) -> (Vec<u32>, Vec<u32>) {
    let (mut used, mut new_indices) = (Vec::new(), HashMap::new());
    let new_index = |&index: &u32| {
        *new_indices.entry(index).or_insert_with(|| {
            used.push(index);
            used.len() as u32 - 1
        })
    };
    let indices = mesh.indices()[range].iter().map(new_index).collect();
    (used, indices)
}

fn gather(mesh: &Mesh, indices: &[u32]) -> Vec<Vertex> {
    indices.iter().map(|&index| mesh.vertices()[index as usize]).collect()
}
