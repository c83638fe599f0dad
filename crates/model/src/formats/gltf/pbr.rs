//! Reads a material's physically based parameters: those of the core specification and of its extensions.

use glam::{DVec3, Vec3};
use serde_json::Value;

use super::document::numbers;
use crate::{Pbr, PbrMap};

/// The object of an extension whose name is `KHR_materials_` and then `name`, or null.
pub(super) fn extension<'a>(material: &'a Value, name: &str) -> &'a Value {
    &material["extensions"][format!("KHR_materials_{name}")]
}

pub(super) fn scalar(value: &Value, default: f32) -> f32 {
    value.as_f64().map_or(default, |value| value.clamp(-1e30, 1e30) as f32)
}

pub(super) fn color(value: &Value, default: Vec3) -> Vec3 {
    let channels = numbers(value).or_else(|| numbers(value).map(|[r, g, b, _]| [r, g, b]));
    channels.map_or(default, |all| DVec3::from(all).clamp(DVec3::ZERO, DVec3::splat(1e6)).as_vec3())
}

/// The names of the material's factors that are neither a number nor a colour, and so keep their default.
pub(super) fn unreadable_factors(material: &Value) -> impl Iterator<Item = &String> {
    let extensions = material["extensions"].as_object().into_iter().flatten();
    let groups = extensions
        .filter_map(|(name, group)| name.starts_with("KHR_materials_").then_some(group))
        .chain([material, &material["pbrMetallicRoughness"]]);
    let is_readable = |value: &Value| value.is_number() || !color(value, Vec3::NAN).is_nan();
    (groups.filter_map(Value::as_object).flatten())
        .filter(move |(name, value)| name.ends_with("Factor") && !is_readable(value))
        .map(|(name, _)| name)
}

/// The factors, without the maps.
pub(super) fn factors(material: &Value) -> Pbr {
    let [specular, clearcoat, sheen, volume, anisotropy, iridescence] =
        ["specular", "clearcoat", "sheen", "volume", "anisotropy", "iridescence"]
            .map(|name| extension(material, name));
    let (core, default) = (&material["pbrMetallicRoughness"], Pbr::default());
    let [thinnest, thickest] = default.iridescence_thickness;
    let pbr = Pbr {
        metallic: scalar(&core["metallicFactor"], default.metallic),
        roughness: scalar(&core["roughnessFactor"], default.roughness),
        occlusion_strength: scalar(&material["occlusionTexture"]["strength"], 1.0),
        ior: scalar(&extension(material, "ior")["ior"], default.ior),
        specular: scalar(&specular["specularFactor"], default.specular),
        specular_color: color(&specular["specularColorFactor"], default.specular_color),
        clearcoat: scalar(&clearcoat["clearcoatFactor"], 0.0),
        clearcoat_roughness: scalar(&clearcoat["clearcoatRoughnessFactor"], 0.0),
        clearcoat_normal_scale: scalar(&clearcoat["clearcoatNormalTexture"]["scale"], 1.0),
        sheen_color: color(&sheen["sheenColorFactor"], Vec3::ZERO),
        sheen_roughness: scalar(&sheen["sheenRoughnessFactor"], 0.0),
        transmission: scalar(&extension(material, "transmission")["transmissionFactor"], 0.0),
        thickness: scalar(&volume["thicknessFactor"], 0.0),
        attenuation_color: color(&volume["attenuationColor"], default.attenuation_color),
        attenuation_distance: scalar(&volume["attenuationDistance"], default.attenuation_distance),
        anisotropy: scalar(&anisotropy["anisotropyStrength"], 0.0),
        anisotropy_rotation: scalar(&anisotropy["anisotropyRotation"], 0.0),
        iridescence: scalar(&iridescence["iridescenceFactor"], 0.0),
        iridescence_ior: scalar(&iridescence["iridescenceIor"], default.iridescence_ior),
        iridescence_thickness: [
            scalar(&iridescence["iridescenceThicknessMinimum"], thinnest),
            scalar(&iridescence["iridescenceThicknessMaximum"], thickest),
        ],
        ..default
    };
    match extension(material, "pbrSpecularGlossiness") {
        // KHR_materials_ior gives this conversion, which loses nothing.
        glossy @ Value::Object(_) => Pbr {
            metallic: 0.0,
            roughness: 1.0 - scalar(&glossy["glossinessFactor"], 1.0),
            ior: 0.0,
            specular: 1.0,
            specular_color: color(&glossy["specularFactor"], Vec3::ONE),
            ..pbr
        },
        _ => pbr,
    }
}

/// The `textureInfo` objects of the maps that the material has.
pub(super) fn texture_infos(material: &Value) -> impl Iterator<Item = (PbrMap, &Value)> {
    let of = |name: &str, texture: &str| &extension(material, name)[texture];
    let workflow = match extension(material, "pbrSpecularGlossiness") {
        glossy @ Value::Object(_) => {
            let info = &glossy["specularGlossinessTexture"];
            vec![(PbrMap::Glossiness, info), (PbrMap::SpecularColor, info)]
        }
        _ => {
            let info = &material["pbrMetallicRoughness"]["metallicRoughnessTexture"];
            vec![
                (PbrMap::Roughness, info),
                (PbrMap::Metallic, info),
                (PbrMap::SpecularColor, of("specular", "specularColorTexture")),
                (PbrMap::Specular, of("specular", "specularTexture")),
            ]
        }
    };
    let others = [
        (PbrMap::Transmission, of("transmission", "transmissionTexture")),
        (PbrMap::SheenColor, of("sheen", "sheenColorTexture")),
        (PbrMap::Clearcoat, of("clearcoat", "clearcoatTexture")),
        (PbrMap::Iridescence, of("iridescence", "iridescenceTexture")),
        (PbrMap::Anisotropy, of("anisotropy", "anisotropyTexture")),
        (PbrMap::Thickness, of("volume", "thicknessTexture")),
        (PbrMap::IridescenceThickness, of("iridescence", "iridescenceThicknessTexture")),
        (PbrMap::ClearcoatNormal, of("clearcoat", "clearcoatNormalTexture")),
        (PbrMap::Occlusion, &material["occlusionTexture"]),
        (PbrMap::ClearcoatRoughness, of("clearcoat", "clearcoatRoughnessTexture")),
        (PbrMap::SheenRoughness, of("sheen", "sheenRoughnessTexture")),
    ];
    workflow.into_iter().chain(others).filter(|(_, info)| info.is_object())
}
