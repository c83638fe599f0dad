//! Draws a view into images in main memory.

use bytemuck::{Pod, cast_slice_mut};
use clipspace_gpu::{guarded_async, padded_row, wait};
use convention::{Camera, EyeSpace, Size};
use glam::{DVec3, Vec3};
use image::{ImageBuffer, Pixel, Rgb32FImage, RgbaImage};

use crate::{
    error::Error,
    images::{Images, Readback},
    passes::{Attachments, Frame, record_outputs, record_sample},
    plan::{Destination, Plan},
    renderer::Renderer,
    scene::Scene,
    settings::Settings,
    staging::StagingBuffers,
    tiles::tiles,
    view::PreparedView,
};

impl Renderer {
    /// Draws a view of any size, and reads back the images that `readback` asks for. One call for several
    /// images is faster than a call for each: without MSAA or alpha blending, all take one pass.
    ///
    /// # Errors
    /// If the size is too large, a setting is out of range, the scene has a handle of another device, or
    /// the device fails.
    pub fn render(
        &mut self,
        scene: &Scene,
        camera: &Camera,
        size: Size,
        settings: &Settings,
        readback: Readback,
    ) -> Result<Images, Error> {
        wait(self.render_async(scene, camera, size, settings, readback))
    }

    /// The async form of [`render`](Self::render).
    ///
    /// # Errors
    /// The same errors as [`render`](Self::render).
    pub async fn render_async(
        &mut self,
        scene: &Scene,
        camera: &Camera,
        size: Size,
        settings: &Settings,
        readback: Readback,
    ) -> Result<Images, Error> {
        let mut images =
            self.read_back(scene, camera, size, settings, Destination::Readback(readback)).await?;
        if readback.primitives {
            let Images { ids, normals, .. } =
                self.read_back(scene, camera, size, settings, Destination::Primitives).await?;
            (images.primitives, images.barycentrics) = (ids, normals);
        }
        Ok(images)
    }

    /// Plans the passes for a destination in main memory, draws them, and reads back what they write.
    pub(crate) async fn read_back(
        &mut self,
        scene: &Scene,
        camera: &Camera,
        size: Size,
        settings: &Settings,
        destination: Destination<'_>,
    ) -> Result<Images, Error> {
        let plan @ Plan { readback, .. } = self.plan(scene, camera, settings, destination)?;
        Self::check_size(size)?;
        let mut images = Images {
            picture: zeroed(size, readback.picture)?,
            radiance: zeroed(size, readback.radiance)?,
            distances: zeroed(size, readback.distances)?,
            normals: zeroed(size, readback.normals)?,
            ids: zeroed(size, readback.ids)?,
            ..Images::default()
        };
        if plan.color.or(plan.aov).is_none() {
            return Ok(images);
        }
        let device = self.device().clone();
        let prepare = || PreparedView::new(&mut self.passes, scene, camera, settings, plan);
        let view = guarded_async(&device, prepare).await?;
        self.read_tiles(&view, size, &mut images).await?;
        if !matches!(destination, Destination::Primitives) {
            convert_normals(&mut images.normals, camera.convention().eye_space());
        }
        Ok(images)
    }

