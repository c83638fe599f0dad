//! Pictures, distances, normals and ids in memory, drawn in as many tiles as their size takes.

use std::ops::Range;

use bytemuck::Pod;
use clipspace_gpu::{
    copy_to_buffer, guarded_async, mapped_async, padded_row, texture_descriptor, wait,
};
use convention::{Camera, EyeSpace, Rect, Size, WindowOrigin};
use glam::{DVec3, Vec3};
use image::{ImageBuffer, Luma, Pixel, Rgb32FImage, Rgba, RgbaImage};
use wgpu::TextureUsages;

use crate::{Error, Renderer, Scene, Settings, finish::Compose, pass::Shot, pipelines::Output};

/// For each pixel centre, the distance along the view axis to the nearest surface, in the model's
/// units; 0 where there is none. The top row is first.
pub type Distances = ImageBuffer<Luma<f32>, Vec<f32>>;

/// For each pixel centre, what the nearest surface is like. The top row is first.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Surfaces {
    /// Which of the [objects](clipspace_model::Assembly::objects) it belongs to; 0 for none.
    pub ids: ImageBuffer<Luma<u32>, Vec<u32>>,
    /// The unit normal of the side that is seen, without normal maps, in the eye space of the
    /// camera's convention; zero for none.
    pub normals: Rgb32FImage,
}

/// A tile of this side takes 250 MB with MSAA.
const LARGEST_TILE: u32 = 2048;

impl Renderer {
    /// Refuses a size that no picture may have, as [`picture`](Self::picture) would later.
    ///
    /// # Errors
    /// Beyond 2³⁰ pixels.
    pub fn check_size(size: Size) -> Result<(), Error> {
        let pixels = u64::from(size.width()) * u64::from(size.height());
        if pixels <= 1 << 30 { Ok(()) } else { Err(Error::TooLarge(size)) }
    }

    /// Draws a picture of any size: sRGB with straight alpha, top row first.
    ///
    /// # Errors
    /// If the picture is too large, a setting is out of range, or the device fails.
    pub fn picture(
        &mut self,
        scene: &Scene,
        camera: &Camera,
        size: Size,
        settings: &Settings,
    ) -> Result<RgbaImage, Error> {
        wait(self.picture_async(scene, camera, size, settings))
    }

    /// The async form of [`picture`](Self::picture).
    ///
    /// # Errors
    /// As that.
    pub async fn picture_async(
        &mut self,
        scene: &Scene,
        camera: &Camera,
        size: Size,
        settings: &Settings,
    ) -> Result<RgbaImage, Error> {
        let whole = Shot { scene, camera: *camera, size, settings };
        self.check(settings, self.scene_pass.output_for(settings))?;
        self.in_tiles(whole, |renderer, encoder, shot| {
            let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC;
            let format = wgpu::TextureFormat::Rgba8Unorm;
            let size = (shot.size.width(), shot.size.height());
            let descriptor = texture_descriptor("picture", size, format, usage);
            let texture = renderer.device.create_texture(&descriptor);
            let target = texture.create_view(&Default::default()).into();
            renderer.record(encoder, &target, shot, Compose::Replace);
            texture
        })
        .await
    }

    /// Measures the [`Distances`] of the picture that the same arguments give. They are taken at
    /// pixel centres whatever the MSAA. Glass counts as a surface, and a cut-out's holes do not.
    ///
    /// # Errors
    /// If the picture is too large, a setting is out of range, or the device fails.
    pub fn distances(
        &mut self,
        scene: &Scene,
        camera: &Camera,
        size: Size,
        settings: &Settings,
    ) -> Result<Distances, Error> {
        wait(self.distances_async(scene, camera, size, settings))
    }

    /// The async form of [`distances`](Self::distances).
    ///
    /// # Errors
    /// As that.
    pub async fn distances_async(
        &mut self,
        scene: &Scene,
        camera: &Camera,
        size: Size,
        settings: &Settings,
    ) -> Result<Distances, Error> {
        self.measure(Shot { scene, camera: *camera, size, settings }, Output::Distance).await
    }

