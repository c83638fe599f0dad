//! A list of meshes in one coordinate system.

use glam::DVec3;

use crate::{Aabb, Mesh, mesh::framing_filter};

/// A list of meshes whose vertices are relative to a common origin.
///
/// Vertices are `f32`, which resolves only half a metre at the coordinates of a map projection. The
/// loader therefore stores them relative to an `f64` origin at the centre of the model.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub(crate) origin: DVec3,
    pub(crate) meshes: Vec<Mesh>,
    pub(crate) objects: Vec<String>,
}

impl Model {
    /// A model whose vertices lie at `origin + position`.
    #[must_use]
    pub const fn new(origin: DVec3, meshes: Vec<Mesh>) -> Self {
        Self { origin, meshes, objects: Vec::new() }
    }

    /// The point, in the file's coordinates, that vertex positions are relative to.
    #[must_use]
    pub const fn origin(&self) -> DVec3 {
        self.origin
    }

    /// The meshes. A loaded model has one for each material and primitive topology.
    #[must_use]
    pub fn meshes(&self) -> &[Mesh] {
        &self.meshes
    }

    /// The names of the model's objects, such as those of OBJ's `o` statements. It is empty if the
    /// model is not divided into objects. Geometry outside every named object forms one with an
    /// empty name.
    #[must_use]
    pub fn objects(&self) -> &[String] {
        &self.objects
    }

    /// For each mesh, how many triangles, lines and points the meshes before it have.
    pub fn first_primitives(&self) -> impl Iterator<Item = usize> + '_ {
        self.meshes.iter().scan(0, |next, mesh| {
            Some(std::mem::replace(next, *next + mesh.indices.len() / mesh.primitive.corners()))
        })
    }

    /// The position of every vertex, in the file's coordinates.
    pub fn positions(&self) -> impl Iterator<Item = DVec3> + Clone + '_ {
        let vertices = self.meshes.iter().flat_map(|mesh| &mesh.vertices);
        vertices.map(|vertex| self.origin + vertex.position.as_dvec3())
    }

    /// The positions that a camera must have in view to show the model: those of the meshes that are
    /// [visible](Mesh::is_visible), or of all meshes if none is.
    pub fn framing_points(&self) -> impl Iterator<Item = DVec3> + Clone + '_ {
        let is_framed = framing_filter(&self.meshes);
        let meshes: Vec<&Mesh> = self.meshes.iter().filter(|mesh| is_framed(mesh)).collect();
        let vertices = meshes.into_iter().flat_map(|mesh| &mesh.vertices);
        vertices.map(|vertex| self.origin + vertex.position.as_dvec3())
    }

    /// The bounding box of all vertices in the file's coordinates, or `None` if there are no
    /// vertices.
    #[must_use]
    pub fn bounds(&self) -> Option<Aabb> {
        Aabb::around(self.positions())
    }
}
