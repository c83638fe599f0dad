//! Materials on the GPU: their uniforms, their textures, and the shader features that they need.

use std::sync::{
    Arc, OnceLock,
    atomic::{AtomicU64, Ordering},
};

use bytemuck::{Pod, Zeroable};
use clipspace_model::{AlphaMode, Material, Pbr, TextureMap, UvSet};
use clipspace_shaders::{Alpha, MaterialFeatures};
use glam::{Vec2, Vec3, Vec4};
use hashbrown::HashMap;
use wgpu::BindingResource;

use super::{
    pbr::PbrUniform,
    samplers::{Samplers, Sampling},
    texels::TextureUse,
    texture::{TextureCache, TextureHandle},
};
use crate::{
    layouts::{Group, Layouts},
    settings::Filter,
    suballocator::{Allocation, Suballocator},
};

/// A material and its textures on the GPU, from [`Renderer::upload_material`](crate::Renderer::upload_material).
/// A clone refers to the same material, which is freed with its last handle.
#[derive(Clone, Debug)]
pub struct MaterialHandle(pub(crate) Arc<GpuMaterial>);

#[derive(Debug)]
pub(crate) struct GpuMaterial {
    pub device: wgpu::Device,
    /// Grows with each upload. It identifies the material, and orders materials alike on every backend.
    pub serial: u64,
    pub features: MaterialFeatures,
    pub is_one_sided: bool,
    pub is_physically_based: bool,
    /// Whether it is the boundary of a volume, and not a thin wall.
    pub has_volume: bool,
    /// The alpha mode on a mesh whose vertices are all opaque, and on any other.
    alpha: [Alpha; 2],
    /// What every mode needs, with the base colour, normal, alpha and emissive maps.
    pub basic: MaterialBindings,
    /// What physically based shading needs too.
    pub pbr: MaterialBindings,
}

impl GpuMaterial {
    pub fn alpha(&self, has_vertex_alpha: bool) -> Alpha {
        self.alpha[usize::from(has_vertex_alpha)]
    }
}

/// The resources of one of a material's bind groups.
#[derive(Debug)]
pub(crate) struct MaterialBindings {
    group: Group,
    uniform: Allocation,
    /// With a placeholder for each that is absent.
    maps: Vec<(TextureHandle, Sampling)>,
    /// One for the maps' own filters, and one for each [`Filter`].
    bind_groups: [OnceLock<wgpu::BindGroup>; 4],
}

impl MaterialBindings {
    fn new(group: Group, uniform: Allocation, maps: Vec<(TextureHandle, Sampling)>) -> Self {
        Self { group, uniform, maps, bind_groups: Default::default() }
    }

    pub fn get(
        &self,
        device: &wgpu::Device,
        layouts: &Layouts,
        samplers: &mut Samplers,
        filter: Option<Filter>,
    ) -> &wgpu::BindGroup {
        self.bind_groups[filter.map_or(0, |filter| 1 + filter as usize)].get_or_init(|| {
            let samplers = Vec::from_iter(
                self.maps.iter().map(|(_, sampling)| samplers.get(device, *sampling, filter)),
            );
            let maps = self.maps.iter().zip(&samplers).flat_map(|((texture, _), sampler)| {
                [BindingResource::TextureView(&texture.view), BindingResource::Sampler(sampler)]
            });
            layouts.bind(self.group, std::iter::once(self.uniform.binding()).chain(maps))
        })
    }
}

/// `UvTransform` in scene/material.wesl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct UvTransform {
    columns: [f32; 4],
    offset: Vec2,
    uses_second_uv: f32,
    padding: f32,
}

impl UvTransform {
    /// Without a map it is the identity.
    pub fn new(map: Option<&TextureMap>) -> Self {
        let transform = map.map(TextureMap::transform).unwrap_or_default();
        Self {
            columns: transform.matrix2.to_cols_array(),
            offset: transform.translation,
            uses_second_uv: map.is_some_and(|map| map.uv_set == UvSet::Second).into(),
            padding: 0.0,
        }
    }
}

/// `Material` in scene/material.wesl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct MaterialUniform {
    base_color: Vec4,
    specular: Vec3,
    shininess: f32,
    emissive: Vec3,
    alpha_cutoff: f32,
    uv_transforms: [UvTransform; 4],
    normal_scale: f32,
    is_lit: f32,
    padding: [f32; 2],
}

impl MaterialUniform {
    fn new(material: &Material) -> Self {
        let [color, _, alpha, emission] = material.maps();
        Self {
            base_color: material.diffuse.extend(material.opacity),
            specular: material.specular,
            shininess: material.shininess,
            emissive: material.emission,
            alpha_cutoff: if let AlphaMode::Mask(cutoff) = material.alpha_mode {
                cutoff
            } else {
                0.5
            },
            uv_transforms: [color, material.tangent_space_map(), alpha, emission]
                .map(UvTransform::new),
            normal_scale: material.normal_scale,
            is_lit: (!material.unlit).into(),
            padding: [0.0; 2],
        }
    }
}

/// All that two materials must have in common to be uploaded as one.
#[derive(PartialEq, Eq, Hash)]
struct MaterialKey {
    uniforms: Vec<u8>,
    /// The address of each texture, and its sampling.
    maps: Vec<(usize, Sampling)>,
    alpha: [Alpha; 2],
    is_one_sided: bool,
    is_physically_based: bool,
}

