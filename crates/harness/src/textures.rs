//! The test textures and the samplers that a shader is given.

use clipspace_gpu::wgpu::{
    self, Device, Queue, SamplerBindingType, TextureFormat, TextureSampleType, TextureUsages,
    TextureView, TextureViewDimension, util::DeviceExt,
};

/// The side of a cube map's face, and of a 3D texture.
const SMALL_SIDE: u32 = 32;

/// Describes a texture for a view. A 2D one has the picture's size, so that a pixel can load its own texel.
fn descriptor(
    dimension: TextureViewDimension,
    (width, height): (u32, u32),
    format: TextureFormat,
    usage: TextureUsages,
) -> wgpu::TextureDescriptor<'static> {
    let (width, height, depth_or_array_layers) = match dimension {
        TextureViewDimension::D1 => (width, 1, 1),
        TextureViewDimension::D2 => (width, height, 1),
        TextureViewDimension::D2Array => (width, height, 4),
        TextureViewDimension::Cube => (SMALL_SIDE, SMALL_SIDE, 6),
        TextureViewDimension::CubeArray => (SMALL_SIDE, SMALL_SIDE, 12),
        TextureViewDimension::D3 => (SMALL_SIDE, SMALL_SIDE, SMALL_SIDE),
    };
    wgpu::TextureDescriptor {
        size: wgpu::Extent3d { width, height, depth_or_array_layers },
        dimension: dimension.compatible_texture_dimension(),
        texture_binding_view_dimension: Some(dimension),
        ..clipspace_gpu::texture_descriptor(
            "test texture",
            (1, 1),
            format,
            usage | TextureUsages::TEXTURE_BINDING,
        )
    }
}

fn view(texture: &wgpu::Texture, dimension: TextureViewDimension) -> TextureView {
    texture.create_view(&wgpu::TextureViewDescriptor {
        dimension: Some(dimension),
        ..Default::default()
    })
}

/// A texture of zeros, to draw into or to store into.
pub(crate) fn empty(
    device: &Device,
    dimension: TextureViewDimension,
    size: (u32, u32),
    format: TextureFormat,
    usage: TextureUsages,
) -> TextureView {
    view(&device.create_texture(&descriptor(dimension, size, format, usage)), dimension)
}

/// A texture with the test pattern. A depth texture and a multisampled one hold zeros.
pub(crate) fn sampled(
    (device, queue): (&Device, &Queue),
    dimension: TextureViewDimension,
    size: (u32, u32),
    sample_type: TextureSampleType,
    is_multisampled: bool,
) -> TextureView {
    let format = match sample_type {
        TextureSampleType::Float { .. } => TextureFormat::Rgba8Unorm,
        TextureSampleType::Uint => TextureFormat::Rgba8Uint,
        TextureSampleType::Sint => TextureFormat::Rgba8Sint,
        TextureSampleType::Depth => TextureFormat::Depth32Float,
    };
    if is_multisampled || sample_type == TextureSampleType::Depth {
        let descriptor = descriptor(dimension, size, format, TextureUsages::RENDER_ATTACHMENT);
        let sample_count = if is_multisampled { 4 } else { 1 };
        return view(
            &device.create_texture(&wgpu::TextureDescriptor { sample_count, ..descriptor }),
            dimension,
        );
    }
    let mut descriptor = descriptor(dimension, size, format, TextureUsages::empty());
    descriptor.mip_level_count = descriptor.size.max_mips(descriptor.dimension);
    let mut texels = Vec::new();
    for level in 0..descriptor.mip_level_count {
        let wgpu::Extent3d { width, height, depth_or_array_layers: depth } =
            descriptor.size.mip_level_size(level, descriptor.dimension);
        for (z, y) in (0..depth).flat_map(|z| (0..height).map(move |y| (z, y))) {
            texels
                .extend((0..width).flat_map(|x| pattern([x, y, z], [width, height, depth], level)));
        }
    }
    let order = wgpu::util::TextureDataOrder::MipMajor;
    view(&device.create_texture_with_data(queue, &descriptor, order, &texels), dimension)
}

/// Gradients in x, y and z under a checkerboard of 8 texels, which fades to its mean in the small mip levels.
/// No channel is 0, so that the pattern itself causes no division by zero.
fn pattern(position: [u32; 3], size: [u32; 3], level: u32) -> [u8; 4] {
    let cell = |at: u32| (at << level) / 8;
    let checker = match level {
        0..=3 => 64 * (position.into_iter().map(cell).sum::<u32>() % 2),
        _ => 32,
    };
    let [r, g, b] = [0, 1, 2].map(|axis| 32 + checker + 72 * (2 * position[axis] + 1) / size[axis]);
    [r as u8, g as u8, b as u8, 255]
}

pub(crate) fn sampler(device: &Device, ty: SamplerBindingType) -> wgpu::Sampler {
    let (filter, mipmap_filter) = match ty {
        SamplerBindingType::NonFiltering => {
            (wgpu::FilterMode::Nearest, wgpu::MipmapFilterMode::Nearest)
        }
        _ => (wgpu::FilterMode::Linear, wgpu::MipmapFilterMode::Linear),
    };
    device.create_sampler(&wgpu::SamplerDescriptor {
        address_mode_u: wgpu::AddressMode::Repeat,
        address_mode_v: wgpu::AddressMode::Repeat,
        address_mode_w: wgpu::AddressMode::Repeat,
        mag_filter: filter,
        min_filter: filter,
        mipmap_filter,
        compare: (ty == SamplerBindingType::Comparison).then_some(wgpu::CompareFunction::LessEqual),
        ..Default::default()
    })
}
