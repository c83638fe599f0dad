//! Draco, meshopt and KTX2. Each file holds a known shape or known texels, and is then damaged in every byte.

use base64::{Engine, engine::general_purpose::STANDARD};
use clipspace_model::{Error, Loaded, Loader, NoteKind};
use draco_core::{
    DataType, EncoderBuffer, EncoderOptions, GeometryAttributeType, Mesh, MeshEncoder,
    PointAttribute, PointIndex,
};
use glam::dvec3;
use optimesh::{indexcodec, vertexcodec};
use serde_json::{Value, json};

/// A rectangle of 2 by 1.
const POSITIONS: [[f32; 3]; 4] = [[0.0; 3], [2.0, 0.0, 0.0], [2.0, 1.0, 0.0], [0.0, 1.0, 0.0]];
const INDICES: [u32; 6] = [0, 1, 2, 0, 2, 3];

/// Loads a file with one node, whose buffer 0 is `bytes`.
fn load(mut root: Value, bytes: &[u8]) -> Result<Loaded, Error> {
    (root["asset"], root["nodes"]) = (json!({"version": "2.0"}), json!([{"mesh": 0}]));
    root["buffers"] = json!([{"uri": "m.bin", "byteLength": bytes.len()}, {"byteLength": 1000}]);
    Loader::new()
        .load_from_memory("m.gltf", &[("m.gltf", root.to_string().as_bytes()), ("m.bin", bytes)])
}

#[track_caller]
fn assert_is_the_rectangle(loaded: &Loaded) {
    let bounds = loaded.summary.bounds.unwrap();
    assert_eq!((loaded.summary.triangles, &loaded.warnings[..]), (2, &[][..]));
    // Draco quantises positions, here to 14 bits.
    assert!(
        (loaded.summary.area - 2.0).abs() < 1e-3
            && bounds.max.abs_diff_eq(dvec3(2.0, 1.0, 0.0), 1e-3)
    );
    assert!(loaded.model.meshes()[0].vertices().iter().all(|vertex| vertex.normal.z > 0.99));
}

/// Each byte with a few other values, and the data cut short at each byte.
fn damaged(bytes: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    (0..bytes.len()).flat_map(|at| {
        let with = |value: u8| [&bytes[..at], &[value], &bytes[at + 1..]].concat();
        [with(0), with(0xff), with(bytes[at] ^ 1), with(bytes[at] ^ 0x40), bytes[..at].to_vec()]
    })
}

fn draco_stream() -> Vec<u8> {
    let mut mesh = Mesh::new();
    mesh.set_num_points(4);
    let red = [[255_u8, 0, 0, 255]; 4];
    for (kind, width, data_type, bytes) in [
        (GeometryAttributeType::Color, 4, DataType::Uint8, red.as_flattened()),
        (GeometryAttributeType::Position, 3, DataType::Float32, bytemuck::cast_slice(&POSITIONS)),
    ] {
        let mut attribute = PointAttribute::new();
        attribute.init(kind, width, data_type, false, 4);
        attribute.buffer_mut().write(0, bytes);
        mesh.add_attribute(attribute);
    }
    INDICES.as_chunks().0.iter().for_each(|face| mesh.add_face(face.map(PointIndex)));
    let (mut encoder, mut options, mut stream) =
        (MeshEncoder::new(), EncoderOptions::new(), EncoderBuffer::new());
    options.set_attribute_int(1, "quantization_bits", 14);
    encoder.set_mesh(mesh);
    encoder.encode(&options, &mut stream).unwrap();
    stream.data().to_vec()
}

fn load_draco(stream: &[u8], position_id: u32) -> Result<Loaded, Error> {
    let extension = json!({"KHR_draco_mesh_compression": {"bufferView": 0, "attributes": {"COLOR_0": 0, "POSITION": position_id}}});
    let root = json!({
        "extensionsRequired": ["KHR_draco_mesh_compression"],
        "bufferViews": [{"buffer": 0, "byteLength": stream.len()}],
        "accessors": [
            {"componentType": 5126, "count": 4, "type": "VEC3"},
            {"componentType": 5121, "count": 4, "type": "VEC4", "normalized": true},
            {"componentType": 5123, "count": 6, "type": "SCALAR"},
        ],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "COLOR_0": 1}, "indices": 2, "extensions": extension}]}],
    });
    load(root, stream)
}