/// Uploads materials, and equal ones only once. They can be drawn with after it is dropped.
pub(crate) struct MaterialUploader<'a> {
    device: &'a wgpu::Device,
    textures: &'a TextureCache,
    placeholder: TextureHandle,
    uniforms: Suballocator<'a>,
    uploaded: HashMap<MaterialKey, MaterialHandle>,
}

impl<'a> MaterialUploader<'a> {
    pub fn new(device: &'a wgpu::Device, textures: &'a TextureCache) -> Self {
        let uniforms = Suballocator::new(device, wgpu::BufferUsages::UNIFORM);
        let placeholder = textures.placeholder(device);
        Self { device, textures, placeholder, uniforms, uploaded: HashMap::new() }
    }

    pub fn upload(&mut self, material: &Material) -> MaterialHandle {
        static NEXT_SERIAL: AtomicU64 = AtomicU64::new(0);

        let (uniform, maps) = (MaterialUniform::new(material), self.upload_maps(material));
        // Exporters name one file as both the colour map and the alpha map, and mean its alpha once.
        let [(color_map, _), _, (alpha_map, _), _] = &maps;
        let texture = if material.alpha_map.is_some() { alpha_map } else { color_map };
        let alpha = [material.opacity < 1.0, true].map(|is_translucent| {
            resolve_alpha(material.alpha_mode, is_translucent, texture.alpha)
        });
        let parameters = material.to_pbr();
        let mut textures = parameters.textures();
        textures.truncate(Pbr::MAX_TEXTURES);
        let pbr = PbrUniform::new(&parameters, &textures);
        let pbr_maps =
            Vec::from_iter((0..Pbr::MAX_TEXTURES).map(|index| match textures.get(index) {
                Some(texture) if texture.is_srgb => {
                    self.upload_map(Some(texture.map), TextureUse::ColorAndData)
                }
                texture => self.upload_map(texture.map(|texture| texture.map), TextureUse::Data),
            }));

        let key = MaterialKey {
            uniforms: [bytemuck::bytes_of(&uniform), bytemuck::bytes_of(&pbr)].concat(),
            maps: (maps.iter().chain(&pbr_maps))
                .map(|(texture, sampling)| (Arc::as_ptr(texture).addr(), *sampling))
                .collect(),
            alpha,
            is_one_sided: material.one_sided,
            is_physically_based: material.is_physically_based(),
        };
        let upload = || {
            MaterialHandle(Arc::new(GpuMaterial {
                device: self.device.clone(),
                serial: NEXT_SERIAL.fetch_add(1, Ordering::Relaxed),
                features: MaterialFeatures {
                    base_color_map: material.color_map.is_some(),
                    normal_map: material.normal_map.is_some(),
                    alpha_map: material.alpha_map.is_some(),
                    emissive_map: material.emission_map.is_some(),
                    specular: material.specular != Vec3::ZERO,
                    pbr: pbr.features(),
                },
                is_one_sided: material.one_sided,
                is_physically_based: material.is_physically_based(),
                has_volume: parameters.thickness > 0.0,
                alpha,
                basic: MaterialBindings::new(
                    Group::Material,
                    self.uniforms.upload(&[uniform]),
                    maps.into(),
                ),
                pbr: MaterialBindings::new(Group::Pbr, self.uniforms.upload(&[pbr]), pbr_maps),
            }))
        };
        self.uploaded.entry(key).or_insert_with(upload).clone()
    }

    fn upload_maps(&self, material: &Material) -> [(TextureHandle, Sampling); 4] {
        let is_all_transparent = |map: &TextureMap| map.image.pixels().all(|texel| texel[3] == 0);
        let color_use = match material.alpha_mode {
            AlphaMode::Opaque => TextureUse::OpaqueColor,
            // Some writers of 32-bit BMP and TGA leave the fourth byte at zero.
            AlphaMode::Auto if material.color_map.as_ref().is_some_and(is_all_transparent) => {
                TextureUse::OpaqueColor
            }
            _ => TextureUse::Color,
        };
        let uses = [color_use, TextureUse::Normal, TextureUse::Alpha, TextureUse::OpaqueColor];
        std::array::from_fn(|slot| self.upload_map(material.maps()[slot], uses[slot]))
    }

    fn upload_map(&self, map: Option<&TextureMap>, usage: TextureUse) -> (TextureHandle, Sampling) {
        let Some(map) = map else { return (self.placeholder.clone(), Sampling::default()) };
        let sampling = (map.wraps(), map.nearest, map.minification);
        (self.textures.get(self.device, &map.image, usage), sampling)
    }
}

/// The alpha mode to draw with. `is_translucent` says whether the material's opacity or any vertex's alpha
/// is below 1, and `texture` is the mode that suits the texture that supplies alpha.
fn resolve_alpha(stated: AlphaMode, is_translucent: bool, texture: Alpha) -> Alpha {
    match (stated, is_translucent, texture) {
        (AlphaMode::Mask(_), ..) | (AlphaMode::Auto, false, Alpha::Mask) => Alpha::Mask,
        (AlphaMode::Opaque, ..) | (_, false, Alpha::Opaque) => Alpha::Opaque,
        _ => Alpha::Blend,
    }
}
