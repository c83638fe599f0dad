//! Converts glTF's materials to [`Material`]s.

use std::collections::{BTreeSet, HashMap};

use glam::Vec3;
use gltf_json::Index;
use serde_json::Value;

use super::{
    buffers::Buffers,
    document::{Document, item},
    pbr::{self, color, extension, scalar},
    textures::Textures,
};
use crate::{
    AlphaMode, ErrorKind, Material, NoteKind, Pbr, PbrMap, TextureMap, UvSet, escape::printable,
    import::LoadContext,
};

/// A material, and the `n` of the `TEXCOORD_n` attribute for each [`UvSet`] that its maps use.
pub(super) type MaterialWithUvSets = (Material, Vec<u32>);

/// A cache that converts each material when it is first used.
pub(super) struct Materials<'a> {
    document: &'a Document<'a>,
    textures: Textures<'a>,
    converted: HashMap<usize, MaterialWithUvSets>,
}

impl<'a> Materials<'a> {
    /// Makes an empty cache, and checks the images that `meshes` use against the texture budget.
    pub fn new(
        document: &'a Document<'a>,
        buffers: &'a Buffers<'a>,
        meshes: impl Iterator<Item = Index<gltf_json::Mesh>>,
        context: &mut LoadContext<'_, '_>,
    ) -> Result<Self, ErrorKind> {
        let Document { root, json, .. } = document;
        let meshes = meshes.map(|index| index.value()).collect::<BTreeSet<_>>();
        let primitives = meshes
            .into_iter()
            .filter_map(|index| root.meshes.get(index))
            .flat_map(|mesh| &mesh.primitives);
        let materials: BTreeSet<usize> =
            primitives.filter_map(|primitive| Some(primitive.material?.value())).collect();
        let infos = materials.into_iter().map(|index| &json["materials"][index]).flat_map(|json| {
            texture_infos(json).into_iter().chain(pbr_texture_infos(json).map(|(_, info)| info))
        });
        let textures = Textures::new(document, buffers, infos, context)?;
        Ok(Self { document, textures, converted: HashMap::new() })
    }

    /// The material with this index, or else glTF's default material.
    pub fn get(
        &mut self,
        index: Option<Index<gltf_json::Material>>,
        context: &mut LoadContext<'_, '_>,
    ) -> Result<MaterialWithUvSets, ErrorKind> {
        let Some(index) = index else {
            return Ok(convert(&Value::Null, &mut self.textures, context));
        };
        let name = item(&self.document.root.materials, index, "material")?.name.as_ref();
        let json = &self.document.json["materials"][index.value()];
        let (material, uv_sets) = (self.converted.entry(index.value()))
            .or_insert_with(|| convert(json, &mut self.textures, context))
            .clone();
        Ok((material.with_name(self.document.name(name, "material", index, context)), uv_sets))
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
