//! The colour pass: draws opaque meshes, then alpha-tested ones, and then blends the rest from back to front.
//!
//! It writes linear, premultiplied colour for the output pass. If the plan has merged the passes of a frame,
//! it writes the encoded picture and the AOVs itself. If the caller shares a depth attachment, it draws straight
//! into the caller's attachments.

use super::{
    aov::add_aov_attachments,
    attachments::{AttachmentCache, Attachments},
    context::{Frame, PassContext},
    lighting::LightingBindings,
    meshes::{ColorAttachment, MeshPass},
};
use crate::{plan::MeshPassState, target::Target};

pub(super) fn record(
    context: &mut PassContext,
    encoder: &mut wgpu::CommandEncoder,
    frame: &Frame<'_>,
    state: MeshPassState,
    lighting: Option<&LightingBindings<'_>>,
    written: &mut Attachments,
) {
    let pass = match frame.target {
        Some(Target { view, depth: Some(depth), viewport, .. }) => MeshPass {
            colors: vec![ColorAttachment { view: view.clone(), resolve_target: None, clear: None }],
            clears_depth: false,
            ..MeshPass::new(
                "colour",
                state,
                frame.projection.matrix_f64(),
                depth.clone(),
                *viewport,
            )
        },
        _ => offscreen(&mut context.attachments, frame, state, written),
    };
    let lighting = lighting.map(|bindings| bindings.bind_group(context));
    MeshPass { lighting, ..pass }.record(context, encoder, frame.view, &frame.view.color_draws);
}

/// The pass with attachments of the renderer's own.
fn offscreen(
    cache: &mut AttachmentCache,
    frame: &Frame<'_>,
    state: MeshPassState,
    written: &mut Attachments,
) -> MeshPass {
    let (size, transparent) = (frame.size, wgpu::Color::TRANSPARENT);
    let (label, result, clear) =
        match frame.view.settings.background.map(|value| f64::from(value) / 255.0) {
            _ if !state.variant.encode_srgb => {
                ("linear colour", &mut written.linear_color, transparent)
            }
            [r, g, b, a] if a > 0.0 => {
                ("picture", &mut written.picture, wgpu::Color { r, g, b, a })
            }
            _ => ("picture", &mut written.picture, transparent),
        };
    let mut colors = Vec::from_iter(state.color_format.map(|format| {
        let (resolved, clear) =
            (result.insert(cache.get(label, size, format, 1)).clone(), Some(clear));
        match state.samples {
            1 => ColorAttachment { view: resolved, resolve_target: None, clear },
            samples => {
                let view = cache.get("multisampled colour", size, format, samples);
                ColorAttachment { view, resolve_target: Some(resolved), clear }
            }
        }
    }));
    add_aov_attachments(&mut colors, cache, size, state, written);
    let depth = cache.get("colour pass's depth", size, state.depth_format, state.samples);
    let pass = MeshPass::new("colour", state, frame.projection.matrix_f64(), depth, size.into());
    MeshPass { colors, stores_depth: false, ..pass }
}
