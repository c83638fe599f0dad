//! The variants of each shader, as types. Each sets the flags that its WESL modules test with `@if`.

mod fullscreen;
mod scene;

pub use self::{fullscreen::*, scene::*};
use crate::shader::Shader;

/// A variant of the shader that draws egui's meshes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct GuiVariant {
    /// Whether the target's format is sRGB, so that it expects linear values.
    pub target_is_srgb: bool,
}

impl From<GuiVariant> for Shader {
    fn from(GuiVariant { target_is_srgb }: GuiVariant) -> Self {
        Self { root: "gui", flags: vec![("TARGET_IS_SRGB", target_is_srgb)] }
    }
}

/// A variant of the compute shader that iterates the Mandelbrot set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MandelbrotVariant {
    /// Whether it iterates offsets from a reference orbit, and not z itself.
    pub uses_perturbation: bool,
    /// Whether perturbation skips iterations by bilinear approximation.
    pub uses_bla: bool,
    /// Whether it also writes the fractional part of each count.
    pub is_smooth: bool,
}

impl From<MandelbrotVariant> for Shader {
    fn from(
        MandelbrotVariant { uses_perturbation, uses_bla, is_smooth }: MandelbrotVariant,
    ) -> Self {
        let flags =
            vec![("PERTURBATION", uses_perturbation), ("BLA", uses_bla), ("SMOOTH", is_smooth)];
        Self { root: "mandelbrot/main", flags }
    }
}
