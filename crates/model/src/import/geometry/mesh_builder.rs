//! Builds the meshes of a [`Model`] from [`Geometry`].

use std::{collections::BTreeMap, iter::zip};

use glam::{DVec3, Vec3};
use hashbrown::HashMap;

use super::{
    elements::{Element, Geometry, MAX_COORDINATE, Smoothing},
    normals::GeneratedNormals,
    triangulate::Triangulator,
};
use crate::{
    Aabb, Material, Mesh, Model, NoteKind, Primitive, Summary, Vertex,
    import::{diagnostics::FileDiagnostics, options::Options},
};

/// The default material's grey, sRGB-encoded. It colours the vertices that have no colour in a mesh
/// where others have one.
const GREY: [u8; 4] = [203, 203, 203, 255];
const UNMAPPED: u32 = u32::MAX;

impl Geometry {
    /// Builds one mesh for each material and primitive type. The summary is complete except for its
    /// count of textures.
    pub fn into_model(
        mut self,
        options: &Options,
        diagnostics: &mut FileDiagnostics<'_>,
    ) -> (Model, Summary) {
        if options.faces_only {
            self.elements.retain(Element::is_face);
        }
        self.drop_non_finite_elements(diagnostics);
        let objects = self.renumber_objects();

        let bounds_of = |is_counted: fn(&Element) -> bool| {
            let mut is_used = vec![false; self.positions.len()];
            for element in self.elements.iter().filter(|element| is_counted(element)) {
                self.indices[element.corners()]
                    .iter()
                    .for_each(|&vertex| is_used[vertex as usize] = true);
            }
            Aabb::around(
                zip(&self.positions, is_used)
                    .filter_map(|(&position, used)| used.then_some(position)),
            )
        };
        let bounds = bounds_of(Element::is_face).or_else(|| bounds_of(|_| true));
        let origin = bounds.map_or(DVec3::ZERO, Aabb::center);

        let mut groups: BTreeMap<(Primitive, Option<u32>), Vec<&[Element]>> = BTreeMap::new();
        for run in
            self.elements.chunk_by(|a, b| (a.primitive, a.material) == (b.primitive, b.material))
        {
            if let Some(primitive) = run[0].primitive {
                groups.entry((primitive, run[0].material)).or_default().push(run);
            }
        }
        let mut summary = Summary { bounds, ..Summary::default() };
        for (index, material) in
            (0..).zip(&self.materials).filter(|(_, material)| !material.name.is_empty())
        {
            let has = |primitive| groups.contains_key(&(primitive, Some(index)));
            if has(Primitive::Triangles) {
                summary.materials.push(material.name.clone());
            } else if has(Primitive::Lines) || has(Primitive::Points) {
                summary.line_materials.push(material.name.clone());
            }
        }
        let mut builder = MeshBuilder {
            generated: self.lacks_normals(diagnostics).then(|| GeneratedNormals::new(&self)),
            remap: vec![UNMAPPED; self.positions.len()],
            split: HashMap::new(),
            geometry: &self,
            origin,
            summary,
            triangulator: Triangulator::default(),
            default_material: options.default_material(),
            diagnostics,
        };
        let mesh = |((primitive, material), runs): ((_, Option<u32>), Vec<_>)| {
            builder.mesh(primitive, material.map(|index| &self.materials[index as usize]), &runs)
        };
        (Model { origin, meshes: groups.into_iter().map(mesh).collect(), objects }, builder.summary)
    }

    fn drop_non_finite_elements(&mut self, diagnostics: &mut FileDiagnostics) {
        let is_finite = |position: &DVec3| position.abs().cmple(DVec3::splat(MAX_COORDINATE)).all();
        if self.positions.iter().all(is_finite) {
            return;
        }
        self.elements.retain(|element| {
            let mut vertices = self.indices[element.corners()].iter();
            let finite = vertices.all(|&vertex| is_finite(&self.positions[vertex as usize]));
            if let (false, Some(primitive)) = (finite, element.primitive) {
                let message = match primitive {
                    Primitive::Triangles => "a face is dropped: a vertex's position is not finite",
                    Primitive::Lines => "a line is dropped: a vertex's position is not finite",
                    Primitive::Points => "a point is dropped: its position is not finite",
                };
                diagnostics.add(NoteKind::DroppedElement, element.line(), message);
            }
            finite
        });
    }

