//! The WESL modules, and a shader made of them.

use crate::link::link;

macro_rules! modules {
    ($($path:literal),* $(,)?) => { &[$(($path, include_str!(concat!($path, ".wesl")))),*] };
}

/// The path and the source of every module.
pub const MODULES: &[(&str, &str)] = modules![
    "backdrop",
    "downsample",
    "fullscreen",
    "gui",
    "light/environment",
    "light/environment_shadows",
    "light/equirectangular",
    "light/punctual",
    "light/uniforms",
    "mandelbrot/direct",
    "mandelbrot/floatexp",
    "mandelbrot/main",
    "mandelbrot/params",
    "mandelbrot/perturbed",
    "math",
    "output",
    "pbr/brdf",
    "pbr/direct",
    "pbr/image_based",
    "pbr/iridescence",
    "pbr/occlusion",
    "pbr/parameters",
    "pbr/shade",
    "pbr/surface",
    "pbr/transmission",
    "prefilter",
    "scene/blinn_phong",
    "scene/caster",
    "scene/color",
    "scene/main",
    "scene/material",
    "scene/normal",
    "scene/quads",
    "scene/varyings",
    "scene/vertex",
    "scene/view",
    "srgb",
    "tone_mapping",
];

/// One variant of a shader.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shader {
    /// The path of the module that has the entry points.
    pub root: &'static str,
    /// Every flag that the modules may test, with its value.
    pub flags: Vec<(&'static str, bool)>,
}

impl Shader {
    /// Links it as WGSL.
    ///
    /// # Panics
    /// If a module names a flag or a module that does not exist. That does not depend on the flags'
    /// values, so any test of the shader finds it.
    #[must_use]
    pub fn wgsl(&self) -> String {
        link(MODULES, self.root, &self.flags).unwrap_or_else(|error| panic!("{error}"))
    }
}
