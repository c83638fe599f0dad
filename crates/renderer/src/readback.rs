//! Pictures, distances, normals and ids in memory.

use bytemuck::{Pod, cast_slice_mut};
use clipspace_gpu::{padded_row, wait};
use convention::{Camera, EyeSpace, Size};
use glam::{DVec3, Vec3};
use image::{ImageBuffer, Luma, Pixel, Rgb32FImage, Rgba, RgbaImage};

use crate::{
    Error, Mode, Renderer, Scene, Settings,
    pass::Shot,
    pipelines::{Color, Output, PICTURE_FORMAT},
    tiles::Reader,
};

/// For each pixel centre, the distance along the view axis to the nearest surface, in the model's
/// units; 0 where there is none. The top row is first.
pub type Distances = ImageBuffer<Luma<f32>, Vec<f32>>;

/// For each pixel centre, what the nearest surface is like. The top row is first.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Surfaces {
    /// Which of the [objects](clipspace_model::Assembly::objects) it belongs to; 0 for none.
    pub ids: ImageBuffer<Luma<u32>, Vec<u32>>,
    /// The unit normal of the side that is seen, without normal maps, in the eye space of the
    /// camera's convention; zero for none.
    pub normals: Rgb32FImage,
}

/// What [`Renderer::layers`] is to measure beside the picture. The default is nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, derive_setters::Setters)]
#[setters(prefix = "with_")]
#[non_exhaustive]
pub struct Wanted {
    /// Whether [`Distances`].
    pub distances: bool,
    /// Whether [`Surfaces`].
    pub surfaces: bool,
}

/// A picture, with what was [`Wanted`] of it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Layers {
    /// As [`Renderer::picture`] gives it.
    pub picture: RgbaImage,
    /// As [`Renderer::distances`] gives them.
    pub distances: Option<Distances>,
    /// As [`Renderer::surfaces`] gives them.
    pub surfaces: Option<Surfaces>,
}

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
        Ok(self.layers_async(scene, camera, size, settings, Wanted::default()).await?.picture)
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
        let shot = Shot { scene, camera: *camera, size, settings };
        let layers = self.gather(shot, None, Wanted::default().with_distances(true)).await?;
        Ok(layers.distances.unwrap_or_default())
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
        let shot = Shot { scene, camera: *camera, size, settings };
        let layers = self.gather(shot, None, Wanted::default().with_surfaces(true)).await?;
        Ok(layers.surfaces.unwrap_or_default())
    }

    /// Draws a [`picture`](Self::picture) and measures it, sooner than separate calls would. Without
    /// MSAA or glass, all of it takes one pass over the scene.
    ///
    /// # Errors
    /// If the picture is too large, a setting is out of range, or the device fails.
    pub fn layers(
        &mut self,
        scene: &Scene,
        camera: &Camera,
        size: Size,
        settings: &Settings,
        wanted: Wanted,
    ) -> Result<Layers, Error> {
        wait(self.layers_async(scene, camera, size, settings, wanted))
    }

    /// The async form of [`layers`](Self::layers).
    ///
    /// # Errors
    /// As that.
    pub async fn layers_async(
        &mut self,
        scene: &Scene,
        camera: &Camera,
        size: Size,
        settings: &Settings,
        wanted: Wanted,
    ) -> Result<Layers, Error> {
        let shot = Shot { scene, camera: *camera, size, settings };
        self.gather(shot, Some(self.scene_pass.output_for(settings)), wanted).await
    }

    /// The picture is empty unless there is an output that `shows` one.
    async fn gather(
        &mut self,
        whole: Shot<'_>,
        shows: Option<Output>,
        wanted: Wanted,
    ) -> Result<Layers, Error> {
        self.check(whole.settings, shows.unwrap_or_default())?;
        Self::check_size(whole.size)?;
        let mut picture: RgbaImage = blank(whole.size, shows.is_some())?;
        let mut distances: Distances = blank(whole.size, wanted.distances)?;
        let mut bits = blank::<Rgba<u32>>(whole.size, wanted.surfaces)?;
        let mut images =
            vec![&mut *picture, cast_slice_mut(&mut distances), cast_slice_mut(&mut bits)];
        images.retain(|image| !image.is_empty());
        // What fails or is cancelled takes its buffers with it.
        let (device, mut reader) = (self.device.clone(), std::mem::take(&mut self.reader));
        let record = |encoder: &mut _, shot: Shot<'_>| self.record(encoder, shot, shows, wanted);
        reader.in_tiles(&device, whole, &mut images, record).await?;
        self.reader = reader;
        Ok(Layers {
            picture,
            distances: wanted.distances.then_some(distances),
            surfaces: wanted.surfaces.then(|| Surfaces::unpacked(&bits, whole)).transpose()?,
        })
    }

    /// The textures of one tile, in the order of [`Layers`].
    fn record(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        shot: Shot<'_>,
        shows: Option<Output>,
        wanted: Wanted,
    ) -> Vec<wgpu::Texture> {
        let (device, mut textures) = (&self.device, Vec::new());
        let measures = Output { color: None, distance: wanted.distances, surface: wanted.surfaces };
        let mut measured = None;
        if let Some(alone) = shows {
            // If each pixel shows one opaque fragment, that has all there is to write, and nothing is left
            // to blend. Glass leaves no depth in a picture, and a wireframe has no holes.
            let is_plain = alone.samples() == 1
                && !(alone.blends() && shot.scene.has_glass)
                && alone.mode() != Some(Mode::Wireframe);
            let color = alone.color.map(|color| Color { format: PICTURE_FORMAT, ..color });
            let distance = alone.distance || measures.distance;
            let output = if is_plain { Output { color, distance, ..measures } } else { alone };
            let drawn = self.scene_pass.record(device, encoder, shot, output);
            textures.push(match &drawn.outputs[0] {
                Some(picture) if output.is_finished() => picture.texture().clone(),
                _ => self.finish_pass.picture(device, encoder, &drawn, shot.settings),
            });
            measured = is_plain.then_some(drawn);
        }
        if wanted != Wanted::default() {
            let drawn =
                measured.unwrap_or_else(|| self.scene_pass.record(device, encoder, shot, measures));
            let views =
                drawn.outputs.iter().zip(measures.targets()).filter(|(_, is_read)| *is_read);
            textures.extend(views.filter_map(|(view, _)| Some(view.as_ref()?.texture().clone())));
        }
        textures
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
        let mut reader = Reader::default();
        let read = reader.draw_and_read(&self.device, |_| vec![texture.clone()]).await?;
        let rows = read[0].chunks(padded_row(size.width()) as usize);
        let rows: Vec<&[u8]> = rows.map(|row| &row[..4 * size.width() as usize]).collect();
        RgbaImage::from_raw(size.width(), size.height(), rows.concat()).ok_or(Error::TooLarge(size))
    }
}

