//! One picture, from its first round to its PNG.

use std::io::{self, Write};

use clipspace_gpu::wait;
use glam::DVec2;
use image::RgbaImage;

use crate::{
    Error, Region, Settings,
    fixed::Plane,
    palette::{LIGHT, Palette, level},
    pool::{Field, Pool},
};

/// The side of a preview's pixel.
const COARSE: u32 = 4;

/// A picture that is being drawn, or has been. It is swept for a preview if one is wanted, then at
/// the pixels' centres, then once for each further sample.
#[derive(Debug)]
pub struct Plot {
    pub(crate) pool: Pool,
    plane: Plane,
    region: Region,
    /// With the limit filled in.
    settings: Settings,
    preview: Option<Field>,
    centers: Field,
    sweep: Sweep,
    /// How many samples a pixel are complete, and with more than one, their light together.
    samples: u32,
    light: Vec<[f32; 3]>,
    progress: f64,
}

#[derive(Debug)]
enum Sweep {
    Preview(Field),
    Centers,
    Further(Field),
    Finished,
}

impl Plot {
    pub(crate) fn new(
        pool: Pool,
        plane: Plane,
        region: Region,
        settings: Settings,
    ) -> Result<Self, Error> {
        let centers = pool.field(&plane, 1, DVec2::splat(0.5))?;
        let sweep = match settings.previews {
            true => {
                Sweep::Preview(pool.field(&plane, COARSE, DVec2::splat(f64::from(COARSE) / 2.0))?)
            }
            false => Sweep::Centers,
        };
        let sums = if settings.samples > 1 { centers.counts.len() } else { 0 };
        let light = bytemuck::try_zeroed_vec(sums).map_err(|()| Error::TooLarge(plane.size))?;
        Ok(Self {
            pool,
            plane,
            region,
            settings,
            preview: None,
            centers,
            sweep,
            samples: 0,
            light,
            progress: 0.0,
        })
    }

    /// Does a little more, some tens of milliseconds' worth.
    ///
    /// # Errors
    /// If the device fails, or memory runs out.
    pub fn advance(&mut self) -> Result<(), Error> {
        wait(self.advance_async())
    }

    /// The async form of [`advance`](Self::advance).
    ///
    /// # Errors
    /// As that.
    pub async fn advance_async(&mut self) -> Result<(), Error> {
        let (field, weight) = match &mut self.sweep {
            Sweep::Finished => return Ok(()),
            Sweep::Centers => (&mut self.centers, 1.0),
            Sweep::Preview(field) => (field, 0.0),
            Sweep::Further(field) => (field, 1.0),
        };
        let is_complete = self.pool.advance(field).await?;
        let done = f64::from(self.samples) + weight * self.pool.progress(field);
        self.progress = self.progress.max(done / f64::from(self.settings.samples));
        if is_complete {
            self.sweep = match std::mem::replace(&mut self.sweep, Sweep::Finished) {
                Sweep::Preview(field) => {
                    self.preview = Some(field);
                    Sweep::Centers
                }
                Sweep::Further(field) => self.add_sample(Some(&field))?,
                _ => self.add_sample(None)?,
            };
        }
        Ok(())
    }

    /// Adds the light of a field, or else of the centres, and tells what comes next.
    fn add_sample(&mut self, further: Option<&Field>) -> Result<Sweep, Error> {
        /// The steps of the R₂ sequence (Roberts, 2018), of which any first few lie evenly in a square.
        const STEP: DVec2 = DVec2::new(0.754_877_666, 0.569_840_291);

        if !self.light.is_empty() {
            let palette = Palette::fitted(self.settings.style, &self.centers);
            for (index, sum) in self.light.iter_mut().enumerate() {
                let color =
                    palette.color(further.unwrap_or(&self.centers), index).unwrap_or_default();
                *sum = [0, 1, 2].map(|c| sum[c] + LIGHT[usize::from(color[c])]);
            }
        }
        self.samples += 1;
        if self.samples == self.settings.samples {
            return Ok(Sweep::Finished);
        }
        let place = (0.5 + STEP * f64::from(self.samples)).fract();
        Ok(Sweep::Further(self.pool.field(&self.plane, 1, place)?))
    }

