//! The output pass: tone-maps the scene's linear colour, composites it over the background, and encodes it for the
//! caller's target or for a picture that is read back. In `Mode::Depth` it shows the depth buffer instead.

use clipspace_shaders::{OutputEncoding, OutputSource, OutputVariant};

use super::{
    attachments::Attachments,
    composite::Composite,
    context::{Frame, PassContext},
    fullscreen::Blend,
};
use crate::{
    plan::{PICTURE_FORMAT, RADIANCE_FORMAT},
    target::Target,
};

pub(super) fn record(
    context: &mut PassContext,
    encoder: &mut wgpu::CommandEncoder,
    frame: &Frame<'_>,
    source: OutputSource,
    written: &mut Attachments,
) {
    let texture = match source {
        OutputSource::Depth => written.depth.clone(),
        _ => written.mean_color.clone().or(written.linear_color.clone()),
    };
    let (Some(texture), plan) = (&texture, frame.view.plan) else { return };
    let background = frame.view.settings.background;
    if plan.readback.picture {
        let target = &frame.target.cloned().unwrap_or_else(|| {
            let picture = context.attachments.get("picture", frame.size, PICTURE_FORMAT, 1);
            Target::from(written.picture.insert(picture).clone())
        });
        let variant =
            OutputVariant { source, tone_map: plan.tone_map, encoding: target.encoding() };
        let blend = if frame.target.is_some() { Blend::Over } else { Blend::Replace };
        Composite { variant, background, blend, ..Composite::copy("output", texture, target) }
            .record(context, encoder);
    }
    if plan.readback.radiance {
        let radiance = context.attachments.get("radiance", frame.size, RADIANCE_FORMAT, 1);
        let target = &Target::from(written.radiance.insert(radiance).clone());
        let variant =
            OutputVariant { source, tone_map: false, encoding: OutputEncoding::RadianceBits };
        Composite { variant, background, ..Composite::copy("radiance", texture, target) }
            .record(context, encoder);
    }
}
