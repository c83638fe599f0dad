//! The WGSL sources of clipspace. They are a crate because a packaged crate can include only the
//! files of its own folder. WGSL has no `include`, so a module is its files one after another.
//!
//! Its items are shared among clipspace's crates, and are no part of the API.

#![doc(hidden)]

mod scene;

pub use crate::scene::{Depth, SCENE, SceneShader};

/// Paints egui's meshes.
pub const GUI: &str = concat!(include_str!("srgb.wgsl"), include_str!("gui.wgsl"));

/// Unlit triangles, for the tests that drive Vulkan without wgpu.
pub const FLAT: &str = include_str!("flat.wgsl");

/// Puts a drawn scene over its background, in the encoding of the target.
pub const FINISH: &str = concat!(include_str!("srgb.wgsl"), include_str!("finish.wgsl"));

/// The Mandelbrot set in `f32`.
pub const MANDELBROT_DIRECT: &str =
    concat!(include_str!("mandelbrot/pool.wgsl"), include_str!("mandelbrot/direct.wgsl"));

/// The Mandelbrot set at any depth.
pub const MANDELBROT_PERTURBED: &str = concat!(
    include_str!("mandelbrot/pool.wgsl"),
    include_str!("mandelbrot/wide.wgsl"),
    include_str!("mandelbrot/perturbed.wgsl"),
);

/// The Mandelbrot set with nothing to speed it up, for a benchmark.
pub const MANDELBROT_PLAIN: &str = include_str!("mandelbrot/plain.wgsl");
