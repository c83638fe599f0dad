//! Draws one triangle over a target's viewport, for every pass that draws no mesh.

use std::collections::HashMap;

use clipspace_gpu::shader_module;
use clipspace_shaders::{FullscreenVariant, Shader};
use convention::{Convention, DepthDirection};
use wgpu::{
    BlendComponent, BlendFactor, BlendState, CompareFunction, LoadOp, Operations, StoreOp,
    TextureFormat,
};

use super::{
    attachments::{depth_attachment, set_viewport},
    context::PassContext,
};
use crate::{
    layouts::{Group, Layouts},
    target::Target,
};

/// How a draw's colour is combined with what its target holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Blend {
    Replace,
    /// Over it, with straight alpha.
    Over,
    /// Over it, with premultiplied alpha.
    PremultipliedOver,
    /// Under it, with premultiplied alpha.
    Under,
    /// A weighted mean, in which the draw has this weight.
    Mean(f64),
}

impl Blend {
    fn state(self) -> Option<BlendState> {
        let both = |src_factor, dst_factor| {
            let component = BlendComponent { src_factor, dst_factor, ..BlendComponent::REPLACE };
            Some(BlendState { color: component, alpha: component })
        };
        match self {
            Self::Replace => None,
            Self::Over => Some(BlendState::ALPHA_BLENDING),
            Self::PremultipliedOver => Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING),
            Self::Under => both(BlendFactor::OneMinusDstAlpha, BlendFactor::One),
            Self::Mean(_) => both(BlendFactor::Constant, BlendFactor::OneMinusConstant),
        }
    }
}

pub(super) struct FullscreenDraw<'a> {
    pub label: &'static str,
    pub shader: FullscreenVariant,
    pub bind_groups: &'a [&'a wgpu::BindGroup],
    pub target: &'a Target,
    pub blend: Blend,
    /// Limits it to where the target's depth attachment holds the far plane of this convention.
    pub only_at_far_plane: Option<Convention>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct PipelineKey {
    shader: FullscreenVariant,
    format: TextureFormat,
    samples: u32,
    blend: Option<BlendState>,
    depth_test: Option<(TextureFormat, DepthDirection)>,
}

#[derive(Debug, Default)]
pub(super) struct FullscreenPipelines(HashMap<PipelineKey, wgpu::RenderPipeline>);

impl<'a> FullscreenDraw<'a> {
    /// A draw that replaces all of its target's viewport.
    pub const fn new(
        label: &'static str,
        shader: FullscreenVariant,
        bind_groups: &'a [&'a wgpu::BindGroup],
        target: &'a Target,
    ) -> Self {
        Self { label, shader, bind_groups, target, blend: Blend::Replace, only_at_far_plane: None }
    }

    pub fn record(&self, context: &mut PassContext, encoder: &mut wgpu::CommandEncoder) {
        let PassContext { device, layouts, fullscreen_pipelines, .. } = context;
        let target = self.target;
        let depth = target.depth.as_ref().zip(self.only_at_far_plane);
        let key = PipelineKey {
            shader: self.shader,
            format: target.format,
            samples: target.view.texture().sample_count(),
            blend: self.blend.state(),
            depth_test: depth
                .map(|(view, convention)| (view.texture().format(), convention.depth_direction())),
        };
        let pipeline =
            fullscreen_pipelines.0.entry(key).or_insert_with(|| build(device, layouts, key));

        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some(self.label),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &target.view,
                depth_slice: None,
                resolve_target: None,
                ops: load_and_store(),
            })],
            depth_stencil_attachment: depth
                .map(|(view, _)| depth_attachment(view, load_and_store())),
            ..Default::default()
        });
        set_viewport(&mut pass, target.viewport);
        pass.set_pipeline(pipeline);
        if let Blend::Mean(weight) = self.blend {
            pass.set_blend_constant(wgpu::Color { r: weight, g: weight, b: weight, a: weight });
        }
        for (index, &group) in (0..).zip(self.bind_groups) {
            pass.set_bind_group(index, group, &[]);
        }
        pass.draw(0..3, 0..1);
    }
}

const fn load_and_store<V>() -> Operations<V> {
    Operations { load: LoadOp::Load, store: StoreOp::Store }
}

const fn groups(shader: FullscreenVariant) -> &'static [Group] {
    match shader {
        FullscreenVariant::Output(_) => &[Group::Output],
        FullscreenVariant::Backdrop(_) => {
            &[Group::Image, Group::Empty, Group::Empty, Group::Lighting]
        }
        FullscreenVariant::Downsample => &[Group::ImageArray],
        FullscreenVariant::CubeFromImage => &[Group::Image],
        FullscreenVariant::ConvolveCube => &[Group::Cube, Group::Uniform],
    }
}

fn build(device: &wgpu::Device, layouts: &Layouts, key: PipelineKey) -> wgpu::RenderPipeline {
    let PipelineKey { format, samples, blend, depth_test, .. } = key;
    let shader = Shader::from(key.shader);
    let module = &shader_module(device, shader.root, &shader.wgsl());
    layouts.pipeline(groups(key.shader), |layout| {
        device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(shader.root),
            layout: Some(layout),
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[],
            },
            primitive: wgpu::PrimitiveState::default(),
            depth_stencil: depth_test.map(|(format, direction)| wgpu::DepthStencilState {
                format,
                depth_write_enabled: Some(false),
                depth_compare: Some(match direction {
                    DepthDirection::Forward => CompareFunction::LessEqual,
                    DepthDirection::Reversed => CompareFunction::GreaterEqual,
                }),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: wgpu::MultisampleState { count: samples, ..Default::default() },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                targets: &[Some(wgpu::ColorTargetState { blend, ..format.into() })],
            }),
            multiview_mask: None,
            cache: None,
        })
    })
}
