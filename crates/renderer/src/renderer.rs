//! The renderer: opens a device, uploads resources to it, and draws into the caller's attachments.

use std::{collections::HashMap, ops::Range, sync::Arc};

use clipspace_gpu::{Selection, guarded, open_device_async, wait};
use clipspace_model::{Assembly, Material, Model};
use convention::{Camera, Size};

use crate::{
    error::Error,
    passes::{Attachments, Frame, PassContext, record_outputs, record_sample},
    plan::{Destination, Plan},
    quirks::{self, Quirks},
    resources::{MaterialHandle, MaterialUploader, ModelHandle, TextureCache, upload_models},
    scene::{Instance, Scene},
    settings::Settings,
    staging::StagingBuffers,
    target::Target,
    view::PreparedView,
};

/// Draws [`Scene`]s on one device.
///
/// A [`Camera`] may be in any convention, and gives the same picture in all of them. Only its depth
/// direction is kept for the depth buffer, so a camera with forward depth shows the z-fighting that it would have
/// in your own program.
#[derive(Debug)]
pub struct Renderer {
    /// [`wgpu::Device::queue`] works only while someone holds the queue.
    queue: wgpu::Queue,
    textures: TextureCache,
    pub(crate) passes: PassContext,
    pub(crate) staging: StagingBuffers,
}

impl Renderer {
    /// A renderer on the first adapter of a selection that gives a working device, with hardware first.
    ///
    /// # Errors
    /// If there is no adapter, or none that can be used.
    pub fn open(selection: &Selection) -> Result<Self, Error> {
        wait(Self::open_async(selection))
    }

    /// The async form of [`open`](Self::open).
    ///
    /// # Errors
    /// The same errors as [`open`](Self::open).
    pub async fn open_async(selection: &Selection) -> Result<Self, Error> {
        selection.first_async(Self::new_async).await
    }

    /// A renderer with a device of its own, which has all of the adapter's limits.
    ///
    /// On GL all devices of one `wgpu::Instance` share a context, and dropping one breaks the others.
    /// For a second renderer, ask a [`Selection`] for its adapters again.
    ///
    /// # Errors
    /// If the adapter gives no device.
    pub fn new(adapter: &wgpu::Adapter) -> Result<Self, Error> {
        wait(Self::new_async(adapter))
    }

    /// The async form of [`new`](Self::new).
    ///
    /// # Errors
    /// The same errors as [`new`](Self::new).
    pub async fn new_async(adapter: &wgpu::Adapter) -> Result<Self, Error> {
        let (device, queue) =
            open_device_async(adapter, quirks::optional_features(adapter)).await?;
        Self::with_device(adapter, &device, &queue)
    }

    /// A renderer on your own device, which `adapter` gave. It needs no optional feature, and
    /// leaves the device's error handlers as they are.
    ///
    /// # Errors
    /// If the device fails.
    pub fn with_device(
        adapter: &wgpu::Adapter,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
    ) -> Result<Self, Error> {
        guarded(device, || {
            Ok(Self {
                queue: queue.clone(),
                textures: TextureCache::default(),
                passes: PassContext::new(device, Quirks::of(adapter)),
                staging: StagingBuffers::default(),
            })
        })
    }

    /// The device, which also knows its adapter.
    #[must_use]
    pub const fn device(&self) -> &wgpu::Device {
        &self.passes.device
    }

    /// The device's queue.
    #[must_use]
    pub const fn queue(&self) -> &wgpu::Queue {
        &self.queue
    }

    /// Uploads a model's meshes, materials and textures, for any number of [`Instance`]s. A mesh that is
    /// larger than the device's buffers is split, and an image that is larger than its textures is scaled
    /// down. An image that an earlier upload shares through its `Arc` is not uploaded again.
    ///
    /// # Errors
    /// If the device fails.
    pub fn upload_model(&self, model: impl Into<Arc<Model>>) -> Result<ModelHandle, Error> {
        let assembly = Assembly::from(model.into());
        guarded(self.device(), || {
            Ok(upload_models(self.device(), &self.textures, &assembly).remove(0))
        })
    }

    /// Uploads a material and its textures, for [`Instance::material`].
    ///
    /// # Errors
    /// If the device fails.
    pub fn upload_material(&self, material: &Material) -> Result<MaterialHandle, Error> {
        guarded(self.device(), || {
            Ok(MaterialUploader::new(self.device(), &self.textures).upload(material))
        })
    }

