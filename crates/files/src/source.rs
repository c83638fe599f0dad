//! One reader for every format of picture and depth map, which picks the decoder and applies colour profiles.

use image::{DynamicImage, ImageFormat};
use moxcms::ColorProfile;

use crate::{
    error::Error,
    exr::Exr,
    frames,
    input::InputFile,
    npy::{self, read_depth_array},
    path::extension,
    picture::{self, Decoded},
    pixels::{Colors, Floats, Integers, Levels},
    profile,
};

/// A decoded file that holds a picture, a depth map, or (in an EXR file) both.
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

impl Source {
    /// Reads a `.npy` or an `.exr` file, or a picture whose format is detected from its content.
    /// `channel` names a channel or a layer of an EXR file.
    ///
    /// # Errors
    /// If the file is in no supported format, exceeds 2²⁸ pixels, or lacks the channel.
    pub fn open(file: impl Into<InputFile>, channel: Option<&str>) -> Result<Self, Error> {
        Self::read(file.into(), channel)
    }

    /// This is not generic, so the decoders are compiled once, and not for each caller.
    fn read(file: InputFile, channel: Option<&str>) -> Result<Self, Error> {
        let (content, warning) = match &*extension(file.path()) {
            "npy" => match npy::read_colors(&file).map_err(Error::reading(file.path()))? {
                Some(colors) => (Content::ColorArray(colors), None),
                None => (Content::Array(read_depth_array(&file)?), None),
            },
            "exr" => {
                let (exr, warning) =
                    Exr::read(&file, channel).map_err(Error::reading(file.path()))?;
                (Content::Exr(exr), warning)
            }
            _ => (
                Content::Picture(picture::decode(&file).map_err(Error::reading(file.path()))?),
                None,
            ),
        };
        Ok(Self { file, content, warning })
    }

    /// Like [`open`](Self::open), with a source for each frame of an animated GIF, PNG or WebP, or for
    /// each page of a TIFF. Any other file has one frame.
    ///
    /// # Errors
    /// The errors of [`open`](Self::open); and if a later frame is damaged, or the frames exceed 2²⁸
    /// pixels in all.
    pub fn open_frames(
        file: impl Into<InputFile>,
        channel: Option<&str>,
    ) -> Result<Vec<Self>, Error> {
        let first = Self::open(file, channel)?;
        let Self {
            file,
            content: Content::Picture(Decoded { image, format, icc, orientation }),
            ..
        } = &first
        else {
            return Ok(vec![first]);
        };
        let frame = |image| {
            let decoded =
                Decoded { image, format: *format, icc: icc.clone(), orientation: *orientation };
            Self { file: file.clone(), content: Content::Picture(decoded), warning: None }
        };
        let images = frames::decode(file, *format).map_err(Error::reading(file.path()))?;
        // An animated PNG may have a still picture that is not one of its frames.
        let is_other =
            |one: &DynamicImage| *format == ImageFormat::Png && one.to_rgba8() != image.to_rgba8();
        let needs_first = images.first().is_none_or(is_other);
        let others = Vec::from_iter(images.into_iter().map(frame));
        Ok(needs_first.then_some(first).into_iter().chain(others).collect())
    }

    /// Whether the file holds a picture.
    #[must_use]
    pub fn has_color(&self) -> bool {
        match &self.content {
            Content::Picture(_) | Content::ColorArray(_) => true,
            Content::Array(_) => false,
            Content::Exr(file) => file.has_color(),
        }
    }

    /// Whether the file's shape or channel names mark it as depth. [`depth`](Self::depth) also accepts a
    /// plain picture.
    #[must_use]
    pub fn has_depth(&self) -> bool {
        match &self.content {
            Content::Picture(_) | Content::ColorArray(_) => false,
            Content::Array(_) => true,
            Content::Exr(file) => file.has_depth(),
        }
    }

