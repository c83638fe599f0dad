//! `KHR_materials_variants`: alternative materials for a file's primitives.

use gltf_json::Index;
use serde_json::Value;

use super::document::{Document, items};

const EXTENSION: &str = "KHR_materials_variants";

/// The name of each of the file's material variants.
pub(super) fn names(document: &Document) -> Vec<String> {
    let name = |(index, variant): (usize, &Value)| {
        variant["name"].as_str().map_or_else(|| format!("variant {index}"), str::to_owned)
    };
    items(&document.json["extensions"][EXTENSION]["variants"])
        .iter()
        .enumerate()
        .map(name)
        .collect()
}

/// Gives each primitive its material for the variant with this index. One without a mapping keeps its own.
pub(super) fn select(document: &mut Document, variant: usize) {
    for (mesh, json) in document.root.meshes.iter_mut().zip(items(&document.json["meshes"])) {
        for (primitive, json) in mesh.primitives.iter_mut().zip(items(&json["primitives"])) {
            let mapping = items(&json["extensions"][EXTENSION]["mappings"])
                .iter()
                .find(|mapping| items(&mapping["variants"]).iter().any(|index| *index == variant));
            if let Some(material) = mapping.and_then(|mapping| mapping["material"].as_u64()) {
                primitive.material = Some(Index::new(material.try_into().unwrap_or(u32::MAX)));
            }
        }
    }
}
