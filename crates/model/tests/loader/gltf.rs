//! glTF files, with values from its specification.

use std::{f64::consts::FRAC_1_SQRT_2, sync::Arc};

use clipspace_model::{AlphaMode, Assembly, Loaded, Loader, Nearest, NoteKind, Primitive, Wrap};
use glam::{Vec2, Vec3, dvec3, vec2};
use image::ImageFormat;
use serde_json::{Value, json};

use crate::support::*;

/// The unit square's four positions as floats, then four indices and four colours as bytes.
fn buffer() -> Vec<u8> {
    let vertices = [0.0_f32, 0., 0., 1., 0., 0., 0., 1., 0., 1., 1., 0.];
    [&vertices.map(f32::to_le_bytes).concat()[..], &[0, 1, 3, 2], &[55, 0, 255, 128].repeat(4)]
        .concat()
}

/// A document with one node that draws the square of `buffer` as a triangle strip. Each of
/// `changes` is stored at its JSON pointer.
fn document(changes: &[(&str, Value)]) -> Value {
    let mut root = json!({
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "mode": 5}]}],
        "buffers": [{"uri": "the%20data.bin", "byteLength": 68}],
        "bufferViews": [{"buffer": 0, "byteLength": 48, "byteStride": 12}, {"buffer": 0, "byteOffset": 48, "byteLength": 20}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3"},
            {"bufferView": 1, "componentType": 5121, "count": 4, "type": "SCALAR"},
            {"bufferView": 1, "byteOffset": 4, "componentType": 5121, "normalized": true, "count": 4, "type": "VEC4"},
            {"bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC2"},
        ],
    });
    for (pointer, value) in changes {
        let (parent, key) = pointer.rsplit_once('/').unwrap();
        root.pointer_mut(parent).unwrap()[key] = value.clone();
    }
    root
}

fn assemble(changes: &[(&str, Value)]) -> Result<Loaded<Assembly>, clipspace_model::Error> {
    let (text, png) = (document(changes).to_string(), encoded_image(ImageFormat::Png));
    let files = [("m.gltf", text.as_bytes()), ("the data.bin", &buffer()), ("t.png", &png)];
    Loader::new().assemble_from_memory(["m.gltf"], &files)
}

fn load_flattened(changes: &[(&str, Value)]) -> Loaded {
    try_load(
        document(changes).to_string(),
        &[("the data.bin", &buffer()), ("t.png", &encoded_image(ImageFormat::Png))],
    )
    .unwrap()
}

#[test]
fn a_buffer_may_be_a_file_a_uri_or_a_chunk() {
    use base64::Engine;
    let uri = format!(
        "data:application/octet-stream;base64,{}",
        base64::prelude::BASE64_STANDARD.encode(buffer())
    );
    let text =
        format!("{:1000}", document(&[("/buffers", json!([{"byteLength": 68}]))]).to_string());
    let words =
        |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>();
    let glb = [
        &b"glTF"[..],
        &words(&[2, 1096, 1000]),
        b"JSON",
        text.as_bytes(),
        &words(&[68]),
        b"BIN\0",
        &buffer(),
    ]
    .concat();
    for loaded in [
        load_flattened(&[]),
        load(document(&[("/buffers/0/uri", uri.into())]).to_string()),
        load(&glb),
    ] {
        assert_eq!(
            (loaded.summary.area, &loaded.warnings[..], &loaded.repairs[..]),
            (1.0, &[][..], &[][..])
        );
    }
    assert!(try_load(&glb[..1050], &[]).unwrap_err().to_string().contains("cut short"));
}

#[test]
fn every_mode_gives_its_primitives_facing_the_same_way() {
    for (mode, is_indexed, counts) in [
        (0, false, [0, 0, 4]),
        (1, true, [0, 2, 0]),
        (2, true, [0, 4, 0]),
        (3, true, [0, 3, 0]),
        (5, false, [2, 0, 0]),
        (6, true, [2, 0, 0]),
    ] {
        let indices = if is_indexed { json!(1) } else { Value::Null };
        let loaded = load_flattened(&[
            ("/meshes/0/primitives/0/mode", mode.into()),
            ("/meshes/0/primitives/0/indices", indices),
        ]);
        assert_eq!(
            [loaded.summary.triangles, loaded.summary.lines, loaded.summary.points],
            counts,
            "{mode}"
        );
        assert!(
            indexed_vertices(&loaded, Primitive::Triangles)
                .iter()
                .all(|vertex| vertex.normal == Vec3::Z)
        );
    }
}

