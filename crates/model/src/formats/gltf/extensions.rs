//! Which glTF extensions are supported, and which can be ignored although a file requires them.

use serde_json::Value;

use crate::{ErrorKind, NoteKind, escape::quoted, import::LoadContext};

const SUPPORTED: [&str; 19] = [
    "EXT_mesh_gpu_instancing",
    "EXT_texture_webp",
    "KHR_animation_pointer",
    "KHR_lights_punctual",
    "KHR_materials_anisotropy",
    "KHR_materials_clearcoat",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_iridescence",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_sheen",
    "KHR_materials_specular",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_materials_variants",
    "KHR_materials_volume",
    "KHR_mesh_quantization",
    "KHR_node_visibility",
    "KHR_texture_transform",
];

/// The extensions that need a Cargo feature, each with that feature and whether it is on.
const OPTIONAL: [(&str, &str, bool); 4] = [
    ("EXT_meshopt_compression", "meshopt", cfg!(feature = "meshopt")),
    ("KHR_draco_mesh_compression", "draco", cfg!(feature = "draco")),
    ("KHR_meshopt_compression", "meshopt", cfg!(feature = "meshopt")),
    ("KHR_texture_basisu", "ktx2", cfg!(feature = "ktx2")),
];

/// An extension is named `VENDOR_scope_feature`. If the part after the vendor starts with one of
/// these, the extension affects only appearance, behaviour or metadata, so the geometry is correct
/// without it.
const INDEPENDENT_OF_GEOMETRY: [&str; 20] = [
    "animation",
    "audio",
    "blend",
    "environment",
    "image",
    "instance_features",
    "interactivity",
    "implicit_shapes",
    "light",
    "lod",
    "material",
    "mesh_features",
    "node_hoverability",
    "node_selectability",
    "packing",
    "physics",
    "primitive_outline",
    "technique",
    "texture",
    "xmp",
];

/// Rejects a file whose geometry may need an unsupported extension, and warns about every other
/// unsupported one.
pub(super) fn check(json: &Value, context: &mut LoadContext<'_, '_>) -> Result<(), ErrorKind> {
    let optional = |name: &str| OPTIONAL.into_iter().find(|&(known, ..)| known == name);
    let unsupported = |list: &str| {
        let names = json[list].as_array().into_iter().flatten().filter_map(Value::as_str);
        names.filter(|name| {
            !SUPPORTED.contains(name) && !optional(name).is_some_and(|(.., is_on)| is_on)
        })
    };
    let may_affect_geometry = |name: &&str| {
        let scope = name.split_once('_').map_or("", |(_vendor, scope)| scope);
        !name.ends_with("_metadata")
            && !INDEPENDENT_OF_GEOMETRY.iter().any(|start| scope.starts_with(start))
    };
    let needed: Vec<&str> = unsupported("extensionsRequired").filter(may_affect_geometry).collect();
    if let Some((_, feature, _)) = needed.iter().find_map(|name| optional(name)) {
        return Err(ErrorKind::FormatDisabled { feature });
    }
    if !needed.is_empty() {
        return Err(ErrorKind::RequiredExtensions(needed.into_iter().map(quoted).collect()));
    }
    let mut seen = std::collections::HashSet::new();
    for name in unsupported("extensionsUsed").chain(unsupported("extensionsRequired")) {
        if seen.insert(name) {
            let message =
                format!("the extension {} is not supported, and is ignored", quoted(name));
            context.report(NoteKind::Unused, None, &message);
        }
    }
    Ok(())
}
