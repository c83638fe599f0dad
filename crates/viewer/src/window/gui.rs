//! An app under egui, which adds its panel and writes its captions. This knows no winit, so it runs
//! without a window too.

use std::mem::take;

use convention::Size;
use egui::{Align2, Color32, Event, FontId, Key, Rect, Sense, Ui, ViewportCommand, vec2};

use super::{App, Graphics, Input, graphics::Frame};
use crate::Error;

/// An egui context in the window's style.
pub(crate) fn context() -> egui::Context {
    let context = egui::Context::default();
    context.set_fonts(super::fonts());
    context.options_mut(|options| options.zoom_with_keyboard = false);
    context.set_theme(egui::Theme::Dark);
    context.global_style_mut(|style| {
        // So that a panel that is cut off shows it.
        style.spacing.scroll.dormant_handle_opacity = 0.6;
        style.visuals.panel_fill = Color32::from_rgb(0x18, 0x1b, 0x21);
        style.visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(190);
    });
    context
}

/// Runs an app for one frame, and paints that. What is left of the output is for the window.
pub(crate) fn paint(
    context: &egui::Context,
    input: egui::RawInput,
    app: &mut dyn App,
    graphics: &mut Graphics,
    target: &wgpu::TextureView,
) -> Result<egui::FullOutput, Error> {
    let mut outcome = Ok(());
    let mut output = context.run_ui(input, |ui| outcome = lay_out(ui, app, graphics));
    let primitives = context.tessellate(take(&mut output.shapes), output.pixels_per_point);
    let textures = take(&mut output.textures_delta);
    graphics.painter.paint(target, &primitives, textures, output.pixels_per_point);
    outcome.map(|()| output)
}

fn lay_out(ui: &mut Ui, app: &mut dyn App, graphics: &mut Graphics) -> Result<(), Error> {
    app.panel(ui, graphics);
    let scale = ui.ctx().pixels_per_point();
    // On whole pixels, so that a pane is shown texel for texel.
    let pixels = ui.available_rect_before_wrap() * scale;
    let pixels = Rect::from_min_max(pixels.min.round(), pixels.max.max(pixels.min).round());
    let area = ui.allocate_rect(pixels / scale, Sense::DRAG).rect;

    let (mut events, seconds) = ui.input(|input| (input.events.clone(), input.time));
    if ui.ctx().egui_wants_keyboard_input() {
        events.retain(|event| !matches!(event, Event::Key { .. }));
    }
    let is_free = |place| ui.ctx().layer_id_at(place).is_none_or(|layer| layer == ui.layer_id());
    let gesture = graphics.hands.follow(&events, area, scale, is_free);
    if gesture.keys.contains(&Key::Q) {
        ui.ctx().send_viewport_cmd(ViewportCommand::Close);
    }

    let Ok(size) = Size::new(pixels.width() as u32, pixels.height() as u32) else { return Ok(()) };
    graphics.frame = Frame::default();
    app.frame(&Input { size, gesture, seconds }, graphics)?;
    for mesh in graphics.meshes(area.min, scale) {
        ui.painter().with_clip_rect(area).add(mesh);
    }
    write_captions(ui, area, &graphics.frame);
    if graphics.frame.wants_another {
        ui.ctx().request_repaint();
    }
    Ok(())
}

/// Each over the bottom of its pane.
fn write_captions(ui: &Ui, area: Rect, Frame { captions, columns, rows, .. }: &Frame) {
    let extent = area.size() / vec2(*columns as f32, *rows as f32);
    for (index, words) in captions.iter().enumerate().filter(|(_, words)| !words.is_empty()) {
        let bottom = vec2((index % columns) as f32 + 0.5, (index / columns) as f32 + 1.0) * extent;
        let (font, color) = (FontId::proportional(15.0), Color32::from_gray(235));
        let text = ui.painter().layout(words.clone(), font, color, extent.x - 48.0);
        let place =
            Align2::CENTER_BOTTOM.anchor_size(area.min + bottom - vec2(0.0, 20.0), text.size());
        let backing = Color32::from_rgb(0x14, 0x16, 0x1a);
        ui.painter().rect_filled(place.expand2(vec2(10.0, 6.0)), 6.0, backing);
        ui.painter().galley(place.min, text, Color32::WHITE);
    }
}
