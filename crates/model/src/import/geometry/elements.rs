//! The intermediate form that every format reader fills: vertices, and the polygons, polylines and
//! points that index them.
//!
//! As in Blender, a *corner* is one use of a vertex by an element, that is, a position in
//! [`Geometry::indices`]. Generated normals belong to corners, since a vertex on a crease has
//! several.

use std::{num::NonZeroU32, ops::Range};

use glam::{DVec3, Vec2, Vec3, Vec4};

use crate::{ErrorKind, Material, NoteKind, Primitive, import::diagnostics::FileDiagnostics};

/// Larger coordinates count as not finite. Scanners mark a missing sample with `f32::MAX`, and no
/// real model comes near this.
pub(crate) const MAX_COORDINATE: f64 = 1e30;

/// Indexed geometry, before triangulation. A vertex attribute other than `positions` may be shorter
/// than `positions`, or empty.
#[derive(Default)]
pub(crate) struct Geometry {
    pub positions: Vec<DVec3>,
    /// Unit vectors, or zero where the file has no usable normal.
    pub normals: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    pub second_uvs: Vec<Vec2>,
    /// As in [`Mesh::tangents`](crate::Mesh::tangents), or zero where the file has no usable tangent.
    pub tangents: Vec<Vec4>,
    /// 8-bit sRGB and alpha.
    pub colors: Vec<Option<[u8; 4]>>,
    /// For each vertex, the index of its position in the file. Smoothing groups use it to find the
    /// faces that share a position, so only formats with those fill it.
    pub position_indices: Vec<u32>,
    /// The vertex indices of all elements, in the file's order.
    pub indices: Vec<u32>,
    pub elements: Vec<Element>,
    pub materials: Vec<Material>,
    /// How many triangles the faces so far make, at n − 2 for a face of n vertices.
    pub triangle_count: u32,
    /// A label for each of those triangles, or none.
    pub triangle_labels: Vec<i32>,
    pub vertex_labels: Vec<i32>,
    /// The names of the objects.
    pub objects: Vec<String>,
}

/// How a face's normals are generated if the file has none for it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Smoothing {
    /// Smooth shading, except across edges that are sharper than the crease angle.
    #[default]
    ByAngle,
    /// Flat shading, as for OBJ's `s off` or `s 0`.
    Flat,
    /// Smooth shading across the faces of the same smoothing group.
    Group(u32),
}

/// A polygon, a polyline or a list of points. OBJ calls these elements.
#[derive(Clone, Debug)]
pub(crate) struct Element {
    /// What the element is drawn as. It is `None` for vertices that are not drawn, and only count
    /// toward the bounds.
    pub primitive: Option<Primitive>,
    /// The element's part of [`Geometry::indices`].
    pub index_range: Range<u32>,
    /// An index into [`Geometry::materials`].
    pub material: Option<u32>,
    /// An index into [`Geometry::objects`].
    pub object: u32,
    pub smoothing: Smoothing,
    /// For a face, how many triangles the file's earlier faces make. [`Geometry::add`] sets it.
    pub first_triangle: u32,
    /// The line of the file that defines the element, for messages.
    pub line: Option<NonZeroU32>,
}

impl Element {
    /// `index_range`, as `usize`.
    pub fn corners(&self) -> Range<usize> {
        self.index_range.start as usize..self.index_range.end as usize
    }

    pub fn is_face(&self) -> bool {
        self.primitive == Some(Primitive::Triangles)
    }

    pub fn line(&self) -> Option<u64> {
        self.line.map(|line| line.get().into())
    }

    /// The same element on this line. One beyond the range of `u32` is left out of messages.
    pub fn at_line(self, line: Option<u64>) -> Self {
        Self { line: line.and_then(|line| NonZeroU32::new(line.try_into().ok()?)), ..self }
    }

    /// An element with no vertices, material or line number, as a template for [`Geometry::add`].
    pub fn new(primitive: Primitive) -> Self {
        let (primitive, smoothing) = (Some(primitive), Smoothing::default());
        Self {
            primitive,
            index_range: 0..0,
            material: None,
            object: 0,
            smoothing,
            first_triangle: 0,
            line: None,
        }
    }
}

