//! What every window has: a grid of panes, the mouse on them, and the common keys. It knows
//! egui and not winit, so it runs without a window too.

use std::{
    fs::File,
    io::{BufWriter, ErrorKind, Write},
    mem::take,
    path::{Path, PathBuf},
    sync::Arc,
};

use convention::{Lens, Size};
use egui::{
    Align2, Color32, FontData, FontDefinitions, FontFamily, FontId, Key, PointerButton, Rect,
    Response, Sense, Ui, ViewportCommand, pos2, vec2,
};
use glam::DVec2;
use image::{ImageFormat, RgbaImage};

use crate::{Error, Orbit, Pane, canvas::Canvas};

/// What a window shows.
pub(crate) trait App {
    fn title(&self) -> String;

    /// Lays out and draws one frame.
    fn frame(&mut self, ui: &mut Ui, canvas: &mut Canvas) -> Result<(), Error>;

    /// A file was dropped on the window.
    fn open(&mut self, _path: PathBuf) {}

    /// The backend that the user has asked for since the last call.
    fn take_backend_request(&mut self) -> Option<wgpu::Backend> {
        None
    }

    /// Tells the user of something that went wrong and is not the end.
    fn tell(&mut self, _trouble: String) {}
}

/// An egui context with the built-in fonts.
pub(crate) fn context() -> egui::Context {
    let mut fonts = FontDefinitions::empty();
    for (family, bytes) in [
        (FontFamily::Proportional, dejavu::sans::regular()),
        (FontFamily::Monospace, dejavu::sans_mono::regular()),
    ] {
        fonts.font_data.insert(family.to_string(), Arc::new(FontData::from_static(bytes)));
        fonts.families.insert(family.clone(), vec![family.to_string()]);
    }
    let context = egui::Context::default();
    context.set_fonts(fonts);
    context.options_mut(|options| options.zoom_with_keyboard = false);
    context.set_theme(egui::Theme::Dark);
    context.global_style_mut(|style| {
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
    canvas: &mut Canvas,
    target: &wgpu::TextureView,
) -> Result<egui::FullOutput, Error> {
    let mut outcome = Ok(());
    let mut output = context.run_ui(input, |ui| outcome = app.frame(ui, canvas));
    let primitives = context.tessellate(take(&mut output.shapes), output.pixels_per_point);
    canvas.painter.paint(
        target,
        &primitives,
        take(&mut output.textures_delta),
        output.pixels_per_point,
    );
    outcome.map(|()| output)
}

/// The part of a window in which the panes stand.
pub(crate) struct Stage {
    response: Response,
    pixels_per_point: f32,
    columns: usize,
    /// Of each pane, in pixels.
    pub size: Size,
}

impl Stage {
    /// Takes what is left of the window for a grid of panes; `None` if that is not a pixel for each.
    pub fn take(ui: &mut Ui, columns: usize, rows: usize) -> Option<Self> {
        let pixels_per_point = ui.ctx().pixels_per_point();
        // On whole pixels, so that a pane is shown texel for texel.
        let area = ui.available_rect_before_wrap() * pixels_per_point;
        let area = Rect::from_min_max(area.min.round(), area.max.round());
        let size = Size::new(
            (area.width() / columns as f32).ceil() as u32,
            (area.height() / rows as f32).ceil() as u32,
        )
        .ok()?;
        Some(Self {
            response: ui.allocate_rect(area / pixels_per_point, Sense::drag()),
            pixels_per_point,
            columns,
            size,
        })
    }

    /// Moves an orbit as the mouse asks. `lens` tells how large a pixel is.
    pub fn steer(&self, orbit: &mut Orbit, lens: Option<Lens>) {
        let drag = self.response.drag_delta() * self.pixels_per_point;
        let drag = DVec2::new(drag.x.into(), drag.y.into()) / f64::from(self.size.height());
        let (shift, scroll, pinch) = self
            .response
            .ctx
            .input(|input| (input.modifiers.shift, notches(input), input.zoom_delta()));
        if drag != DVec2::ZERO && self.response.dragged_by(PointerButton::Primary) && !shift {
            orbit.turn(drag * std::f64::consts::PI);
        } else if drag != DVec2::ZERO {
            let slice = lens.map(|lens| lens.bounds_at(orbit.distance()));
            orbit.pan(
                drag * slice.map_or(orbit.distance(), |slice| (slice.top - slice.bottom).abs()),
            );
        }
        let factor = f64::from((0.13 * scroll).exp() * pinch);
        if factor != 1.0 && self.response.hovered() {
            orbit.zoom(factor);
        }
    }

    /// The pixel under a cursor that is at rest on the stage.
    pub fn hovered_pixel(&self) -> Option<(u32, u32)> {
        let is_steering = self.response.dragged();
        let place = (self.response.hover_pos().filter(|_| !is_steering)? - self.response.rect.min)
            * self.pixels_per_point;
        Some((place.x as u32, place.y as u32))
    }

    pub fn show(&self, ui: &Ui, canvas: &mut Canvas, panes: &[Pane]) -> Result<(), Error> {
        let extent =
            vec2(self.size.width() as f32, self.size.height() as f32) / self.pixels_per_point;
        for (index, pane) in panes.iter().enumerate() {
            let area = Rect::from_min_size(
                self.response.rect.min
                    + vec2((index % self.columns) as f32, (index / self.columns) as f32) * extent,
                extent,
            );
            let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
            ui.painter().image(canvas.draw(index, pane, self.size)?, area, whole, Color32::WHITE);
            if !pane.caption.is_empty() {
                let text = ui.painter().layout(
                    pane.caption.clone(),
                    FontId::proportional(15.0),
                    Color32::from_gray(235),
                    area.width() - 48.0,
                );
                let place = Align2::CENTER_BOTTOM
                    .anchor_size(area.center_bottom() - vec2(0.0, 20.0), text.size());
                ui.painter().rect_filled(
                    place.expand2(vec2(10.0, 6.0)),
                    6.0,
                    Color32::from_rgb(0x14, 0x16, 0x1a),
                );
                ui.painter().galley(place.min, text, Color32::WHITE);
            }
        }
        Ok(())
    }
}

/// How far the wheel has turned in this frame. egui's own figure is spread over many frames, which
/// lags when each takes long to draw.
fn notches(input: &egui::InputState) -> f32 {
    let turn = |event: &egui::Event| match *event {
        // egui reports that as a pinch.
        egui::Event::MouseWheel { modifiers, .. } if modifiers.command => 0.0,
        egui::Event::MouseWheel { unit: egui::MouseWheelUnit::Point, delta, .. } => delta.y / 40.0,
        egui::Event::MouseWheel { delta, .. } => delta.y,
        _ => 0.0,
    };
    input.events.iter().map(turn).sum()
}

/// Whether a key was pressed by itself, and not typed into a field.
pub(crate) fn pressed(ui: &Ui, key: Key) -> bool {
    !ui.ctx().egui_wants_keyboard_input()
        && ui.input(|input| input.key_pressed(key) && !input.modifiers.command)
}

/// Q quits and S saves a screenshot. The result says what became of that.
pub(crate) fn common_keys(ui: &Ui, canvas: &mut Canvas) -> Option<String> {
    if pressed(ui, Key::Q) {
        ui.ctx().send_viewport_cmd(ViewportCommand::Close);
    }
    let saved = pressed(ui, Key::S).then(|| save_numbered(&canvas.screenshot()?))?;
    Some(saved.map_or_else(|error| error.to_string(), |path| format!("saved {}", path.display())))
}

/// Saves under the first name of `clipspace-1.png`, `clipspace-2.png` and so on that is free.
fn save_numbered(picture: &RgbaImage) -> Result<PathBuf, Error> {
    let mut number = 1;
    loop {
        let path = PathBuf::from(format!("clipspace-{number}.png"));
        match File::create_new(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
            file => return save(picture, file, &path).map(|()| path),
        }
    }
}

pub(crate) fn save(
    picture: &RgbaImage,
    file: std::io::Result<File>,
    path: &Path,
) -> Result<(), Error> {
    let write = || -> image::ImageResult<()> {
        let mut writer = BufWriter::new(file?);
        picture.write_to(&mut writer, ImageFormat::Png)?;
        Ok(writer.flush()?)
    };
    write().map_err(|error| Error::Save { path: path.to_owned(), reason: error.to_string() })
}
