//! Array textures and cube maps, whose layers and mip levels are drawn one at a time.

use clipspace_gpu::texture_descriptor;
use convention::{Rect, Size};
use wgpu::{
    TextureFormat, TextureUsages, TextureView, TextureViewDescriptor, TextureViewDimension,
};

use super::context::PassContext;
use crate::target::Target;

/// The shape of a [`LayeredTexture`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Layers {
    size: (u32, u32),
    format: TextureFormat,
    count: u32,
    levels: u32,
    dimension: TextureViewDimension,
}

impl Layers {
    pub const fn array(size: (u32, u32), format: TextureFormat, count: u32) -> Self {
        Self { size, format, count, levels: 1, dimension: TextureViewDimension::D2Array }
    }

    pub const fn cube(side: u32, format: TextureFormat, levels: u32) -> Self {
        Self { size: (side, side), format, count: 6, levels, dimension: TextureViewDimension::Cube }
    }

    pub fn with_mipmaps(self) -> Self {
        Self { levels: self.size.0.max(self.size.1).ilog2() + 1, ..self }
    }

    pub fn create(self, device: &wgpu::Device, label: &str) -> LayeredTexture {
        let mut usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING;
        usage.set(TextureUsages::COPY_DST, self.levels > 1);
        let mut descriptor = texture_descriptor(label, self.size, self.format, usage);
        (descriptor.size.depth_or_array_layers, descriptor.mip_level_count) =
            (self.count, self.levels);
        // GL fixes what kind of texture this is when it is created.
        descriptor.texture_binding_view_dimension = Some(self.dimension);
        LayeredTexture { texture: device.create_texture(&descriptor), layers: self }
    }
}

#[derive(Clone, Debug)]
pub(super) struct LayeredTexture {
    texture: wgpu::Texture,
    pub layers: Layers,
}

impl LayeredTexture {
    pub const fn level_count(&self) -> u32 {
        self.layers.levels
    }

    /// All of it, for sampling.
    pub fn view(&self) -> TextureView {
        let dimension = Some(self.layers.dimension);
        self.texture.create_view(&TextureViewDescriptor { dimension, ..Default::default() })
    }

    /// One mip level, which can be sampled while another is drawn.
    pub fn view_of_level(&self, level: u32) -> TextureView {
        self.texture.create_view(&one_level(self.layers.dimension, level))
    }

    /// One mip level of one layer, to draw into.
    pub fn target(&self, layer: u32, level: u32) -> Target {
        let view = self.texture.create_view(&TextureViewDescriptor {
            base_array_layer: layer,
            array_layer_count: Some(1),
            ..one_level(TextureViewDimension::D2, level)
        });
        let size = self.texture.size().mip_level_size(level, wgpu::TextureDimension::D2);
        Target { viewport: Rect::new(0, 0, size.width, size.height), ..view.into() }
    }

    /// Has `draw` fill one mip level of one layer, while it may sample another level. Where a backend cannot do
    /// that, the level is drawn into the corner of another texture, and copied.
    pub fn draw_level(
        &self,
        context: &mut PassContext,
        encoder: &mut wgpu::CommandEncoder,
        (layer, level): (u32, u32),
        draw: impl FnOnce(&mut PassContext, &mut wgpu::CommandEncoder, &Target),
    ) {
        let target = self.target(layer, level);
        if context.quirks.renders_to_any_mip_level {
            return draw(context, encoder, &target);
        }
        let (width, height) = self.layers.size;
        let Ok(largest) = Size::new(width, height) else { return };
        let scratch = context.attachments.get("mip level", largest, self.layers.format, 1);
        draw(context, encoder, &Target { viewport: target.viewport, ..scratch.clone().into() });
        let destination = wgpu::TexelCopyTextureInfo {
            mip_level: level,
            origin: wgpu::Origin3d { x: 0, y: 0, z: layer },
            ..self.texture.as_image_copy()
        };
        let Rect { width, height, .. } = target.viewport;
        let extent = wgpu::Extent3d { width, height, depth_or_array_layers: 1 };
        encoder.copy_texture_to_texture(scratch.texture().as_image_copy(), destination, extent);
    }
}

fn one_level(dimension: TextureViewDimension, level: u32) -> TextureViewDescriptor<'static> {
    TextureViewDescriptor {
        dimension: Some(dimension),
        base_mip_level: level,
        mip_level_count: Some(1),
        ..Default::default()
    }
}
