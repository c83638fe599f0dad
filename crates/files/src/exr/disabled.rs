//! Replaces the `exr` module when the `exr` feature is off. Reading and writing fail with an error that
//! names the feature.

use anyhow::{Result, bail};
use image::{Rgb32FImage, Rgba32FImage};

use crate::{error::missing_feature, input::InputFile, pixels::Floats};

fn unsupported<T>() -> Result<T> {
    bail!(missing_feature("EXR", "exr"))
}

pub(crate) fn write_depth<W>(_: W, _: &Floats) -> Result<()> {
    unsupported()
}

pub(crate) fn write_rgb<W>(_: W, _: &Rgb32FImage) -> Result<()> {
    unsupported()
}

pub(crate) fn write_rgba<W>(_: W, _: &Rgba32FImage) -> Result<()> {
    unsupported()
}

/// No value of this type can exist, so its methods are unreachable.
#[derive(Debug)]
pub(crate) enum Exr {}

impl Exr {
    pub fn read(_: &InputFile, _: Option<&str>) -> Result<(Self, Option<String>)> {
        unsupported()
    }

    #[cfg(feature = "zip")]
    pub fn declared_pixels(_: &InputFile) -> Result<u64> {
        unsupported()
    }

    pub fn has_unused_channels(&self, _: [bool; 2]) -> bool {
        match *self {}
    }

    pub fn has_color(&self) -> bool {
        match *self {}
    }

    pub fn has_depth(&self) -> bool {
        match *self {}
    }

    pub fn color(&self) -> Result<Rgba32FImage> {
        match *self {}
    }

    pub fn depth(&self) -> Result<Floats> {
        match *self {}
    }
}
