//! Writing EXR files, with 32-bit floats and lossless compression.

use std::io::{Seek, Write};

use anyhow::{Result, anyhow};
use exr::prelude::{Encoding, Image, SpecificChannels, Vec2, WritableImage};
use image::{Rgb32FImage, Rgba32FImage};

use crate::pixels::Floats;

/// Writes a single channel, named `Z`.
pub(crate) fn write_depth(writer: impl Write + Seek, depth: &Floats) -> Result<()> {
    let size = (depth.width() as usize, depth.height() as usize);
    let channels = SpecificChannels::build()
        .with_channel("Z")
        .with_pixel_fn(|Vec2(x, y)| (depth[(x as u32, y as u32)][0],));
    let image = Image::from_encoded_channels(size, Encoding::SMALL_LOSSLESS, channels);
    image.write().to_buffered(writer).map_err(without_source)
}

pub(crate) fn write_rgb(writer: impl Write + Seek, rgb: &Rgb32FImage) -> Result<()> {
    let size = (rgb.width() as usize, rgb.height() as usize);
    let channels =
        SpecificChannels::rgb(|Vec2(x, y)| <(f32, f32, f32)>::from(rgb[(x as u32, y as u32)].0));
    let image = Image::from_encoded_channels(size, Encoding::SMALL_LOSSLESS, channels);
    image.write().to_buffered(writer).map_err(without_source)
}

pub(crate) fn write_rgba(writer: impl Write + Seek, rgba: &Rgba32FImage) -> Result<()> {
    let size = (rgba.width() as usize, rgba.height() as usize);
    let pixel = |Vec2(x, y)| <(f32, f32, f32, f32)>::from(rgba[(x as u32, y as u32)].0);
    let image =
        Image::from_encoded_channels(size, Encoding::SMALL_LOSSLESS, SpecificChannels::rgba(pixel));
    image.write().to_buffered(writer).map_err(without_source)
}

/// The `exr` crate's message already includes that of its source, which a chain would print twice.
fn without_source(error: exr::error::Error) -> anyhow::Error {
    anyhow!("{error}")
}
