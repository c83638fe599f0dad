//! Writing pictures, depth maps, object ids and normals to an [`OutputFile`]. Each method chooses an encoder,
//! and returns the [`TemporaryFile`] that it has filled.

use anyhow::{Context, bail};
use image::{ImageBuffer, Luma, Rgb32FImage, Rgba32FImage, RgbaImage};

use crate::{
    error::{DepthRangeError, Error},
    exr, npy,
    output::{OutputFile, TemporaryFile},
    picture,
    pixels::Floats,
    png::{self, Grey16Image},
};

impl OutputFile {
    /// The extensions that [`write_depth`](Self::write_depth) supports.
    pub const DEPTH_EXTENSIONS: [&str; 3] = ["npy", "exr", "png"];
    /// The extensions that [`write_ids`](Self::write_ids) supports.
    pub const ID_EXTENSIONS: [&str; 2] = ["npy", "png"];
    /// The extensions that [`write_normals`](Self::write_normals) supports.
    pub const NORMAL_EXTENSIONS: [&str; 2] = ["npy", "exr"];

    /// Writes a picture as a PNG, with fast compression.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn write_png(&self, picture: &RgbaImage) -> Result<TemporaryFile, Error> {
        self.write_with(|writer| png::write_rgba(writer, picture))
    }

    /// Writes a picture as a PNG with the best and slowest compression, for a file that will be committed
    /// to a repository.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn write_small_png(&self, picture: &RgbaImage) -> Result<TemporaryFile, Error> {
        self.write_bytes(&png::small_png(picture).map_err(|cause| self.write_error(cause))?)
    }

    /// Writes a picture in the format that the extension names, or else as a PNG.
    ///
    /// # Errors
    /// If the file cannot be written, or its format needs the `image-formats` feature and that is off.
    pub fn write_picture(&self, picture: RgbaImage) -> Result<TemporaryFile, Error> {
        self.write_with(|writer| picture::encode(writer, self.path(), picture))
    }

    /// Writes linear colour with premultiplied alpha as an EXR file, with 32-bit floats.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn write_radiance(&self, radiance: &Rgba32FImage) -> Result<TemporaryFile, Error> {
        self.write_with(|writer| match radiance.is_empty() {
            true => bail!("the picture has no pixels"),
            false => exr::write_rgba(writer, radiance),
        })
    }

    /// Writes distances in the format that the extension names. `.npy` and `.exr` store them unchanged.
    /// A PNG stores each distance times `scale`, rounded to 16 bits.
    ///
    /// # Errors
    /// If the file cannot be written, or [`Error::DepthRange`] if a PNG cannot hold the distances.
    pub fn write_depth(&self, distances: &Floats, scale: f64) -> Result<TemporaryFile, Error> {
        let (width, height) = distances.dimensions();
        if distances.is_empty() {
            return Err(self.write_error("the depth map has no pixels"));
        }
        match &*self.extension() {
            "png" => {
                let quantized = quantize_depth(distances, scale)
                    .map_err(|cause| Error::DepthRange(self.path().to_owned(), cause))?;
                self.write_with(|writer| png::write_grey16(writer, &quantized))
            }
            "exr" => self.write_with(|writer| exr::write_depth(writer, distances)),
            "npy" => self.write_with(|writer| npy::write(writer, &[height, width], distances)),
            _ => {
                let extensions = Self::DEPTH_EXTENSIONS.join(" or .");
                Err(self.write_error(format!("depth is written as .{extensions}")))
            }
        }
    }

    /// Writes object ids in the format that the extension names: `uint32` in a `.npy` array, or 16-bit grey
    /// in a PNG.
    ///
    /// # Errors
    /// If the file cannot be written, or it is a PNG and an id exceeds 65535.
    pub fn write_ids(
        &self,
        ids: &ImageBuffer<Luma<u32>, Vec<u32>>,
    ) -> Result<TemporaryFile, Error> {
        let (width, height) = ids.dimensions();
        self.write_with(|writer| match &*self.extension() {
            "npy" => npy::write(writer, &[height, width], ids),
            "png" => {
                let narrowed: Option<Vec<u16>> = ids.iter().map(|&id| id.try_into().ok()).collect();
                let picture = narrowed.and_then(|ids| Grey16Image::from_raw(width, height, ids));
                let picture = picture.context("a 16-bit PNG holds ids up to 65535; use .npy")?;
                Ok(png::write_grey16(writer, &picture)?)
            }
            _ => bail!("ids are written as .{}", Self::ID_EXTENSIONS.join(" or .")),
        })
    }

    /// Writes normals in the format that the extension names. An EXR file has x, y and z in R, G and B.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn write_normals(&self, normals: &Rgb32FImage) -> Result<TemporaryFile, Error> {
        let (width, height) = normals.dimensions();
        self.write_with(|writer| match &*self.extension() {
            _ if normals.is_empty() => bail!("the normal map has no pixels"),
            "npy" => npy::write(writer, &[height, width, 3], normals),
            "exr" => exr::write_rgb(writer, normals),
            _ => bail!("normals are written as .{}", Self::NORMAL_EXTENSIONS.join(" or .")),
        })
    }

    /// Writes integers, such as iteration counts, as a `.npy` array with rows of `width`.
    ///
    /// # Errors
    /// If the file cannot be written, or the number of values is not a multiple of `width`.
    pub fn write_counts(&self, width: u32, counts: &[u32]) -> Result<TemporaryFile, Error> {
        let height = counts.len() as u32 / width.max(1);
        self.write_with(|writer| npy::write(writer, &[height, width], counts))
    }
}

/// The value 0 means no surface, so every other distance must round to one of 1..=65535.
fn quantize_depth(distances: &Floats, scale: f64) -> Result<Grey16Image, DepthRangeError> {
    let quantize = |distance: f32| (f64::from(distance) * scale).round();
    let hits = distances.iter().copied().filter(|&distance| distance != 0.0);
    if let Some((min, max)) = hits.clone().reduce(f32::min).zip(hits.reduce(f32::max))
        && (quantize(min) < 1.0 || quantize(max) > 65535.0)
    {
        return Err(DepthRangeError { min: min.into(), max: max.into(), scale });
    }
    Ok(ImageBuffer::from_fn(distances.width(), distances.height(), |x, y| {
        Luma([quantize(distances[(x, y)][0]) as u16])
    }))
}
