//! Draws a texture over a background colour with output.wesl, for the passes that copy, average or encode one.

use bytemuck::{Pod, Zeroable};
use clipspace_shaders::{FullscreenVariant, OutputEncoding, OutputSource, OutputVariant};
use convention::Convention;
use glam::Vec4;

use super::{
    context::PassContext,
    fullscreen::{Blend, FullscreenDraw},
};
use crate::{encoding::premultiplied_linear, layouts::Group, target::Target};

pub(super) struct Composite<'a> {
    pub label: &'static str,
    pub variant: OutputVariant,
    pub texture: &'a wgpu::TextureView,
    /// sRGB-encoded, with straight alpha.
    pub background: [u8; 4],
    pub target: &'a Target,
    pub blend: Blend,
    /// Limits it to where the target's depth attachment holds the far plane of this convention.
    pub only_at_far_plane: Option<Convention>,
}

/// `Parameters` in output.wesl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Parameters {
    background: Vec4,
    depth: f32,
    padding: [f32; 3],
}

impl<'a> Composite<'a> {
    /// Copies linear, premultiplied colour as it is.
    pub const fn copy(
        label: &'static str,
        texture: &'a wgpu::TextureView,
        target: &'a Target,
    ) -> Self {
        let (source, encoding) = (OutputSource::Color, OutputEncoding::Radiance);
        Self {
            label,
            variant: OutputVariant { source, tone_map: false, encoding },
            texture,
            background: [0; 4],
            target,
            blend: Blend::Replace,
            only_at_far_plane: None,
        }
    }

    pub fn record(&self, context: &mut PassContext, encoder: &mut wgpu::CommandEncoder) {
        let &Self { label, variant, texture, target, blend, only_at_far_plane, .. } = self;
        let parameters = Parameters {
            background: premultiplied_linear(self.background),
            depth: only_at_far_plane.map_or(0.0, Convention::depth_clear),
            padding: [0.0; 3],
        };
        let group =
            context.layouts.bind_texture(Group::Output, parameters, texture, &context.nearest);
        let (shader, bind_groups) = (FullscreenVariant::Output(variant), &[&group]);
        FullscreenDraw { label, shader, bind_groups, target, blend, only_at_far_plane }
            .record(context, encoder);
    }
}
