//! The bind group of the lighting, whose textures the passes of a sample fill one after another.

use wgpu::{BindingResource, Buffer, TextureFormat, TextureView};

use super::{
    context::{Frame, PassContext},
    layers::Layers,
};
use crate::{
    layouts::{Group, uniform_buffer},
    light::{LightingUniform, PreparedLighting},
};

/// The resources of [`Group::Lighting`]. Each is a placeholder until its pass has run.
pub(super) struct LightingBindings<'a> {
    pub lighting: &'a PreparedLighting,
    uniform: Buffer,
    shadow_sampler: wgpu::Sampler,
    pub directions: Buffer,
    pub environment_depths: TextureView,
    pub environment_albedos: TextureView,
    pub shadow_matrices: Buffer,
    pub light_depths: TextureView,
    pub transmission_source: TextureView,
}

impl<'a> LightingBindings<'a> {
    pub fn new(
        context: &mut PassContext,
        frame: &Frame<'_>,
        lighting: &'a PreparedLighting,
    ) -> Self {
        let uniform =
            LightingUniform::new(frame.view, lighting, &frame.whole_projection, frame.sample);
        let uniform = uniform_buffer(&context.device, &[uniform]);
        let [depths, colors] =
            [("no depths", TextureFormat::Depth16Unorm), ("no colours", TextureFormat::Rgba8Unorm)]
                .map(|(label, format)| {
                    context.attachments.layers(label, Layers::array((1, 1), format, 1)).view()
                });
        let compare = frame.view.camera.convention().depth_compare().or_equal();
        Self {
            lighting,
            shadow_sampler: context.samplers.comparison(&context.device, compare.into()),
            directions: uniform.clone(),
            shadow_matrices: uniform.clone(),
            uniform,
            environment_depths: depths.clone(),
            environment_albedos: colors.clone(),
            light_depths: depths,
            transmission_source: colors,
        }
    }

    pub fn bind_group(&self, context: &PassContext) -> wgpu::BindGroup {
        use BindingResource::{Sampler, TextureView};

        let resources = [
            self.uniform.as_entire_binding(),
            Sampler(&context.linear),
            Sampler(&self.shadow_sampler),
            TextureView(&self.lighting.environment.cube),
            self.directions.as_entire_binding(),
            TextureView(&self.environment_depths),
            TextureView(&self.environment_albedos),
            self.shadow_matrices.as_entire_binding(),
            TextureView(&self.light_depths),
            TextureView(&self.transmission_source),
        ];
        context.layouts.bind(Group::Lighting, resources)
    }
}