    /// Whether there is nothing more to do.
    #[must_use]
    pub const fn is_finished(&self) -> bool {
        matches!(self.sweep, Sweep::Finished)
    }

    /// How much is done, from 0 to 1. It never goes back.
    #[must_use]
    pub const fn progress(&self) -> f64 {
        self.progress
    }

    /// The iteration limit.
    #[must_use]
    pub fn iterations(&self) -> u32 {
        self.settings.iterations.unwrap_or_default()
    }

    /// The count at each pixel's centre, in rows from the top; empty until all are known.
    #[must_use]
    pub fn counts(&self) -> &[u32] {
        if self.samples > 0 { &self.centers.counts } else { &[] }
    }

    /// The picture so far, in sRGB. Where there is nothing to show yet, it is transparent.
    ///
    /// # Errors
    /// If the device fails, or memory runs out.
    pub fn picture(&mut self) -> Result<RgbaImage, Error> {
        wait(self.picture_async())
    }

    /// The async form of [`picture`](Self::picture).
    ///
    /// # Errors
    /// As that.
    pub async fn picture_async(&mut self) -> Result<RgbaImage, Error> {
        let (preview, fit_to) = match &mut self.sweep {
            Sweep::Preview(field) => {
                self.pool.peek(field).await.map(|()| (Some(&*field), &*field))?
            }
            Sweep::Centers => {
                self.pool.peek(&mut self.centers).await?;
                (self.preview.as_ref(), self.preview.as_ref().unwrap_or(&self.centers))
            }
            _ => (None, &self.centers),
        };
        let palette = Palette::fitted(self.settings.style, fit_to);
        let (size, width) = (self.plane.size, self.centers.columns);
        let color = |index: u32| {
            if self.samples > 1 {
                return Some(
                    self.light[index as usize].map(|sum| level(sum / self.samples as f32)),
                );
            }
            palette.color(&self.centers, index as usize).or_else(|| {
                let [x, y] = [index % width, index / width].map(|place| place / COARSE);
                palette.color(preview?, (y * preview?.columns + x) as usize)
            })
        };
        let bytes = bytemuck::try_zeroed_vec(4 * self.centers.counts.len()).ok();
        let picture = bytes.and_then(|bytes| RgbaImage::from_raw(width, size.height(), bytes));
        let mut picture = picture.ok_or(Error::TooLarge(size))?;
        for (index, pixel) in (0..).zip(picture.pixels_mut()) {
            pixel.0 = color(index).map_or([0; 4], |[r, g, b]| [r, g, b, 255]);
        }
        Ok(picture)
    }

    /// The command line that draws this picture. It holds nothing that a shell would read.
    #[must_use]
    pub fn command(&self) -> String {
        let flags = self.facts().map(|(name, value)| format!(" --{} {value}", name.to_lowercase()));
        format!("clipspace mandelbrot{}", flags.concat())
    }

    fn facts(&self) -> [(&'static str, String); 6] {
        [
            ("Center", self.region.center().join(",")),
            ("Span", self.region.span()),
            ("Iterations", self.iterations().to_string()),
            ("Size", self.plane.size.to_string()),
            ("Style", self.settings.style.to_string()),
            ("Samples", self.settings.samples.to_string()),
        ]
    }

    /// Writes the [`picture`](Self::picture) as a PNG, with text chunks `Center`, `Span`, `Iterations`,
    /// `Size`, `Style` and `Samples`, and the [`command`](Self::command) as `Comment`.
    ///
    /// # Errors
    /// If the device or the writer fails.
    pub fn write_png(&mut self, writer: impl Write) -> Result<(), Error> {
        let picture = self.picture()?;
        let encode = || {
            let mut encoder = png::Encoder::new(writer, picture.width(), picture.height());
            encoder.set_color(png::ColorType::Rgba);
            encoder.set_compression(png::Compression::Fast);
            for (name, text) in self.facts().into_iter().chain([("Comment", self.command())]) {
                encoder.add_text_chunk(name.to_owned(), text)?;
            }
            let mut writer = encoder.write_header()?;
            writer.write_image_data(&picture)?;
            writer.finish()
        };
        encode().map_err(|error| io::Error::other(error).into())
    }
}
