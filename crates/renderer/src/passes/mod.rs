//! The passes of a frame, each in a file of its own. [`Plan`](crate::plan::Plan) says which of them run.
//!
//! A picture is the mean of one or more samples, each a complete rendering with its own jitter and shadow maps.

mod accumulate;
mod aov;
mod attachments;
mod backdrop;
mod background;
mod color;
mod composite;
mod context;
mod fullscreen;
mod layers;
mod lighting;
mod meshes;
mod output;
mod pipelines;
mod prefilter;
mod shadows;
mod transmission;

use self::lighting::LightingBindings;
pub(crate) use self::{
    attachments::Attachments,
    context::{Frame, PassContext},
};
use crate::{error::Error, target::Target};

/// Records the passes that draw the sample with this index, in order.
pub(crate) fn record_sample(
    context: &mut PassContext,
    encoder: &mut wgpu::CommandEncoder,
    frame: &Frame<'_>,
    index: u32,
    attachments: &mut Attachments,
) -> Result<(), Error> {
    let (plan, frame) = (frame.view.plan, &frame.for_sample(index)?);
    let mut lighting = frame
        .view
        .lighting
        .as_ref()
        .map(|lighting| LightingBindings::new(context, frame, lighting));
    if let Some((state, lighting)) = plan.environment_shadows.zip(lighting.as_mut()) {
        shadows::record_environment(context, encoder, frame, state, lighting)?;
    }
    if let Some((state, lighting)) = plan.light_shadows.zip(lighting.as_mut()) {
        shadows::record_lights(context, encoder, frame, state, lighting);
    }
    if let Some((state, lighting)) = plan.transmission.zip(lighting.as_mut()) {
        transmission::record(context, encoder, frame, state, lighting)?;
    }
    let backdrop = plan.backdrop.zip(lighting.as_ref());
    if plan.background {
        background::record(context, encoder, frame);
        if let Some(((variant, lighting), target)) = backdrop.zip(frame.target) {
            backdrop::record(context, encoder, frame, variant, lighting, target);
        }
    }
    if let Some(state) = plan.color {
        color::record(context, encoder, frame, state, lighting.as_ref(), attachments);
    }
    if let Some(((variant, lighting), color)) = backdrop.zip(attachments.linear_color.clone()) {
        backdrop::record(context, encoder, frame, variant, lighting, &Target::from(color));
    }
    if plan.samples > 1 {
        accumulate::record(context, encoder, frame, attachments);
    }
    Ok(())
}

/// Records the passes that follow the samples.
pub(crate) fn record_outputs(
    context: &mut PassContext,
    encoder: &mut wgpu::CommandEncoder,
    frame: &Frame<'_>,
    attachments: &mut Attachments,
) {
    if let Some(state) = frame.view.plan.aov {
        aov::record(context, encoder, frame, state, attachments);
    }
    if let Some(source) = frame.view.plan.output {
        output::record(context, encoder, frame, source, attachments);
    }
}
