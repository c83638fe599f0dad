//! The uniform of a material's physically based parameters, and the shader features that they need.

use bytemuck::{Pod, Zeroable};
use clipspace_model::{Pbr, PbrTexture};
use clipspace_shaders::PbrFeatures;
use glam::{Vec2, Vec3};

use super::material::UvTransform;

/// `PbrFactors` in pbr/parameters.wesl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct PbrFactors {
    dielectric_f0: Vec3,
    specular: f32,
    sheen_color: Vec3,
    sheen_roughness: f32,
    attenuation: Vec3,
    thickness: f32,
    metallic: f32,
    roughness: f32,
    occlusion_strength: f32,
    eta: f32,
    clearcoat: f32,
    clearcoat_roughness: f32,
    clearcoat_normal_scale: f32,
    transmission: f32,
    anisotropy_direction: Vec2,
    anisotropy: f32,
    iridescence: f32,
    iridescence_ior: f32,
    film_thickness: [f32; 2],
    padding: f32,
}

/// `PbrMaterial` in pbr/parameters.wesl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct PbrUniform {
    factors: PbrFactors,
    texture_of_map: [u32; 16],
    transforms: [UvTransform; Pbr::MAX_TEXTURES],
}

impl PbrUniform {
    /// `textures` are those of `pbr` that are drawn.
    pub fn new(pbr: &Pbr, textures: &[PbrTexture<'_>]) -> Self {
        let mut uniform = Self { factors: PbrFactors::new(pbr), ..Self::zeroed() };
        for (index, texture) in textures.iter().enumerate() {
            uniform.transforms[index] = UvTransform::new(Some(texture.map));
            for &kind in &texture.uses {
                uniform.texture_of_map[kind as usize] = index as u32 + 1;
            }
        }
        uniform
    }

    pub fn features(&self) -> PbrFeatures {
        let factors = &self.factors;
        PbrFeatures {
            textures: self.texture_of_map.into_iter().max().unwrap_or(0) as u8,
            clearcoat: factors.clearcoat > 0.0,
            sheen: factors.sheen_color != Vec3::ZERO,
            transmission: factors.transmission > 0.0,
            anisotropy: factors.anisotropy > 0.0,
            iridescence: factors.iridescence > 0.0,
        }
    }
}

impl PbrFactors {
    /// Each value is limited to the range that glTF allows, and NaN becomes the lowest.
    fn new(pbr: &Pbr) -> Self {
        const LARGE: f32 = 1e6;

        let within = |value: f32, low: f32, high: f32| value.max(low).min(high);
        let unit = |value: f32| within(value, 0.0, 1.0);
        // An index of 0 stands for infinity.
        let eta = if pbr.ior == 0.0 { 0.0 } else { 1.0 / within(pbr.ior, 1.0, LARGE) };
        let reflectance = ((1.0 - eta) / (1.0 + eta)).powi(2);
        let distance = Some(pbr.attenuation_distance).filter(|&distance| distance > 0.0);
        let attenuation = |color: f32| {
            distance.map_or(0.0, |distance| (-within(color, 1e-9, 1.0).ln() / distance).min(1e30))
        };
        Self {
            dielectric_f0: pbr.specular_color.map(|tint| reflectance * within(tint, 0.0, LARGE)),
            specular: unit(pbr.specular),
            sheen_color: pbr.sheen_color.map(unit),
            sheen_roughness: unit(pbr.sheen_roughness),
            attenuation: pbr.attenuation_color.map(attenuation),
            thickness: within(pbr.thickness, 0.0, 1e15),
            metallic: unit(pbr.metallic),
            roughness: unit(pbr.roughness),
            occlusion_strength: unit(pbr.occlusion_strength),
            eta,
            clearcoat: unit(pbr.clearcoat),
            clearcoat_roughness: unit(pbr.clearcoat_roughness),
            clearcoat_normal_scale: within(pbr.clearcoat_normal_scale, -LARGE, LARGE),
            transmission: unit(pbr.transmission),
            anisotropy_direction: Vec2::from_angle(within(pbr.anisotropy_rotation, -LARGE, LARGE)),
            anisotropy: unit(pbr.anisotropy),
            iridescence: unit(pbr.iridescence),
            iridescence_ior: within(pbr.iridescence_ior, 1.0, LARGE),
            film_thickness: pbr
                .iridescence_thickness
                .map(|nanometres| within(nanometres, 0.0, LARGE)),
            padding: 0.0,
        }
    }
}
