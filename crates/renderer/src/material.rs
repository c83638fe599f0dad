//! A material on the GPU: its numbers, its maps, and whether it hides what is behind it.

use std::{collections::HashMap, sync::Arc};

use bytemuck::{Pod, Zeroable};
use clipspace_gpu::bind_group;
use clipspace_model::{Mesh, TextureMap};
use glam::Vec4;
use image::RgbaImage;
use wgpu::BindingResource;

use crate::{
    packer::Packer,
    pipelines::Layouts,
    texture::{Opacity, Role, Texture},
};

const ROLES: [Role; 3] = [Role::Color, Role::Normal, Role::Alpha];

/// `Material` in material.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Uniform {
    diffuse: Vec4,
    specular: Vec4,
    emission: Vec4,
    placements: [Vec4; 3],
}

#[derive(Debug)]
pub(crate) struct GpuMaterial {
    pub bind_group: wgpu::BindGroup,
    /// Whether it has a colour, a normal and an alpha map.
    pub maps: [bool; 3],
    pub opacity: Opacity,
}

/// Uploads the materials of one model, and each of their pictures once. They can be used once it
/// is dropped.
pub(crate) struct Materials<'a> {
    device: &'a wgpu::Device,
    layouts: &'a Layouts,
    uniforms: Packer<'a>,
    textures: HashMap<(*const RgbaImage, Role), Texture>,
    /// For the bindings that a material does not use.
    blank: Texture,
    repeating: wgpu::Sampler,
    clamping: wgpu::Sampler,
}

impl<'a> Materials<'a> {
    pub fn new(device: &'a wgpu::Device, layouts: &'a Layouts) -> Self {
        // No anisotropy: no specification says what it does, and no two drivers do the same.
        let sampler = |address_mode| {
            device.create_sampler(&wgpu::SamplerDescriptor {
                address_mode_u: address_mode,
                address_mode_v: address_mode,
                mag_filter: wgpu::FilterMode::Linear,
                min_filter: wgpu::FilterMode::Linear,
                mipmap_filter: wgpu::MipmapFilterMode::Linear,
                ..Default::default()
            })
        };
        Self {
            device,
            layouts,
            uniforms: Packer::new(device, wgpu::BufferUsages::UNIFORM),
            textures: HashMap::new(),
            blank: Texture::upload(device, &RgbaImage::default(), Role::Alpha),
            repeating: sampler(wgpu::AddressMode::Repeat),
            clamping: sampler(wgpu::AddressMode::ClampToEdge),
        }
    }

    pub fn upload(&mut self, mesh: &Mesh) -> GpuMaterial {
        let material = mesh.material();
        let maps =
            [&material.color_map, &material.normal_map, &material.alpha_map].map(Option::as_ref);
        let textures: [Texture; 3] = std::array::from_fn(|i| self.texture(maps[i], ROLES[i]));

        // Exporters name one file as both the colour map and the alpha map, and mean it once.
        let [color, _, alpha] = &textures;
        let mask = if material.alpha_map.is_some() { alpha } else { color };
        let is_clear = material.opacity < 1.0 || mesh.vertices().iter().any(|v| v.color[3] < 255);
        let opacity = if is_clear { Opacity::Blended } else { mask.opacity };
        let hole_below = if opacity == Opacity::CutOut { 0.5 } else { 0.5 / 255.0 };

        let placement = |map: &TextureMap| Vec4::from((map.scale, map.offset));
        let uniform = self.uniforms.store(&[Uniform {
            diffuse: material.diffuse.extend(material.opacity),
            specular: material.specular.extend(material.shininess),
            emission: material.emission.extend(hole_below),
            placements: maps.map(|map| map.map(placement).unwrap_or_default()),
        }]);
        let bindings = maps.iter().zip(&textures).flat_map(|(map, texture)| {
            let clamps = map.is_some_and(|map| map.clamp);
            let sampler = if clamps { &self.clamping } else { &self.repeating };
            [BindingResource::TextureView(&texture.view), BindingResource::Sampler(sampler)]
        });
        let resources = std::iter::once(uniform.binding()).chain(bindings);
        GpuMaterial {
            bind_group: bind_group(self.device, &self.layouts.material, resources),
            maps: maps.map(|map| map.is_some()),
            opacity,
        }
    }

    fn texture(&mut self, map: Option<&TextureMap>, role: Role) -> Texture {
        let Some(map) = map else { return self.blank.clone() };
        let entry = self.textures.entry((Arc::as_ptr(&map.image), role));
        entry.or_insert_with(|| Texture::upload(self.device, &map.image, role)).clone()
    }
}