    /// Draws each tile, and copies it into those of the images that have pixels.
    async fn read_tiles(
        &mut self,
        view: &PreparedView<'_>,
        size: Size,
        images: &mut Images,
    ) -> Result<(), Error> {
        let readback = view.plan.readback;
        // The bytes in a pixel of the picture, the radiance, the distances, and the normals with the ids.
        let pixel_sizes = [
            (readback.picture, 4),
            (readback.radiance, 16),
            (readback.distances, 4),
            (readback.normals_or_ids(), 16),
        ]
        .map(|(is_read, bytes)| if is_read { bytes } else { 0 });
        let device = self.device().clone();
        // The buffers are put back only after success, so a call that fails or is cancelled leaves none mapped.
        let mut staging = std::mem::take(&mut self.staging);
        for tile in tiles(size, &device.limits(), pixel_sizes.into_iter().fold(4, usize::max)) {
            let projection = view.camera.projection.tile(tile.drawn(), size)?;
            let frame = &Frame { projection, size: tile.drawn_size()?, ..Frame::new(view, size) };
            let mut written = Attachments::default();
            // Each sample is a submission of its own, so that none keeps the device busy for long.
            for index in 0..view.plan.samples {
                let submit = || {
                    let mut encoder = device.create_command_encoder(&Default::default());
                    record_sample(&mut self.passes, &mut encoder, frame, index, &mut written)?;
                    device.queue().submit([encoder.finish()]);
                    Ok::<_, Error>(())
                };
                guarded_async(&device, submit).await?;
            }
            let record = |encoder: &mut wgpu::CommandEncoder| {
                record_outputs(&mut self.passes, encoder, frame, &mut written);
                let views =
                    [written.picture, written.radiance, written.distance, written.normal_and_id]
                        .into_iter()
                        .zip(pixel_sizes);
                views
                    .filter(|&(_, size)| size > 0)
                    .filter_map(|(view, _)| Some(view?.texture().clone()))
                    .collect()
            };
            let mut copies = staging.submit_and_read(&device, record).await?.into_iter();
            let whole = [
                &mut *images.picture,
                cast_slice_mut(&mut images.radiance),
                cast_slice_mut(&mut images.distances),
            ];
            for (image, copy) in
                whole.into_iter().filter(|image| !image.is_empty()).zip(&mut copies)
            {
                tile.copy_into(image, size, &copy);
            }
            // Normals and ids share the last attachment.
            if let Some(copy) = copies.next() {
                tile.copy_channels_into::<0, 12>(cast_slice_mut(&mut images.normals), size, &copy);
                tile.copy_channels_into::<12, 4>(cast_slice_mut(&mut images.ids), size, &copy);
            }
        }
        self.staging = staging;
        Ok(())
    }

    /// Refuses a size that no picture may have, as [`render`](Self::render) would later.
    ///
    /// # Errors
    /// If it has more than 2³⁰ pixels.
    pub fn check_size(size: Size) -> Result<(), Error> {
        let pixels = u64::from(size.width()) * u64::from(size.height());
        if pixels <= 1 << 30 { Ok(()) } else { Err(Error::TooLarge(size)) }
    }

    /// Reads back a texture of your own, once all work that has been submitted is done.
    ///
    /// # Errors
    /// Unless it is `Rgba8Unorm` or `Rgba8UnormSrgb` with `COPY_SRC`; or if the device fails.
    pub fn read(&self, texture: &wgpu::Texture) -> Result<RgbaImage, Error> {
        wait(self.read_async(texture))
    }

    /// The async form of [`read`](Self::read).
    ///
    /// # Errors
    /// The same errors as [`read`](Self::read).
    pub async fn read_async(&self, texture: &wgpu::Texture) -> Result<RgbaImage, Error> {
        if texture.format().remove_srgb_suffix() != wgpu::TextureFormat::Rgba8Unorm {
            return Err(Error::Setting { field: "texture", rule: "Rgba8Unorm or Rgba8UnormSrgb" });
        }
        let size = Size::new(texture.width(), texture.height())?;
        let mut staging = StagingBuffers::default();
        let copies = staging.submit_and_read(self.device(), |_| vec![texture.clone()]).await?;
        let rows = copies[0].chunks(padded_row(size.width()) as usize);
        let rows: Vec<&[u8]> = rows.map(|row| &row[..4 * size.width() as usize]).collect();
        RgbaImage::from_raw(size.width(), size.height(), rows.concat()).ok_or(Error::TooLarge(size))
    }
}

/// An image of zeros, or one without pixels if it is not wanted. Exhausted memory is an error.
fn zeroed<P: Pixel<Subpixel: Pod>>(
    size: Size,
    is_wanted: bool,
) -> Result<ImageBuffer<P, Vec<P::Subpixel>>, Error> {
    let (width, height) = if is_wanted { (size.width(), size.height()) } else { (0, 0) };
    let samples = u64::from(width) * u64::from(height) * u64::from(P::CHANNEL_COUNT);
    let memory = usize::try_from(samples).ok().and_then(|all| bytemuck::try_zeroed_vec(all).ok());
    memory.and_then(|all| ImageBuffer::from_raw(width, height, all)).ok_or(Error::TooLarge(size))
}

/// Takes normals from right-handed eye space to `eye_space`.
fn convert_normals(normals: &mut Rgb32FImage, eye_space: EyeSpace) {
    let axis_signs = |space: EyeSpace| DVec3::X + space.up() + space.forward();
    let signs = (axis_signs(eye_space) * axis_signs(EyeSpace::RightHanded)).as_vec3();
    for normal in normals.pixels_mut() {
        // Adding 0 turns −0 into 0.
        normal.0 = (Vec3::from(normal.0) * signs + 0.0).to_array();
    }
}
