//! A file to be judged: a picture, a depth map, or an EXR file that may hold either or both.

use image::{DynamicImage, ImageFormat, Rgba32FImage};
use moxcms::ColorProfile;

use crate::{
    Error, Floats, InputFile,
    exr::Exr,
    failure, npy, profile,
    read::{Decoded, decode, extension, picture_reader},
    read_depth_array,
};

/// A picture, a depth map, or both.
#[derive(Debug)]
pub struct Source {
    file: InputFile,
    content: Content,
    warning: Option<String>,
}

#[derive(Debug)]
enum Content {
    Picture(Decoded),
    Array(Floats),
    ColorArray(Colors),
    Exr(Exr),
}

/// Whether a picture is converted from its colour profile, and turned as its EXIF data says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Levels {
    /// It is.
    InSrgb,
    /// It is not.
    AsStored,
}

/// The pixels of a picture.
#[derive(Clone, Debug)]
pub enum Colors {
    /// As they are stored, with straight alpha.
    Levels(DynamicImage),
    /// Linear light with sRGB's primaries, multiplied by its alpha.
    Light {
        /// It may be below 0 and above 1.
        light: Rgba32FImage,
        /// Whether it was stored in 8 bits, in another colour space.
        was_rounded: bool,
    },
}

impl Source {
    /// Reads a `.npy` or an `.exr` file, or a picture in whatever format its content shows.
    /// `channel` names a channel or a layer of an EXR file.
    ///
    /// # Errors
    /// If it is none of those, or too large.
    pub fn open(file: impl Into<InputFile>, channel: Option<&str>) -> Result<Self, Error> {
        let file = file.into();
        let (content, warning) = match &*extension(file.path()) {
            "npy" => match npy::read_colors(&file).map_err(failure(Error::Read, file.path()))? {
                Some(colors) => (Content::ColorArray(colors), None),
                None => (Content::Array(read_depth_array(&file)?), None),
            },
            "exr" => {
                let (exr, warning) =
                    Exr::read(&file, channel).map_err(failure(Error::Read, file.path()))?;
                (Content::Exr(exr), warning)
            }
            _ => (Content::Picture(decode(&file)?), None),
        };
        Ok(Self { file, content, warning })
    }

    /// Whether it holds a picture.
    #[must_use]
    pub fn has_color(&self) -> bool {
        match &self.content {
            Content::Picture(_) | Content::ColorArray(_) => true,
            Content::Array(_) => false,
            Content::Exr(file) => file.has_color(),
        }
    }

    /// Whether it says that it holds depth. A picture can be taken for depth too.
    #[must_use]
    pub fn has_depth(&self) -> bool {
        match &self.content {
            Content::Picture(_) | Content::ColorArray(_) => false,
            Content::Array(_) => true,
            Content::Exr(file) => file.has_depth(),
        }
    }

    /// Whether it is a picture of one channel of 16 bits, as depth cameras and `--depth-out` write.
    #[must_use]
    pub const fn is_16_bit_grey(&self) -> bool {
        matches!(
            self.content,
            Content::Picture(Decoded { image: DynamicImage::ImageLuma16(_), .. })
        )
    }

    /// Whether it has channels to choose from.
    #[must_use]
    pub const fn is_exr(&self) -> bool {
        matches!(self.content, Content::Exr(_))
    }

    /// Whether it has channels that are left out when colour, depth or both are judged.
    #[must_use]
    pub fn has_more(&self, color_and_depth: [bool; 2]) -> bool {
        matches!(&self.content, Content::Exr(file) if file.has_more(color_and_depth))
    }

    /// The format of a picture.
    #[must_use]
    pub const fn format(&self) -> Option<ImageFormat> {
        match &self.content {
            Content::Picture(decoded) => Some(decoded.format),
            _ => None,
        }
    }

    /// Its depth. A picture's grey runs from 0 to 1.
    ///
    /// # Errors
    /// If an EXR file does not say which channel that is, or an array has several.
    pub fn depth(&self) -> Result<Floats, Error> {
        match &self.content {
            Content::Picture(decoded) => Ok(decoded.image.to_luma32f()),
            Content::Array(values) => Ok(values.clone()),
            // For its refusal, which names the shape.
            Content::ColorArray(_) => read_depth_array(&self.file),
            Content::Exr(file) => file.depth().map_err(failure(Error::Read, self.file.path())),
        }
    }

    /// Its picture, with a warning if that could not be brought to sRGB.
    ///
    /// # Errors
    /// If it holds none, or an EXR file holds several.
    pub fn into_colors(self, levels: Levels) -> Result<(Colors, Option<String>), Error> {
        let Decoded { mut image, format, icc, orientation } = match self.content {
            Content::Picture(decoded) => decoded,
            Content::ColorArray(colors) => return Ok((colors, None)),
            Content::Array(_) => return Err(Error::NoPicture(self.file.path().to_owned())),
            Content::Exr(file) => {
                let light = file.color().map_err(failure(Error::Read, self.file.path()))?;
                return Ok((Colors::Light { light, was_rounded: false }, self.warning));
            }
        };
        if levels == Levels::InSrgb {
            image.apply_orientation(orientation);
        }
        let convert = || {
            let profile = match (levels, format) {
                (Levels::AsStored, _) => None,
                (_, ImageFormat::Png) => profile::of_png(self.file.open()?)?,
                _ => icc.map(|icc| ColorProfile::new_from_slice(&icc)).transpose()?,
            };
            profile.map_or(Ok(None), |profile| profile::converted(&image, &profile))
        };
        let was_rounded = image.color().bytes_per_pixel() == image.color().channel_count();
        Ok(match convert() {
            Ok(Some(light)) => (Colors::Light { light, was_rounded }, None),
            Ok(None) => (Colors::Levels(image), None),
            Err(error) => {
                let name = self.file.path().display();
                let warning = format!(
                    "{name} is taken for sRGB, as its colour profile cannot be used: {error}"
                );
                (Colors::Levels(image), Some(warning))
            }
        })
    }
}

/// How many pixels [`Source::open`] would make room for, by a file's header; 0 if that cannot be read.
pub(crate) fn claimed_pixels(file: &InputFile) -> u64 {
    let product = |sides: &[u64]| sides.iter().fold(1, |all: u64, &one| all.saturating_mul(one));
    let claim = || match &*extension(file.path()) {
        "npy" => anyhow::Ok(product(npyz::NpyFile::new(file.open()?)?.shape())),
        "exr" => {
            let parts = exr::meta::MetaData::read_from_buffered(file.open()?, false)?.headers;
            let of_part = |part: &exr::meta::header::Header| {
                let pictures = part.channels.list.len().div_ceil(4);
                product(&[part.layer_size.0, part.layer_size.1, pictures].map(|n| n as u64))
            };
            Ok(parts.iter().map(of_part).fold(0, u64::saturating_add))
        }
        _ => {
            let (width, height) = picture_reader(file)?.into_dimensions()?;
            Ok(product(&[width.into(), height.into()]))
        }
    };
    claim().unwrap_or(0)
}
