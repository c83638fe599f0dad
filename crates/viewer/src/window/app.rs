//! What a window or a canvas shows.

use std::{path::PathBuf, pin::Pin};

use convention::Size;
use wgpu::Backend;

use super::{Gesture, Graphics};
use crate::Error;

/// Work that waits for the device. It tells whether another frame has something new to show.
pub(crate) type Settling<'a> = Pin<Box<dyn Future<Output = Result<bool, Error>> + 'a>>;

/// What an app is given for one frame.
pub(crate) struct Input {
    /// Of the place for its pictures, in pixels.
    pub size: Size,
    pub gesture: Gesture,
    pub seconds: f64,
}

impl Input {
    /// Whether a key was pressed by itself, and not typed into a field.
    pub fn has(&self, key: egui::Key) -> bool {
        self.gesture.keys.contains(&key)
    }
}

/// Only its panel needs egui's context, whose text would be a fifth of what a page has to load.
#[cfg_attr(target_family = "wasm", expect(dead_code, reason = "a page has no use for some"))]
pub(crate) trait App {
    fn title(&self) -> String;

    /// What the panel adds to a new window, in points.
    fn panel_width(&self) -> f32 {
        0.0
    }

    /// Takes a part of a window, before the frame.
    fn panel(&mut self, _: &mut egui::Ui, _: &Graphics) {}

    /// Draws one frame, and leaves it in [`Graphics::frame`]. It must not wait for the device, which a
    /// browser cannot.
    fn frame(&mut self, input: &Input, graphics: &mut Graphics) -> Result<(), Error>;

    /// Reads back what the last frame has asked for, once that frame is shown.
    fn settle<'a>(&'a mut self, _: &'a mut Graphics) -> Settling<'a> {
        Box::pin(async { Ok(false) })
    }

    /// A file was dropped on the window.
    fn open(&mut self, _path: PathBuf) {}

    /// The backend that the user has asked for since the last call.
    fn take_backend_request(&mut self) -> Option<Backend> {
        None
    }

    /// Tells the user of something that went wrong and is not the end.
    fn tell(&mut self, _trouble: String) {}
}
