//! Reads a texture of any format as a picture.
//!
//! A pass first copies the bits of each `textureLoad` into an `Rgba32Uint` target. So the GPU decodes the
//! format, and GL, which cannot copy every format to a buffer, can read it too.

use std::collections::HashMap;

use clipspace_compare::{
    Picture,
    image::{Rgba, Rgba32FImage, RgbaImage},
};
use clipspace_gpu::{
    bind_group, copy_to_buffer, padded_row, shader_module,
    wgpu::{
        self, Device, TextureFormat, TextureSampleType, TextureUsages, TextureView,
        TextureViewDimension,
    },
};
use clipspace_wgsl::Frame;

use crate::{
    interface::{Interface, Resource, Stage},
    pipeline::{Attachments, Layout, Pipeline},
    textures,
};

const FORMAT: TextureFormat = TextureFormat::Rgba32Uint;

/// The pipeline that copies each type of texel.
#[derive(Clone, Debug, Default)]
pub(crate) struct Reader(HashMap<TextureSampleType, (Layout, Pipeline)>);

impl Reader {
    /// Records the copy of a texture into a buffer, which [`to_frame`] decodes.
    pub fn record(
        &mut self,
        device: &Device,
        encoder: &mut wgpu::CommandEncoder,
        source: &TextureView,
    ) -> wgpu::Buffer {
        let texture = source.texture();
        let sample_type = match texture.format().sample_type(None, None) {
            Some(integer @ (TextureSampleType::Uint | TextureSampleType::Sint)) => integer,
            _ => TextureSampleType::Float { filterable: false },
        };
        let (layout, pipeline) =
            self.0.entry(sample_type).or_insert_with(|| copy_pipeline(device, sample_type));
        let size = (texture.width(), texture.height());
        let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC;
        let target = textures::empty(device, TextureViewDimension::D2, size, FORMAT, usage);
        let group =
            bind_group(device, &layout.groups[0], [wgpu::BindingResource::TextureView(source)]);
        pipeline.record(
            encoder,
            &[group],
            &Attachments { colors: vec![Some(target.clone())], depth: None },
            size,
        );
        copy_to_buffer(device, encoder, target.texture(), None)
    }
}

fn copy_pipeline(device: &Device, sample_type: TextureSampleType) -> (Layout, Pipeline) {
    let component = match sample_type {
        TextureSampleType::Uint => "u32",
        TextureSampleType::Sint => "i32",
        _ => "f32",
    };
    let wgsl = format!(
        "@group(0) @binding(0) var source: texture_2d<{component}>;
@fragment fn copy(@builtin(position) position: vec4f) -> @location(0) vec4u {{
    return bitcast<vec4u>(textureLoad(source, vec2u(position.xy), 0));
}}"
    );
    let ty = wgpu::BindingType::Texture {
        sample_type,
        view_dimension: TextureViewDimension::D2,
        multisampled: false,
    };
    let vertex = crate::vertex::source(&Default::default(), &Default::default());
    let interface = Interface {
        entry_point: "copy".into(),
        stage: Stage::Fragment { vertex, colors: vec![Some(FORMAT)], writes_depth: false },
        resources: vec![Resource {
            name: "source".into(),
            group: 0,
            binding: 0,
            ty,
            contents: Vec::new(),
        }],
        overrides: Vec::new(),
    };
    let layout = Layout::new(device, &interface.resources, interface.visibility());
    let pipeline =
        Pipeline::new(device, &interface, &layout, &shader_module(device, "copy", &wgsl));
    (layout, pipeline)
}

/// Decodes the buffer of [`Reader::record`]. The colour is shown as opaque, because many shaders write any
/// alpha at all, and alpha is judged as a layer of its own.
pub(crate) fn to_frame(name: &str, texture: &wgpu::Texture, bytes: &[u8]) -> Frame {
    use TextureFormat as F;

    let (format, width, height) = (texture.format(), texture.width(), texture.height());
    let texel = |x: u32, y: u32| -> [u32; 4] {
        let start = y as usize * padded_row(4 * width) as usize + 16 * x as usize;
        bytemuck::pod_read_unaligned(&bytes[start..start + 16])
    };
    let is_integer = matches!(
        format.sample_type(None, None),
        Some(TextureSampleType::Uint | TextureSampleType::Sint)
    );
    let picture = |channels: [usize; 3]| -> Picture {
        let encoded = |encode: fn(u32) -> u8| {
            let pixel = |x, y| channels.map(|channel| encode(texel(x, y)[channel]));
            Picture::from(&RgbaImage::from_fn(width, height, |x, y| opaque(pixel(x, y), 255)))
        };
        match format {
            // One integer is often a packed colour, and then each of its bytes counts.
            F::R32Uint | F::R32Sint => Picture::from(&RgbaImage::from_fn(width, height, |x, y| {
                let [r, g, b, a] = texel(x, y)[0].to_le_bytes();
                opaque([r, g, b].map(|byte| byte ^ !a), 255)
            })),
            _ if is_integer => {
                encoded(|bits| bits.to_le_bytes().into_iter().fold(0, u8::wrapping_add))
            }
            F::R16Float
            | F::Rg16Float
            | F::Rgba16Float
            | F::R32Float
            | F::Rg32Float
            | F::Rgba32Float
            | F::Rg11b10Ufloat => {
                let pixel = |x, y| channels.map(|channel| f32::from_bits(texel(x, y)[channel]));
                Picture::from_linear(&Rgba32FImage::from_fn(width, height, |x, y| {
                    opaque(pixel(x, y), 1.0)
                }))
            }
            F::R8Snorm
            | F::Rg8Snorm
            | F::Rgba8Snorm
            | F::R16Snorm
            | F::Rg16Snorm
            | F::Rgba16Snorm => encoded(|bits| (127.5 * f32::from_bits(bits) + 128.0) as u8),
            _ => encoded(|bits| (255.0 * f32::from_bits(bits)).round() as u8),
        }
    };
    match format.components() {
        1 => Frame::new(name, picture([0; 3])),
        4 => Frame::new(name, picture([0, 1, 2])).with_layer(picture([3; 3])),
        _ => Frame::new(name, picture([0, 1, 2])),
    }
}

const fn opaque<T: Copy>([r, g, b]: [T; 3], one: T) -> Rgba<T> {
    Rgba([r, g, b, one])
}
