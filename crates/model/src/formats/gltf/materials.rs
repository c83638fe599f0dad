//! Converts glTF's materials to [`Material`]s.

use std::collections::{BTreeSet, HashMap};

use glam::Vec3;
use gltf_json::Index;
use serde_json::Value;

use super::{
    buffers::Buffers,
    document::Document,
    pbr::{self, color, extension, scalar},
    textures::Textures,
};
use crate::{
    AlphaMode, ErrorKind, Material, NoteKind, Pbr, PbrMap, TextureMap, UvSet, escape::printable,
    import::LoadContext,
};

/// A material, and the `n` of the `TEXCOORD_n` attribute for each [`UvSet`] that its maps use.
pub(super) type MaterialWithUvSets = (Material, Vec<u32>);

/// The materials that a scene uses, by their index. `None` is glTF's default material.
pub(super) struct Materials(HashMap<Option<usize>, MaterialWithUvSets>);

impl Materials {
    /// Converts the materials of the meshes with these indices, and decodes their textures.
    pub fn load(
        document: &Document,
        buffers: &Buffers,
        meshes: &BTreeSet<usize>,
        context: &mut LoadContext<'_, '_>,
    ) -> Result<Self, ErrorKind> {
        let meshes = meshes.iter().filter_map(|&index| document.root.meshes.get(index));
        let primitives = meshes.flat_map(|mesh| &mesh.primitives);
        let used: BTreeSet<Option<usize>> =
            primitives.map(|primitive| primitive.material.map(|index| index.value())).collect();
        let json = |index: Option<usize>| {
            index.map_or(&Value::Null, |index| &document.json["materials"][index])
        };
        let infos = used.iter().copied().map(json).flat_map(|json| {
            texture_infos(json).into_iter().chain(pbr_texture_infos(json).map(|(_, info)| info))
        });
        let mut textures = Textures::new(document, buffers, infos, context)?;
        let converted = |&index: &Option<usize>| {
            let (material, uv_sets) = convert(json(index), &mut textures, context);
            // glTF's default material is a rough metal. With a colour that the user chooses, it is a dielectric.
            let dielectric =
                (index.is_none() && context.options.default_color.is_some()).then(|| {
                    let plain = context.options.default_material().with_one_sided(true);
                    plain.clone().with_pbr(plain.to_pbr().into_owned())
                });
            (index, (dielectric.unwrap_or(material), uv_sets))
        };
        Ok(Self(used.iter().map(converted).collect()))
    }

    /// The material of a primitive of one of those meshes, without its name.
    pub fn get(&self, index: Option<Index<gltf_json::Material>>) -> &MaterialWithUvSets {
        &self.0[&index.map(|index| index.value())]
    }
}

/// Converts a material, leaving its name empty.
fn convert(
    json: &Value,
    textures: &mut Textures<'_>,
    context: &mut LoadContext<'_, '_>,
) -> MaterialWithUvSets {
    for name in pbr::unreadable_factors(json) {
        let name = printable(name);
        let message = format!("a material's {name} is not a number or a colour, and is not used");
        context.report(NoteKind::Unused, None, &message);
    }
    let mut uv_sets = Vec::new();
    let mut load = |info: &Value, is_color: bool| {
        let (map, set) = textures.map(info, is_color, context)?;
        assign_uv_set(map, set, &mut uv_sets, context)
    };
    let [color_info, emission_info, normal_info] = texture_infos(json);
    let (color_map, emission_map) = (load(color_info, true), load(emission_info, true));
    let (normal_map, mut pbr) = (load(normal_info, false), pbr::factors(json));
    for (kind, info) in pbr_texture_infos(json) {
        match load(info, kind.is_color()) {
            Some(map) => pbr = pbr.with_map(kind, map),
            // These factors are usually 1 beside their map, and alone they would make a mirror.
            None if kind == PbrMap::Glossiness => {
                (pbr.roughness, pbr.specular_color) = (1.0, pbr.specular_color * 0.04);
            }
            None => {}
        }
    }
    drop_excess_textures(&mut pbr, context);

    // Without its map, the factor would make the whole surface emissive.
    let strength = match is_unlit(json) || emission_map.is_none() && emission_info.is_object() {
        true => 0.0,
        false => scalar(&extension(json, "emissive_strength")["emissiveStrength"], 1.0),
    };
    let base_factor = base_color(json).0;
    let diffuse = color(base_factor, Vec3::ONE);
    let (specular, shininess) = blinn_phong_highlight(diffuse, &pbr);
    let material = Material {
        specular,
        shininess,
        emission: color(&json["emissiveFactor"], Vec3::ZERO) * strength.clamp(0.0, 1e6),
        opacity: scalar(&base_factor[3], 1.0).clamp(0.0, 1.0),
        color_map,
        normal_map,
        emission_map,
        normal_scale: scalar(&normal_info["scale"], 1.0).clamp(-1e6, 1e6),
        alpha_mode: match (json["alphaMode"].as_str(), scalar(&json["alphaCutoff"], 0.5)) {
            (Some("BLEND"), _) => AlphaMode::Blend,
            (Some("MASK"), cutoff) if cutoff > 0.0 => AlphaMode::Mask(cutoff),
            _ => AlphaMode::Opaque,
        },
        one_sided: json["doubleSided"] != true,
        unlit: is_unlit(json),
        ..Material::matte(diffuse)
    };
    (if material.unlit { material } else { material.with_pbr(pbr) }, uv_sets)
}

