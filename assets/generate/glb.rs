//! Writes surfaces, materials and images as a binary glTF file.

use glam::{DVec2, DVec3};
use serde_json::{Value, json};

use crate::surface::{Point, Surface};

/// A GLB file that is being written.
pub struct Glb {
    json: Value,
    buffer: Vec<u8>,
}

impl Glb {
    const FLOAT: u32 = 5126;
    const UNSIGNED_SHORT: u32 = 5123;

    /// `json` has the top-level properties that this type does not write.
    pub fn new(mut json: Value) -> Self {
        json["asset"] = json!({ "version": "2.0", "generator": "clipspace-assets" });
        Self { json, buffer: Vec::new() }
    }

    /// Adds a texture of an encoded image, and returns its `textureInfo`.
    pub fn texture(&mut self, bytes: &[u8], mime_type: &str) -> Value {
        let view = self.view(bytes);
        let source = self.push("images", json!({ "bufferView": view, "mimeType": mime_type }));
        json!({ "index": self.push("textures", json!({ "source": source })) })
    }

    /// Adds a node with a mesh and a material of its own, which all get the material's name.
    pub fn object(
        &mut self,
        material: Value,
        place: DVec3,
        surface: &Surface,
        uv: impl Fn(&Point) -> DVec2,
    ) {
        let points = &surface.points;
        let attributes = json!({
            "POSITION": self.attribute(points.iter().map(|point| point.position.to_array())),
            "NORMAL": self.attribute(points.iter().map(|point| point.normal.to_array())),
            "TEXCOORD_0": self.attribute(points.iter().map(|point| uv(point).to_array())),
        });
        let fans = surface
            .faces
            .iter()
            .flat_map(|face| face[1..].windows(2).flat_map(|edge| [face[0], edge[0], edge[1]]));
        let bytes: Vec<u8> = fans.flat_map(|index| (index as u16).to_le_bytes()).collect();
        let (view, count) = (self.view(&bytes), bytes.len() / 2);
        let accessor = json!({ "bufferView": view, "componentType": Self::UNSIGNED_SHORT, "count": count, "type": "SCALAR" });
        let (indices, name) = (self.push("accessors", accessor), material["name"].clone());
        let primitive = json!({ "attributes": attributes, "indices": indices, "material": self.push("materials", material) });
        let mesh = self.push("meshes", json!({ "primitives": [primitive] }));
        self.push("nodes", json!({ "name": name, "mesh": mesh, "translation": place.to_array() }));
    }

    pub fn into_bytes(mut self) -> Vec<u8> {
        let nodes = self.json["nodes"].as_array().map_or(0, Vec::len);
        self.json["scenes"] = json!([{ "nodes": Vec::from_iter(0..nodes) }]);
        self.json["scene"] = 0.into();
        self.json["buffers"] = json!([{ "byteLength": self.buffer.len() }]);
        let mut text = self.json.to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');
        let word = |value: usize| (value as u32).to_le_bytes();
        let header = [
            *b"glTF",
            word(2),
            word(28 + text.len() + self.buffer.len()),
            word(text.len()),
            *b"JSON",
        ];
        [header.as_flattened(), &text, &word(self.buffer.len()), b"BIN\0", &self.buffer].concat()
    }

    /// Values are rounded to multiples of 2⁻¹³, so that they compress well and do not depend on the platform's
    /// trigonometry.
    fn attribute<const N: usize>(&mut self, values: impl Iterator<Item = [f64; N]>) -> usize {
        let values = Vec::from_iter(
            values.map(|one| one.map(|x| ((x * 8192.0).round() / 8192.0 + 0.0) as f32)),
        );
        let extreme = |choose: fn(f32, f32) -> f32| {
            Vec::from_iter(
                (0..N).filter_map(|axis| values.iter().map(|one| one[axis]).reduce(choose)),
            )
        };
        let view =
            self.view(&Vec::from_iter(values.as_flattened().iter().flat_map(|x| x.to_le_bytes())));
        let accessor = json!({
            "bufferView": view,
            "componentType": Self::FLOAT,
            "count": values.len(),
            "type": format!("VEC{N}"),
            "min": extreme(f32::min),
            "max": extreme(f32::max),
        });
        self.push("accessors", accessor)
    }

    fn view(&mut self, bytes: &[u8]) -> usize {
        let view =
            json!({ "buffer": 0, "byteOffset": self.buffer.len(), "byteLength": bytes.len() });
        self.buffer.extend(bytes);
        self.buffer.resize(self.buffer.len().next_multiple_of(4), 0);
        self.push("bufferViews", view)
    }

    /// Appends to one of the top-level arrays, and returns the new item's index.
    fn push(&mut self, array: &str, item: Value) -> usize {
        let mut items =
            if let Value::Array(items) = self.json[array].take() { items } else { Vec::new() };
        items.push(item);
        let index = items.len() - 1;
        self.json[array] = items.into();
        index
    }
}
