//! Indexed meshes of triangles, lines or points.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3, Vec4};

use crate::{AlphaMode, Material};

/// A vertex of a [`Mesh`].
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable, derive_setters::Setters)]
#[setters(prefix = "with_")]
#[repr(C)]
#[non_exhaustive]
pub struct Vertex {
    /// The position, relative to the model's [`origin`](crate::Model::origin).
    #[setters(skip)]
    pub position: Vec3,
    /// A unit normal, or zero for a vertex that is not lit.
    #[setters(skip)]
    pub normal: Vec3,
    /// The texture coordinates. As in OBJ, v points up from the texture's bottom row.
    #[setters(skip)]
    pub uv: Vec2,
    /// An 8-bit sRGB colour with straight alpha, which multiplies the material's colour.
    pub color: [u8; 4],
}

impl Vertex {
    /// A white vertex.
    #[must_use]
    pub const fn new(position: Vec3, normal: Vec3, uv: Vec2) -> Self {
        Self { position, normal, uv, color: [255; 4] }
    }
}

/// The primitive topology of a mesh.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Primitive {
    /// A triangle list: three indices each, counter-clockwise when seen from the front.
    Triangles,
    /// A line list: two indices each.
    Lines,
    /// A point list: one index each.
    Points,
}

impl Primitive {
    /// The number of indices in one primitive: 3, 2 or 1.
    #[must_use]
    pub const fn corners(self) -> usize {
        match self {
            Self::Triangles => 3,
            Self::Lines => 2,
            Self::Points => 1,
        }
    }
}

/// Why vertices and indices do not make a [`Mesh`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InvalidMesh {
    /// The last primitive is incomplete.
    #[error("{0} indices do not make a whole number of primitives")]
    IndexCount(usize),
    /// An index is out of range.
    #[error("index {0} is beyond the last vertex")]
    IndexOutOfRange(u32),
    /// A vertex holds NaN or infinity.
    #[error("vertex {0} is not finite")]
    NotFinite(usize),
    /// An optional attribute does not have one value for each vertex.
    #[error("an attribute has {0} values, which is not the number of vertices")]
    AttributeCount(usize),
}

/// Indexed primitives of one topology with one material. Its indices are always in range, and its
/// vertices finite.
#[derive(Clone, Debug)]
pub struct Mesh {
    pub(crate) primitive: Primitive,
    pub(crate) vertices: Vec<Vertex>,
    pub(crate) second_uvs: Vec<Vec2>,
    pub(crate) tangents: Vec<Vec4>,
    pub(crate) indices: Vec<u32>,
    pub(crate) material: Material,
    /// For each run of indices that belong to one object, its start in `indices` and the object's
    /// index.
    pub(crate) runs: Vec<(usize, u32)>,
    /// For each run of triangles that are consecutive in the file, the index of its first one in this mesh and
    /// in the file. It is empty for a mesh that was not loaded.
    pub(crate) file_order: Vec<(u32, u32)>,
    /// A label for each triangle, or none.
    pub(crate) triangle_labels: Vec<i32>,
    /// A label for each vertex, or none.
    pub(crate) vertex_labels: Vec<i32>,
}

impl Mesh {
    pub(crate) fn empty(primitive: Primitive, material: Material) -> Self {
        let (vertices, second_uvs, tangents, indices, runs) = Default::default();
        let (file_order, triangle_labels, vertex_labels) = Default::default();
        Self {
            primitive,
            vertices,
            second_uvs,
            tangents,
            indices,
            material,
            runs,
            file_order,
            triangle_labels,
            vertex_labels,
        }
    }

    /// Records that the triangle that is appended next has this index in the file.
    #[inline]
    pub(crate) fn begin_triangle(&mut self, in_file: u32) {
        let next = (self.indices.len() / 3) as u32;
        if self
            .file_order
            .last()
            .is_none_or(|&(first, its_index)| its_index + (next - first) != in_file)
        {
            self.file_order.push((next, in_file));
        }
    }

    /// Assigns the indices that are appended from now on to `object`.
    pub(crate) fn begin_object(&mut self, object: u32) {
        if self.runs.last().is_none_or(|&(_, last)| last != object) {
            self.runs.push((self.indices.len(), object));
        }
    }

    /// Makes a mesh from vertex and index buffers.
    ///
    /// # Errors
    /// If the last primitive is incomplete, an index is out of range, or a vertex is not finite.
    pub fn new(
        primitive: Primitive,
        vertices: Vec<Vertex>,
        indices: Vec<u32>,
        material: Material,
    ) -> Result<Self, InvalidMesh> {
        if !indices.len().is_multiple_of(primitive.corners()) {
            return Err(InvalidMesh::IndexCount(indices.len()));
        }
        if let Some(&index) = indices.iter().find(|&&index| index as usize >= vertices.len()) {
            return Err(InvalidMesh::IndexOutOfRange(index));
        }
        let finite =
            |v: &Vertex| v.position.is_finite() && v.normal.is_finite() && v.uv.is_finite();
        match vertices.iter().position(|vertex| !finite(vertex)) {
            Some(index) => Err(InvalidMesh::NotFinite(index)),
            None => Ok(Self {
                vertices,
                indices,
                runs: vec![(0, 0)],
                ..Self::empty(primitive, material)
            }),
        }
    }