    /// Numbers the objects that have something to draw in the order of their first elements, and
    /// returns their names.
    fn renumber_objects(&mut self) -> Vec<String> {
        let (mut names, mut numbers) = (Vec::new(), vec![None; self.objects.len()]);
        for element in self.elements.iter_mut().filter(|element| element.primitive.is_some()) {
            let old = element.object as usize;
            let Some(number) = numbers.get_mut(old) else { break };
            element.object = *number.get_or_insert_with(|| {
                names.push(std::mem::take(&mut self.objects[old]));
                names.len() as u32 - 1
            });
        }
        names
    }

    /// Returns whether any face needs generated normals, and reports that as a repair.
    fn lacks_normals(&self, diagnostics: &mut FileDiagnostics<'_>) -> bool {
        let is_missing = |normal: Vec3| normal.length_squared() == 0.0;
        let mut faces = self.elements.iter().filter(|element| element.is_face());
        if self.normals.is_empty() {
            // STL and glTF specify flat shading without normals, so that is not a repair.
            if faces.clone().any(|face| face.smoothing != Smoothing::Flat) {
                diagnostics.add(
                    NoteKind::Normals,
                    None,
                    "it has no normals, so they were generated",
                );
            }
            return faces.next().is_some();
        }
        if !self.normals.iter().copied().any(is_missing) {
            return false;
        }
        let mut lacks = false;
        for face in
            faces.filter(|face| face.corners().any(|corner| is_missing(self.normal(corner))))
        {
            let message = "a face's missing, zero or NaN normals were replaced by generated ones";
            diagnostics.add(NoteKind::Normals, face.line(), message);
            lacks = true;
        }
        lacks
    }
}

fn area([a, b, c]: [DVec3; 3]) -> f64 {
    (b - a).cross(c - a).length() / 2.0
}

/// Appends a vertex's value of an attribute, unless no vertex has that attribute.
fn copy_optional<T: Copy + Default>(attribute: &[T], vertex: usize, copies: &mut Vec<T>) {
    if !attribute.is_empty() {
        copies.push(attribute.get(vertex).copied().unwrap_or_default());
    }
}

struct MeshBuilder<'a, 'n> {
    geometry: &'a Geometry,
    generated: Option<GeneratedNormals>,
    origin: DVec3,
    /// For each vertex of `geometry`, the index of its first copy in the mesh that is being built.
    remap: Vec<u32>,
    /// The further copies of a vertex on a crease, keyed by the vertex and the bits of the normal.
    split: HashMap<(usize, [u32; 3]), u32>,
    triangulator: Triangulator,
    summary: Summary,
    default_material: Material,
    diagnostics: &'a mut FileDiagnostics<'n>,
}

