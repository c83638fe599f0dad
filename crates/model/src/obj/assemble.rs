//! The stage after tobj: vertices and an outline in, meshes out.

use std::{
    collections::{BTreeMap, HashMap, HashSet},
    sync::Arc,
};

use glam::{DVec3, Vec3};

use super::{
    Geometry, Outline, normals,
    outline::Element,
    triangulate::{Triangulator, area_vector},
};
use crate::{
    Aabb, Material, Mesh, Model, NoteKind, Primitive, Summary, Vertex, mtl::Materials,
    notes::FileNotes,
};

/// The default material's grey in sRGB, for vertices without a colour among those with one.
const GREY: [u8; 4] = [203, 203, 203, 255];

pub(crate) fn assemble(
    geometry: Geometry,
    outline: Outline,
    materials: &Materials,
    mut notes: FileNotes<'_>,
) -> (Model, Summary) {
    let Outline { mut elements, colors, .. } = outline;
    let count = elements.len();
    drop_what_is_not_finite(&geometry, &mut elements, &mut notes);

    let around = |counts: &dyn Fn(&Element) -> bool| {
        let corners = elements.iter().filter(|element| counts(element)).flat_map(Element::corners);
        Aabb::around(corners.map(|corner| geometry.position(corner)))
    };
    let bounds = match elements.iter().filter(|element| element.is_face()).count() == count {
        // The same box, with each vertex visited once.
        true => Aabb::around(geometry.positions()),
        false => around(&Element::is_face).or_else(|| around(&|_| true)),
    };
    let origin = bounds.map_or(DVec3::ZERO, Aabb::center);

    let mut builder = Builder {
        rebuilt_normals: rebuild_if_needed(&geometry, &elements, &mut notes),
        colors: colors.finish(&mut notes),
        placed: vec![None; geometry.vertex_count()],
        split: HashMap::new(),
        geometry: &geometry,
        origin,
        summary: Summary { bounds, ..Summary::default() },
        triangulator: Triangulator::default(),
        notes,
    };
    let mut groups: BTreeMap<(Primitive, Option<usize>), Vec<&Element>> = BTreeMap::new();
    for run in elements.chunk_by(|a, b| (a.primitive, a.material) == (b.primitive, b.material)) {
        if let Some(primitive) = run[0].primitive {
            let material = run[0].material.and_then(|used| materials.by_use[used as usize]);
            groups.entry((primitive, material)).or_default().extend(run);
        }
    }
    let names = |of_faces: bool| {
        let defined = materials.defined.iter().enumerate();
        let has_faces = |index| groups.contains_key(&(Primitive::Triangles, Some(index)));
        defined
            .filter(|&(index, _)| has_faces(index) == of_faces)
            .map(|(_, one)| one.name.clone())
            .collect()
    };
    (builder.summary.materials, builder.summary.line_materials) = (names(true), names(false));
    let meshes: Vec<Mesh> = (groups.into_iter())
        .map(|((primitive, material), elements)| {
            builder.mesh(primitive, material.map(|index| &materials.defined[index]), &elements)
        })
        .collect();
    if meshes.is_empty() {
        builder.notes.add(NoteKind::NoGeometry, None, "it has no geometry to draw");
    }

    let maps = materials.defined.iter().filter_map(|material| material.color_map.as_ref());
    builder.summary.textures =
        maps.map(|map| Arc::as_ptr(&map.image)).collect::<HashSet<_>>().len();
    (Model::new(origin, meshes), builder.summary)
}

fn drop_what_is_not_finite(
    geometry: &Geometry,
    elements: &mut Vec<Element>,
    notes: &mut FileNotes,
) {
    if geometry.positions().all(DVec3::is_finite) {
        return;
    }
    elements.retain(|element| {
        let finite = element.corners().all(|corner| geometry.position(corner).is_finite());
        if let (false, Some(primitive)) = (finite, element.primitive) {
            let message = match primitive {
                Primitive::Triangles => "a face is dropped: a corner's position is not finite",
                Primitive::Lines => "a line is dropped: a vertex's position is not finite",
                Primitive::Points => "a point is dropped: its position is not finite",
            };
            notes.add(NoteKind::DroppedElement, element.line(), message);
        }
        finite
    });
}

/// Normals for all corners if any face lacks one, and otherwise none.
fn rebuild_if_needed(
    geometry: &Geometry,
    elements: &[Element],
    notes: &mut FileNotes<'_>,
) -> Vec<Vec3> {
    if geometry.normals().all(|normal| normal.length_squared() != 0.0) {
        return Vec::new();
    }
    let mut needed = false;
    for face in elements.iter().filter(|element| element.is_face()) {
        if face.corners().any(|corner| geometry.normal(corner).length_squared() == 0.0) {
            let message = "a face's missing, zero or NaN normals were rebuilt";
            notes.add(NoteKind::Normals, face.line(), message);
            needed = true;
        }
    }
    if needed { normals::rebuild(geometry, elements) } else { Vec::new() }
}