    /// Uploads a model, and returns a scene with one instance of it.
    ///
    /// # Errors
    /// If the device fails.
    pub fn upload(&self, model: impl Into<Arc<Model>>) -> Result<Scene, Error> {
        self.upload_assembly(model.into().into())
    }

    /// Uploads each model of an assembly once, and returns a scene with the assembly's instances.
    ///
    /// # Errors
    /// If the device fails.
    pub fn upload_assembly(&self, assembly: Assembly) -> Result<Scene, Error> {
        guarded(self.device(), || {
            let models = upload_models(self.device(), &self.textures, &assembly);
            Ok(Scene::from_assembly(assembly, &models))
        })
    }

    /// Like [`upload_assembly`](Self::upload_assembly), for another [pose](clipspace_model::Animator::pose) of
    /// the scene `earlier`. Only the models that `earlier` lacks are uploaded, such as those that a skin deforms.
    ///
    /// # Errors
    /// If the device fails.
    pub fn upload_pose(&self, assembly: Assembly, earlier: &Scene) -> Result<Scene, Error> {
        let by_address = |handle: &ModelHandle| (Arc::as_ptr(handle.source()), handle.clone());
        let mut handles: HashMap<_, _> =
            earlier.iter().map(|(_, instance)| by_address(instance.model())).collect();
        let is_new =
            |one: &&clipspace_model::Instance| !handles.contains_key(&Arc::as_ptr(&one.model));
        let new: Assembly = assembly.instances().iter().filter(is_new).cloned().collect();
        if !new.instances().is_empty() {
            let upload = || Ok::<_, Error>(upload_models(self.device(), &self.textures, &new));
            handles.extend(guarded(self.device(), upload)?.iter().map(by_address));
        }
        let handle = |model| handles[&Arc::as_ptr(model)].clone();
        let models = Vec::from_iter(assembly.models().0.into_iter().map(handle));
        Ok(Scene::from_assembly(assembly, &models))
    }

    /// Records the passes of a frame into your encoder and your attachments. What the target holds already
    /// shows through a transparent background. To mix in geometry of your own, see [`Target::with_depth`].
    ///
    /// # Errors
    /// If the viewport is empty or not within the target, the depth attachment does not match it, a setting
    /// is out of range, the scene has a handle of another device, or the device fails. wgpu reports a
    /// target that it cannot draw into when the encoder is finished.
    pub fn draw(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        target: &Target,
        scene: &Scene,
        camera: &Camera,
        settings: &Settings,
    ) -> Result<(), Error> {
        let all = |count| (0..count, Attachments::default());
        self.draw_samples(encoder, target, scene, camera, settings, all)
    }

    /// `sample_range` is given the picture's number of samples. It returns those to draw now, and the attachments that
    /// hold the earlier ones.
    pub(crate) fn draw_samples(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        target: &Target,
        scene: &Scene,
        camera: &Camera,
        settings: &Settings,
        sample_range: impl FnOnce(u32) -> (Range<u32>, Attachments),
    ) -> Result<(), Error> {
        target.check()?;
        let plan = self.plan(scene, camera, settings, Destination::Target(target))?;
        let size = Size::new(target.viewport.width, target.viewport.height)?;
        guarded(&self.device().clone(), || {
            let view = &PreparedView::new(&mut self.passes, scene, camera, settings, plan)?;
            let frame = &Frame { target: Some(target), ..Frame::new(view, size) };
            let (samples, mut attachments) = sample_range(plan.samples);
            for index in samples {
                record_sample(&mut self.passes, encoder, frame, index, &mut attachments)?;
            }
            record_outputs(&mut self.passes, encoder, frame, &mut attachments);
            Ok(())
        })
    }

    /// The passes of a frame, or why this device cannot draw it.
    pub(crate) fn plan(
        &self,
        scene: &Scene,
        camera: &Camera,
        settings: &Settings,
        destination: Destination<'_>,
    ) -> Result<Plan, Error> {
        let is_foreign = |instance: &Instance| {
            let material = instance.material.as_ref().map(|material| &material.0.device);
            material
                .into_iter()
                .chain([&instance.model().0.device])
                .any(|device| device != self.device())
        };
        if scene.visible().any(|(_, instance)| is_foreign(instance)) {
            return Err(Error::ForeignHandle);
        }
        let plan = Plan::new(scene, camera, settings, destination, self.passes.quirks)?;
        quirks::check_sample_count(self.device(), plan.color.map_or(1, |pass| pass.samples))?;
        Ok(plan)
    }
}
