//! The statements of MTL's PBR extension, as Blender writes them.

use std::{collections::BTreeMap, f32::consts::TAU};

use glam::Vec3;

use super::map::MapStatement;
use crate::{Material, Pbr, PbrMap, TextureMap};

/// The keywords that take one number.
pub(super) const SCALARS: [&[u8]; 7] = [b"pr", b"pm", b"ps", b"pc", b"pcr", b"aniso", b"anisor"];

/// The map that a keyword names.
pub(super) fn map_kind(keyword: &[u8]) -> Option<PbrMap> {
    Some(match keyword {
        b"map_pr" => PbrMap::Roughness,
        b"map_pm" => PbrMap::Metallic,
        b"map_ps" => PbrMap::SheenColor,
        b"map_pc" => PbrMap::Clearcoat,
        b"map_pcr" => PbrMap::ClearcoatRoughness,
        _ => return None,
    })
}

#[derive(Default)]
pub(super) struct PbrStatements {
    /// In the order of [`SCALARS`].
    pub scalars: [Option<f32>; SCALARS.len()],
    pub maps: BTreeMap<PbrMap, MapStatement>,
    /// `Ni`.
    pub ior: Option<f32>,
    /// `Tf`. It counts only beside other PBR statements, because Maya writes `Tf 1 1 1` for opaque materials.
    pub transmission: Option<Vec3>,
}

impl PbrStatements {
    /// `None` if there are no PBR statements. What they leave out comes from the Blinn-Phong `material`.
    pub fn to_pbr(&self, material: &Material, maps: BTreeMap<PbrMap, TextureMap>) -> Option<Pbr> {
        if self.maps.is_empty() && self.scalars.iter().all(Option::is_none) {
            return None;
        }
        let [roughness, metallic, sheen, clearcoat, clearcoat_roughness, anisotropy, rotation] =
            self.scalars;
        // A map replaces its scalar, as it does in Blender.
        let factor = |scalar: Option<f32>, kind, default| match maps.contains_key(&kind) {
            true => 1.0,
            false => scalar.unwrap_or(default),
        };
        let converted = material.to_pbr();
        Some(Pbr {
            roughness: factor(roughness, PbrMap::Roughness, converted.roughness),
            metallic: factor(metallic, PbrMap::Metallic, 0.0),
            sheen_color: Vec3::splat(factor(sheen, PbrMap::SheenColor, 0.0)),
            sheen_roughness: 0.5,
            clearcoat: factor(clearcoat, PbrMap::Clearcoat, 0.0),
            clearcoat_roughness: factor(clearcoat_roughness, PbrMap::ClearcoatRoughness, 0.0),
            anisotropy: anisotropy.unwrap_or(0.0),
            anisotropy_rotation: TAU * rotation.unwrap_or(0.0),
            // Many exporters write `Ni 1` or `Ni 0` for no value.
            ior: self.ior.filter(|&ior| ior > 1.0).unwrap_or(converted.ior),
            transmission: self.transmission.map_or(0.0, |filter| filter.element_sum() / 3.0),
            maps,
            ..Pbr::default()
        })
    }
}
