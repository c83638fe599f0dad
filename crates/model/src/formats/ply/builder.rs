//! Collects the records of a PLY file into a [`Geometry`].

use glam::{DVec2, Vec2};
use hashbrown::HashMap;

use super::{
    colors::Colors,
    layout::{ElementLayout, slot},
    records::Record,
};
use crate::{
    ErrorKind, NoteKind, Primitive,
    import::{
        FileDiagnostics,
        geometry::{Element, Geometry, finite_uv},
    },
};

pub(super) struct GeometryBuilder<'a> {
    /// The count in the header. Indices are checked against it, because faces may precede vertices.
    vertex_count: u32,
    /// Until the textures are loaded, each element's material is its texture number.
    geometry: Geometry,
    vertex_colors: Colors,
    face_colors: Colors,
    edge_colors: Colors,
    face_uvs: Vec<Option<Vec2>>,
    pub diagnostics: FileDiagnostics<'a>,
}

/// A record's line number, in an ASCII file.
type Line = Option<u64>;

impl<'a> GeometryBuilder<'a> {
    pub fn new(vertex_count: u32, diagnostics: FileDiagnostics<'a>) -> Self {
        Self {
            vertex_count,
            geometry: Geometry::default(),
            vertex_colors: Colors::default(),
            face_colors: Colors::default(),
            edge_colors: Colors::default(),
            face_uvs: Vec::new(),
            diagnostics,
        }
    }

    pub fn add_vertex(
        &mut self,
        element: &ElementLayout,
        record: &Record,
        _: Line,
    ) -> Result<(), ErrorKind> {
        if self.geometry.positions.is_empty() {
            self.geometry.positions.reserve(element.count);
            self.geometry.normals.reserve(if element.has(slot::NORMAL, 3) {
                element.count
            } else {
                0
            });
            if element.has(slot::SPLAT_COLOR, 3) {
                self.diagnostics.add(NoteKind::Unused, None, "Gaussian splats are drawn as points");
            }
        }
        self.geometry.positions.push(record.vector(slot::POSITION));
        if element.has(slot::NORMAL, 3) {
            self.geometry.normals.push(record.vector(slot::NORMAL).normalize_or_zero().as_vec3());
        }
        if element.has(slot::UV, 2) {
            self.geometry.uvs.push(finite_uv(
                record.vector(slot::UV).truncate().as_vec2(),
                &mut self.diagnostics,
            ));
        }
        self.vertex_colors.add(element, record);
        self.geometry.vertex_labels.extend(record.label(element)?);
        Ok(())
    }

    pub fn add_face(
        &mut self,
        element: &ElementLayout,
        record: &Record,
        line: Line,
    ) -> Result<(), ErrorKind> {
        let (first, faces) = (self.geometry.indices.len(), self.geometry.elements.len());
        if faces == 0 {
            // Reserving is only an optimisation, so a failure is ignored.
            _ = self.geometry.elements.try_reserve(element.count);
            _ = self.geometry.indices.try_reserve(element.count.saturating_mul(3));
        }
        // MeshLab writes -1 for a face without a texture.
        let material = Some(record.scalars[slot::TEXTURE_NUMBER]).filter(|&number| number >= 0.0);
        let material = material.map(|number| number as u32);
        self.add(
            &Element { material, ..Element::new(Primitive::Triangles) }.at_line(line),
            &record.vertex_indices,
        )?;
        if self.geometry.elements.len() == faces {
            return Ok(());
        }
        self.face_colors.add(element, record);
        if let Some(label) = record.label(element)? {
            self.geometry.triangle_labels.resize(self.geometry.triangle_count as usize, label);
        }
        if record.face_uvs.len() == 2 * record.vertex_indices.len() {
            self.face_uvs.resize(first, None);
            let uvs = record.face_uvs.chunks_exact(2).map(|uv| DVec2::from_slice(uv).as_vec2());
            self.face_uvs.extend(uvs.map(|uv| Some(finite_uv(uv, &mut self.diagnostics))));
        }
        Ok(())
    }

