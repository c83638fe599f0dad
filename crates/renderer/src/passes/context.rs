//! What every pass is given.

use std::sync::Arc;

use clipspace_gpu::texture_descriptor;
use clipspace_model::Environment;
use convention::{Projection, Size};
use wgpu::{AddressMode, FilterMode, util::DeviceExt};

use super::{
    attachments::AttachmentCache, fullscreen::FullscreenPipelines, pipelines::MeshPipelines,
    prefilter::prefilter,
};
use crate::{
    error::Error,
    layouts::Layouts,
    light::Sample,
    quirks::Quirks,
    resources::{GpuEnvironment, Samplers},
    target::Target,
    view::PreparedView,
};

/// One frame of a prepared view: the whole picture, or one tile of a picture that is too large.
#[derive(Clone, Copy)]
pub(crate) struct Frame<'a> {
    pub view: &'a PreparedView<'a>,
    /// Of this tile, in wgpu's convention.
    pub projection: Projection,
    pub size: Size,
    /// The same for the whole picture.
    pub whole_projection: Projection,
    pub whole_size: Size,
    pub sample: Sample,
    /// `None` if the frame is read back.
    pub target: Option<&'a Target>,
}

impl<'a> Frame<'a> {
    /// A whole picture that is read back.
    pub const fn new(view: &'a PreparedView<'a>, size: Size) -> Self {
        let (projection, sample) =
            (view.camera.projection, Sample { index: 0, count: view.plan.samples });
        Self {
            view,
            projection,
            size,
            whole_projection: projection,
            whole_size: size,
            sample,
            target: None,
        }
    }

    /// This frame with the jitter of one of its samples.
    pub(super) fn for_sample(&self, index: u32) -> Result<Self, Error> {
        let mut frame = Self { sample: Sample { index, ..self.sample }, ..*self };
        if self.view.plan.jitters {
            let pixels = (frame.sample.point() - 0.5).as_dvec2();
            frame.projection = self.projection.jittered(pixels, self.size)?;
            frame.whole_projection = self.whole_projection.jittered(pixels, self.whole_size)?;
        }
        Ok(frame)
    }
}

/// What the passes keep from one frame to the next.
#[derive(Debug)]
pub(crate) struct PassContext {
    pub device: wgpu::Device,
    pub quirks: Quirks,
    pub(super) layouts: Layouts,
    pub(super) mesh_pipelines: MeshPipelines,
    pub(super) fullscreen_pipelines: FullscreenPipelines,
    pub(super) samplers: Samplers,
    pub(super) nearest: wgpu::Sampler,
    /// Trilinear, and clamped to the edge.
    pub(super) linear: wgpu::Sampler,
    /// Trilinear, and repeating in u, for an equirectangular image.
    pub(super) panorama: wgpu::Sampler,
    pub(super) attachments: AttachmentCache,
    /// The colour map of `Mode::LinearDepth`.
    pub(super) viridis: wgpu::TextureView,
    /// The integrals of the BRDFs, once physically based shading has needed them.
    pub(super) dfg: Option<wgpu::TextureView>,
    /// The latest environments, with the most recently used last.
    environments: Vec<Arc<GpuEnvironment>>,
}

impl PassContext {
    pub fn new(device: &wgpu::Device, quirks: Quirks) -> Self {
        let trilinear = |address_mode_u| {
            device.create_sampler(&wgpu::SamplerDescriptor {
                address_mode_u,
                mag_filter: FilterMode::Linear,
                min_filter: FilterMode::Linear,
                mipmap_filter: wgpu::MipmapFilterMode::Linear,
                ..Default::default()
            })
        };
        Self {
            device: device.clone(),
            quirks,
            layouts: Layouts::new(device),
            mesh_pipelines: MeshPipelines::default(),
            fullscreen_pipelines: FullscreenPipelines::default(),
            samplers: Samplers::default(),
            nearest: device.create_sampler(&Default::default()),
            linear: trilinear(AddressMode::ClampToEdge),
            panorama: trilinear(AddressMode::Repeat),
            attachments: AttachmentCache::new(device),
            viridis: viridis(device),
            dfg: None,
            environments: Vec::new(),
        }
    }

    /// An environment on the GPU. It is uploaded and prefiltered unless it was used lately.
    pub fn environment(&mut self, source: Environment) -> Result<Arc<GpuEnvironment>, Error> {
        const KEPT: usize = 4;

        let environment = match self.environments.iter().position(|known| known.source == source) {
            Some(index) => self.environments.remove(index),
            None => {
                let (device, format) = (self.device.clone(), self.quirks.linear_color_format);
                Arc::new(GpuEnvironment::new(&device, source, format, |image, light_width| {
                    prefilter(self, image, light_width)
                })?)
            }
        };
        self.environments.drain(..self.environments.len().saturating_sub(KEPT - 1));
        self.environments.push(environment.clone());
        Ok(environment)
    }
}

/// 256 texels, from yellow to violet.
fn viridis(device: &wgpu::Device) -> wgpu::TextureView {
    let colors = (0..256).rev().map(|step| colorous::VIRIDIS.eval_rational(step, 256));
    let texels: Vec<u8> = colors.flat_map(|color| [color.r, color.g, color.b, 255]).collect();
    let (format, usage) = (wgpu::TextureFormat::Rgba8Unorm, wgpu::TextureUsages::TEXTURE_BINDING);
    let descriptor = texture_descriptor("viridis", (256, 1), format, usage);
    let texture =
        device.create_texture_with_data(&device.queue(), &descriptor, Default::default(), &texels);
    texture.create_view(&Default::default())
}
