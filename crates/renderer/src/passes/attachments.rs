//! The textures that passes draw into.

use std::collections::HashMap;

use clipspace_gpu::texture_descriptor;
use convention::{Rect, Size};
use wgpu::{TextureFormat, TextureUsages, TextureView};

use super::layers::{LayeredTexture, Layers};

/// What the passes of a frame have written so far. Each has one sample.
#[derive(Default)]
pub(crate) struct Attachments {
    /// The latest sample of the picture, linear and premultiplied.
    pub(super) linear_color: Option<TextureView>,
    /// The mean of the samples, if there are several.
    pub(super) mean_color: Option<TextureView>,
    /// The AOV pass's depth buffer.
    pub(super) depth: Option<TextureView>,
    /// sRGB-encoded with straight alpha, to be read back.
    pub picture: Option<TextureView>,
    pub radiance: Option<TextureView>,
    pub distance: Option<TextureView>,
    pub normal_and_id: Option<TextureView>,
}

impl Attachments {
    /// Attachments whose samples are averaged in this texture.
    pub fn with_mean(mean_color: TextureView) -> Self {
        Self { mean_color: Some(mean_color), ..Self::default() }
    }
}

/// The latest texture of each label, which the next frame can usually draw into again.
#[derive(Debug)]
pub(super) struct AttachmentCache {
    device: wgpu::Device,
    views: HashMap<&'static str, TextureView>,
    layered: HashMap<&'static str, LayeredTexture>,
}

impl AttachmentCache {
    pub fn new(device: &wgpu::Device) -> Self {
        Self { device: device.clone(), views: HashMap::new(), layered: HashMap::new() }
    }

    pub fn layers(&mut self, label: &'static str, layers: Layers) -> LayeredTexture {
        let old = self.layered.remove(label).filter(|old| old.layers == layers);
        let texture = old.unwrap_or_else(|| layers.create(&self.device, label));
        self.layered.insert(label, texture.clone());
        texture
    }

    pub fn get(
        &mut self,
        label: &'static str,
        size: Size,
        format: TextureFormat,
        samples: u32,
    ) -> TextureView {
        let size = (size.width(), size.height());
        let fits = |view: &TextureView| {
            let old = view.texture();
            ((old.width(), old.height()), old.format(), old.sample_count())
                == (size, format, samples)
        };
        // A texture that does not fit is dropped first, so that the two never need memory at once.
        let view = self.views.remove(label).filter(fits).unwrap_or_else(|| {
            // GL draws nothing into a multisampled texture that has any other usage, and cannot copy depth.
            let usage = match (samples, format.has_depth_aspect()) {
                (1, false) => TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_SRC,
                (1, true) => TextureUsages::TEXTURE_BINDING,
                _ => TextureUsages::empty(),
            };
            let descriptor =
                texture_descriptor(label, size, format, usage | TextureUsages::RENDER_ATTACHMENT);
            let descriptor = wgpu::TextureDescriptor { sample_count: samples, ..descriptor };
            self.device.create_texture(&descriptor).create_view(&Default::default())
        });
        self.views.insert(label, view.clone());
        view
    }
}

/// A depth attachment whose stencil, if it has one, is kept as it is.
pub(super) fn depth_attachment(
    view: &TextureView,
    depth_ops: wgpu::Operations<f32>,
) -> wgpu::RenderPassDepthStencilAttachment<'_> {
    let keep = wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store };
    let stencil_ops = view.texture().format().has_stencil_aspect().then_some(keep);
    wgpu::RenderPassDepthStencilAttachment { view, depth_ops: Some(depth_ops), stencil_ops }
}

/// Limits a render pass to a rectangle of its attachments.
pub(super) fn set_viewport(pass: &mut wgpu::RenderPass<'_>, Rect { x, y, width, height }: Rect) {
    pass.set_viewport(x as f32, y as f32, width as f32, height as f32, 0.0, 1.0);
    pass.set_scissor_rect(x as u32, y as u32, width, height);
}
