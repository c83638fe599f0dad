//! Helpers that build model files in memory, load them and inspect the result.

use std::io::Cursor;

use clipspace_model::{
    Assembly, Error, Loaded, Loader, Material, Note, NoteKind, Primitive, Vertex,
};
use image::{ImageFormat, Rgb, RgbImage};
use serde_json::{Value, json};

pub const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";

pub fn try_load(obj: impl AsRef<[u8]>, others: &[(&str, &[u8])]) -> Result<Loaded, Error> {
    Loader::new().load_from_memory("m.obj", &[&[("m.obj", obj.as_ref())], others].concat())
}

#[track_caller]
pub fn load(obj: impl AsRef<[u8]>) -> Loaded {
    try_load(obj, &[]).unwrap()
}

/// Loads a triangle whose material is defined by the MTL `lines`. They may name `t.png` and
/// `two words.png`.
#[track_caller]
pub fn with_material(lines: &str) -> (Material, Loaded) {
    let (obj, mtl) =
        (format!("mtllib m.mtl\nusemtl a\n{TRIANGLE}f 1 2 3\n"), format!("newmtl a\n{lines}\n"));
    let png = encoded_image(ImageFormat::Png);
    let loaded =
        try_load(obj, &[("m.mtl", mtl.as_bytes()), ("t.png", &png), ("two words.png", &png)])
            .unwrap();
    (loaded.model.meshes()[0].material().clone(), loaded)
}

/// An encoded 16×16 image, red in the top half and blue in the bottom half.
pub fn encoded_image(format: ImageFormat) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    let image =
        RgbImage::from_fn(16, 16, |_, y| Rgb(if y < 8 { [255, 0, 0] } else { [0, 0, 255] }));
    image.write_to(&mut file, format).unwrap();
    file.into_inner()
}

/// The vertex of each index of the meshes with this topology, in order, in the file's coordinates.
pub fn indexed_vertices(loaded: &Loaded, primitive: Primitive) -> Vec<Vertex> {
    let meshes = loaded.model.meshes().iter().filter(|mesh| mesh.primitive() == primitive);
    let mut all: Vec<Vertex> = meshes
        .flat_map(|mesh| mesh.indices().iter().map(|&i| mesh.vertices()[i as usize]))
        .collect();
    all.iter_mut().for_each(|vertex| vertex.position += loaded.model.origin().as_vec3());
    all
}

/// The kind, line and count of each diagnostic.
pub fn kinds_lines_counts(notes: &[Note]) -> Vec<(NoteKind, u64, u64)> {
    notes.iter().map(|note| (note.kind, note.line.unwrap_or(0), note.count)).collect()
}

pub fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes_of).collect()
}

/// A glTF file that is built up accessor by accessor.
#[derive(Default)]
pub struct Gltf {
    buffer: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
}

impl Gltf {
    /// Adds a buffer view, and gives its index.
    pub fn view(&mut self, bytes: &[u8]) -> usize {
        self.views
            .push(json!({"buffer": 0, "byteOffset": self.buffer.len(), "byteLength": bytes.len()}));
        self.buffer.extend(bytes);
        self.views.len() - 1
    }

    /// Adds an accessor of floats, and gives its index.
    pub fn floats<const N: usize>(&mut self, elements: &[[f32; N]]) -> usize {
        let view = self.view(bytemuck::cast_slice(elements.as_flattened()));
        let kind = match N {
            1 => "SCALAR".to_owned(),
            16 => "MAT4".to_owned(),
            _ => format!("VEC{N}"),
        };
        self.accessor(view, 5126, elements.len(), &kind)
    }

    /// Adds an accessor of four bytes for each vertex, and gives its index.
    pub fn bytes(&mut self, elements: &[[u8; 4]]) -> usize {
        let view = self.view(elements.as_flattened());
        self.accessor(view, 5121, elements.len(), "VEC4")
    }

    /// Adds an accessor of indices, and gives its index.
    pub fn indices(&mut self, indices: &[u32]) -> usize {
        let view = self.view(bytemuck::cast_slice(indices));
        self.accessor(view, 5125, indices.len(), "SCALAR")
    }

    fn accessor(&mut self, view: usize, component: u32, count: usize, kind: &str) -> usize {
        self.accessors.push(
            json!({"bufferView": view, "componentType": component, "count": count, "type": kind}),
        );
        self.accessors.len() - 1
    }

    /// Loads the file, with the other top-level fields taken from `root`.
    pub fn assemble(&self, mut root: Value, loader: Loader<'_>) -> Result<Loaded<Assembly>, Error> {
        root["asset"] = json!({"version": "2.0"});
        root["buffers"] = json!([{"uri": "m.bin", "byteLength": self.buffer.len()}]);
        (root["bufferViews"], root["accessors"]) = (json!(self.views), json!(self.accessors));
        loader.assemble_from_memory(
            ["m.gltf"],
            &[("m.gltf", root.to_string().as_bytes()), ("m.bin", &self.buffer)],
        )
    }

    #[track_caller]
    pub fn load(&self, root: Value) -> Loaded<Assembly> {
        self.assemble(root, Loader::new()).unwrap()
    }
}