    /// Measures the [`Surfaces`] whose [`distances`](Self::distances) the same arguments give.
    ///
    /// # Errors
    /// If the picture is too large, a setting is out of range, or the device fails.
    pub fn surfaces(
        &mut self,
        scene: &Scene,
        camera: &Camera,
        size: Size,
        settings: &Settings,
    ) -> Result<Surfaces, Error> {
        wait(self.surfaces_async(scene, camera, size, settings))
    }

    /// The async form of [`surfaces`](Self::surfaces).
    ///
    /// # Errors
    /// As that.
    pub async fn surfaces_async(
        &mut self,
        scene: &Scene,
        camera: &Camera,
        size: Size,
        settings: &Settings,
    ) -> Result<Surfaces, Error> {
        let whole = Shot { scene, camera: *camera, size, settings };
        let bits = self.measure::<Rgba<u32>>(whole, Output::Surface).await?;
        let (ids, normals) = blank(size).zip(blank(size)).ok_or(Error::TooLarge(size))?;
        let mut surfaces = Surfaces { ids, normals };
        let turn = |space: EyeSpace| DVec3::X + space.up() + space.forward();
        let signs = (turn(camera.convention().eye_space()) * turn(EyeSpace::RightHanded)).as_vec3();
        let pixels = surfaces.ids.iter_mut().zip(surfaces.normals.pixels_mut());
        for ((id, normal), &Rgba([x, y, z, own])) in pixels.zip(bits.pixels()) {
            (*id, normal.0) =
                (own, (Vec3::from([x, y, z].map(f32::from_bits)) * signs + 0.0).to_array());
        }
        Ok(surfaces)
    }

    /// What the scene pass writes, as it is.
    async fn measure<P: Pixel<Subpixel: Pod>>(
        &mut self,
        whole: Shot<'_>,
        output: Output,
    ) -> Result<ImageBuffer<P, Vec<P::Subpixel>>, Error> {
        self.check(whole.settings, output)?;
        self.in_tiles(whole, |renderer, encoder, shot| {
            renderer
                .scene_pass
                .record(&renderer.device, encoder, shot, output)
                .output
                .texture()
                .clone()
        })
        .await
    }

    /// Reads back a texture of your own, once all that has been submitted is drawn.
    ///
    /// # Errors
    /// Unless it is `Rgba8Unorm` or `Rgba8UnormSrgb` with `COPY_SRC`; or if the device fails.
    pub fn read(&self, texture: &wgpu::Texture) -> Result<RgbaImage, Error> {
        wait(self.read_async(texture))
    }

    /// The async form of [`read`](Self::read).
    ///
    /// # Errors
    /// As that.
    pub async fn read_async(&self, texture: &wgpu::Texture) -> Result<RgbaImage, Error> {
        if texture.format().remove_srgb_suffix() != wgpu::TextureFormat::Rgba8Unorm {
            return Err(Error::Setting { field: "texture", rule: "Rgba8Unorm or Rgba8UnormSrgb" });
        }
        let size = Size::new(texture.width(), texture.height())?;
        let bytes = draw_and_read(&self.device, |_| texture.clone()).await?;
        let rows = bytes.chunks(padded_row(size.width()) as usize);
        let rows: Vec<&[u8]> = rows.map(|row| &row[..4 * size.width() as usize]).collect();
        RgbaImage::from_raw(size.width(), size.height(), rows.concat()).ok_or(Error::TooLarge(size))
    }

