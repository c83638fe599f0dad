//! Shorthands for creating GPU resources, with wgpu's usual values filled in.

use wgpu::{Buffer, Device};

/// Creates a buffer that holds `contents`. Unlike wgpu's `create_buffer_init`, it does not panic if the
/// allocation fails, so [`guarded`](crate::guarded) can return the error.
#[must_use]
pub fn buffer(device: &Device, label: &str, contents: &[u8], usage: wgpu::BufferUsages) -> Buffer {
    let buffer = device.create_buffer(&wgpu::BufferDescriptor {
        label: Some(label),
        size: (contents.len() as u64).max(1).next_multiple_of(wgpu::COPY_BUFFER_ALIGNMENT),
        usage,
        mapped_at_creation: true,
    });
    let fill =
        |mut view: wgpu::BufferViewMut| view.slice(..contents.len()).copy_from_slice(contents);
    if buffer.get_mapped_range_mut(..).map(fill).is_ok() {
        buffer.unmap();
    }
    buffer
}

/// Creates a bind group whose bindings are numbered from 0, in the order of `resources`.
pub fn bind_group<'a>(
    device: &Device,
    layout: &wgpu::BindGroupLayout,
    resources: impl IntoIterator<Item = wgpu::BindingResource<'a>>,
) -> wgpu::BindGroup {
    let entry = |(binding, resource)| wgpu::BindGroupEntry { binding, resource };
    let entries: Vec<_> = (0..).zip(resources).map(entry).collect();
    device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
}

/// Describes a 2D texture with one mip level and one sample.
#[must_use]
pub fn texture_descriptor(
    label: &str,
    (width, height): (u32, u32),
    format: wgpu::TextureFormat,
    usage: wgpu::TextureUsages,
) -> wgpu::TextureDescriptor<'_> {
    wgpu::TextureDescriptor {
        label: Some(label),
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
        texture_binding_view_dimension: None,
    }
}

/// The `bytes_per_row` of a [copy](copy_to_buffer) of a texture whose rows are `width` 4-byte words long.
#[must_use]
pub const fn padded_row(width: u32) -> u32 {
    (4 * width).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT)
}

/// Records a copy of a texture into a mappable buffer, and returns that buffer. The texel size must be a
/// multiple of 4 bytes. `reusable`, a buffer from an earlier call, is used again if it has the right size.
pub fn copy_to_buffer(
    device: &Device,
    encoder: &mut wgpu::CommandEncoder,
    texture: &wgpu::Texture,
    reusable: Option<Buffer>,
) -> Buffer {
    let row = padded_row(texture.width() * texture.format().block_copy_size(None).unwrap_or(4) / 4);
    let size = u64::from(row) * u64::from(texture.height());
    let buffer = reusable.filter(|buffer| buffer.size() == size).unwrap_or_else(|| {
        device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("read-back"),
            size,
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        })
    });
    let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(row), ..Default::default() };
    let destination = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
    encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size());
    buffer
}

/// Creates a shader module from WGSL source, which a check of the shaders may replace.
#[must_use]
pub fn shader_module(device: &Device, label: &str, source: &str) -> wgpu::ShaderModule {
    let source = wgpu::ShaderSource::Wgsl(clipspace_hook::labeled_wgsl(label, source));
    device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(label), source })
}

/// Decodes an sRGB value in 0..=1 to a linear one, by IEC 61966-2-1, as sampling an sRGB texture does.
#[must_use]
pub fn srgb_decode(value: f32) -> f32 {
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}
