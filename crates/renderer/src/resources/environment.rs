//! Environments on the GPU: the equirectangular image, and the cube map that the prefilter pass makes of it.

use std::{borrow::Cow, f64::consts::PI, sync::OnceLock};

use clipspace_gpu::texture_descriptor;
use clipspace_model::Environment;
use glam::Vec3;
use half::f16;
use image::{Rgb, Rgb32FImage};
use wgpu::{TextureFormat, TextureView, util::DeviceExt};

use super::mipmaps::next_level;
use crate::light::DirectionSampler;

#[derive(Debug)]
pub(crate) struct GpuEnvironment {
    pub source: Environment,
    /// The factor from a texel of either texture to radiance. Half floats end at 65504, and a sun can be brighter.
    pub scale: f32,
    /// Equirectangular, with mipmaps.
    pub image: TextureView,
    /// Each mip level is convolved with a wider lobe.
    pub cube: TextureView,
    /// The alpha of the GGX lobe that is as wide as its brightest lights: about 0.2 for a studio, and near 0 for a sun.
    pub light_width: f32,
    /// A mip level of the image, from which the sampler is made when shadows first need it.
    small_image: Rgb32FImage,
    direction_sampler: OnceLock<DirectionSampler>,
}

impl GpuEnvironment {
    /// Uploads the image, and calls `prefilter` with it and the width of its lights to make the cube map, which has this `format`.
    pub fn new(
        device: &wgpu::Device,
        source: Environment,
        format: TextureFormat,
        prefilter: impl FnOnce(&TextureView, f32) -> Result<TextureView, convention::Error>,
    ) -> Result<Self, convention::Error> {
        const LARGEST_SIDE: u32 = 8192;
        const SAMPLER_SIDE: u32 = 512;

        let highest = source.image().iter().copied().fold(1e-20, f32::max);
        // A device that cannot render to half floats keeps the radiance up to 4, in 8 bits.
        let scale = if format == TextureFormat::Rgba16Float { highest / 16384.0 } else { 4.0 };
        let side = |image: &Rgb32FImage| image.width().max(image.height());
        let mut level = Cow::Borrowed(source.image());
        while side(&level) > LARGEST_SIDE.min(device.limits().max_texture_dimension_2d) {
            level = Cow::Owned(downsample(&level));
        }
        let usage = wgpu::TextureUsages::TEXTURE_BINDING;
        let mut descriptor = texture_descriptor(
            "environment",
            level.dimensions(),
            TextureFormat::Rgba16Float,
            usage,
        );
        descriptor.mip_level_count = descriptor.size.max_mips(descriptor.dimension);

        let (mut texels, mut small_image) = (Vec::<[f16; 4]>::new(), Rgb32FImage::default());
        for _ in 0..descriptor.mip_level_count {
            let scaled = |&Rgb(rgb): &Rgb<f32>| (Vec3::from(rgb) / scale).min(Vec3::splat(32768.0));
            texels.extend(
                level.pixels().map(|texel| scaled(texel).extend(1.0).to_array().map(f16::from_f32)),
            );
            if small_image.is_empty() && side(&level) <= SAMPLER_SIDE {
                let (width, height) = level.dimensions();
                small_image =
                    Rgb32FImage::from_fn(width, height, |x, y| Rgb(scaled(&level[(x, y)]).into()));
            }
            level = Cow::Owned(downsample(&level));
        }
        let (queue, bytes) = (device.queue(), bytemuck::cast_slice(&texels));
        let texture =
            device.create_texture_with_data(&queue, &descriptor, Default::default(), bytes);
        let (image, light_width) =
            (texture.create_view(&Default::default()), light_width(&small_image));
        Ok(Self {
            cube: prefilter(&image, light_width)?,
            light_width,
            source,
            scale,
            image,
            small_image,
            direction_sampler: OnceLock::new(),
        })
    }

    /// Its radiances are in the units of the texels.
    pub fn direction_sampler(&self) -> &DirectionSampler {
        self.direction_sampler.get_or_init(|| DirectionSampler::new(self.small_image.clone()))
    }
}

fn downsample(image: &Rgb32FImage) -> Rgb32FImage {
    next_level(image, |texel| Vec3::from(texel.0).extend(0.0), |mean| Rgb(mean.truncate().into()))
}

/// (mean of L)² / (mean of L²) is the fraction of the sphere that a light covers, and a GGX lobe covers α² of it.
fn light_width(image: &Rgb32FImage) -> f32 {
    let (mut area, mut sum, mut sum_of_squares) = (0.0, 0.0, 1e-30);
    for (y, row) in image.rows().enumerate() {
        let weight = (PI * (y as f64 + 0.5) / f64::from(image.height())).sin();
        for radiance in row.map(|texel| f64::from(Vec3::from(texel.0).element_sum())) {
            area += weight;
            sum += weight * radiance;
            sum_of_squares += weight * radiance * radiance;
        }
    }
    (sum / (area * sum_of_squares).sqrt()) as f32
}