    /// Adds a `tristrips` record: triangle strips that are separated by the index -1.
    pub fn add_strips(
        &mut self,
        _: &ElementLayout,
        record: &Record,
        line: Line,
    ) -> Result<(), ErrorKind> {
        let kind =
            Element { material: Some(0), ..Element::new(Primitive::Triangles) }.at_line(line);
        for strip in record.vertex_indices.split(|&index| index == -1.0) {
            for (step, &[a, b, c]) in strip.array_windows().enumerate() {
                if a != b && b != c && c != a {
                    self.add(&kind, &if step % 2 == 0 { [a, b, c] } else { [b, a, c] })?;
                }
            }
        }
        Ok(())
    }

    pub fn add_edge(
        &mut self,
        element: &ElementLayout,
        record: &Record,
        line: Line,
    ) -> Result<(), ErrorKind> {
        self.edge_colors.add(element, record);
        let indices = &record.scalars[slot::EDGE_VERTICES..][..2];
        self.add(&Element::new(Primitive::Lines).at_line(line), indices)
    }

    /// Adds a face or an edge, after checking that each index is that of a vertex.
    #[inline]
    fn add(&mut self, kind: &Element, indices: &[f64]) -> Result<(), ErrorKind> {
        let count = self.vertex_count;
        let is_valid = |index: f64| f64::from(index as u32) == index && (index as u32) < count;
        if let Some(index) = indices.iter().find(|&&index| !is_valid(index)) {
            let cause =
                format!("vertex index {index} is out of range: there are {count}, counted from 0");
            return Err(ErrorKind::malformed(cause));
        }
        self.geometry.add(kind, indices.iter().map(|&index| index as u32), &mut self.diagnostics)
    }

    pub fn finish(mut self) -> Result<Geometry, ErrorKind> {
        let mut geometry = self.geometry;
        geometry.colors = self.vertex_colors.finish(&mut self.diagnostics);
        if geometry.elements.is_empty() {
            let kind = Element::new(Primitive::Points);
            (0..self.vertex_count)
                .try_for_each(|vertex| geometry.add(&kind, [vertex], &mut self.diagnostics))?;
        }
        // A file with both vertex and face colours fills the unused set with one colour, so the set
        // that varies is used.
        let varies = |colors: &[Option<[u8; 4]>]| colors.windows(2).any(|pair| pair[0] != pair[1]);
        let mut face_colors = self.face_colors.finish(&mut self.diagnostics);
        if varies(&geometry.colors) || !geometry.colors.is_empty() && !varies(&face_colors) {
            face_colors.clear();
        }
        // Edge colours exist to stand out from the surface, so they always override vertex colours.
        let edge_colors = self.edge_colors.finish(&mut self.diagnostics);
        if !face_colors.is_empty() || !edge_colors.is_empty() || !self.face_uvs.is_empty() {
            geometry = split_vertices(geometry, [&face_colors, &edge_colors], &self.face_uvs);
        }
        Ok(geometry)
    }
}

/// Turns attributes of faces and edges into attributes of vertices, by duplicating each vertex once
/// for every distinct colour and texture coordinate that it is used with.
fn split_vertices(
    mut old: Geometry,
    element_colors: [&[Option<[u8; 4]>]; 2],
    face_uvs: &[Option<Vec2>],
) -> Geometry {
    let (mut geometry, mut new_indices) = (Geometry::default(), HashMap::new());
    let [mut face_colors, mut edge_colors] = element_colors.map(|all| all.iter().copied());
    for element in &old.elements {
        let own_color = if element.is_face() { face_colors.next() } else { edge_colors.next() };
        for corner in element.corners() {
            let vertex = old.indices[corner] as usize;
            let uv = face_uvs.get(corner).copied().flatten().or(old.uvs.get(vertex).copied());
            let color = own_color.flatten().or(old.colors.get(vertex).copied().flatten());
            let key = (vertex, color, uv.unwrap_or_default().to_array().map(f32::to_bits));
            old.indices[corner] = *new_indices.entry(key).or_insert_with(|| {
                geometry.positions.push(old.positions[vertex]);
                geometry.normals.extend(old.normals.get(vertex));
                geometry.vertex_labels.extend(old.vertex_labels.get(vertex));
                geometry.uvs.push(uv.unwrap_or_default());
                geometry.colors.push(color);
                geometry.positions.len() as u32 - 1
            });
        }
    }
    Geometry {
        indices: old.indices,
        elements: old.elements,
        triangle_labels: old.triangle_labels,
        ..geometry
    }
}