struct Builder<'a, 'n> {
    geometry: &'a Geometry,
    rebuilt_normals: Vec<Vec3>,
    colors: Vec<Option<[u8; 4]>>,
    origin: DVec3,
    /// Where each of tobj's vertices first went in the mesh that is being built.
    placed: Vec<Option<u32>>,
    /// Where it went with other normals: a crease splits a vertex.
    split: HashMap<(usize, [u32; 3]), u32>,
    triangulator: Triangulator,
    summary: Summary,
    notes: FileNotes<'n>,
}

impl Builder<'_, '_> {
    fn mesh(
        &mut self,
        primitive: Primitive,
        material: Option<&Material>,
        elements: &[&Element],
    ) -> Mesh {
        let corners = || elements.iter().flat_map(|element| element.corners());
        let colored =
            !self.colors.is_empty() && corners().any(|corner| self.color(corner).is_some());
        // Vertex colours multiply the material's, so with no material they should show as they are.
        let (material, uncolored) = match material {
            Some(material) => (material.clone(), [255; 4]),
            None if colored => (Material { diffuse: Vec3::ONE, ..Material::default() }, GREY),
            None => (Material::default(), [255; 4]),
        };
        if colored && corners().any(|corner| self.color(corner).is_none()) {
            let message = "vertices without a colour were given their material's";
            self.notes.add(NoteKind::VertexColors, None, message);
        }

        let indices = Vec::with_capacity(elements.iter().map(|one| one.corners.len()).sum());
        let mut mesh = Mesh { primitive, vertices: Vec::new(), indices, material };
        let (mut outline, mut positions) = (Vec::new(), Vec::new());
        for element in elements {
            outline.clear();
            outline.extend(element.corners().map(|c| self.place(c, uncolored, &mut mesh.vertices)));
            match primitive {
                Primitive::Points => mesh.indices.extend(&outline),
                Primitive::Lines => mesh.indices.extend(outline.windows(2).flatten()),
                Primitive::Triangles => {
                    positions.clear();
                    positions.extend(element.corners().map(|c| self.geometry.position(c)));
                    let cut = self.triangulator.cut(&positions);
                    if cut.concave {
                        let message = "a concave face was cut into triangles";
                        self.notes.add(NoteKind::ConcaveFace, element.line(), message);
                    }
                    mesh.indices.extend(cut.triangles.iter().map(|&k| outline[k as usize]));
                    for triangle in cut.triangles.chunks_exact(3) {
                        let corners = triangle.iter().map(|&k| positions[k as usize]);
                        self.summary.area += area_vector(corners).length() / 2.0;
                    }
                }
            }
        }

        corners().for_each(|corner| self.placed[self.geometry.vertex(corner)] = None);
        self.split = HashMap::new();
        *match primitive {
            Primitive::Triangles => &mut self.summary.triangles,
            Primitive::Lines => &mut self.summary.lines,
            Primitive::Points => &mut self.summary.points,
        } += (mesh.indices.len() / primitive.corners()) as u64;
        mesh
    }

    fn color(&self, corner: usize) -> Option<[u8; 4]> {
        *self.colors.get(self.geometry.source(corner) as usize)?
    }

    /// The index of a corner's vertex in a mesh, to which it is added if it is new.
    fn place(&mut self, corner: usize, uncolored: [u8; 4], vertices: &mut Vec<Vertex>) -> u32 {
        let source = self.geometry.vertex(corner);
        if let (Some(index), []) = (self.placed[source], &self.rebuilt_normals[..]) {
            return index;
        }
        let written = self.geometry.normal(corner);
        let rebuilt = self.rebuilt_normals.get(corner).filter(|_| written.length_squared() == 0.0);
        let next = vertices.len() as u32;
        let mut index = *self.placed[source].get_or_insert(next);
        if let (Some(normal), Some(first)) = (rebuilt, vertices.get(index as usize))
            && first.normal != *normal
        {
            index =
                *self.split.entry((source, normal.to_array().map(f32::to_bits))).or_insert(next);
        }
        if index == next {
            vertices.push(Vertex {
                position: (self.geometry.position(corner) - self.origin).as_vec3(),
                normal: rebuilt.copied().unwrap_or_else(|| written.normalize_or_zero().as_vec3()),
                uv: self.geometry.uv(corner).as_vec2(),
                color: self.color(corner).unwrap_or(uncolored),
            });
        }
        index
    }
}