    /// Adds the [`second_uvs`](Self::second_uvs).
    ///
    /// # Errors
    /// Unless there is one finite value for each vertex.
    pub fn with_second_uvs(self, second_uvs: Vec<Vec2>) -> Result<Self, InvalidMesh> {
        self.check_attribute(second_uvs.iter().map(|uv| uv.is_finite()))?;
        Ok(Self { second_uvs, ..self })
    }

    /// Adds the [`tangents`](Self::tangents).
    ///
    /// # Errors
    /// Unless there is one finite value for each vertex.
    pub fn with_tangents(self, tangents: Vec<Vec4>) -> Result<Self, InvalidMesh> {
        self.check_attribute(tangents.iter().map(|tangent| tangent.is_finite()))?;
        Ok(Self { tangents, ..self })
    }

    fn check_attribute(
        &self,
        mut are_finite: impl ExactSizeIterator<Item = bool>,
    ) -> Result<(), InvalidMesh> {
        if are_finite.len() != self.vertices.len() {
            return Err(InvalidMesh::AttributeCount(are_finite.len()));
        }
        are_finite.position(|is_finite| !is_finite).map(InvalidMesh::NotFinite).map_or(Ok(()), Err)
    }

    /// The primitive topology.
    #[must_use]
    pub const fn primitive(&self) -> Primitive {
        self.primitive
    }

    /// The vertices.
    #[must_use]
    pub fn vertices(&self) -> &[Vertex] {
        &self.vertices
    }

    /// Each vertex's texture coordinates for the maps on [`UvSet::Second`](crate::UvSet::Second), or none.
    #[must_use]
    pub fn second_uvs(&self) -> &[Vec2] {
        &self.second_uvs
    }

    /// Each vertex's tangent, or none. As in glTF, xyz is a unit vector along u, and the bitangent is
    /// `normal.cross(xyz) * w`. A glTF mesh has them if its material needs them: the file's, or else
    /// MikkTSpace's. Without them, the renderer derives a tangent for each triangle.
    #[must_use]
    pub fn tangents(&self) -> &[Vec4] {
        &self.tangents
    }

    /// Indices into [`vertices`](Self::vertices).
    #[must_use]
    pub fn indices(&self) -> &[u32] {
        &self.indices
    }

    /// The index that one of this mesh's triangles has in its file, from 0. Faces are counted in the file's
    /// order, whatever their materials, and a face of n vertices counts as n − 2 triangles. In a glTF file the
    /// count starts again for each mesh.
    #[must_use]
    pub fn triangle_in_file(&self, triangle: u32) -> u32 {
        let runs =
            &self.file_order[..self.file_order.partition_point(|&(first, _)| first <= triangle)];
        runs.last().map_or(triangle, |&(first, in_file)| in_file.saturating_add(triangle - first))
    }

    /// The [label](crate::Loader::label_property) of a triangle, line or point near one of its vertices, which
    /// `corner` counts from 0. A face's label comes before a vertex's. It is `None` if the mesh has no labels.
    #[must_use]
    pub fn label(&self, primitive: usize, corner: usize) -> Option<i32> {
        let of_vertex = || {
            let vertex =
                self.indices.chunks(self.primitive.corners()).nth(primitive)?.get(corner)?;
            self.vertex_labels.get(*vertex as usize)
        };
        self.triangle_labels.get(primitive).or_else(of_vertex).copied()
    }

    /// The material.
    #[must_use]
    pub const fn material(&self) -> &Material {
        &self.material
    }

    /// Whether any of the mesh can appear in a picture. It cannot if its alpha is zero everywhere,
    /// or below the cutoff of its alpha test. Exporters leave such meshes as shadow catchers and
    /// collision shapes.
    #[must_use]
    pub fn is_visible(&self) -> bool {
        let Material { alpha_mode, opacity, color_map, alpha_map, .. } = &self.material;
        let cutoff = match *alpha_mode {
            AlphaMode::Opaque => return true,
            AlphaMode::Mask(cutoff) => cutoff,
            AlphaMode::Auto | AlphaMode::Blend => 0.5 / 255.0,
        };
        let passes = |alpha: u8| opacity * f32::from(alpha) / 255.0 >= cutoff;
        // Without a stated alpha mode, a colour map whose alpha is all zero is drawn opaque.
        let mask =
            color_map.as_ref().filter(|_| *alpha_mode != AlphaMode::Auto && alpha_map.is_none());
        self.vertices.iter().any(|vertex| passes(vertex.color[3]))
            && mask.is_none_or(|map| map.image.pixels().any(|texel| passes(texel[3])))
    }

    /// Splits the [`indices`](Self::indices) into consecutive ranges that each belong to one
    /// object. Each range comes with the object's index in
    /// [`Model::objects`](crate::Model::objects), or 0 if the model lists none.
    pub fn runs(&self) -> impl Iterator<Item = (Range<usize>, u32)> + '_ {
        let ends = self.runs.iter().skip(1).map(|&(start, _)| start).chain([self.indices.len()]);
        self.runs.iter().zip(ends).map(|(&(start, object), end)| (start..end, object))
    }
}

/// Returns the test for which of a scene's meshes a camera is fitted to: the [visible](Mesh::is_visible)
/// ones, or all of them if none is visible.
pub(crate) fn framing_filter<'a>(scene: impl IntoIterator<Item = &'a Mesh>) -> fn(&Mesh) -> bool {
    if scene.into_iter().any(Mesh::is_visible) { Mesh::is_visible } else { |_| true }
}