/// Puts a map on the first or the second of `uv_sets`, which are assigned in the order of their first use.
fn assign_uv_set(
    map: TextureMap,
    set: u32,
    uv_sets: &mut Vec<u32>,
    context: &mut LoadContext<'_, '_>,
) -> Option<TextureMap> {
    if uv_sets.len() < 2 && !uv_sets.contains(&set) {
        uv_sets.push(set);
    }
    let Some(position) = uv_sets.iter().position(|&other| other == set) else {
        let message = "a map on a material's third set of texture coordinates is not drawn";
        context.report(NoteKind::Texture, None, message);
        return None;
    };
    Some(map.with_uv_set([UvSet::First, UvSet::Second][position]))
}

fn drop_excess_textures(pbr: &mut Pbr, context: &mut LoadContext<'_, '_>) {
    let excess = pbr.textures().into_iter().skip(Pbr::MAX_TEXTURES);
    for kind in Vec::from_iter(excess.flat_map(|texture| texture.uses)) {
        pbr.maps.remove(&kind);
        let message = format!(
            "the {kind} map of a material is not drawn: it has more than {} textures beside those for \
             base colour, normals and emission",
            Pbr::MAX_TEXTURES
        );
        context.report(NoteKind::Texture, None, &message);
    }
}

/// The nearest specular colour and exponent, for programs that read a material's Blinn-Phong parameters.
fn blinn_phong_highlight(base_color: Vec3, pbr: &Pbr) -> (Vec3, f32) {
    let has_glossiness_map = pbr.maps.contains_key(&PbrMap::Glossiness);
    let roughness = if has_glossiness_map { 1.0 } else { pbr.roughness.clamp(0.0, 1.0) };
    let reflectance = match pbr.ior {
        0.0 => pbr.specular_color,
        _ => Vec3::splat(0.15).lerp(base_color, pbr.metallic.clamp(0.0, 1.0)),
    };
    (reflectance * (1.0 - roughness), (2.0 / roughness.powi(4) - 2.0).clamp(1.0, 200.0))
}

/// `KHR_materials_unlit` shows the base colour alone.
fn is_unlit(material: &Value) -> bool {
    extension(material, "unlit").is_object()
}

/// The factor and the `textureInfo` of the base colour, which specular-glossiness calls diffuse.
fn base_color(material: &Value) -> (&Value, &Value) {
    match (extension(material, "pbrSpecularGlossiness"), &material["pbrMetallicRoughness"]) {
        (glossy @ Value::Object(_), _) => (&glossy["diffuseFactor"], &glossy["diffuseTexture"]),
        (_, core) => (&core["baseColorFactor"], &core["baseColorTexture"]),
    }
}

/// A material's `textureInfo` objects for base colour, emission and normals. Each is null if it is
/// absent or not drawn.
fn texture_infos(material: &Value) -> [&Value; 3] {
    let emission = if is_unlit(material) { &Value::Null } else { &material["emissiveTexture"] };
    [base_color(material).1, emission, &material["normalTexture"]]
}

fn pbr_texture_infos(material: &Value) -> impl Iterator<Item = (PbrMap, &Value)> {
    pbr::texture_infos(if is_unlit(material) { &Value::Null } else { material })
}
