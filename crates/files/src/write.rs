//! Writing pictures, depth maps, ids, labels, masks and normals to an [`OutputFile`]. Each method chooses an encoder,
//! and returns the [`TemporaryFile`] that it has filled.

use anyhow::{Context, bail};
use image::{GrayImage, ImageBuffer, Luma, Rgb, Rgb32FImage, RgbImage, Rgba32FImage, RgbaImage};

use crate::{
    error::{DepthRangeError, Error},
    exif, exr, npy,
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
    /// The extensions in which [`write_normals`](Self::write_normals) keeps every digit. It also supports `png`.
    pub const NORMAL_EXTENSIONS: [&str; 2] = ["npy", "exr"];
    /// The extensions that [`write_color`](Self::write_color) supports.
    pub const COLOR_EXTENSIONS: [&str; 4] = ["png", "jpg", "jpeg", "webp"];

    /// Writes a picture in the format that the extension names: PNG, lossless WebP, or JPEG with a quality
    /// from 1 to 100. JPEG has no alpha.
    ///
    /// # Errors
    /// If the file cannot be written, or its format needs the `image-formats` feature and that is off.
    pub fn write_color(
        &self,
        picture: &RgbaImage,
        jpeg_quality: u8,
    ) -> Result<TemporaryFile, Error> {
        self.write_with(|writer| match &*self.extension() {
            "png" => Ok(png::write_rgba(writer, picture)?),
            "jpg" | "jpeg" => exif::write_jpeg(writer, picture, jpeg_quality),
            "webp" => exif::write_webp(writer, picture),
            _ => bail!("colour is written as .{}", Self::COLOR_EXTENSIONS.join(" or .")),
        })
    }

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
                let fits = ids.iter().max().is_none_or(|&max| max <= u16::MAX.into());
                let narrowed = fits.then(|| ids.iter().map(|&id| id as u16).collect());
                let picture = narrowed.and_then(|ids| Grey16Image::from_raw(width, height, ids));
                let picture = picture.context("a 16-bit PNG holds ids up to 65535; use .npy")?;
                Ok(png::write_grey16(writer, &picture)?)
            }
            _ => bail!("ids are written as .{}", Self::ID_EXTENSIONS.join(" or .")),
        })
    }

    /// Writes labels, with −1 for none, in the format that the extension names: `int32` in a `.npy` array, or
    /// 16-bit grey in a PNG, where −1 becomes 65535.
    ///
    /// # Errors
    /// If the file cannot be written, or it is a PNG and a label is outside −1..65534.
    pub fn write_labels(
        &self,
        labels: &ImageBuffer<Luma<i32>, Vec<i32>>,
    ) -> Result<TemporaryFile, Error> {
        let (width, height) = labels.dimensions();
        self.write_with(|writer| match &*self.extension() {
            "npy" => npy::write(writer, &[height, width], labels),
            "png" => {
                if let Some(label) = labels.iter().find(|label| !(-1..65535).contains(*label)) {
                    bail!("a 16-bit PNG holds values from 0 to 65534, and not {label}; use .npy");
                }
                let picture =
                    Grey16Image::from_fn(width, height, |x, y| Luma([labels[(x, y)][0] as u16]));
                Ok(png::write_grey16(writer, &picture)?)
            }
            _ => bail!("labels are written as .{}", Self::ID_EXTENSIONS.join(" or .")),
        })
    }

    /// Writes a mask as an 8-bit grey PNG.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn write_mask(&self, mask: &GrayImage) -> Result<TemporaryFile, Error> {
        self.write_with(|writer| png::write_grey8(writer, mask))
    }

    /// Writes normals in the format that the extension names. EXR and PNG have x, y and z in R, G and B. A PNG
    /// has −1..1 as the 8-bit values 0..255, and a zero vector as black.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn write_normals(&self, normals: &Rgb32FImage) -> Result<TemporaryFile, Error> {
        let (width, height) = normals.dimensions();
        self.write_with(|writer| match &*self.extension() {
            _ if normals.is_empty() => bail!("the normal map has no pixels"),
            "npy" => npy::write(writer, &[height, width, 3], normals),
            "exr" => exr::write_rgb(writer, normals),
            "png" => Ok(png::write_rgb(writer, &quantize_normals(normals))?),
            _ => bail!("normals are written as .npy or .exr or .png"),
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
    let mut quantized = Grey16Image::new(distances.width(), distances.height());
    for (value, &distance) in quantized.iter_mut().zip(distances.iter()) {
        // The values are not negative, so this rounds as `quantize` does, without a call for each pixel.
        *value = (f64::from(distance) * scale + 0.5) as u16;
    }
    Ok(quantized)
}

fn quantize_normals(normals: &Rgb32FImage) -> RgbImage {
    RgbImage::from_fn(normals.width(), normals.height(), |x, y| match normals[(x, y)].0 {
        [0.0, 0.0, 0.0] => Rgb([0; 3]),
        normal => Rgb(normal.map(|component| (127.5 * component + 128.0) as u8)),
    })
}
