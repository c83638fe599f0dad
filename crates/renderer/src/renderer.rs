//! A device, and the passes that draw with it.

use std::sync::Arc;

use clipspace_gpu::{guarded, lacks_msaa, open_device_async, wait};
use clipspace_model::{Assembly, Model};
use convention::{Camera, Rect, Size};

use crate::{
    Error, Scene, Selection, Settings,
    finish::{Compose, FinishPass},
    pass::{ScenePass, Shot},
    pipelines::Output,
    quirks::Quirks,
    tiles::Reader,
};

/// Where [`Renderer::draw`] puts its picture: by default, all of a texture.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Target {
    /// A colour attachment with one sample.
    pub view: wgpu::TextureView,
    /// The view's format. sRGB and float formats are given light, and all others sRGB levels.
    pub format: wgpu::TextureFormat,
    /// The part to fill, from the top left.
    pub viewport: Rect,
}

impl From<wgpu::TextureView> for Target {
    fn from(view: wgpu::TextureView) -> Self {
        let texture = view.texture();
        let viewport = Rect::new(0, 0, texture.width(), texture.height());
        Self { format: texture.format(), viewport, view }
    }
}

/// Draws [`Scene`]s on one device.
///
/// A [`Camera`] may be in any convention, and gives the same picture in all of them. Its depth
/// direction is really what is drawn with, so forward depth shows its z-fighting.
#[derive(Debug)]
pub struct Renderer {
    pub(crate) device: wgpu::Device,
    /// [`wgpu::Device::queue`] works only while someone holds the queue.
    queue: wgpu::Queue,
    pub(crate) scene_pass: ScenePass,
    pub(crate) finish_pass: FinishPass,
    pub(crate) reader: Reader,
}

impl Renderer {
    /// A renderer on the best adapter of a selection that works.
    ///
    /// # Errors
    /// If there is no adapter, or none that can be used.
    pub fn open(selection: &Selection) -> Result<Self, Error> {
        wait(Self::open_async(selection))
    }

    /// The async form of [`open`](Self::open).
    ///
    /// # Errors
    /// As that.
    pub async fn open_async(selection: &Selection) -> Result<Self, Error> {
        selection.first_async(Self::new_async).await
    }

    /// A renderer with a device of its own, which has all of the adapter's limits.
    ///
    /// On GL the devices of one `wgpu::Instance` share a context, and dropping one breaks the rest.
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
    /// As that.
    pub async fn new_async(adapter: &wgpu::Adapter) -> Result<Self, Error> {
        let (device, queue) = open_device_async(adapter, Quirks::features(adapter)).await?;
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
            let scene_pass = ScenePass::new(device, Quirks::of(adapter));
            let (finish_pass, reader) = (FinishPass::new(device), Reader::default());
            Ok(Self {
                device: device.clone(),
                queue: queue.clone(),
                scene_pass,
                finish_pass,
                reader,
            })
        })
    }

    /// The device, which also knows its adapter.
    #[must_use]
    pub const fn device(&self) -> &wgpu::Device {
        &self.device
    }

    /// The device's queue.
    #[must_use]
    pub const fn queue(&self) -> &wgpu::Queue {
        &self.queue
    }

    /// Puts a model on the GPU. A mesh that is larger than the device's buffers is split, and a
    /// picture that is larger than its textures is scaled down.
    ///
    /// # Errors
    /// If the device fails.
    pub fn upload(&self, model: impl Into<Arc<Model>>) -> Result<Scene, Error> {
        self.upload_assembly(model.into().into())
    }

    /// The same for several models, each once however many instances it has.
    ///
    /// # Errors
    /// If the device fails.
    pub fn upload_assembly(&self, assembly: Assembly) -> Result<Scene, Error> {
        guarded(&self.device, || Ok(Scene::new(&self.device, assembly)))
    }

    /// Records a picture into your encoder and your texture. What is there already shows through
    /// a transparent background.
    ///
    /// # Errors
    /// If the viewport is empty or not within the target, a setting is out of range, or the device
    /// fails. wgpu reports a target that it cannot draw into when the encoder is finished.
    pub fn draw(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        target: &Target,
        scene: &Scene,
        camera: &Camera,
        settings: &Settings,
    ) -> Result<(), Error> {
        let output = self.scene_pass.output_for(settings);
        self.check(settings, output)?;
        let (area, texture) = (target.viewport, target.view.texture());
        let fits = |start: i32, length: u32, limit: u32| {
            start >= 0 && i64::from(start) + i64::from(length) <= limit.into()
        };
        if !fits(area.x, area.width, texture.width())
            || !fits(area.y, area.height, texture.height())
        {
            return Err(Error::Viewport(area));
        }
        let shot =
            Shot { scene, camera: *camera, size: Size::new(area.width, area.height)?, settings };
        guarded(&self.device.clone(), || {
            let drawn = self.scene_pass.record(&self.device, encoder, shot, output);
            self.finish_pass.record(&self.device, encoder, &drawn, settings, target, Compose::Over);
            Ok(())
        })
    }

    /// Refuses settings that are out of range, or that this device cannot draw.
    pub(crate) fn check(&self, settings: &Settings, output: Output) -> Result<(), Error> {
        settings.check()?;
        if output.samples() > 1 && lacks_msaa(&self.device) {
            let reason = "it has no MSAA; draw with one sample a pixel".to_owned();
            let adapter = self.device.adapter_info().name;
            return Err(clipspace_gpu::Error::UnusableAdapter { adapter, reason }.into());
        }
        Ok(())
    }
}