#[test]
fn draco_attributes_are_found_by_their_unique_ids() {
    let loaded = load_draco(&draco_stream(), 1).unwrap();
    assert_is_the_rectangle(&loaded);
    assert!(
        loaded.model.meshes()[0].vertices().iter().all(|vertex| vertex.color == [255, 0, 0, 255])
    );
    let error = load_draco(&draco_stream(), 2).unwrap_err().to_string();
    assert_eq!(error, r#"m.gltf: its Draco data lacks the attribute "POSITION""#);
}

#[test]
fn damaged_draco_is_an_error_or_a_model() {
    let errors: Vec<String> = damaged(&draco_stream())
        .filter_map(|stream| Some(load_draco(&stream, 1).err()?.to_string()))
        .collect();
    assert!(
        errors
            .iter()
            .any(|error| error.contains("the Draco data of buffer view 0 cannot be decoded"))
    );
}

/// The rectangle's buffer, and the length of the vertices at its start. Positions have the exponential filter: a
/// mantissa of 24 bits below an exponent of 8, here −1.
fn meshopt_buffer(mode: &str) -> (Vec<u8>, usize) {
    let filtered =
        POSITIONS.map(|position| position.map(|value| 0xff00_0000 | (2.0 * value) as u32));
    let (mut vertices, mut indices) = (vec![0; 1000], vec![0; 1000]);
    let vertices_len =
        vertexcodec::encode_vertex_buffer(&mut vertices, bytemuck::cast_slice(&filtered), 4, 12);
    let indices_len = match mode {
        "TRIANGLES" => indexcodec::encode_index_buffer(&mut indices, &INDICES),
        _ => indexcodec::encode_index_sequence(&mut indices, &INDICES),
    };
    ([&vertices[..vertices_len], &indices[..indices_len]].concat(), vertices_len)
}

fn meshopt_root(name: &str, mode: &str, vertices_len: usize, len: usize) -> Value {
    let vertices = json!({"buffer": 0, "byteLength": vertices_len, "byteStride": 12, "count": 4, "mode": "ATTRIBUTES", "filter": "EXPONENTIAL"});
    let indices = json!({"buffer": 0, "byteOffset": vertices_len, "byteLength": len - vertices_len, "byteStride": 2, "count": 6, "mode": mode});
    json!({
        "extensionsRequired": [name],
        "bufferViews": [
            {"buffer": 1, "byteLength": 48, "byteStride": 12, "extensions": {name: vertices}},
            {"buffer": 1, "byteOffset": 48, "byteLength": 12, "extensions": {name: indices}},
        ],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3"},
            {"bufferView": 1, "componentType": 5123, "count": 6, "type": "SCALAR"},
        ],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
    })
}

#[test]
fn meshopt_is_read_under_both_names_and_with_both_index_codecs() {
    for (name, mode) in
        [("EXT_meshopt_compression", "TRIANGLES"), ("KHR_meshopt_compression", "INDICES")]
    {
        let (bytes, vertices_len) = meshopt_buffer(mode);
        let root = meshopt_root(name, mode, vertices_len, bytes.len());
        assert_is_the_rectangle(&load(root.clone(), &bytes).unwrap());
        let errors: Vec<String> = damaged(&bytes)
            .filter_map(|bytes| Some(load(root.clone(), &bytes).err()?.to_string()))
            .collect();
        assert!(
            errors
                .iter()
                .any(|error| error.contains("the meshopt data of buffer view 1 cannot be decoded"))
        );
    }
}

