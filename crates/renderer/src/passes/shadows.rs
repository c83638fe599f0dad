//! The shadow passes: draw the scene's depth from each light, and from each direction that a sample has drawn from
//! the environment. Every map is a layer of an array texture, and every triangle casts a shadow from both sides.

use convention::shadow::ShadowMap;
use glam::Vec2;
use wgpu::TextureView;

use super::{
    context::{Frame, PassContext},
    layers::Layers,
    lighting::LightingBindings,
    meshes::{ColorAttachment, MeshPass},
};
use crate::{
    error::Error,
    layouts::uniform_buffer,
    light::{DIRECTIONS_PER_SAMPLE, DirectionUniform, ENVIRONMENT_MAP_SIDE, shadow_matrices},
    plan::{ALBEDO_FORMAT, MeshPassState},
};

pub(super) fn record_environment(
    context: &mut PassContext,
    encoder: &mut wgpu::CommandEncoder,
    frame: &Frame<'_>,
    state: MeshPassState,
    bindings: &mut LightingBindings<'_>,
) -> Result<(), Error> {
    /// The additive recurrence of the plastic number, which is evenly spread at any count.
    const THRESHOLD_STEP: Vec2 = Vec2::new(0.754_877_7, 0.569_840_3);

    let maps = bindings.lighting.environment_maps(frame.sample.index)?;
    let size = (ENVIRONMENT_MAP_SIDE, ENVIRONMENT_MAP_SIDE);
    let [depths, albedos] =
        [("environment depths", state.depth_format), ("environment albedos", ALBEDO_FORMAT)].map(
            |(label, format)| {
                context
                    .attachments
                    .layers(label, Layers::array(size, format, DIRECTIONS_PER_SAMPLE))
            },
        );
    for (layer, (_, map)) in (0..).zip(&maps) {
        let number = frame.sample.index * DIRECTIONS_PER_SAMPLE + layer;
        let albedo = ColorAttachment::cleared(albedos.target(layer, 0).view);
        let pass = MeshPass {
            colors: vec![albedo],
            opacity_thresholds: (0.5 + number as f32 * THRESHOLD_STEP).fract(),
            ..shadow_pass(state, map, bindings, depths.target(layer, 0).view)
        };
        pass.record(context, encoder, frame.view, &frame.view.shadow_draws);
    }
    let directions =
        Vec::from_iter(maps.iter().map(|one| DirectionUniform::new(bindings.lighting, one)));
    bindings.directions = uniform_buffer(&context.device, &directions);
    (bindings.environment_depths, bindings.environment_albedos) = (depths.view(), albedos.view());
    Ok(())
}

pub(super) fn record_lights(
    context: &mut PassContext,
    encoder: &mut wgpu::CommandEncoder,
    frame: &Frame<'_>,
    state: MeshPassState,
    bindings: &mut LightingBindings<'_>,
) {
    let maps = Vec::from_iter(bindings.lighting.light_maps.iter().flatten());
    let Some(size) = maps.first().map(|map| (map.size.width(), map.size.height())) else { return };
    let depths = context
        .attachments
        .layers("light depths", Layers::array(size, state.depth_format, maps.len() as u32));
    for (layer, map) in (0..).zip(maps) {
        let pass = MeshPass {
            opacity_thresholds: frame.sample.point(),
            ..shadow_pass(state, map, bindings, depths.target(layer, 0).view)
        };
        pass.record(context, encoder, frame.view, &frame.view.shadow_draws);
    }
    bindings.shadow_matrices = uniform_buffer(&context.device, &shadow_matrices(bindings.lighting));
    bindings.light_depths = depths.view();
}

/// The instances are in the view's eye space, so one instance buffer serves every map.
fn shadow_pass(
    state: MeshPassState,
    map: &ShadowMap,
    bindings: &LightingBindings<'_>,
    depth: TextureView,
) -> MeshPass {
    let clip_from_eye = map.camera.view_projection_f64() * bindings.lighting.world_from_eye;
    MeshPass::new("shadow map", state, clip_from_eye, depth, map.size.into())
}
