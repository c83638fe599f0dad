//! Physically based materials, tangents, lights and material variants.

use base64::{Engine, prelude::BASE64_STANDARD};
use clipspace_model::{Assembly, Light, Loaded, Loader, Mesh, Pbr, PbrMap, UvSet};
use convention::Angle;
use glam::{DVec3, Vec3, dvec3, vec2, vec3, vec4};
use image::ImageFormat;
use serde_json::{Value, json};

use crate::support::*;

/// A file with a unit square of two triangles in the plane z = 0, and eight textures with an image each. The
/// square's first texture coordinates are mirrored across the diagonal, and its second are constant.
fn square(
    root: Value,
    change: impl FnOnce(&mut Gltf, &mut Value),
    loader: Loader<'_>,
) -> Result<Loaded<Assembly>, String> {
    let mut file = Gltf::default();
    let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    let mut primitive = json!({"material": 0, "attributes": {
        "POSITION": file.floats(&corners.map(|[x, y]| [x, y, 0.0])),
        "NORMAL": file.floats(&[[0.0, 0.0, 1.0]; 6]),
        "TEXCOORD_0": file.floats(&corners.map(|[x, y]: [f32; 2]| [x.max(y), 1.0 - x.min(y)])),
        "TEXCOORD_1": file.floats(&[[0.25, 0.125]; 6]),
    }});
    change(&mut file, &mut primitive);
    let uri = format!(
        "data:image/png;base64,{}",
        BASE64_STANDARD.encode(encoded_image(ImageFormat::Png))
    );
    let mut whole = json!({
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [primitive]}],
        "images": vec![json!({"uri": uri}); 8],
        "textures": Vec::from_iter((0..8).map(|source| json!({"source": source}))),
    });
    root.as_object().unwrap().iter().for_each(|(key, value)| whole[key] = value.clone());
    file.assemble(whole, loader).map_err(|error| error.to_string())
}

fn with_gltf_material(material: Value) -> (Mesh, Vec<String>) {
    let loaded = square(json!({"materials": [material]}), |_, _| (), Loader::new()).unwrap();
    (first_mesh(&loaded).clone(), loaded.warnings.iter().map(|note| note.message.clone()).collect())
}

fn first_mesh(loaded: &Loaded<Assembly>) -> &Mesh {
    &loaded.model.instances()[0].model.meshes()[0]
}

fn extensions(all: Value) -> Value {
    all.as_object()
        .unwrap()
        .iter()
        .map(|(name, value)| (format!("KHR_materials_{name}"), value.clone()))
        .collect()
}

#[test]
fn every_extension_gives_its_factors() {
    let (mesh, warnings) = with_gltf_material(json!({
        "pbrMetallicRoughness": {"metallicFactor": 0.25, "roughnessFactor": 0.5},
        "emissiveFactor": [1, 0.5, 0],
        "extensions": extensions(json!({
            "ior": {"ior": 1.75},
            "specular": {"specularFactor": 0.5, "specularColorFactor": [2, 1, 0]},
            "clearcoat": {"clearcoatFactor": 1, "clearcoatRoughnessFactor": 0.125},
            "sheen": {"sheenColorFactor": [1, 0, 0.5], "sheenRoughnessFactor": 0.75},
            "transmission": {"transmissionFactor": 0.5},
            "volume": {"thicknessFactor": 2, "attenuationColor": [0, 1, 0], "attenuationDistance": 3},
            "anisotropy": {"anisotropyStrength": 0.5, "anisotropyRotation": 1.5},
            "iridescence": {"iridescenceFactor": 1, "iridescenceIor": 2, "iridescenceThicknessMaximum": 700},
            "emissive_strength": {"emissiveStrength": 8},
        })),
    }));
    let expected = (Pbr::metal(0.5).with_metallic(0.25).with_ior(1.75))
        .with_specular(0.5)
        .with_specular_color(vec3(2.0, 1.0, 0.0))
        .with_clearcoat(1.0)
        .with_clearcoat_roughness(0.125)
        .with_sheen_color(vec3(1.0, 0.0, 0.5))
        .with_sheen_roughness(0.75)
        .with_transmission(0.5)
        .with_thickness(2.0)
        .with_attenuation_color(Vec3::Y)
        .with_attenuation_distance(3.0)
        .with_anisotropy(0.5)
        .with_anisotropy_rotation(1.5)
        .with_iridescence(1.0)
        .with_iridescence_ior(2.0)
        .with_iridescence_thickness([100.0, 700.0]);
    assert_eq!((&*mesh.material().to_pbr(), warnings), (&expected, vec![]));
    assert!(
        mesh.material().is_physically_based() && mesh.material().emission == vec3(8.0, 4.0, 0.0)
    );
}

