//! The textures that a pass draws into.

use clipspace_gpu::texture_descriptor;
use convention::{Convention, Size};
use wgpu::TextureUsages;

use crate::pipelines::{DEPTH_FORMAT, Output};

/// Only those with one sample can be bound or copied.
#[derive(Clone, Debug)]
pub(crate) struct Attachments {
    multisampled: Option<wgpu::TextureView>,
    /// Colour, distance and surface.
    pub outputs: [Option<wgpu::TextureView>; 3],
    pub depth: wgpu::TextureView,
}

impl Attachments {
    pub fn new(device: &wgpu::Device, size: Size, output: Output) -> Self {
        let texture = |label, format, sample_count, usage| {
            let usage = match sample_count {
                1 => TextureUsages::RENDER_ATTACHMENT | usage,
                _ => TextureUsages::RENDER_ATTACHMENT,
            };
            let descriptor =
                texture_descriptor(label, (size.width(), size.height()), format, usage);
            let descriptor = wgpu::TextureDescriptor { sample_count, ..descriptor };
            device.create_texture(&descriptor).create_view(&Default::default())
        };
        let (formats, samples) = (output.formats(), output.samples());
        let (bound, copied) = (TextureUsages::TEXTURE_BINDING, TextureUsages::COPY_SRC);
        Self {
            multisampled: formats[0]
                .filter(|_| samples > 1)
                .map(|format| texture("samples", format, samples, bound)),
            outputs: formats.map(|format| Some(texture("output", format?, 1, bound | copied))),
            depth: texture("depth", DEPTH_FORMAT, samples, bound),
        }
    }

    /// One of `count` passes, which between them draw one picture. The first output starts as `backdrop`,
    /// and the others as zero.
    pub fn begin<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        convention: Convention,
        backdrop: wgpu::Color,
        index: usize,
        count: usize,
    ) -> wgpu::RenderPass<'a> {
        fn load<V>(index: usize, clear: V) -> wgpu::LoadOp<V> {
            if index == 0 { wgpu::LoadOp::Clear(clear) } else { wgpu::LoadOp::Load }
        }

        let resolves = self.multisampled.is_some() && index + 1 == count;
        let store = if resolves { wgpu::StoreOp::Discard } else { wgpu::StoreOp::Store };
        let attachment = |(place, output)| {
            let clear = if place == 0 { backdrop } else { wgpu::Color::TRANSPARENT };
            Some(wgpu::RenderPassColorAttachment {
                view: self.multisampled.as_ref().unwrap_or(output),
                depth_slice: None,
                resolve_target: resolves.then_some(output),
                ops: wgpu::Operations { load: load(index, clear), store },
            })
        };
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("scene"),
            color_attachments: &Vec::from_iter(
                self.outputs.iter().flatten().enumerate().map(attachment),
            ),
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &self.depth,
                depth_ops: Some(wgpu::Operations {
                    load: load(index, convention.depth_clear()),
                    store,
                }),
                stencil_ops: None,
            }),
            ..Default::default()
        })
    }
}
