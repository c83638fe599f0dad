//! The AOV pass: writes the distance, normal and object id of the nearest surface at each pixel's centre.
//! It has one sample and no blending, because those values must never be mixed.

use convention::Size;

use super::{
    attachments::{AttachmentCache, Attachments},
    context::{Frame, PassContext},
    meshes::{ColorAttachment, MeshPass},
};
use crate::plan::MeshPassState;

pub(super) fn record(
    context: &mut PassContext,
    encoder: &mut wgpu::CommandEncoder,
    frame: &Frame<'_>,
    state: MeshPassState,
    written: &mut Attachments,
) {
    let (cache, size, mut colors) = (&mut context.attachments, frame.size, Vec::new());
    add_aov_attachments(&mut colors, cache, size, state, written);
    let depth =
        written.depth.insert(cache.get("AOV pass's depth", size, state.depth_format, 1)).clone();
    let pass = MeshPass::new("AOVs", state, frame.projection.matrix_f64(), depth, size.into());
    MeshPass { colors, ..pass }.record(context, encoder, frame.view, &frame.view.aov_draws);
}

/// Appends an attachment, cleared to zero, for each AOV that a pass writes.
pub(super) fn add_aov_attachments(
    colors: &mut Vec<ColorAttachment>,
    cache: &mut AttachmentCache,
    size: Size,
    state: MeshPassState,
    written: &mut Attachments,
) {
    let [_, distance, normal_and_id] = state.formats();
    for (label, format, result) in [
        ("distance", distance, &mut written.distance),
        ("normal and id", normal_and_id, &mut written.normal_and_id),
    ] {
        if let Some(format) = format {
            let view = result.insert(cache.get(label, size, format, 1)).clone();
            colors.push(ColorAttachment::cleared(view));
        }
    }
}