impl Geometry {
    /// Adds an element with these vertex indices, and the other fields of `kind`. If there are too
    /// few vertices, it is dropped with a warning.
    #[inline]
    pub fn add(
        &mut self,
        kind: &Element,
        vertices: impl IntoIterator<Item = u32>,
        diagnostics: &mut FileDiagnostics<'_>,
    ) -> Result<(), ErrorKind> {
        const MAX_FACE_VERTICES: usize = 1 << 20;

        let start = self.indices.len();
        self.indices.extend(vertices);
        let (end, count) = (self.indices.len(), self.indices.len() - start);
        let message = match kind.primitive {
            _ if end >= i32::MAX as usize => return Err(ErrorKind::TOO_MANY_VERTICES),
            Some(Primitive::Triangles) if count > MAX_FACE_VERTICES => {
                return Err(ErrorKind::TooLarge(
                    "the face has more than the limit of 2^20 corners",
                ));
            }
            Some(Primitive::Triangles) if count < 3 => {
                "a face with fewer than 3 vertices is dropped"
            }
            Some(Primitive::Lines) if count < 2 => "a line with fewer than 2 vertices is dropped",
            _ if count == 0 => "a list of points without a vertex is dropped",
            _ => {
                let (index_range, first_triangle) = (start as u32..end as u32, self.triangle_count);
                self.elements.push(Element { index_range, first_triangle, ..*kind });
                self.triangle_count += if kind.is_face() { count as u32 - 2 } else { 0 };
                return Ok(());
            }
        };
        self.indices.truncate(start);
        diagnostics.add(NoteKind::DroppedElement, kind.line(), message);
        Ok(())
    }

    /// Makes the vertices of textured faces white if all vertices have the same grey. Scanners
    /// write such a placeholder when the colour is in the texture, which it would darken.
    pub fn ignore_placeholder_grey(&mut self, diagnostics: &mut FileDiagnostics<'_>) {
        let Some(&Some(first @ [grey, .., alpha])) = self.colors.first() else { return };
        let is_placeholder = first[..3] == [grey; 3]
            && grey < 255
            && self.colors.len() == self.positions.len()
            && self.colors.iter().all(|&color| color == Some(first));
        if !is_placeholder {
            return;
        }
        let has_map = |index: u32| self.materials[index as usize].color_map.is_some();
        let textured = self.elements.iter().filter(|element| element.material.is_some_and(has_map));
        for corner in textured.flat_map(Element::corners) {
            self.colors[self.indices[corner] as usize] = Some([255, 255, 255, alpha]);
        }
        if self.colors.iter().any(|&color| color != Some(first)) {
            let message = "the one grey that all vertices have was ignored, as it would darken the colour map";
            diagnostics.add(NoteKind::VertexColors, None, message);
        }
    }

    #[inline]
    pub(super) fn vertex(&self, corner: usize) -> usize {
        self.indices[corner] as usize
    }

    #[inline]
    pub(super) fn position(&self, corner: usize) -> DVec3 {
        self.positions[self.vertex(corner)]
    }

    pub(super) fn normal(&self, corner: usize) -> Vec3 {
        self.normals.get(self.vertex(corner)).copied().unwrap_or_default()
    }

    pub(super) fn color(&self, corner: usize) -> Option<[u8; 4]> {
        *self.colors.get(self.vertex(corner))?
    }
}

/// Replaces each component that is not finite with 0, and reports that as a repair.
pub(crate) fn finite_uv(uv: Vec2, diagnostics: &mut FileDiagnostics<'_>) -> Vec2 {
    if !uv.is_finite() {
        let message = "a texture coordinate that is not finite was set to 0";
        diagnostics.add(NoteKind::TextureCoordinates, None, message);
    }
    Vec2::select(uv.is_finite_mask(), uv, Vec2::ZERO)
}
