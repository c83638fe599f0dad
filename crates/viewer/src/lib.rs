//! The window that the `clipspace` command and the examples share.
//!
//! [`Viewer`] is the model viewer, with its panel, and [`Explorer`] shows the Mandelbrot set.
//! [`Show`] puts pictures of your own side by side, in a window or in a file:
//!
//! ```no_run
//! use std::sync::Arc;
//!
//! use clipspace_viewer::{Orbit, Pane, Show};
//! use convention::{Angle, Camera, Convention, Lens, Projection, Size, glam::DVec3};
//!
//! let model = Arc::new(clipspace_model::Loader::new().load("model.obj")?.model);
//! let orbit = Orbit::look_at(DVec3::new(2.0, 2.0, 5.0), DVec3::ZERO, DVec3::Y)?;
//! Show::new("My model", Size::new(800, 600)?, orbit).run(None, |moment| {
//!     let lens = Lens::vertical_fov(Angle::degrees(40.0), moment.size.aspect(), 0.1, 100.0)?;
//!     let camera = Camera::new(moment.view, Projection::new(lens, Convention::OPENGL));
//!     Ok([Pane::new("A caption", model.clone(), camera)])
//! })?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! For a model, drag to orbit, right-drag or Shift-drag to pan, and scroll to zoom. The arrow keys act like a
//! drag, and I and O like the wheel; two fingers pan and zoom. S saves a screenshot, and Q quits. A program
//! can open one window, from its main thread.
//!
//! On wasm32 there is no window, and a `Canvas` shows the same things in a page.

#[cfg(target_family = "wasm")]
mod canvas;
mod error;
mod mandelbrot_explorer;
mod model_choice;
mod model_viewer;
mod orbit;
mod side_by_side;
mod sun;
mod window;

#[cfg(target_family = "wasm")]
#[expect(deprecated, reason = "it is exported for programs that use it")]
pub use crate::canvas::Sketch;
#[cfg(target_family = "wasm")]
pub use crate::canvas::{Canvas, DrawCallback, Exhibit, Shown};
pub use crate::{
    error::Error,
    mandelbrot_explorer::Explorer,
    model_choice::ModelChoice,
    model_viewer::{Playback, Viewer},
    orbit::Orbit,
    side_by_side::{Gallery, Moment, Pane, Show},
    sun::Sun,
};
