//! An app's frames, in a window or on a page. All in which those differ is in `native` and `web`.

mod app;
mod gesture;
mod graphics;
pub(crate) mod gui;
pub(crate) mod gui_painter;
pub(crate) mod keys;
#[cfg(not(target_family = "wasm"))]
mod native;
mod surface;
#[cfg(target_family = "wasm")]
pub(crate) mod web;

pub use self::graphics::Pane;
#[cfg(not(target_family = "wasm"))]
pub(crate) use self::native::{HAS_WINDOW, fonts, run};
#[cfg(target_family = "wasm")]
pub(crate) use self::web::{HAS_WINDOW, fonts, run};
pub(crate) use self::{
    app::{App, Input, Settling},
    gesture::Gesture,
    graphics::{Content, Graphics, Placed},
};