    /// Calls `record` for each tile, and gathers the textures that it returns.
    async fn in_tiles<P: Pixel<Subpixel: Pod>>(
        &mut self,
        whole: Shot<'_>,
        record: impl Fn(&mut Self, &mut wgpu::CommandEncoder, Shot<'_>) -> wgpu::Texture,
    ) -> Result<ImageBuffer<P, Vec<P::Subpixel>>, Error> {
        Self::check_size(whole.size)?;
        let mut image = blank::<P>(whole.size).ok_or(Error::TooLarge(whole.size))?;
        let device = self.device.clone();
        // Tiles are counted from the top, as the rows of the image are.
        let convention = whole.camera.convention().with_window_origin(WindowOrigin::TopLeft);
        let words = size_of::<P>() / 4;
        let side = tile_side(&device.limits(), words as u32);
        for rows in spans(whole.size.height(), side) {
            for columns in spans(whole.size.width(), side) {
                let size = Size::new(columns.drawn.len() as u32, rows.drawn.len() as u32)?;
                let tile = Rect {
                    x: columns.drawn.start as i32,
                    y: rows.drawn.start as i32,
                    ..size.into()
                };
                let projection = whole.camera.projection.to(convention).tile(tile, whole.size)?;
                let shot =
                    Shot { camera: Camera::new(whole.camera.view, projection), size, ..whole };
                let bytes = draw_and_read(&device, |encoder| record(self, encoder, shot)).await?;

                let sources = bytes
                    .chunks(padded_row(size.width() * words as u32) as usize)
                    .skip(rows.within().start);
                let all_rows = bytemuck::cast_slice_mut(&mut image)
                    .chunks_mut(whole.size.width() as usize * words);
                let in_words = |pixels: Range<usize>| pixels.start * words..pixels.end * words;
                for (row, source) in
                    all_rows.skip(rows.kept.start).take(rows.kept.len()).zip(sources)
                {
                    let source: &[[u8; 4]] = source.as_chunks().0;
                    row[in_words(columns.kept.clone())]
                        .copy_from_slice(&source[in_words(columns.within())]);
                }
            }
        }
        Ok(image)
    }
}

/// The texture that `record` returns, after its commands, in padded rows.
async fn draw_and_read(
    device: &wgpu::Device,
    record: impl FnOnce(&mut wgpu::CommandEncoder) -> wgpu::Texture,
) -> Result<wgpu::BufferView, Error> {
    let submit = || {
        let mut encoder = device.create_command_encoder(&Default::default());
        let texture = record(&mut encoder);
        let buffer = copy_to_buffer(device, &mut encoder, &texture);
        device.queue().submit([encoder.finish()]);
        Ok::<_, Error>(buffer)
    };
    let buffer = guarded_async(device, submit).await?;
    Ok(mapped_async(device, buffer.slice(..)).await?)
}

/// `None` if the memory cannot be had.
fn blank<P: Pixel<Subpixel: Pod>>(size: Size) -> Option<ImageBuffer<P, Vec<P::Subpixel>>> {
    let pixels = u64::from(size.width()) * u64::from(size.height());
    let samples = usize::try_from(pixels * u64::from(P::CHANNEL_COUNT)).ok()?;
    ImageBuffer::from_raw(size.width(), size.height(), bytemuck::try_zeroed_vec(samples).ok()?)
}

/// A power of two, so that every tile starts at an even pixel: derivatives are taken over squares
/// of 2×2 pixels, which a tile must not shift.
fn tile_side(limits: &wgpu::Limits, words_a_pixel: u32) -> usize {
    let fits = |side: u32| {
        side <= limits.max_texture_dimension_2d
            && u64::from(padded_row(side * words_a_pixel) * side) <= limits.max_buffer_size
    };
    let mut side = LARGEST_TILE;
    while side > 8 && !fits(side) {
        side /= 2;
    }
    side as usize
}

/// The columns or the rows of a tile.
struct Span {
    drawn: Range<usize>,
    kept: Range<usize>,
}

impl Span {
    /// What is kept, counted from the start of what is drawn.
    const fn within(&self) -> Range<usize> {
        self.kept.start - self.drawn.start..self.kept.end - self.drawn.start
    }
}

/// A triangle that a tile's edge cuts is drawn as several, which shade a little differently under
/// MSAA. That shows only in small ones, so tiles overlap by enough to keep those whole.
fn spans(length: u32, side: usize) -> impl Iterator<Item = Span> {
    let length = length as usize;
    let margin = if length <= side { 0 } else { (side / 4).min(32) };
    let step = side - 2 * margin;
    (0..length).step_by(step).map(move |start| Span {
        drawn: start.saturating_sub(margin)..length.min(start + step + margin),
        kept: start..length.min(start + step),
    })
}
