//! Reads an environment from a Radiance `.hdr` or an OpenEXR file.

use std::{io::Cursor, path::Path};

use image::{
    DynamicImage, ImageDecoder, ImageResult, Rgb32FImage,
    codecs::{hdr::HdrDecoder, openexr::OpenExrDecoder},
};

use super::Environment;
use crate::{
    Error, ErrorKind,
    escape::printable,
    import::{ReadError, Resolver},
};

/// 16384 × 8192, which takes 1.5 GiB as floats.
const MAX_TEXELS: u64 = 1 << 27;
const MAX_FILE_LEN: u64 = 16 * MAX_TEXELS;

impl Environment {
    /// Loads an equirectangular Radiance `.hdr` or OpenEXR file. The format is detected from the content.
    ///
    /// # Errors
    /// If the file cannot be read, is in neither format, is damaged, or has more than 2²⁷ texels.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let read = || -> Result<Self, ReadError> {
            Ok(Self::new(decode(&Resolver::on_disk(path, false)?.read(path, MAX_FILE_LEN)?)?))
        };
        read().map_err(|error| error.in_file(path))
    }

    /// Like [`load`](Self::load), for a file's contents. `name` is for the error.
    ///
    /// # Errors
    /// If the file is in neither format, is damaged, or has more than 2²⁷ texels.
    pub fn load_from_memory(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        decode(bytes).map(Self::new).map_err(|kind| ReadError::from(kind).in_file(name.as_ref()))
    }

    /// Whether a file's extension is `.hdr` or `.exr`, in any case.
    #[must_use]
    pub fn has_extension(path: impl AsRef<Path>) -> bool {
        let extension = path.as_ref().extension().unwrap_or_default();
        ["hdr", "exr"].iter().any(|known| extension.eq_ignore_ascii_case(known))
    }

    /// A warning for the user if the image does not have the shape of a panorama, which is twice as wide as it
    /// is high.
    #[must_use]
    pub fn warning(&self) -> Option<String> {
        let (width, height) = self.0.dimensions();
        let is_uniform = || self.0.pixels().all(|texel| *texel == self.0[(0, 0)]);
        (width.abs_diff(2 * height) > width / 16 + 1 && !is_uniform()).then(|| {
            format!(
                "the environment is {width}x{height}, and is read as an equirectangular panorama, \
                 which is usually twice as wide as it is high"
            )
        })
    }
}

fn decode(bytes: &[u8]) -> Result<Rgb32FImage, ErrorKind> {
    let other = |what| Err(ErrorKind::NotAnEnvironment(what));
    match bytes {
        [b'#', b'?', ..] => texels(HdrDecoder::new_nonstrict(bytes)),
        [0x76, 0x2f, 0x31, 0x01, ..] => texels(OpenExrDecoder::new(Cursor::new(bytes))),
        [] => other("empty"),
        _ if bytes.starts_with(b"version https://git-lfs") => {
            other("a Git LFS pointer; fetch the real file with `git lfs pull`")
        }
        _ if image::guess_format(bytes).is_ok() => other("an image in another format"),
        _ => other("of an unknown format"),
    }
}

fn texels(decoder: ImageResult<impl ImageDecoder>) -> Result<Rgb32FImage, ErrorKind> {
    let damaged = |error: image::ImageError| {
        let cause = match &error {
            image::ImageError::IoError(io) if io.kind() == std::io::ErrorKind::UnexpectedEof => {
                "the file is truncated".into()
            }
            _ => error.to_string(),
        };
        ErrorKind::malformed(format!("cannot be decoded: {}", printable(&cause)))
    };
    let decoder = decoder.map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    match u64::from(width) * u64::from(height) {
        0 => Err(ErrorKind::malformed("has no pixels")),
        1..=MAX_TEXELS => Ok(DynamicImage::from_decoder(decoder).map_err(damaged)?.into_rgb32f()),
        _ => Err(ErrorKind::TooLarge("has more than the limit of 2^27 texels (16384x8192)")),
    }
}
