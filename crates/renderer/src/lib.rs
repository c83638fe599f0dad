//! A headless wgpu renderer that draws the same picture on every backend, from a camera in any
//! convention. It opens no window and reads no file format.
//!
//! ```no_run
//! use clipspace_renderer::{Framing, Renderer, Selection, Settings};
//! use convention::{Angle, Convention, Size};
//!
//! let model = clipspace_model::Loader::new().load("model.obj")?.model;
//! let size = Size::new(1280, 720)?;
//! let fovy = Angle::degrees(35.0);
//! let camera = Framing::default().perspective(&model, fovy, size.aspect(), Convention::OPENGL)?;
//!
//! let mut renderer = Renderer::open(&Selection::from_env()?)?;
//! let scene = renderer.upload(model)?;
//! renderer.picture(&scene, &camera, size, &Settings::default())?.save("model.png")?;
//! let distances = renderer.distances(&scene, &camera, size, &Settings::default())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! To draw inside a wgpu program of your own, see [`Renderer::with_device`] and
//! [`Renderer::draw`]. A browser cannot wait, so there take the `_async` form of each call that opens a
//! device or reads back.

mod attachments;
mod culling;
mod error;
mod finish;
mod framing;
mod geometry;
mod instances;
mod material;
mod order;
mod packer;
mod pass;
mod pipelines;
mod quirks;
mod readback;
mod renderer;
mod samplers;
mod scene;
mod settings;
mod texture;
mod tiles;
mod twins;
mod unconverted;

pub use clipspace_gpu::{Error as GpuError, Selection};
pub use wgpu;

pub use crate::{
    error::Error,
    framing::Framing,
    readback::{Distances, Layers, Surfaces, Wanted},
    renderer::{Renderer, Target},
    scene::Scene,
    settings::{Cull, Filter, Mode, Msaa, Settings},
    unconverted::unconverted,
};
