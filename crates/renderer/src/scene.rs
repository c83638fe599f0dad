//! A scene: a mutable list of instances of uploaded models.

use std::{
    collections::BTreeMap,
    sync::{Arc, OnceLock},
};

use clipspace_model::{Assembly, Model};
use glam::DAffine3;

use crate::resources::{GpuMaterial, GpuMesh, MaterialHandle, ModelHandle};

/// An uploaded model in one place. It costs no GPU memory but its transform.
#[derive(Clone, Debug, derive_setters::Setters)]
#[setters(prefix = "with_")]
#[non_exhaustive]
pub struct Instance {
    #[setters(skip)]
    model: ModelHandle,
    /// From the model's coordinates to the world. One that mirrors leaves front faces in front.
    pub transform: DAffine3,
    /// Whether it is drawn.
    pub visible: bool,
    /// A material that replaces those of all the model's meshes.
    #[setters(into)]
    pub material: Option<MaterialHandle>,
}

impl Instance {
    /// A visible instance with the identity transform and the model's own materials.
    #[must_use]
    pub fn new(model: &ModelHandle) -> Self {
        Self { model: model.clone(), transform: DAffine3::IDENTITY, visible: true, material: None }
    }

    /// The model that it places.
    #[must_use]
    pub const fn model(&self) -> &ModelHandle {
        &self.model
    }

    /// What one of its model's meshes is drawn with.
    pub(crate) fn material_of<'a>(&'a self, mesh: &'a GpuMesh) -> &'a GpuMaterial {
        &self.material.as_ref().unwrap_or(&mesh.material).0
    }

    /// The same instance of the model in main memory.
    pub(crate) fn source(&self) -> clipspace_model::Instance {
        clipspace_model::Instance::new(self.model.source().clone()).with_transform(self.transform)
    }
}

/// Names an instance within its scene. A scene never uses one twice, even after a removal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct InstanceId(u64);

impl InstanceId {
    /// The instance's value in [`Images::ids`](crate::Images::ids), which does not change when other
    /// instances are hidden or removed. If its model has several [objects](Model::objects), this is the
    /// first one's, and the others follow.
    #[must_use]
    pub fn object_id(self) -> u32 {
        u32::try_from(self.0 + 1).unwrap_or(u32::MAX)
    }
}

/// The instances that are drawn together. Adding, moving, hiding or removing one uploads no mesh and no
/// texture: each frame uploads only the transforms of the instances in view.
///
/// ```no_run
/// use clipspace_model::glam::{DAffine3, DVec3};
/// use clipspace_renderer::{Instance, Renderer, Scene, Selection};
///
/// let renderer = Renderer::open(&Selection::from_env()?)?;
/// let tree = renderer.upload_model(clipspace_model::Loader::new().load("tree.obj")?.model)?;
///
/// let mut scene = Scene::new();
/// let first = scene.add(Instance::new(&tree));
/// scene.add(Instance::new(&tree).with_transform(DAffine3::from_translation(DVec3::X)));
/// if let Some(instance) = scene.get_mut(first) {
///     instance.visible = false;
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Scene {
    instances: BTreeMap<InstanceId, Instance>,
    /// How many object ids have been given out.
    object_count: u64,
    /// What `visible_assembly` returns, until the instances change.
    visible: OnceLock<Assembly>,
    /// What `assembly` returns.
    uploaded: Assembly,
    /// What the deprecated `model` returns.
    first_uploaded: Arc<Model>,
}

impl Scene {
    /// An empty scene.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// The instances of an assembly, whose [models](Assembly::models) have these handles.
    pub(crate) fn from_assembly(assembly: Assembly, models: &[ModelHandle]) -> Self {
        let mut scene = Self::new();
        for (instance, model) in assembly.instances().iter().zip(assembly.models().1) {
            scene.add(Instance::new(&models[model]).with_transform(instance.transform));
        }
        let first_uploaded = models.first().map(ModelHandle::source).cloned().unwrap_or_default();
        Self { visible: assembly.clone().into(), uploaded: assembly, first_uploaded, ..scene }
    }

    /// Adds an instance after all the others.
    pub fn add(&mut self, instance: Instance) -> InstanceId {
        let id = InstanceId(self.object_count);
        self.object_count += instance.model.source().objects().len().max(1) as u64;
        self.instances_mut().insert(id, instance);
        id
    }

    /// Removes an instance; `None` if it is not there.
    pub fn remove(&mut self, id: InstanceId) -> Option<Instance> {
        self.instances_mut().remove(&id)
    }

    /// An instance; `None` if it has been removed.
    #[must_use]
    pub fn get(&self, id: InstanceId) -> Option<&Instance> {
        self.instances.get(&id)
    }

    /// An instance to change; `None` if it has been removed. To give it another model, remove it and add a new
    /// one, which reserves ids for that model's objects.
    pub fn get_mut(&mut self, id: InstanceId) -> Option<&mut Instance> {
        self.instances_mut().get_mut(&id)
    }

    /// Every instance, hidden ones too, in the order in which they were added.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (InstanceId, &Instance)> {
        self.instances.iter().map(|(&id, instance)| (id, instance))
    }

    /// Every instance to change, in the order in which they were added.
    pub fn iter_mut(&mut self) -> impl ExactSizeIterator<Item = (InstanceId, &mut Instance)> {
        self.instances_mut().iter_mut().map(|(&id, instance)| (id, instance))
    }

    /// The models of the visible instances, where they stand now. [`Framing`](crate::Framing) can aim a
    /// camera at it.
    #[must_use]
    pub fn visible_assembly(&self) -> &Assembly {
        self.visible.get_or_init(|| self.visible().map(|(_, instance)| instance.source()).collect())
    }

    /// The assembly that [`Renderer::upload_assembly`](crate::Renderer::upload_assembly) made this scene
    /// from, which names its objects. Later changes to the scene do not show in it, and for a scene from
    /// [`new`](Self::new) it is empty.
    #[must_use]
    pub const fn assembly(&self) -> &Assembly {
        &self.uploaded
    }

    /// The first model of [`assembly`](Self::assembly).
    #[deprecated(note = "a scene can have many models: use `assembly` or `iter`")]
    #[must_use]
    pub const fn model(&self) -> &Arc<Model> {
        &self.first_uploaded
    }

    /// The visible instance that has this object id, and the object's index in its model.
    pub(crate) fn find_object(&self, object_id: u32) -> Option<(&Instance, u32)> {
        let position = u64::from(object_id.checked_sub(1)?);
        let (id, instance) = self.instances.range(..=InstanceId(position)).next_back()?;
        let (index, count) = (position - id.0, instance.model.source().objects().len().max(1));
        (instance.visible && index < count as u64).then_some((instance, index as u32))
    }

    pub(crate) fn visible(&self) -> impl Iterator<Item = (InstanceId, &Instance)> {
        self.iter().filter(|(_, instance)| instance.visible)
    }

    fn instances_mut(&mut self) -> &mut BTreeMap<InstanceId, Instance> {
        self.visible.take();
        &mut self.instances
    }
}
