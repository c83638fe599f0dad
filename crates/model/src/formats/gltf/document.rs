//! Parses the JSON of a glTF or GLB file.
//!
//! gltf-json's own validation is not run. Each index is checked where it is used, with [`item`], so
//! that an error in a part that is not drawn does not reject the file.

use std::{borrow::Cow, ops::Range};

use gltf_json::{Index, Root};
use serde_json::Value;

use super::extensions;
use crate::{ErrorKind, import::LoadContext};

/// A parsed glTF file, in typed and in raw form.
pub(super) struct Document {
    pub root: Root,
    /// The raw JSON, for values that gltf-json rounds to `f32` or does not read.
    pub json: Value,
    /// The length of the JSON text in bytes.
    pub json_len: usize,
    /// Where a GLB file has its binary chunk.
    pub binary_chunk: Option<Range<usize>>,
}

impl Document {
    pub fn read(bytes: &[u8], context: &mut LoadContext<'_, '_>) -> Result<Self, ErrorKind> {
        let (text, binary_chunk) =
            if bytes.starts_with(b"glTF") { chunks(bytes)? } else { (bytes, None) };
        let text: Cow<'_, str> = encoding_rs::UTF_8.decode(text).0;
        let mut json: Value = serde_json::from_str(text.trim_end_matches('\0'))
            .map_err(|error| ErrorKind::malformed(format!("its JSON is invalid: {error}")))?;
        match &json["asset"]["version"] {
            Value::String(version) if version.starts_with('2') => {}
            _ if json.get("asset").is_none() => return Err(ErrorKind::OtherFormat("other JSON")),
            _ => return Err(ErrorKind::malformed(OTHER_VERSION)),
        }
        extensions::check(&json, context)?;
        normalize(&mut json);

        // The specification lets a scene omit `nodes`, but gltf-json requires it.
        let scenes = json.get_mut("scenes").and_then(Value::as_array_mut).into_iter().flatten();
        for scene in scenes.filter_map(Value::as_object_mut) {
            scene.entry("nodes").or_insert(Value::Array(Vec::new()));
        }
        // gltf-json rejects some valid animations, such as those of KHR_animation_pointer.
        // Animations and skins are hidden from it and read from `json`, so that an error in one of
        // them does not reject the whole file.
        let withheld = ["animations", "skins"].map(|name| (name, json[name].take()));
        json.as_object_mut().into_iter().for_each(|all| all.retain(|_, value| !value.is_null()));
        let root = serde_path_to_error::deserialize(&json).map_err(ErrorKind::malformed)?;
        withheld.into_iter().for_each(|(name, list)| json[name] = list);
        Ok(Self { root, json, json_len: text.len(), binary_chunk })
    }
}

/// Rewrites what glTF allows and gltf-json refuses: an integer may be written `3.0` or `3e0`, and
/// `extras`, which is not used here, may be of any type.
fn normalize(json: &mut Value) {
    /// An `f64` represents every integer below this exactly.
    const EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

    match json {
        Value::Object(fields) => {
            fields.remove("extras");
            fields.values_mut().for_each(normalize);
        }
        Value::Array(items) => items.iter_mut().for_each(normalize),
        Value::Number(number) => {
            if let Some(integer) =
                number.as_f64().filter(|value| value.fract() == 0.0 && value.abs() < EXACT)
            {
                *number = (integer as i64).into();
            }
        }
        _ => {}
    }
}

const OTHER_VERSION: &str = "it is glTF of another version, and only version 2 is read";

/// Splits a GLB file into its JSON chunk and the range of its optional binary chunk.
fn chunks(bytes: &[u8]) -> Result<(&[u8], Option<Range<usize>>), ErrorKind> {
    let u32_at = |at: usize| Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize);
    let chunk = |at: usize| bytes.get(at + 8..)?.get(..u32_at(at)?);
    let cut_short = || ErrorKind::malformed("it is cut short: a chunk is longer than the GLB file");
    if u32_at(4).ok_or_else(cut_short)? != 2 {
        return Err(ErrorKind::malformed(OTHER_VERSION));
    }
    let text = chunk(12).ok_or_else(cut_short)?;
    let next = 20 + text.len();
    let has_binary = bytes.get(next + 4..next + 8) == Some(b"BIN\0");
    let binary = has_binary.then(|| chunk(next).ok_or_else(cut_short)).transpose()?;
    Ok((text, binary.map(|binary| next + 8..next + 8 + binary.len())))
}

/// Looks up an index in a top-level array. `what` names the array's items in the error.
pub(super) fn item<'r, T, I>(
    list: &'r [T],
    index: Index<I>,
    what: &str,
) -> Result<&'r T, ErrorKind> {
    let count = list.len();
    list.get(index.value()).ok_or_else(|| {
        ErrorKind::malformed(format!(
            "{what} index {index} is out of range: there are {count}, counted from 0"
        ))
    })
}

/// The items of a JSON array, or none if the value is not one.
pub(super) fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

/// Reads a JSON array of exactly `N` numbers.
pub(super) fn numbers<const N: usize>(list: &Value) -> Option<[f64; N]> {
    list.as_array()?.iter().map(Value::as_f64).collect::<Option<Vec<_>>>()?.try_into().ok()
}
