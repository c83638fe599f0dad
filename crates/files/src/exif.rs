//! Writing JPEG and WebP files. As with PNG, each names clipspace as its software, so that an earlier output can
//! be told from a user's own picture.

use std::{io::Write, path::Path};

use anyhow::Result;
use image::{ImageDecoder, RgbaImage};

use crate::{picture, png::is_own_png};

/// EXIF data in little-endian TIFF, with one entry: `Software` (0x0131), ten ASCII bytes at offset 26.
const EXIF: &[u8] = b"II*\0\x08\0\0\0\x01\0\x31\x01\x02\0\x0a\0\0\0\x1a\0\0\0\0\0\0\0clipspace\0";

/// Writes a JPEG, which drops the alpha channel.
#[cfg(feature = "image-formats")]
pub(crate) fn write_jpeg(writer: impl Write, picture: &RgbaImage, quality: u8) -> Result<()> {
    let mut encoder = image::codecs::jpeg::JpegEncoder::new_with_quality(writer, quality);
    image::ImageEncoder::set_exif_metadata(&mut encoder, EXIF.into())?;
    Ok(encoder.encode_image(picture)?)
}

/// Writes a lossless WebP.
#[cfg(feature = "image-formats")]
pub(crate) fn write_webp(writer: impl Write, picture: &RgbaImage) -> Result<()> {
    let mut encoder = image::codecs::webp::WebPEncoder::new_lossless(writer);
    image::ImageEncoder::set_exif_metadata(&mut encoder, EXIF.into())?;
    Ok(picture.write_with_encoder(encoder)?)
}

#[cfg(not(feature = "image-formats"))]
pub(crate) fn write_jpeg(_: impl Write, _: &RgbaImage, _: u8) -> Result<()> {
    anyhow::bail!(crate::error::missing_feature("JPEG", "image-formats"))
}

#[cfg(not(feature = "image-formats"))]
pub(crate) fn write_webp(_: impl Write, _: &RgbaImage) -> Result<()> {
    anyhow::bail!(crate::error::missing_feature("WEBP", "image-formats"))
}

/// Whether a file is a PNG, JPEG or WebP picture that this library wrote. See also [`is_own_png`].
#[must_use]
pub fn is_own_picture(path: &Path) -> bool {
    let exif = || picture::reader(&path.into()).ok()?.into_decoder().ok()?.exif_metadata().ok()?;
    is_own_png(path) || exif().is_some_and(|exif| exif == EXIF)
}
