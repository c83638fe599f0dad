//! Panes of the caller's making, in a window or in a file.

use std::{io::Write, path::Path};

use clipspace_renderer::{Renderer, Selection};
use convention::{Size, View};
use egui::Ui;
use wgpu::TextureFormat;

use crate::{
    Error, Orbit, Pane,
    canvas::Canvas,
    painter, save,
    stage::{self, App, Stage},
    window,
};

/// What panes are made from, each time that they are drawn.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Moment {
    /// Where the mouse has taken the camera.
    pub view: View,
    /// The size of one pane, in pixels.
    pub size: Size,
    /// The time since the window opened; 0 in a file.
    pub seconds: f64,
}

/// Pictures side by side, under one camera that the mouse steers.
#[derive(Clone, Debug)]
pub struct Show {
    title: String,
    size: Size,
    orbit: Orbit,
    animated: bool,
    rows: usize,
}

impl Show {
    /// A show whose panes are each of `size` to begin with.
    pub fn new(title: impl Into<String>, size: Size, orbit: Orbit) -> Self {
        Self { title: title.into(), size, orbit, animated: false, rows: 1 }
    }

    /// Draws all the time, and not only when the camera or the window changes.
    #[must_use]
    pub fn animated(self) -> Self {
        Self { animated: true, ..self }
    }

    /// Lays the panes out in so many rows, and not in one.
    #[must_use]
    pub fn in_rows(self, rows: u8) -> Self {
        Self { rows: rows.max(1).into(), ..self }
    }

    /// Shows the panes in a window until it is closed; or, given an `output`, draws them once into
    /// that PNG. The adapter is that of `WGPU_BACKEND` and `WGPU_ADAPTER_NAME`.
    ///
    /// # Errors
    /// If there is no adapter or no display, the file cannot be written, or `panes` fails.
    pub fn run<const N: usize>(
        self,
        output: Option<&Path>,
        panes: impl FnMut(&Moment) -> Result<[Pane; N], Error>,
    ) -> Result<(), Error> {
        let selection = Selection::from_env()?;
        let whole = Size::new(
            self.size.width().saturating_mul(N.div_ceil(self.rows) as u32),
            self.size.height().saturating_mul(self.rows as u32),
        )?;
        let mut running = Running { show: self, panes, lens: None };
        match output {
            Some(path) => {
                let picture = picture(&mut running, whole, &selection, TextureFormat::Rgba8Unorm)?;
                save::to(path, &save::png(&picture)?)
            }
            None => window::run(&mut running, whole, &selection),
        }
    }
}

struct Running<F> {
    show: Show,
    panes: F,
    /// That of the first pane in the last frame.
    lens: Option<convention::Lens>,
}

impl<const N: usize, F: FnMut(&Moment) -> Result<[Pane; N], Error>> App for Running<F> {
    fn title(&self) -> String {
        self.show.title.clone()
    }

    fn frame(&mut self, ui: &mut Ui, canvas: &mut Canvas) -> Result<(), Error> {
        let Some(stage) = Stage::take(ui, N.div_ceil(self.show.rows), self.show.rows) else {
            return Ok(());
        };
        stage.steer(&mut self.show.orbit, self.lens);
        let moment = Moment {
            view: self.show.orbit.view(),
            size: stage.size,
            seconds: ui.input(|input| input.time),
        };
        let panes = (self.panes)(&moment)?;
        self.lens = panes.first().and_then(|pane| pane.camera.projection.lens());
        stage.show(ui, canvas, &panes)?;
        if let Some(outcome) = stage::common_keys(ui, || canvas.screenshot()) {
            // There is no panel to say it in.
            let _ = writeln!(std::io::stderr(), "{outcome}");
        }
        if self.show.animated {
            ui.ctx().request_repaint();
        }
        Ok(())
    }
}

/// The first frame, with no window.
fn picture(
    app: &mut dyn App,
    size: Size,
    selection: &Selection,
    format: TextureFormat,
) -> Result<image::RgbaImage, Error> {
    let mut canvas = Canvas::new(Renderer::open(selection)?, format);
    if size.width().max(size.height()) > canvas.renderer.device().limits().max_texture_dimension_2d
    {
        return Err(clipspace_renderer::Error::TooLarge(size).into());
    }
    let target = painter::texture(canvas.renderer.device(), size.width(), size.height(), format);
    let extent = egui::vec2(size.width() as f32, size.height() as f32);
    let screen_rect = Some(egui::Rect::from_min_size(egui::Pos2::ZERO, extent));
    let input = egui::RawInput { screen_rect, time: Some(0.0), ..Default::default() };
    stage::paint(&stage::context(), input, app, &mut canvas, &target)?;
    Ok(canvas.renderer.read(target.texture())?)
}

#[cfg(test)]
mod tests {
    use convention::{Angle, Convention, Lens, Projection, glam::DVec3};

    use super::*;

    /// A surface may come in either kind of format.
    #[test]
    fn panes_keep_their_levels_whether_or_not_the_target_is_srgb() {
        let colors = [[200, 120, 30, 255], [10, 77, 254, 255]];
        let lens = Lens::vertical_fov(Angle::degrees(40.0), 1.0, 1.0, 9.0).unwrap();
        let empty =
            Pane::new("", Default::default(), Projection::new(lens, Convention::WGPU).into());
        let panes = |_: &Moment| {
            Ok(colors.map(|color| {
                let mut pane = empty.clone();
                pane.settings.background = color;
                pane
            }))
        };
        let (size, orbit) =
            (Size::new(20, 10).unwrap(), Orbit::look_at(DVec3::Z, DVec3::ZERO, DVec3::Y).unwrap());
        let mut running = Running { show: Show::new("", size, orbit), panes, lens: None };
        for adapter in Selection::from_env().unwrap().adapters().unwrap() {
            let selection = Selection::parse(adapter.get_info().backend.to_str(), "").unwrap();
            for format in [TextureFormat::Rgba8Unorm, TextureFormat::Rgba8UnormSrgb] {
                for (x, _, pixel) in
                    picture(&mut running, size, &selection, format).unwrap().enumerate_pixels()
                {
                    assert!(
                        pixel
                            .0
                            .iter()
                            .zip(colors[x as usize / 10])
                            .all(|(a, b)| a.abs_diff(b) <= 1),
                        "{pixel:?} in {format:?}"
                    );
                }
            }
        }
    }
}
