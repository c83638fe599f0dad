//! Reading files, within limits.

use std::{
    io::{self, Read},
    path::Path,
};

use anyhow::{Context, Result};
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, Limits, metadata::Orientation};

use crate::{Error, InputFile, Reader, failure};

const MOST_PIXELS: u64 = 1 << 28;

/// A picture, and what its file says of it.
#[derive(Debug)]
pub(crate) struct Decoded {
    pub image: DynamicImage,
    pub format: ImageFormat,
    pub icc: Option<Vec<u8>>,
    pub orientation: Orientation,
}

/// The levels of a picture as they are stored.
///
/// # Errors
/// If it is no picture, or too large.
pub fn read_picture(file: impl Into<InputFile>) -> Result<DynamicImage, Error> {
    Ok(decode(&file.into())?.image)
}

/// A picture in whatever format its content shows.
pub(crate) fn decode(file: &InputFile) -> Result<Decoded, Error> {
    let read = || {
        let reader = picture_reader(file)?;
        let format =
            reader.format().context("it is not a PNG, or any other picture that is known")?;
        let mut decoder = reader.into_decoder()?;
        let (width, height) = decoder.dimensions();
        check_pixels(&[width.into(), height.into()])?;
        let icc = decoder.icc_profile().ok().flatten();
        let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
        anyhow::Ok(Decoded {
            image: DynamicImage::from_decoder(decoder)?,
            format,
            icc,
            orientation,
        })
    };
    read().map_err(failure(Error::Read, file.path()))
}

pub(crate) fn picture_reader(file: &InputFile) -> io::Result<ImageReader<Box<dyn Reader>>> {
    let mut reader = ImageReader::new(file.open()?);
    // It alone starts with no signature.
    if extension(file.path()) == "tga" {
        reader.set_format(ImageFormat::Tga);
    }
    let mut limits = Limits::default();
    limits.max_alloc = Some(8 * MOST_PIXELS);
    reader.limits(limits);
    reader.with_guessed_format()
}

/// UTF-8, or the UTF-16 that Excel and PowerShell write.
///
/// # Errors
/// If the source fails, or is longer than 64 MiB.
pub fn read_text(source: impl Read) -> io::Result<String> {
    const LONGEST: u64 = 64 << 20;

    let mut bytes = Vec::new();
    if source.take(LONGEST + 1).read_to_end(&mut bytes)? as u64 > LONGEST {
        return Err(io::Error::other("it is longer than the limit of 64 MiB"));
    }
    Ok(encoding_rs::UTF_8.decode(&bytes).0.into_owned())
}

/// Refuses the sides of a picture or an array that is too large to be read.
///
/// # Errors
/// Beyond 2²⁸ pixels.
pub fn check_pixels(sides: &[u64]) -> Result<(), Error> {
    let pixels = sides.iter().try_fold(1, |product: u64, &side| product.checked_mul(side.max(1)));
    let fits = pixels.is_some_and(|pixels| pixels <= MOST_PIXELS);
    if fits { Ok(()) } else { Err(Error::TooLarge(sides.to_vec())) }
}

/// The extension of a name, in lower case.
#[must_use]
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Whether both exist and are one file or folder, however they are spelled.
#[must_use]
pub fn is_same(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}
