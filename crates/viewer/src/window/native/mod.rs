//! The event loop: winit's events in, an app's frames out, and nothing drawn while nothing changes.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use clipspace_gpu::wait;
use clipspace_renderer::Selection;
use convention::Size;
use egui::{FontData, FontDefinitions, FontFamily, ViewportCommand, ViewportId};
use winit::{
    application::ApplicationHandler,
    dpi::{LogicalSize, PhysicalSize},
    error::EventLoopError,
    event::{StartCause, WindowEvent},
    event_loop::{ActiveEventLoop, ControlFlow, EventLoop},
    raw_window_handle::{HasWindowHandle, RawWindowHandle},
    window::{Window, WindowAttributes, WindowId},
};

use super::{
    App, Graphics, gui,
    surface::{Next, Surface},
};
use crate::Error;

/// Whether there is a window to close, a folder to save in, and a font to write a panel with.
pub(crate) const HAS_WINDOW: bool = true;

pub(crate) fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::empty();
    for (family, bytes) in [
        (FontFamily::Proportional, dejavu::sans::regular()),
        (FontFamily::Monospace, dejavu::sans_mono::regular()),
    ] {
        fonts.font_data.insert(family.to_string(), Arc::new(FontData::from_static(bytes)));
        fonts.families.insert(family.clone(), vec![family.to_string()]);
    }
    fonts
}

/// Shows an app in a window, with `size` points for its pictures, until that is closed.
pub(crate) fn run(app: &mut dyn App, size: Size, selection: &Selection) -> Result<(), Error> {
    let event_loop = EventLoop::new().map_err(|error| match error {
        // Its text starts with a place in winit's source.
        EventLoopError::Os(cause) => Error::NoDisplay(
            cause
                .to_string()
                .splitn(2, ": ")
                .last()
                .unwrap_or_default()
                .trim_end_matches('.')
                .to_owned(),
        ),
        other => Error::window(other),
    })?;
    let mut handler = Handler { app, size, selection, open: None, outcome: Ok(()) };
    event_loop.run_app(&mut handler).map_err(Error::window)?;
    handler.outcome
}

/// What to tell someone whose driver works, but not on this display.
fn unfit(backend: wgpu::Backend, window: &Window) -> String {
    let is_wayland =
        window.window_handle().is_ok_and(|one| matches!(one.as_raw(), RawWindowHandle::Wayland(_)));
    let advice = match (backend, is_wayland) {
        (wgpu::Backend::Gl, true) => {
            "On Wayland wgpu needs EGL to have pbuffers, and this driver has none. Choose the vulkan backend, \
             or unset WAYLAND_DISPLAY to go through XWayland"
        }
        _ => "Take another backend",
    };
    format!("{backend} draws into files here, but not on this display. {advice}")
}

fn screen_of(event_loop: &ActiveEventLoop) -> Option<LogicalSize<f64>> {
    // Wayland has no primary monitor.
    let monitor =
        event_loop.primary_monitor().or_else(|| event_loop.available_monitors().next())?;
    let screen: LogicalSize<f64> = monitor.size().to_logical(monitor.scale_factor());
    (screen.width.min(screen.height) >= 1.0).then_some(screen)
}

/// How much smaller the panel and the captions are on a small screen. In twentieths, which leave the
/// panel a whole number of pixels.
fn zoom_on(screen: Option<LogicalSize<f64>>) -> f64 {
    let share = screen.map_or(1.0, |screen| (screen.width / 1280.0).min(screen.height / 720.0));
    (20.0 * share.clamp(0.7, 1.0)).floor() / 20.0
}

/// A window that leaves a tenth of the screen for its frame and the desktop's bars. The picture keeps
/// its shape, and the panel its width.
fn fitted(wanted: Size, panel: f64, screen: Option<LogicalSize<f64>>) -> LogicalSize<f64> {
    // Window systems count in 16 bits.
    let room = screen.map_or([8192.0; 2], |screen| [0.9 * screen.width, 0.9 * screen.height]);
    let [width, height] = [wanted.width(), wanted.height()].map(f64::from);
    let scale = ((room[0] - panel).max(1.0) / width).min(room[1] / height).min(1.0);
    let [width, height] = [width, height].map(|side| (side * scale).round().max(1.0));
    LogicalSize::new(panel + width, height)
}

/// A window with all that belongs to its backend.
struct Open {
    // Dropped in this order, so that the surface goes before its device and its window.
    surface: Surface,
    graphics: Graphics,
    gui: egui_winit::State,
    window: Arc<Window>,
    /// As the last event said. A minimised window may be 0×0.
    size: PhysicalSize<u32>,
    /// As the last event said. On X11 the window's own answer can stay behind.
    scale: f32,
    zoom: f32,
}

impl Open {
    fn new(
        event_loop: &ActiveEventLoop,
        attributes: WindowAttributes,
        selection: &Selection,
    ) -> Result<Self, Error> {
        let window = Arc::new(
            event_loop.create_window(attributes.with_visible(false)).map_err(Error::window)?,
        );
        let display = Box::new(event_loop.owned_display_handle());
        let mut descriptor = wgpu::InstanceDescriptor::new_with_display_handle(display).with_env();
        descriptor.backends = selection.backends;
        let instance = wgpu::Instance::new(descriptor);
        let adapters = selection.adapters_of(&instance).map_err(|absence| {
            // With no display in its way, the driver may be there after all.
            match selection.adapters().ok().and_then(|all| all.into_iter().next()) {
                Some(adapter) => Error::window(unfit(adapter.get_info().backend, &window)),
                None => absence.into(),
            }
        })?;
        let target = window.clone();
        let target = Box::new(move || target.clone().into());
        let (surface, renderer) = wait(Surface::open(instance, target, async |_, _| adapters))?;
        let largest = renderer.device().limits().max_texture_dimension_2d as usize;
        let scale = window.scale_factor() as f32;
        let gui = egui_winit::State::new(
            gui::context(),
            ViewportId::ROOT,
            &window,
            Some(scale),
            None,
            Some(largest),
        );
        window.set_visible(true);
        window.request_redraw();
        Ok(Self {
            graphics: Graphics::new(renderer, surface.config.format),
            surface,
            gui,
            size: window.inner_size(),
            scale,
            zoom: zoom_on(screen_of(event_loop)) as f32,
            window,
        })
    }

