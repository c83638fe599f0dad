//! What every renderer makes on a device, with wgpu's usual values filled in.

use wgpu::{Buffer, Device};

/// A buffer that holds `contents`. A failure goes to [`guarded`](crate::guarded), where wgpu's own helper panics.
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

/// A bind group whose bindings count up from 0.
pub fn bind_group<'a>(
    device: &Device,
    layout: &wgpu::BindGroupLayout,
    resources: impl IntoIterator<Item = wgpu::BindingResource<'a>>,
) -> wgpu::BindGroup {
    let entry = |(binding, resource)| wgpu::BindGroupEntry { binding, resource };
    let entries: Vec<_> = (0..).zip(resources).map(entry).collect();
    device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
}

/// A 2D texture with one level and one sample.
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

/// The bytes from one row to the next in a [copy](copy_to_buffer) of a texture, whose `width` is
/// counted in fours of bytes.
#[must_use]
pub const fn padded_row(width: u32) -> u32 {
    (4 * width).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT)
}

/// A buffer that can be mapped, into which a texture of four bytes a pixel, or a multiple, is copied. It is
/// the `spare` one, from an earlier call, if that has the right size.
pub fn copy_to_buffer(
    device: &Device,
    encoder: &mut wgpu::CommandEncoder,
    texture: &wgpu::Texture,
    spare: Option<Buffer>,
) -> Buffer {
    let row = padded_row(texture.width() * texture.format().block_copy_size(None).unwrap_or(4) / 4);
    let size = u64::from(row) * u64::from(texture.height());
    let buffer = spare.filter(|buffer| buffer.size() == size).unwrap_or_else(|| {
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

/// A module from WGSL.
#[must_use]
pub fn shader_module(device: &Device, label: &str, source: &str) -> wgpu::ShaderModule {
    let source = wgpu::ShaderSource::Wgsl(source.into());
    device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(label), source })
}

/// The light of an sRGB value in 0..1, by IEC 61966-2-1, as an sRGB texture decodes it.
#[must_use]
pub fn light_of(value: f32) -> f32 {
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}
