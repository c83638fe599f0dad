//! Generates tangents with MikkTSpace, which is what glTF specifies and what normal maps are baked against.

use bevy_mikktspace::{Geometry, TangentSpace, generate_tangents};
use glam::{Affine2, Vec4};
use hashbrown::HashMap;

use crate::{Mesh, Primitive, TextureMap, UvSet};

impl Mesh {
    /// Gives a tangent to every vertex that has none, if the material needs tangents; and otherwise drops them.
    /// A vertex is split where its triangles' tangents differ, as along the axis of a mirrored texture.
    pub(crate) fn complete_tangents(&mut self) {
        if self.primitive != Primitive::Triangles || !self.material.needs_tangents() {
            self.tangents = Vec::new();
            return;
        }
        self.tangents.resize(self.vertices.len(), Vec4::ZERO);
        let is_missing: Vec<bool> = self.tangents.iter().map(|tangent| tangent.w == 0.0).collect();
        if !is_missing.contains(&true) {
            return;
        }
        let mut copies = HashMap::new();
        for (corner, tangent) in corner_tangents(self).into_iter().enumerate() {
            let vertex = self.indices[corner] as usize;
            if !is_missing[vertex] || self.tangents[vertex] == tangent {
                continue;
            }
            if self.tangents[vertex].w == 0.0 {
                self.tangents[vertex] = tangent;
                continue;
            }
            let key = (vertex, tangent.to_array().map(f32::to_bits));
            self.indices[corner] = *copies.entry(key).or_insert_with(|| {
                self.vertices.push(self.vertices[vertex]);
                self.second_uvs.extend(self.second_uvs.get(vertex).copied());
                self.tangents.push(tangent);
                self.vertices.len() as u32 - 1
            });
        }
    }
}

/// The tangent for each of the mesh's indices.
fn corner_tangents(mesh: &Mesh) -> Vec<Vec4> {
    let map = mesh.material.tangent_space_map();
    let mut corners = Corners {
        mesh,
        uses_second_uvs: map.is_some_and(|map| map.uv_set == UvSet::Second),
        uv_transform: map.map(TextureMap::transform).unwrap_or_default(),
        tangents: vec![FALLBACK; mesh.indices.len()],
    };
    // Its error type has no values.
    let _ = generate_tangents(&mut corners);
    corners.tangents
}

/// For a triangle without area, in space or in the texture.
const FALLBACK: Vec4 = Vec4::new(1.0, 0.0, 0.0, 1.0);

struct Corners<'a> {
    mesh: &'a Mesh,
    uses_second_uvs: bool,
    uv_transform: Affine2,
    tangents: Vec<Vec4>,
}

impl Corners<'_> {
    fn index(&self, face: usize, corner: usize) -> usize {
        self.mesh.indices[3 * face + corner] as usize
    }
}

impl Geometry for Corners<'_> {
    fn num_faces(&self) -> usize {
        self.mesh.indices.len() / 3
    }

    fn num_vertices_of_face(&self, _: usize) -> usize {
        3
    }

    fn position(&self, face: usize, corner: usize) -> [f32; 3] {
        self.mesh.vertices[self.index(face, corner)].position.into()
    }

    fn normal(&self, face: usize, corner: usize) -> [f32; 3] {
        self.mesh.vertices[self.index(face, corner)].normal.into()
    }

    fn tex_coord(&self, face: usize, corner: usize) -> [f32; 2] {
        let index = self.index(face, corner);
        let uv = match self.uses_second_uvs {
            true => self.mesh.second_uvs.get(index).copied().unwrap_or_default(),
            false => self.mesh.vertices[index].uv,
        };
        self.uv_transform.transform_vector2(uv).into()
    }

    fn set_tangent(&mut self, space: Option<TangentSpace>, face: usize, corner: usize) {
        let tangent = space.map(|space| Vec4::from(space.tangent_encoded()));
        self.tangents[3 * face + corner] =
            tangent.filter(|one| one.is_finite()).unwrap_or(FALLBACK);
    }
}