#[test]
fn specular_glossiness_is_a_dielectric_whose_reflectance_is_its_specular_colour() {
    let glossy = json!({"diffuseFactor": [0, 0, 0, 0.5], "specularFactor": [1, 0.75, 0.25], "glossinessFactor": 0.75,
        "specularGlossinessTexture": {"index": 0}});
    let (mesh, _) = with_gltf_material(
        json!({"extensions": extensions(json!({"pbrSpecularGlossiness": glossy}))}),
    );
    let (material, pbr) = (mesh.material(), mesh.material().to_pbr());
    assert_eq!((material.diffuse, material.opacity), (Vec3::ZERO, 0.5));
    assert_eq!(
        (pbr.metallic, pbr.ior, pbr.roughness, pbr.specular_color),
        (0.0, 0.0, 0.25, vec3(1.0, 0.75, 0.25))
    );
    assert_eq!(
        Vec::from_iter(pbr.maps.keys().copied()),
        [PbrMap::Glossiness, PbrMap::SpecularColor]
    );
    assert_eq!(pbr.textures().len(), 1);
}

#[test]
fn two_uv_sets_are_kept_and_a_map_on_a_third_is_a_warning() {
    let on = |set: u32| json!({"index": 0, "texCoord": set});
    let (mesh, warnings) = with_gltf_material(json!({
        "pbrMetallicRoughness": {"baseColorTexture": on(0), "metallicRoughnessTexture": on(1)},
        "occlusionTexture": on(2),
    }));
    let maps =
        Vec::from_iter(mesh.material().to_pbr().maps.iter().map(|(&kind, map)| (kind, map.uv_set)));
    assert_eq!(maps, [(PbrMap::Roughness, UvSet::Second), (PbrMap::Metallic, UvSet::Second)]);
    assert_eq!(mesh.second_uvs(), vec![vec2(0.25, 0.875); mesh.vertices().len()]);
    assert_eq!(warnings, ["a map on a material's third set of texture coordinates is not drawn"]);
}

#[test]
fn a_factor_of_the_wrong_type_is_named_in_a_warning() {
    let layers =
        json!({"clearcoat": {"clearcoatFactor": "one"}, "sheen": {"sheenColorFactor": [1, 0, 0]}});
    let (_, warnings) = with_gltf_material(json!({"extensions": extensions(layers)}));
    assert_eq!(
        warnings,
        ["a material's clearcoatFactor is not a number or a colour, and is not used"]
    );
}

#[test]
fn a_seventh_texture_is_named_in_a_warning_unless_it_shares_an_image() {
    let material = |last: u32| {
        let of = |index: u32| json!({"index": index});
        json!({"pbrMetallicRoughness": {"metallicRoughnessTexture": of(0)}, "extensions": extensions(json!({
            "clearcoat": {"clearcoatTexture": of(1), "clearcoatRoughnessTexture": of(last), "clearcoatNormalTexture": of(2)},
            "transmission": {"transmissionTexture": of(3)},
            "volume": {"thicknessTexture": of(4)},
            "iridescence": {"iridescenceTexture": of(5)},
        }))})
    };
    let [(shared, none), (separate, warnings)] =
        [1, 6].map(|last| with_gltf_material(material(last)));
    assert_eq!((shared.material().to_pbr().maps.len(), none), (8, vec![]));
    assert_eq!((separate.material().to_pbr().maps.len(), warnings.len()), (7, 1));
    assert!(
        warnings[0].starts_with("the clearcoat roughness map of a material is not drawn"),
        "{warnings:?}"
    );
}

/// Below the diagonal u is x and v is y. Above it they are swapped, which mirrors the texture.
#[test]
fn tangents_are_the_files_or_else_follow_u_and_split_at_a_mirror() {
    let root = json!({"materials": [{"normalTexture": {"index": 0}}]});
    let indexed = |file: &mut Gltf, primitive: &mut Value| {
        primitive["indices"] = file.indices(&[0, 1, 2, 0, 2, 5]).into();
    };
    let given = |file: &mut Gltf, primitive: &mut Value| {
        primitive["attributes"]["TANGENT"] = file.floats(&[[0.0, -2.0, 0.0, -1.0]; 6]).into();
    };
    let of_corners = |loaded: &Loaded<Assembly>| {
        let mesh = first_mesh(loaded);
        Vec::from_iter(mesh.indices().iter().map(|&index| mesh.tangents()[index as usize]))
    };
    let generated = square(root.clone(), indexed, Loader::new()).unwrap();
    assert_eq!(
        of_corners(&generated),
        [[vec4(1.0, 0.0, 0.0, 1.0); 3], [vec4(0.0, 1.0, 0.0, -1.0); 3]].concat()
    );
    assert_eq!(
        of_corners(&square(root, given, Loader::new()).unwrap()),
        [vec4(0.0, -1.0, 0.0, -1.0); 6]
    );
    assert!(with_gltf_material(json!({})).0.tangents().is_empty());
}

