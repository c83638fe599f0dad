//! The last pass: the drawn scene, over its background, into a target of any format.

use std::collections::HashMap;

use clipspace_gpu::{bind_group, shader_module, texture_descriptor};
use wgpu::{TextureFormat, TextureUsages};

use crate::{
    Mode, Settings, Target,
    attachments::Attachments,
    pipelines::{PICTURE_FORMAT, UNIFORM, layout, pipeline_layout, texture, uniform_buffer},
    texture::Coding,
};

/// What becomes of the target's pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Compose {
    /// They are replaced, with straight alpha as picture files have it.
    Replace,
    /// They show through where the background is transparent.
    Over,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Key {
    format: TextureFormat,
    compose: Compose,
    is_depth: bool,
}

#[derive(Debug)]
pub(crate) struct FinishPass {
    layout: wgpu::BindGroupLayout,
    module: wgpu::ShaderModule,
    nearest: wgpu::Sampler,
    pipelines: HashMap<Key, wgpu::RenderPipeline>,
}

impl FinishPass {
    pub fn new(device: &wgpu::Device) -> Self {
        let sampler = wgpu::BindingType::Sampler(wgpu::SamplerBindingType::NonFiltering);
        Self {
            layout: layout(device, &[UNIFORM, texture(false), sampler]),
            module: shader_module(device, "finish", clipspace_shaders::FINISH),
            nearest: device.create_sampler(&Default::default()),
            pipelines: HashMap::new(),
        }
    }

    /// Into a new texture, to be read back.
    pub fn picture(
        &mut self,
        device: &wgpu::Device,
        encoder: &mut wgpu::CommandEncoder,
        drawn: &Attachments,
        settings: &Settings,
    ) -> wgpu::Texture {
        let size = (drawn.depth.texture().width(), drawn.depth.texture().height());
        let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC;
        let texture =
            device.create_texture(&texture_descriptor("picture", size, PICTURE_FORMAT, usage));
        let target = &texture.create_view(&Default::default()).into();
        self.record(device, encoder, drawn, settings, target, Compose::Replace);
        texture
    }

    pub fn record(
        &mut self,
        device: &wgpu::Device,
        encoder: &mut wgpu::CommandEncoder,
        drawn: &Attachments,
        settings: &Settings,
        target: &Target,
        compose: Compose,
    ) {
        let key = Key { format: target.format, compose, is_depth: settings.mode == Mode::Depth };
        let pipeline = (self.pipelines.entry(key))
            .or_insert_with(|| build(device, &self.layout, &self.module, key));
        let background = Coding::Srgb.decode(settings.background);
        let background = uniform_buffer(device, &(background * background.w).with_w(background.w));
        let source = drawn.outputs[0].as_ref().unwrap_or(&drawn.depth);
        let resources = [
            background.as_entire_binding(),
            wgpu::BindingResource::TextureView(source),
            wgpu::BindingResource::Sampler(&self.nearest),
        ];

        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("finish"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &target.view,
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store },
            })],
            ..Default::default()
        });
        let area = target.viewport;
        pass.set_viewport(
            area.x as f32,
            area.y as f32,
            area.width as f32,
            area.height as f32,
            0.0,
            1.0,
        );
        pass.set_scissor_rect(area.x as u32, area.y as u32, area.width, area.height);
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &bind_group(device, &self.layout, resources), &[]);
        pass.draw(0..3, 0..1);
    }
}

fn build(
    device: &wgpu::Device,
    layout: &wgpu::BindGroupLayout,
    module: &wgpu::ShaderModule,
    Key { format, compose, is_depth }: Key,
) -> wgpu::RenderPipeline {
    use TextureFormat::{Rg11b10Ufloat, Rgba16Float, Rgba32Float};

    let holds_light =
        format.has_srgb_suffix() || matches!(format, Rgba16Float | Rgba32Float | Rg11b10Ufloat);
    let constants = [("IS_DEPTH", is_depth.into()), ("ENCODES", (!holds_light).into())];
    let options = wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() };
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some("finish"),
        layout: Some(&pipeline_layout(device, &[Some(layout)])),
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: options.clone(),
            buffers: &[],
        },
        primitive: wgpu::PrimitiveState::default(),
        depth_stencil: None,
        multisample: wgpu::MultisampleState::default(),
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: options,
            targets: &[Some(wgpu::ColorTargetState {
                blend: (compose == Compose::Over).then_some(wgpu::BlendState::ALPHA_BLENDING),
                ..format.into()
            })],
        }),
        multiview_mask: None,
        cache: None,
    })
}
