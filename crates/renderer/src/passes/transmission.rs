//! The transmission pass: draws what is seen through transmissive surfaces, and blurs it into mipmaps.
//!
//! The first layer of that texture has every other surface. If thin, double-sided glass has back faces, the
//! second layer adds those, so that the far wall of a bottle shows through the near one. The texture holds the
//! whole picture even if the frame is a tile, because refraction and blur reach across tiles.

use clipspace_shaders::{BackdropVariant, FullscreenVariant};
use convention::Size;

use super::{
    backdrop,
    composite::Composite,
    context::{Frame, PassContext},
    fullscreen::FullscreenDraw,
    layers::{LayeredTexture, Layers},
    lighting::LightingBindings,
    meshes::{ColorAttachment, MeshPass},
};
use crate::{error::Error, layouts::Group, plan::MeshPassState, target::Target};

const LARGEST_SIDE: u32 = 2048;

pub(super) fn record(
    context: &mut PassContext,
    encoder: &mut wgpu::CommandEncoder,
    frame: &Frame<'_>,
    state: MeshPassState,
    bindings: &mut LightingBindings<'_>,
) -> Result<(), Error> {
    let largest = LARGEST_SIDE.min(context.device.limits().max_texture_dimension_2d);
    let (width, height) = (frame.whole_size.width(), frame.whole_size.height());
    let divisor = width.max(height).div_ceil(largest);
    let size = Size::new(width.div_ceil(divisor), height.div_ceil(divisor))?;
    let frame = &Frame { projection: frame.whole_projection, size, ..*frame };

    let (cache, format) = (&mut context.attachments, context.quirks.linear_color_format);
    let color = cache.get("transmission colour", size, format, 1);
    let depth = cache.get("transmission depth", size, state.depth_format, 1);
    let layers = Layers::array((size.width(), size.height()), format, 2).with_mipmaps();
    let source = cache.layers("transmission source", layers);

    for (layer, draws) in (0..).zip(&frame.view.transmission_draws) {
        let is_first = layer == 0;
        if !is_first && draws.is_empty() {
            break;
        }
        let clear = is_first.then_some(wgpu::Color::TRANSPARENT);
        let pass = MeshPass {
            colors: vec![ColorAttachment { clear, ..ColorAttachment::cleared(color.clone()) }],
            clears_depth: is_first,
            lighting: Some(bindings.bind_group(context)),
            ..MeshPass::new(
                "transmission",
                state,
                frame.projection.matrix_f64(),
                depth.clone(),
                size.into(),
            )
        };
        pass.record(context, encoder, frame.view, draws);
        // The environment is left out, because the shader looks that up in the refracted direction.
        if let Some(variant) = frame.view.plan.backdrop.filter(|variant| is_first && variant.ground)
        {
            let variant = BackdropVariant {
                shows_environment: false,
                tone_map: false,
                encode_srgb: false,
                ..variant
            };
            backdrop::record(
                context,
                encoder,
                frame,
                variant,
                bindings,
                &Target::from(color.clone()),
            );
        }
        Composite::copy("transmission source", &color, &source.target(layer, 0))
            .record(context, encoder);
        record_mipmaps(context, encoder, &source, layer);
        bindings.transmission_source = source.view();
    }
    Ok(())
}

fn record_mipmaps(
    context: &mut PassContext,
    encoder: &mut wgpu::CommandEncoder,
    texture: &LayeredTexture,
    layer: u32,
) {
    for level in 1..texture.level_count() {
        let previous = texture.view_of_level(level - 1);
        let group =
            context.layouts.bind_texture(Group::ImageArray, [layer; 4], &previous, &context.linear);
        texture.draw_level(context, encoder, (layer, level), |context, encoder, target| {
            FullscreenDraw::new("mipmap", FullscreenVariant::Downsample, &[&group], target)
                .record(context, encoder);
        });
    }
}
