//! Distances as `.npy`, `.exr` or 16-bit `.png`.

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
use clipspace_renderer::Distances;
use exr::prelude::{
    Encoding, Image, ReadChannels, ReadLayers, SpecificChannels, Vec2, WritableImage,
};
use image::{ImageBuffer, ImageFormat, Luma};

use crate::{
    files::{check_pixels, extension, open_regular, read_picture},
    npy,
    output::rounded,
    output_file::{Draft, OutputFile},
};

pub const EXTENSIONS: [&str; 3] = ["npy", "exr", "png"];

/// In the format of the file's extension. Only a PNG uses `scale`.
pub fn draft(file: &OutputFile, distances: &Distances, scale: f64) -> Result<Draft> {
    let (width, height) = distances.dimensions();
    file.draft(|writer| match &*file.extension() {
        "png" => Ok(as_levels(distances, scale)?.write_to(writer, ImageFormat::Png)?),
        "exr" => {
            let channel = SpecificChannels::build().with_channel("Z");
            let pixels =
                channel.with_pixel_fn(|Vec2(x, y)| (distances.get_pixel(x as u32, y as u32)[0],));
            let image = Image::from_encoded_channels(
                (width as usize, height as usize),
                Encoding::SMALL_LOSSLESS,
                pixels,
            );
            // As text, since its error repeats its own source.
            image.write().to_buffered(writer).map_err(|error| anyhow!("{error}"))
        }
        _ => npy::write(writer, width, distances.as_raw()),
    })
}

pub fn is_float_file(path: &Path) -> bool {
    ["npy", "exr"].contains(&&*extension(path))
}

/// Of an EXR file's channels, `Z` or else the last. A picture's grey runs from 0 to 1.
pub fn read(path: &Path) -> Result<Distances> {
    if !is_float_file(path) {
        return Ok(read_picture(path)?.to_luma32f());
    }
    let read = || {
        let (width, height, values) = if extension(path) == "npy" {
            let (shape, values) = npy::read(open_regular(path)?)?;
            let ([height, width] | [height, width, 1]) = shape[..] else {
                bail!("its shape is {shape:?}, and a depth map's is (height, width)")
            };
            (width, height, values.into_iter().map(|value| value as f32).collect())
        } else {
            for header in
                exr::meta::MetaData::read_from_buffered(open_regular(path)?, false)?.headers
            {
                check_pixels(&[header.layer_size.0 as u64, header.layer_size.1 as u64])?;
            }
            let reader = exr::prelude::read()
                .no_deep_data()
                .largest_resolution_level()
                .all_channels()
                .first_valid_layer();
            let layer = reader.all_attributes().from_buffered(open_regular(path)?)?.layer_data;
            let channels = &layer.channel_data.list;
            let channel = channels
                .iter()
                .find(|channel| channel.name == *"Z")
                .or(channels.last())
                .context("it has no channel")?;
            (layer.size.0, layer.size.1, channel.sample_data.values_as_f32().collect())
        };
        Distances::from_raw(width.try_into()?, height.try_into()?, values)
            .filter(|map| !map.is_empty())
            .context("it has no pixels")
    };
    read().with_context(|| format!("{} cannot be read", path.display()))
}

/// 0 stands for no surface, so a distance must round to one of 1..=65535.
fn as_levels(distances: &Distances, scale: f64) -> Result<ImageBuffer<Luma<u16>, Vec<u16>>> {
    let level = |distance: f32| (f64::from(distance) * scale).round();
    let hits = distances.iter().copied().filter(|&distance| distance != 0.0);
    if let Some((least, most)) = hits.clone().reduce(f32::min).zip(hits.reduce(f32::max))
        && (level(least) < 1.0 || level(most) > 65535.0)
    {
        let [least, most, low, high] = [least.into(), most.into(), 0.5 / scale, 65535.0 / scale]
            .map(|value| rounded(value, 5));
        bail!(
            "the distances run from {least} to {most}, and at --depth-scale {scale} a 16-bit PNG holds \
             {low} to {high}; change the scale, or use .npy or .exr"
        );
    }
    Ok(ImageBuffer::from_fn(distances.width(), distances.height(), |x, y| {
        Luma([level(distances.get_pixel(x, y)[0]) as u16])
    }))
}
