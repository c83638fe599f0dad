//! A scene description: a list of instances of shared models.

use std::sync::{Arc, OnceLock};

use glam::DVec3;

use crate::{
    Aabb, Instance, Light, Model,
    extremes::{self, VertexGrid},
    framing_proxy::FramingProxy,
    instance::{distinct_models, group_by_model},
};

/// The thing that an object id identifies: a whole instance, or one of the
/// [objects](Model::objects) of an instance's model.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Object<'a> {
    /// The object id. Ids start at 1, because 0 means the background.
    pub id: u32,
    /// The object's name, or the instance's name if the object has none.
    pub name: &'a str,
    /// The instance that the object belongs to.
    pub instance: &'a Instance,
}

/// An immutable list of [`Instance`]s that are drawn together. It is reference-counted, so cloning
/// is cheap.
///
/// ```
/// use std::sync::Arc;
/// use clipspace_model::{Assembly, Instance, Material, Mesh, Model, Primitive, Vertex};
/// use clipspace_model::glam::{DAffine3, DVec3, Vec2, Vec3, dvec3};
///
/// let vertices = [Vec3::ZERO, Vec3::X, Vec3::Y].map(|at| Vertex::new(at, Vec3::Z, Vec2::ZERO));
/// let mesh = Mesh::new(Primitive::Triangles, vertices.into(), vec![0, 1, 2], Material::default())?;
/// let tree = Arc::new(Model::new(DVec3::ZERO, vec![mesh]));
/// let place = |x: u32| DAffine3::from_translation(dvec3(x.into(), 0.0, 0.0));
/// let avenue: Assembly =
///     (0..100).map(|x| Instance::new(tree.clone()).with_transform(place(x))).collect();
///
/// assert_eq!(avenue.bounds().map(|all| all.max), Some(dvec3(100.0, 1.0, 0.0)));
/// # Ok::<(), clipspace_model::InvalidMesh>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Assembly(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    instances: Vec<Instance>,
    lights: Vec<Light>,
    bounds: OnceLock<Option<Aabb>>,
    /// A grid for each distinct model, and for each instance the index of its model's grid.
    grids: OnceLock<(Vec<VertexGrid>, Vec<usize>)>,
    /// A proxy for each distinct model, in the order of [`Assembly::models`].
    proxies: OnceLock<Vec<FramingProxy>>,
}

impl PartialEq for Assembly {
    fn eq(&self, other: &Self) -> bool {
        self.instances() == other.instances() && self.lights() == other.lights()
    }
}

impl FromIterator<Instance> for Assembly {
    fn from_iter<I: IntoIterator<Item = Instance>>(instances: I) -> Self {
        Self(Arc::new(Shared { instances: instances.into_iter().collect(), ..Shared::default() }))
    }
}

impl From<Arc<Model>> for Assembly {
    fn from(model: Arc<Model>) -> Self {
        Self::from_iter([Instance::new(model)])
    }
}

impl From<Model> for Assembly {
    fn from(model: Model) -> Self {
        Arc::new(model).into()
    }
}

impl Assembly {
    /// The instances, in the order in which they were given.
    #[must_use]
    pub fn instances(&self) -> &[Instance] {
        &self.0.instances
    }

    /// The lights that its files define, in world space.
    #[must_use]
    pub fn lights(&self) -> &[Light] {
        &self.0.lights
    }

    /// Whether any of its materials [is physically based](crate::Material::is_physically_based), as glTF's are.
    #[must_use]
    pub fn is_physically_based(&self) -> bool {
        let mut meshes = self.models().0.into_iter().flat_map(|model| model.meshes());
        meshes.any(|mesh| mesh.material().is_physically_based())
    }

    /// The same instances with these lights.
    #[must_use]
    pub fn with_lights(self, lights: Vec<Light>) -> Self {
        let instances = Arc::try_unwrap(self.0)
            .map_or_else(|shared| shared.instances.clone(), |own| own.instances);
        Self(Arc::new(Shared { instances, lights, ..Shared::default() }))
    }

    /// The distinct models in order of first use, and for each instance the index of its model in
    /// that list.
    #[must_use]
    pub fn models(&self) -> (Vec<&Arc<Model>>, Vec<usize>) {
        distinct_models(self.instances())
    }

    /// For each instance, the id of its first object. The instance's other objects have the ids
    /// that follow.
    pub fn first_ids(&self) -> impl Iterator<Item = u32> + '_ {
        self.instances().iter().scan(1_u32, |next, instance| {
            Some(std::mem::replace(next, next.saturating_add(instance.object_count() as u32)))
        })
    }

    /// Every object of every instance, in order of id.
    pub fn objects(&self) -> impl Iterator<Item = Object<'_>> {
        let all = self.instances().iter().flat_map(|instance| {
            (0..instance.object_count()).map(move |index| {
                let own = instance.model.objects().get(index).filter(|name| !name.is_empty());
                (own.unwrap_or(&instance.name), instance)
            })
        });
        (1..=u32::MAX).zip(all).map(|(id, (name, instance))| Object { id, name, instance })
    }

    /// Whether there is nothing to draw.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.instances().iter().all(|instance| instance.model.meshes().is_empty())
    }

    /// The world-space position of every vertex of every instance.
    pub fn positions(&self) -> impl Iterator<Item = DVec3> + Clone + '_ {
        self.instances()
            .iter()
            .flat_map(|instance| instance.positions(instance.model.meshes().iter()))
    }

    /// The world-space points that a camera must have in view to show the assembly: the vertices of
    /// the meshes that are [visible](crate::Mesh::is_visible), or of all meshes if none is.
    ///
    /// If instancing repeats more than 2²⁶ vertices in all, a model with several instances is
    /// represented by the corners of its bounding box.
    pub fn framing_points(&self) -> impl Iterator<Item = DVec3> + Clone + '_ {
        let proxies = self
            .0
            .proxies
            .get_or_init(|| FramingProxy::for_groups(&group_by_model(self.instances())));
        let indices = self.models().1;
        self.instances()
            .iter()
            .zip(indices)
            .flat_map(|(instance, index)| proxies[index].points(instance))
    }

    /// The world-space bounding box of all vertices, or `None` if there are no vertices.
    #[must_use]
    pub fn bounds(&self) -> Option<Aabb> {
        *self.0.bounds.get_or_init(|| {
            let groups = group_by_model(self.instances());
            let boxes = groups.iter().filter_map(|group| extremes::bounds(group, |_| true));
            Aabb::around(boxes.flat_map(|aabb| [aabb.min, aabb.max]))
        })
    }

    /// The support point: the one of the [`positions`](Self::positions) that lies farthest along
    /// `direction`. The first call builds a spatial grid, so that later calls visit few vertices.
    #[must_use]
    pub fn farthest(&self, direction: DVec3) -> Option<DVec3> {
        let (grids, indices) = self.0.grids.get_or_init(|| {
            let (models, indices) = self.models();
            (
                models.into_iter().map(|model| VertexGrid::new(model.meshes().iter())).collect(),
                indices,
            )
        });
        let own = indices.iter().map(|&index| &grids[index]);
        extremes::farthest(self.instances().iter().zip(own), direction)
    }
}