    /// Whether the file is a 16-bit greyscale picture, as depth cameras and
    /// [`write_depth`](crate::OutputFile::write_depth) produce.
    #[must_use]
    pub const fn is_16_bit_grey(&self) -> bool {
        matches!(
            self.content,
            Content::Picture(Decoded { image: DynamicImage::ImageLuma16(_), .. })
        )
    }

    /// Whether the file is an EXR, and so has named channels to choose from.
    #[must_use]
    pub const fn is_exr(&self) -> bool {
        matches!(self.content, Content::Exr(_))
    }

    /// Whether an EXR file has further channels, given whether its colour and its depth are used.
    #[must_use]
    pub fn has_unused_channels(&self, color_and_depth: [bool; 2]) -> bool {
        matches!(&self.content, Content::Exr(file) if file.has_unused_channels(color_and_depth))
    }

    /// The format of the picture, or `None` for a `.npy` or an `.exr` file.
    #[must_use]
    pub const fn format(&self) -> Option<ImageFormat> {
        match &self.content {
            Content::Picture(decoded) => Some(decoded.format),
            _ => None,
        }
    }

    /// The depth map. A picture is converted to grey values from 0 to 1.
    ///
    /// # Errors
    /// If the depth channel of an EXR file is ambiguous, or an array has several channels.
    pub fn depth(&self) -> Result<Floats, Error> {
        match &self.content {
            Content::Picture(decoded) => Ok(decoded.image.to_luma32f()),
            Content::Array(values) => Ok(values.clone()),
            // This fails, with a message that names the array's shape.
            Content::ColorArray(_) => read_depth_array(&self.file),
            Content::Exr(file) => file.depth().map_err(Error::reading(self.file.path())),
        }
    }

    /// The stored values of a 2D array of integers or of a greyscale picture. An 8-bit colour is one
    /// number, `0xRRGGBBAA`. `None` for any other file.
    ///
    /// # Errors
    /// If the array cannot be read again.
    pub fn integers(&self) -> Result<Option<Integers>, Error> {
        Ok(match &self.content {
            Content::Array(_) => {
                npy::read_integers(&self.file).map_err(Error::reading(self.file.path()))?
            }
            Content::Picture(Decoded { image, .. }) => {
                let values = match image {
                    DynamicImage::ImageLuma8(grey) => grey.iter().map(|&one| one.into()).collect(),
                    DynamicImage::ImageLuma16(grey) => grey.iter().map(|&one| one.into()).collect(),
                    DynamicImage::ImageRgb8(_)
                    | DynamicImage::ImageRgba8(_)
                    | DynamicImage::ImageLumaA8(_) => image
                        .to_rgba8()
                        .pixels()
                        .map(|one| u32::from_be_bytes(one.0).into())
                        .collect(),
                    _ => return Ok(None),
                };
                Integers::from_raw(image.width(), image.height(), values)
            }
            Content::ColorArray(_) | Content::Exr(_) => None,
        })
    }

    /// The picture, with a warning if its colours could not be converted to sRGB.
    ///
    /// # Errors
    /// If the file holds no picture, or an EXR file has several colour layers and no main one.
    pub fn into_colors(self, levels: Levels) -> Result<(Colors, Option<String>), Error> {
        let Decoded { mut image, format, icc, orientation } = match self.content {
            Content::Picture(decoded) => decoded,
            Content::ColorArray(colors) => return Ok((colors, None)),
            Content::Array(_) => return Err(Error::NoPicture(self.file.path().to_owned())),
            Content::Exr(file) => {
                let light = file.color().map_err(Error::reading(self.file.path()))?;
                return Ok((Colors::Light { light, was_rounded: false }, self.warning));
            }
        };
        if levels == Levels::InSrgb {
            image.apply_orientation(orientation);
        }
        let convert = || {
            let profile = match (levels, format) {
                (Levels::AsStored, _) => None,
                (_, ImageFormat::Png) => profile::from_png(self.file.open()?)?,
                _ => icc.map(|icc| ColorProfile::new_from_slice(&icc)).transpose()?,
            };
            profile.map_or(Ok(None), |profile| profile::convert_unless_srgb(&image, &profile))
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
