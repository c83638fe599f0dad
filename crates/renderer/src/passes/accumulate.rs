//! The accumulation pass: adds a sample of the picture to the running mean of the samples before it.

use super::{
    attachments::Attachments,
    composite::Composite,
    context::{Frame, PassContext},
    fullscreen::Blend,
};
use crate::target::Target;

pub(super) fn record(
    context: &mut PassContext,
    encoder: &mut wgpu::CommandEncoder,
    frame: &Frame<'_>,
    written: &mut Attachments,
) {
    let Some(sample) = &written.linear_color else { return };
    let cached =
        || context.attachments.get("mean colour", frame.size, sample.texture().format(), 1);
    let mean = &Target::from(written.mean_color.get_or_insert_with(cached).clone());
    let blend = match frame.sample.index {
        0 => Blend::Replace,
        earlier => Blend::Mean(1.0 / f64::from(earlier + 1)),
    };
    Composite { blend, ..Composite::copy("accumulation", sample, mean) }.record(context, encoder);
}