    /// Draws a frame, and tells how soon the next is due; `None` if the app wants to close.
    fn redraw(&mut self, app: &mut dyn App) -> Result<Option<Duration>, Error> {
        let frame = match self.surface.next(self.size.into())? {
            Next::Frame(frame) => frame,
            Next::Retry => return Ok(Some(Duration::from_millis(20))),
            Next::Hidden => return Ok(Some(Duration::MAX)),
        };
        let target = frame.texture.create_view(&Default::default());
        self.gui
            .egui_ctx()
            .set_zoom_factor(self.zoom * self.scale / self.window.scale_factor() as f32);
        let mut input = self.gui.take_egui_input(&self.window);
        // During a resize the window may be a step ahead of its frame.
        let pixels = egui::vec2(frame.texture.width() as f32, frame.texture.height() as f32);
        let points = pixels / egui_winit::pixels_per_point(self.gui.egui_ctx(), &self.window);
        input.screen_rect = Some(egui::Rect::from_min_size(egui::Pos2::ZERO, points));
        let output = gui::paint(self.gui.egui_ctx(), input, app, &mut self.graphics, &target)?;
        self.window.pre_present_notify();
        self.graphics.renderer.queue().present(frame);
        let has_news = wait(app.settle(&mut self.graphics))?;

        self.gui.handle_platform_output(&self.window, output.platform_output);
        let backend = self.graphics.renderer.device().adapter_info().backend;
        self.window.set_title(&format!("{} · {backend} · clipspace", app.title()));
        let root = output.viewport_output.get(&ViewportId::ROOT);
        Ok(root
            .filter(|root| !root.commands.contains(&ViewportCommand::Close))
            .map(|root| if has_news { Duration::ZERO } else { root.repaint_delay }))
    }
}

struct Handler<'a> {
    app: &'a mut dyn App,
    size: Size,
    selection: &'a Selection,
    open: Option<Open>,
    outcome: Result<(), Error>,
}

impl Handler<'_> {
    fn end(&mut self, event_loop: &ActiveEventLoop, outcome: Result<(), Error>) {
        (self.open, self.outcome) = (None, outcome);
        event_loop.exit();
    }

    /// A window that one API has drawn into may be spoiled for another, so each gets its own. The
    /// old one stays if the new one fails.
    fn switch_backend(&mut self, event_loop: &ActiveEventLoop, backend: wgpu::Backend) {
        let Some(Open { window, .. }) = &self.open else { return };
        let mut attributes = Window::default_attributes()
            .with_inner_size(window.inner_size())
            .with_maximized(window.is_maximized());
        attributes.position = window.outer_position().ok().map(Into::into);
        window.request_redraw();
        match Open::new(event_loop, attributes, &Selection::default().with_backends(backend)) {
            Ok(open) => self.open = Some(open),
            Err(error) => self.app.tell(error.to_string()),
        }
    }
}

impl ApplicationHandler for Handler<'_> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let screen = screen_of(event_loop);
        let size = fitted(self.size, f64::from(self.app.panel_width()) * zoom_on(screen), screen);
        let attributes = Window::default_attributes().with_inner_size(size);
        match self.open.take().map_or_else(|| Open::new(event_loop, attributes, self.selection), Ok)
        {
            Ok(open) => self.open = Some(open),
            Err(error) => self.end(event_loop, Err(error)),
        }
    }

    fn new_events(&mut self, event_loop: &ActiveEventLoop, cause: StartCause) {
        if let (StartCause::ResumeTimeReached { .. }, Some(open)) = (cause, &self.open) {
            event_loop.set_control_flow(ControlFlow::Wait);
            open.window.request_redraw();
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, id: WindowId, event: WindowEvent) {
        let Some(open) = self.open.as_mut().filter(|open| open.window.id() == id) else { return };
        let is_news = open.gui.on_window_event(&open.window, &event).repaint;
        match event {
            WindowEvent::CloseRequested => return self.end(event_loop, Ok(())),
            WindowEvent::RedrawRequested => {
                match open.redraw(self.app) {
                    Ok(Some(Duration::ZERO)) => open.window.request_redraw(),
                    Ok(Some(delay)) => event_loop.set_control_flow(
                        Instant::now()
                            .checked_add(delay)
                            .map_or(ControlFlow::Wait, ControlFlow::WaitUntil),
                    ),
                    ended => self.end(event_loop, ended.map(drop)),
                }
                if let Some(backend) = self.app.take_backend_request() {
                    self.switch_backend(event_loop, backend);
                }
                return;
            }
            WindowEvent::Resized(size) => open.size = size,
            WindowEvent::ScaleFactorChanged { scale_factor, .. } => {
                open.scale = scale_factor as f32;
            }
            WindowEvent::DroppedFile(path) => self.app.open(path),
            _ if !is_news => return,
            _ => {}
        }
        open.window.request_redraw();
    }
}

#[cfg(test)]
#[cfg(target_os = "linux")]
mod tests;