/// An image of a size, or of no pixels if it is not wanted.
fn blank<P: Pixel<Subpixel: Pod>>(
    size: Size,
    is_wanted: bool,
) -> Result<ImageBuffer<P, Vec<P::Subpixel>>, Error> {
    let (width, height) = if is_wanted { (size.width(), size.height()) } else { (0, 0) };
    let samples = u64::from(width) * u64::from(height) * u64::from(P::CHANNEL_COUNT);
    let memory = usize::try_from(samples).ok().and_then(|all| bytemuck::try_zeroed_vec(all).ok());
    memory.and_then(|all| ImageBuffer::from_raw(width, height, all)).ok_or(Error::TooLarge(size))
}

impl Surfaces {
    /// From what the shader wrote, in right-handed eye space.
    fn unpacked(bits: &ImageBuffer<Rgba<u32>, Vec<u32>>, shot: Shot<'_>) -> Result<Self, Error> {
        let mut surfaces = Self { ids: blank(shot.size, true)?, normals: blank(shot.size, true)? };
        let turn = |space: EyeSpace| DVec3::X + space.up() + space.forward();
        let signs = turn(shot.camera.convention().eye_space()) * turn(EyeSpace::RightHanded);
        let pixels = surfaces.ids.iter_mut().zip(surfaces.normals.pixels_mut());
        for ((id, normal), &Rgba([x, y, z, own])) in pixels.zip(bits.pixels()) {
            let written = Vec3::from([x, y, z].map(f32::from_bits));
            (*id, normal.0) = (own, (written * signs.as_vec3() + 0.0).to_array());
        }
        Ok(surfaces)
    }
}
