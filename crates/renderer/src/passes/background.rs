//! The background pass: fills the caller's target wherever its depth attachment is still at the far plane.
//! It runs only if the caller shares that attachment, as the background must not cover their geometry.

use clipspace_shaders::{OutputSource, OutputVariant};

use super::{
    composite::Composite,
    context::{Frame, PassContext},
    fullscreen::Blend,
};

pub(super) fn record(
    context: &mut PassContext,
    encoder: &mut wgpu::CommandEncoder,
    frame: &Frame<'_>,
) {
    let background = frame.view.settings.background;
    let Some(target) = frame.target.filter(|_| background[3] > 0) else { return };
    let composite = Composite {
        label: "background",
        variant: OutputVariant {
            source: OutputSource::None,
            tone_map: false,
            encoding: target.encoding(),
        },
        // The shader does not read it, but the bind group needs a texture.
        texture: &context.viridis.clone(),
        background,
        target,
        blend: Blend::Over,
        only_at_far_plane: Some(frame.view.camera.convention()),
    };
    composite.record(context, encoder);
}