#[test]
fn nodes_share_a_mesh_and_flattening_bakes_each_transform() {
    // The parent rotates x to y and translates far from the origin. One child doubles x, and the
    // other mirrors z.
    let nodes = [(
        "/nodes",
        json!([
            {"children": [1, 2], "rotation": [0, 0, FRAC_1_SQRT_2, FRAC_1_SQRT_2], "translation": [5_000_000.25, 0, 0]},
            {"mesh": 0, "name": "long", "scale": [2, 1, 1]},
            {"mesh": 0, "matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -1, 0, 0, 0, 3, 1]},
            {"mesh": 0, "name": "in no scene"},
        ]),
    )];
    let shared = assemble(&nodes).unwrap();
    let [a, b] = shared.model.instances() else { panic!() };
    assert!(Arc::ptr_eq(&a.model, &b.model));

    let flattened = load_flattened(&nodes);
    assert_eq!(
        (flattened.model.meshes().len(), flattened.model.objects()),
        (1, &["long".to_owned(), "node 2".to_owned()][..])
    );
    for bounds in
        [shared.summary.bounds, shared.model.bounds(), flattened.model.bounds()].map(Option::unwrap)
    {
        assert!(
            bounds.min.abs_diff_eq(dvec3(4_999_999.25, 0.0, 0.0), 1e-6)
                && bounds.max.abs_diff_eq(dvec3(5_000_000.25, 2.0, 3.0), 1e-6)
        );
    }
    assert!((flattened.summary.area - 3.0).abs() < 1e-6);
    let mesh = &flattened.model.meshes()[0];
    for (triangle, facing) in mesh.indices().chunks(3).zip([1.0, 1.0, -1.0, -1.0]) {
        let [a, b, c] = [0, 1, 2].map(|k| mesh.vertices()[triangle[k] as usize]);
        let wound = (b.position - a.position).cross(c.position - a.position).normalize();
        assert!(wound.abs_diff_eq(Vec3::Z * facing, 1e-6) && a.normal.abs_diff_eq(wound, 1e-6));
    }
}

#[test]
fn sparse_and_quantised_accessors_and_listed_instances_are_read() {
    // The sparse accessor gives vertex 1 the position of vertex 3.
    let sparse = json!({"count": 1, "indices": {"bufferView": 1, "byteOffset": 1, "componentType": 5121}, "values": {"bufferView": 0, "byteOffset": 36}});
    assert_eq!(load_flattened(&[("/accessors/0/sparse", sparse)]).summary.area, 0.5);

    let bytes = json!({"bufferView": 1, "componentType": 5120, "count": 4, "type": "VEC3"});
    let quantised = load_flattened(&[
        ("/extensionsRequired", json!(["KHR_mesh_quantization"])),
        ("/accessors", json!([bytes])),
        ("/meshes/0/primitives/0/mode", 0.into()),
    ]);
    assert_eq!(quantised.summary.bounds.unwrap().min, dvec3(-1.0, -128.0, -128.0));

    let listed = json!({"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 0}}});
    let summary = assemble(&[("/nodes/0/extensions", listed)]).unwrap().summary;
    assert_eq!((summary.area, summary.bounds.unwrap().max), (4.0, dvec3(2.0, 2.0, 0.0)));
}

#[test]
fn a_material_keeps_its_alpha_mode_culling_sampler_and_uv_transform() {
    let transform = json!({"offset": [0.1, 0.2], "rotation": 0.3, "scale": [2, 3]});
    let loaded = load_flattened(&[
        ("/meshes/0/primitives/0/material", 0.into()),
        (
            "/meshes/0/primitives/0/attributes",
            json!({"POSITION": 0, "COLOR_0": 2, "TEXCOORD_1": 3}),
        ),
        ("/images", json!([{"uri": "t.png"}])),
        ("/samplers", json!([{"magFilter": 9728, "wrapS": 33648, "wrapT": 33071}])),
        ("/textures", json!([{"source": 0, "sampler": 0}])),
        (
            "/materials",
            json!([{
                "name": "leaf", "alphaMode": "MASK", "alphaCutoff": 0.25, "emissiveFactor": [0, 1, 0],
                "emissiveTexture": {"index": 0, "texCoord": 1}, "normalTexture": {"index": 0},
                "pbrMetallicRoughness": {
                    "baseColorFactor": [1, 0.5, 0, 0.75],
                    "baseColorTexture": {"index": 0, "texCoord": 1, "extensions": {"KHR_texture_transform": transform}},
                },
            }]),
        ),
    ]);
    let material = loaded.model.meshes()[0].material();
    assert_eq!(
        (material.diffuse.y, material.opacity, material.alpha_mode, material.one_sided),
        (0.5, 0.75, AlphaMode::Mask(0.25), true)
    );
    assert_eq!(
        (material.maps().map(|map| map.is_some()), material.emission),
        ([true, true, false, true], Vec3::Y)
    );
    // The mesh lacks the texture coordinates of the normal map.
    assert_eq!(kinds_lines_counts(&loaded.warnings), [(NoteKind::Texture, 0, 1)]);
    let map = material.color_map.as_ref().unwrap();
    assert_eq!((map.wraps(), map.nearest), ([Wrap::Mirror, Wrap::Clamp], Nearest::Magnified));
    for vertex in indexed_vertices(&loaded, Primitive::Triangles) {
        // The formula of KHR_texture_transform, in which v points down.
        let (Vec2 { x: u, y: v }, (sin, cos)) =
            (vertex.position.truncate() * vec2(2.0, 3.0), 0.3_f32.sin_cos());
        let expected = vec2(0.1 + cos * u + sin * v, 1.0 - (0.2 - sin * u + cos * v));
        assert!(map.transform().transform_point2(vertex.uv).abs_diff_eq(expected, 1e-5));
        // Linear 55/255 is sRGB 128.
        assert_eq!(vertex.color, [128, 0, 255, 128]);
    }
}

#[test]
fn unsupported_features_are_warnings_and_invalid_files_are_errors_that_name_the_cause() {
    let warned = load_flattened(&[
        ("/extensionsUsed", json!(["KHR_materials_dispersion", "KHR_materials_unlit"])),
        ("/animations", json!([{"channels": [], "samplers": []}])),
        ("/nodes/0/skin", 0.into()),
    ]);
    assert_eq!(
        warned.warnings.iter().map(|note| note.kind).collect::<Vec<_>>(),
        [NoteKind::Unused, NoteKind::AtRest, NoteKind::AtRest]
    );
    for (change, cause) in [
        (
            ("/extensionsRequired", json!(["KHR_gaussian_splatting"])),
            "requires \"KHR_gaussian_splatting\"",
        ),
        (("/asset/version", json!("1.0")), "only version 2"),
        (
            ("/accessors/0/count", json!(4_000_000_000_u64)),
            "accessor 0 counts 4000000000, which is more than",
        ),
        (
            (
                "/accessors",
                json!([{"componentType": 5126, "count": 1_000_000_000, "type": "VEC3"}]),
            ),
            "has no data",
        ),
        (("/bufferViews/0/byteLength", json!(u64::MAX)), "past the 68 bytes of buffer 0"),
        (("/buffers/0/uri", json!("gone.bin")), "the buffer \"gone.bin\" was not found"),
        (("/nodes/0/children", json!([0])), "a cycle"),
        (("/nodes/0/mesh", json!(7)), "mesh index 7 is out of range: there are 1"),
        (("/meshes/0/primitives/0/indices", json!(2)), "vertex index"),
        (("/nodes/0/name", json!(1)), "nodes[0].name: invalid type"),
    ] {
        let error =
            assemble(&[("/accessors/2/normalized", false.into()), change]).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_confined_file_cannot_take_its_buffer_from_outside() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("upload/m.gltf");
    std::fs::create_dir(path.parent().unwrap()).unwrap();
    std::fs::write(folder.path().join("secret.bin"), buffer()).unwrap();
    std::fs::write(&path, document(&[("/buffers/0/uri", "%2E%2E/secret.bin".into())]).to_string())
        .unwrap();
    assert_eq!(Loader::new().load(&path).unwrap().files.len(), 2);
    let error = Loader::new().confined(true).load(&path).unwrap_err().to_string();
    assert!(error.contains("outside the model's folder"), "{error}");
}

#[test]
fn a_map_whose_coordinates_are_missing_is_a_warning() {
    let warnings = |set: u32| {
        let loaded = load_flattened(&[
            ("/meshes/0/primitives/0/material", 0.into()),
            ("/meshes/0/primitives/0/attributes/TEXCOORD_0", 3.into()),
            ("/images", json!([{"uri": "t.png"}])),
            ("/textures", json!([{"source": 0}])),
            ("/materials", json!([{"emissiveTexture": {"index": 0, "texCoord": set}}])),
        ]);
        kinds_lines_counts(&loaded.warnings)
    };
    assert_eq!([warnings(0), warnings(1)], [vec![], vec![(NoteKind::Texture, 0, 1)]]);
}

#[test]
fn whatever_the_specification_allows_is_read() {
    let pointer = json!({"path": "pointer", "extensions": {"KHR_animation_pointer": {"pointer": "/nodes/0/scale"}}});
    for change in [
        (
            "/animations",
            json!([{"samplers": [{"input": 1, "output": 0}], "channels": [{"sampler": 0, "target": pointer}]}]),
        ),
        ("/extras", json!([1, 2])),
        ("/nodes/0/extras", json!("made by me")),
        ("/meshes/0/primitives/0/extras", json!(true)),
        ("/accessors/0/count", json!(4.0)),
        ("/accessors/0/componentType", json!(5.126e3)),
        ("/nodes/0/mesh", json!(0.0)),
        ("/meshes/0/primitives/0/attributes/_BATCHID", json!(1)),
    ] {
        let area = assemble(std::slice::from_ref(&change)).map(|loaded| loaded.summary.area);
        assert_eq!(area.map_err(|error| error.to_string()), Ok(1.0), "{change:?}");
    }
    assert!(assemble(&[("/accessors/0/count", json!(3.5))]).is_err());
}

#[test]
fn a_required_extension_is_an_error_only_if_the_geometry_may_need_it() {
    let requiring = |name: &str| assemble(&[("/extensionsRequired", json!([name]))]);
    for name in [
        "KHR_materials_dispersion",
        "EXT_texture_avif",
        "EXT_lights_image_based",
        "KHR_interactivity",
    ] {
        let warnings = requiring(name).unwrap().warnings;
        assert!(warnings.len() == 1 && warnings[0].message.contains(name), "{warnings:?}");
    }
    for name in ["KHR_gaussian_splatting", "CESIUM_RTC", "unheard-of"] {
        assert!(requiring(name).unwrap_err().to_string().contains(name));
    }
}

#[test]
fn invisible_meshes_are_not_framed() {
    let primitive = |material: u32| json!({"primitives": [{"attributes": {"POSITION": 0}, "mode": 5, "material": material}]});
    let farthest = |material: Value, node: Value| {
        let mut large = json!({"mesh": 1, "scale": [20, 20, 20]});
        large["extensions"] = node;
        let changes = [
            ("/meshes", json!([primitive(0), primitive(1)])),
            ("/materials", json!([{}, material])),
            ("/nodes", json!([{"mesh": 0}, large])),
            ("/scenes/0/nodes", json!([0, 1])),
        ];
        let of_assembly = assemble(&changes)
            .unwrap()
            .model
            .framing_points()
            .fold(0.0, |max_x, point| point.x.max(max_x));
        assert_eq!(
            load_flattened(&changes)
                .model
                .framing_points()
                .fold(0.0, |max_x, point| point.x.max(max_x)),
            of_assembly
        );
        of_assembly
    };
    let with_alpha = |alpha: f64, mode: &str| json!({"pbrMetallicRoughness": {"baseColorFactor": [1, 1, 1, alpha]}, "alphaMode": mode});
    for (alpha, mode, expected) in
        [(0.0, "BLEND", 1.0), (0.4, "MASK", 1.0), (0.4, "BLEND", 20.0), (0.0, "OPAQUE", 20.0)]
    {
        assert_eq!(farthest(with_alpha(alpha, mode), json!({})), expected, "{alpha} {mode}");
    }
    assert_eq!(farthest(json!({}), json!({"KHR_node_visibility": {"visible": false}})), 1.0);
}

#[test]
fn every_mesh_is_framed_if_none_is_visible() {
    let invisible =
        json!({"pbrMetallicRoughness": {"baseColorFactor": [1, 1, 1, 0]}, "alphaMode": "BLEND"});
    let changes =
        [("/materials", json!([invisible])), ("/meshes/0/primitives/0/material", 0.into())];
    let model = load_flattened(&changes).model;
    assert!(!model.meshes()[0].is_visible());
    assert_eq!(model.framing_points().count(), 4);
    assert_eq!(assemble(&changes).unwrap().model.framing_points().count(), 4);
}
