//! Draws an app into an image, with no window.

use clipspace_renderer::{Renderer, Selection, Settings};
use convention::Size;
use wgpu::TextureFormat;

use super::{app::App, graphics::Graphics, gui, gui_painter};
use crate::Error;

/// Draws the app's first frame, with all of its samples, into a texture of `format`, and reads that back.
pub(crate) fn picture(
    app: &mut dyn App,
    size: Size,
    selection: &Selection,
    format: TextureFormat,
) -> Result<image::RgbaImage, Error> {
    let mut graphics = Graphics::new(Renderer::open(selection)?, format);
    if size.width().max(size.height())
        > graphics.renderer.device().limits().max_texture_dimension_2d
    {
        return Err(clipspace_renderer::Error::TooLarge(size).into());
    }
    let target =
        gui_painter::texture(graphics.renderer.device(), size.width(), size.height(), format);
    let extent = egui::vec2(size.width() as f32, size.height() as f32);
    let screen_rect = Some(egui::Rect::from_min_size(egui::Pos2::ZERO, extent));
    let input = egui::RawInput { screen_rect, time: Some(0.0), ..Default::default() };
    let context = gui::context();
    gui::paint(&context, input.clone(), app, &mut graphics, &target)?;
    // An app whose panes change in every frame would never be complete.
    for _ in 1..Settings::MAX_SAMPLES {
        if graphics.is_refining() {
            gui::paint(&context, input.clone(), app, &mut graphics, &target)?;
        }
    }
    Ok(graphics.renderer.read(target.texture())?)
}
