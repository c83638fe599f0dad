//! The shaders of clipspace. They are a crate because a packaged crate can include only the files of its
//! own folder.
//!
//! Shaders are written as WESL modules. Variants have one mechanism: a type in `variants` sets flags,
//! the modules test them with `@if`, and [`Shader::wgsl`] links the variant as plain WGSL.
//!
//! The items here are shared among clipspace's crates, and are no part of the API.

#![doc(hidden)]

mod coverage;
mod link;
mod shader;
mod variants;

pub use crate::{
    coverage::test_variants,
    shader::{MODULES, Shader},
    variants::*,
};

/// Unlit triangles, for the tests that drive Vulkan without wgpu.
pub const FLAT: &str = include_str!("flat.wgsl");

/// The Mandelbrot set with one plain loop for each pixel, as the baseline of a benchmark.
pub const MANDELBROT_PLAIN: &str = include_str!("mandelbrot/plain.wgsl");