#[test]
fn meshopt_fields_that_are_out_of_range_are_errors() {
    let (bytes, vertices_len) = meshopt_buffer("TRIANGLES");
    for (view, field, value, cause) in [
        (0, "count", json!(u64::MAX), "more than the limit"),
        (0, "count", json!(20_000_000), "more than the limit"),
        (0, "byteStride", json!(0), "byteStride"),
        (0, "byteStride", json!(6), "byteStride"),
        (0, "filter", json!("QUATERNION"), "filter"),
        (0, "byteOffset", json!(u64::MAX), "cut short"),
        (1, "count", json!(7), "whole triangles"),
    ] {
        let mut root =
            meshopt_root("EXT_meshopt_compression", "TRIANGLES", vertices_len, bytes.len());
        root["bufferViews"][view]["extensions"]["EXT_meshopt_compression"][field] = value;
        let error = load(root, &bytes).unwrap_err().to_string();
        assert!(error.contains(cause), "{field}: {error}");
    }
}

/// A KTX2 file of 7×4 texels, as the KTX 2.0 and UASTC specifications lay it out. It has two UASTC blocks of mode 8,
/// which is a 5-bit code followed by one RGBA colour.
fn ktx2(colors: [[u8; 4]; 2]) -> Vec<u8> {
    let words = |words: &[u32]| Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes()));
    let header = words(&[0, 1, 7, 4, 0, 0, 1, 1, 0]);
    let (index, level) = (words(&[104, 44, 0, 0, 0, 0, 0, 0]), words(&[160, 0, 32, 0, 32, 0]));
    // The data format descriptor has UASTC's colour model, 166, and its RGBA channel, 3.
    let format = words(&[
        44,
        0,
        40 << 16 | 2,
        2 << 16 | 1 << 8 | 166,
        0x303,
        16,
        0,
        3 << 24 | 127 << 16,
        0,
        0,
        u32::MAX,
    ]);
    let blocks =
        colors.map(|color| (u128::from(u32::from_le_bytes(color)) << 5 | 0x17).to_le_bytes());
    [
        &b"\xabKTX 20\xbb\r\n\x1a\n"[..],
        &header,
        &index,
        &level,
        &format,
        &[0; 12],
        blocks.as_flattened(),
    ]
    .concat()
}

fn load_ktx2(image: &[u8]) -> Loaded {
    let accessors = ["VEC3", "VEC2"]
        .map(|kind| json!({"bufferView": 0, "componentType": 5126, "count": 3, "type": kind}));
    let root = json!({
        "extensionsRequired": ["KHR_texture_basisu"],
        "bufferViews": [{"buffer": 0, "byteLength": 48, "byteStride": 12}],
        "accessors": accessors,
        "images": [{"uri": format!("data:image/ktx2;base64,{}", STANDARD.encode(image))}],
        "textures": [{"extensions": {"KHR_texture_basisu": {"source": 0}}}],
        "materials": [{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "material": 0}]}],
    });
    load(root, bytemuck::cast_slice(&POSITIONS)).unwrap()
}

#[test]
fn a_ktx2_texture_is_transcoded_and_a_damaged_one_is_a_warning() {
    let colors = [[200, 100, 50, 255], [1, 2, 3, 128]];
    let loaded = load_ktx2(&ktx2(colors));
    assert_eq!(loaded.warnings, []);
    let image = &loaded.model.meshes()[0].material().color_map.as_ref().unwrap().image;
    assert_eq!((image.dimensions(), [image[(3, 3)].0, image[(6, 0)].0]), ((7, 4), colors));

    for bytes in damaged(&ktx2(colors)) {
        let loaded = load_ktx2(&bytes);
        assert_eq!(loaded.summary.textures + loaded.warnings.len(), 1);
        assert!(loaded.warnings.iter().all(|warning| warning.kind == NoteKind::Texture));
    }
    // Key/value data whose one entry lacks its padding, and is followed by what would be a huge length.
    let mut unpadded = [&ktx2(colors)[..], b"\x05\0\0\0key\0v\0\0\0\xff\xff\xff\x7f"].concat();
    unpadded[56..64].copy_from_slice(&[192, 0, 0, 0, 9, 0, 0, 0]);
    assert_eq!(load_ktx2(&unpadded).warnings, []);
    let mut huge = ktx2(colors);
    huge[20..28].fill(0x7f);
    assert!(load_ktx2(&huge).warnings[0].message.contains("larger than the limit"));
}