impl MeshBuilder<'_, '_> {
    /// Builds the mesh of the elements in `runs`, which share this primitive type and material.
    fn mesh(
        &mut self,
        primitive: Primitive,
        material: Option<&Material>,
        runs: &[&[Element]],
    ) -> Mesh {
        let geometry = self.geometry;
        let elements = || runs.iter().copied().flatten();
        let corners = || elements().flat_map(Element::corners);
        let colored =
            !geometry.colors.is_empty() && corners().any(|corner| geometry.color(corner).is_some());
        // Vertex colours multiply the material's colour, so without a material that is white.
        let (material, uncolored) = match material {
            Some(material) => (material.clone(), [255; 4]),
            None if colored => (Material::default().with_diffuse(Vec3::ONE), GREY),
            None => (self.default_material.clone(), [255; 4]),
        };
        if colored && corners().any(|corner| geometry.color(corner).is_none()) {
            let message = "vertices without a colour were given their material's";
            self.diagnostics.add(NoteKind::VertexColors, None, message);
        }

        let mut mesh = Mesh::empty(primitive, material);
        mesh.indices.reserve(elements().map(|element| element.index_range.len()).sum());
        mesh.vertices.reserve(mesh.indices.capacity().min(geometry.positions.len()));
        let (mut polygon, mut positions) = (Vec::new(), Vec::new());
        for element in elements() {
            mesh.begin_object(element.object);
            if primitive == Primitive::Triangles {
                mesh.begin_triangle(element.first_triangle);
            }
            // The fast path for a face that is already a triangle.
            if let (Primitive::Triangles, 3) = (primitive, element.index_range.len()) {
                let first = element.corners().start;
                for corner in first..first + 3 {
                    let index = self.index_of(corner, uncolored, &mut mesh);
                    mesh.indices.push(index);
                }
                let at = |step: usize| geometry.position(first + step);
                self.summary.area += area([at(0), at(1), at(2)]);
                continue;
            }
            polygon.clear();
            polygon.extend(element.corners().map(|c| self.index_of(c, uncolored, &mut mesh)));
            match primitive {
                Primitive::Points => mesh.indices.extend(&polygon),
                Primitive::Lines => mesh.indices.extend(polygon.windows(2).flatten()),
                Primitive::Triangles => {
                    positions.clear();
                    positions.extend(element.corners().map(|corner| geometry.position(corner)));
                    let triangulation = self.triangulator.triangulate(&positions);
                    if triangulation.concave {
                        let message = "a concave face was triangulated";
                        self.diagnostics.add(NoteKind::ConcaveFace, element.line(), message);
                    }
                    mesh.indices
                        .extend(triangulation.triangles.iter().map(|&k| polygon[k as usize]));
                    for triangle in triangulation.triangles.as_chunks().0 {
                        self.summary.area += area(triangle.map(|k| positions[k as usize]));
                    }
                }
            }
        }

        if primitive == Primitive::Triangles && !geometry.triangle_labels.is_empty() {
            let label =
                |triangle| geometry.triangle_labels.get(mesh.triangle_in_file(triangle) as usize);
            let labels = (0..mesh.indices.len() as u32 / 3)
                .map(|triangle| label(triangle).copied().unwrap_or(-1));
            mesh.triangle_labels = labels.collect();
        }

        if mesh.indices.len() > self.remap.len() {
            self.remap.fill(UNMAPPED);
        } else {
            corners().for_each(|corner| self.remap[geometry.vertex(corner)] = UNMAPPED);
        }
        self.split = HashMap::new();
        *match primitive {
            Primitive::Triangles => &mut self.summary.triangles,
            Primitive::Lines => &mut self.summary.lines,
            Primitive::Points => &mut self.summary.points,
        } += (mesh.indices.len() / primitive.corners()) as u64;
        mesh
    }

    /// The index in `mesh` of a corner's vertex, which is appended if it is new. `uncolored` is
    /// the colour for a vertex that has none.
    #[inline]
    fn index_of(&mut self, corner: usize, uncolored: [u8; 4], mesh: &mut Mesh) -> u32 {
        match self.remap[self.geometry.vertex(corner)] {
            index if index != UNMAPPED && self.has_one_normal(corner) => index,
            _ => self.add_vertex(corner, uncolored, mesh),
        }
    }

    /// Whether a corner's vertex is known to have the same normal at all its corners.
    #[inline]
    fn has_one_normal(&self, corner: usize) -> bool {
        self.generated
            .as_ref()
            .is_none_or(|generated| generated.is_shared(self.geometry.vertex(corner)))
    }

    /// The slow path of [`index_of`](Self::index_of), which also compares normals.
    fn add_vertex(&mut self, corner: usize, uncolored: [u8; 4], mesh: &mut Mesh) -> u32 {
        let (source, next) = (self.geometry.vertex(corner), mesh.vertices.len() as u32);
        let mut index = self.remap[source];
        let normal = match (self.geometry.normal(corner), &self.generated) {
            (Vec3::ZERO, Some(generated)) => generated.at(corner),
            (written, _) => written,
        };
        match mesh.vertices.get(index as usize) {
            None => (index, self.remap[source]) = (next, next),
            Some(first) if first.normal == normal => {}
            Some(_) => {
                index = *self
                    .split
                    .entry((source, normal.to_array().map(f32::to_bits)))
                    .or_insert(next);
            }
        }
        if index == next {
            mesh.vertices.push(Vertex {
                position: (self.geometry.positions[source] - self.origin).as_vec3(),
                normal,
                uv: self.geometry.uvs.get(source).copied().unwrap_or_default(),
                color: self.geometry.color(corner).unwrap_or(uncolored),
            });
            copy_optional(&self.geometry.second_uvs, source, &mut mesh.second_uvs);
            copy_optional(&self.geometry.tangents, source, &mut mesh.tangents);
            copy_optional(&self.geometry.vertex_labels, source, &mut mesh.vertex_labels);
        }
        index
    }
}
