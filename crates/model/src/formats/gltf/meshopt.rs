//! `EXT_meshopt_compression` and `KHR_meshopt_compression`: buffer views in meshoptimizer's codecs.

use bytemuck::{Pod, cast_slice, pod_collect_to_vec};
use optimesh::{indexcodec, vertexcodec, vertexfilter};
use rayon::prelude::*;
use serde_json::Value;

use super::{
    buffers::Buffers,
    document::{Document, items},
};
use crate::{ErrorKind, import::decode_untrusted};

/// Replaces each compressed buffer view by its decoded bytes. One that cannot be decoded is an error only
/// when it is used.
pub(super) fn decompress(document: &Document, buffers: &mut Buffers) -> Result<(), ErrorKind> {
    let extension = |view| {
        let names = ["EXT_meshopt_compression", "KHR_meshopt_compression"];
        names.into_iter().find_map(|name| Value::get(view, "extensions")?.get(name))
    };
    let views = items(&document.json["bufferViews"]).iter().enumerate();
    let views: Vec<(usize, &Value)> =
        views.filter_map(|(index, view)| Some((index, extension(view)?))).collect();
    let decoded_len = |json: &Value| field(json, "count").saturating_mul(field(json, "byteStride"));
    buffers.check_decoded_len(
        views.iter().map(|(_, json)| decoded_len(json)).fold(0, u64::saturating_add),
    )?;

    let decode_view = |&(index, json): &(usize, &Value)| {
        let [buffer, offset, length] =
            ["buffer", "byteOffset", "byteLength"].map(|name| field(json, name));
        let bytes = buffers.range(index, buffer, offset, length)?;
        decode_untrusted(|| decode(bytes, json)).map_err(|cause| {
            format!("the meshopt data of buffer view {index} cannot be decoded: {cause}")
        })
    };
    let decoded: Vec<_> = views.par_iter().map(decode_view).collect();
    for ((index, _), bytes) in views.into_iter().zip(decoded) {
        buffers.replace_view(index, bytes);
    }
    Ok(())
}

fn field(json: &Value, name: &str) -> u64 {
    json[name].as_u64().unwrap_or(0)
}

fn decode(bytes: &[u8], json: &Value) -> Result<Vec<u8>, String> {
    let [count, stride] = ["count", "byteStride"].map(|name| field(json, name) as usize);
    let damaged = |_| "it is damaged".to_owned();
    match (json["mode"].as_str(), stride) {
        (Some("ATTRIBUTES"), 4..=256) if stride.is_multiple_of(4) => {
            let mut decoded = vec![0; count * stride];
            vertexcodec::decode_vertex_buffer(&mut decoded, count, stride, bytes)
                .map_err(damaged)?;
            unfilter(&mut decoded, json["filter"].as_str().unwrap_or("NONE"), stride)?;
            Ok(decoded)
        }
        (Some(mode @ ("TRIANGLES" | "INDICES")), 2 | 4) => {
            let mut indices = vec![0_u32; count];
            let result = match mode {
                "INDICES" => indexcodec::decode_index_sequence(&mut indices, bytes),
                _ if count.is_multiple_of(3) => {
                    indexcodec::decode_index_buffer(&mut indices, bytes)
                }
                _ => return Err(format!("{count} indices do not make whole triangles")),
            };
            result.or(Err("it is damaged"))?;
            Ok(indices
                .iter()
                .flat_map(|index| index.to_le_bytes().into_iter().take(stride))
                .collect())
        }
        _ => Err("its mode is unknown, or does not allow its byteStride".to_owned()),
    }
}

/// Undoes the lossy transform that made the attribute compress better.
fn unfilter(bytes: &mut [u8], filter: &str, stride: usize) -> Result<(), String> {
    /// A vector of bytes need not be aligned for wider numbers, so they are copied.
    fn apply<T: Pod>(bytes: &mut [u8], decode: fn(&mut [T])) {
        let mut numbers: Vec<T> = pod_collect_to_vec(bytes);
        decode(&mut numbers);
        bytes.copy_from_slice(cast_slice(&numbers));
    }
    match (filter, stride) {
        ("NONE", _) => {}
        ("OCTAHEDRAL", 4) => apply(bytes, vertexfilter::decode_filter_oct8),
        ("OCTAHEDRAL", 8) => apply(bytes, vertexfilter::decode_filter_oct16),
        ("QUATERNION", 8) => apply(bytes, vertexfilter::decode_filter_quat),
        ("EXPONENTIAL", _) => apply(bytes, vertexfilter::decode_filter_exp),
        ("COLOR", 4) => apply(bytes, vertexfilter::decode_filter_color8),
        ("COLOR", 8) => apply(bytes, vertexfilter::decode_filter_color16),
        _ => return Err("its filter is unknown, or does not allow its byteStride".to_owned()),
    }
    Ok(())
}