#[test]
fn lights_take_their_nodes_pose_and_an_invalid_one_is_a_warning() {
    let lights = json!([
        {"type": "spot", "intensity": 20, "color": [1, 0, 0], "range": 4, "spot": {"innerConeAngle": 0.25}},
        {"type": "directional"},
        {"type": "point", "intensity": -1},
    ]);
    let node = |light: u32| json!({"translation": [1, 2, 3], "scale": [5, 5, -5], "extensions": {"KHR_lights_punctual": {"light": light}}});
    let root = json!({"materials": [{}], "extensionsUsed": ["KHR_lights_punctual"],
        "extensions": {"KHR_lights_punctual": {"lights": lights}}, "nodes": [{"mesh": 0}, node(0), node(1), node(2)]});
    let loaded = square(root, |_, _| (), Loader::new()).unwrap();
    let spot = Light::spot(
        dvec3(1.0, 2.0, 3.0),
        DVec3::Z,
        [0.25, std::f64::consts::FRAC_PI_4].map(Angle::radians),
        20.0,
    );
    assert_eq!(loaded.model.lights()[0], spot.with_color(Vec3::X).with_range(4.0));
    assert_eq!(loaded.model.lights()[1..], [Light::directional(DVec3::Z, 1.0)]);
    assert!(
        matches!(&loaded.warnings[..], [only] if only.message.starts_with("light 2 is left out"))
    );
}

#[test]
fn a_material_variant_is_chosen_by_name_or_number_and_a_wrong_one_lists_them() {
    let load = |variant: Option<&str>| {
        let root = json!({"materials": [{"name": "plain"}, {"name": "red"}],
            "extensions": extensions(json!({"variants": {"variants": [{"name": "Matte"}, {"name": "Ruby"}]}}))});
        let mappings = |_: &mut Gltf, primitive: &mut Value| {
            primitive["extensions"] =
                extensions(json!({"variants": {"mappings": [{"material": 1, "variants": [1]}]}}));
        };
        square(root, mappings, Loader::new().material_variant(variant.map(String::from)))
    };
    for (variant, material) in
        [(None, "plain"), (Some("Matte"), "plain"), (Some("Ruby"), "red"), (Some("1"), "red")]
    {
        let loaded = load(variant).unwrap();
        assert_eq!(first_mesh(&loaded).material().name, material);
        assert_eq!(loaded.material_variants, ["Matte", "Ruby"]);
    }
    assert_eq!(
        load(Some("2")).unwrap_err(),
        r#"m.gltf: has no material variant "2"; it has "Matte", "Ruby""#
    );
}

#[test]
fn mtls_pbr_statements_are_an_alternative_to_its_blinn_phong_values() {
    let (material, loaded) = with_material(
        "Ns 30\nPr 0.25\nPm 0.5\nPs 0.5\nPc 1\nPcr 0.125\naniso 0.75\nanisor 0.5\nNi 1.25\nTf 0.5 0.5 0.5",
    );
    let expected = (Pbr::metal(0.25).with_metallic(0.5).with_ior(1.25).with_transmission(0.5))
        .with_sheen_color(Vec3::splat(0.5))
        .with_sheen_roughness(0.5)
        .with_clearcoat(1.0)
        .with_clearcoat_roughness(0.125)
        .with_anisotropy(0.75)
        .with_anisotropy_rotation(std::f32::consts::PI);
    assert_eq!((&*material.to_pbr(), loaded.warnings), (&expected, vec![]));
    assert!(!material.is_physically_based() && material.shininess == 30.0);

    // Without them, `Tf` means nothing, and α² is 2 / (30 + 2).
    let (material, _) = with_material("Ks 0.5\nNs 30\nTf 1 1 1");
    assert_eq!(*material.to_pbr(), Pbr::dielectric(0.5));
}
