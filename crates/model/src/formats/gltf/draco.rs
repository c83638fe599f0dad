//! `KHR_draco_mesh_compression`: a primitive whose indices and attributes are in one Draco stream.
//!
//! Each stream is decoded into new accessors, and its primitives are pointed at those. The rest of the reader
//! then sees an uncompressed file.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::atomic::{AtomicU64, Ordering},
};

use draco_core::{
    DataType, DecodeLimits, DecoderBuffer, Mesh, MeshDecoder, PointAttribute, PointIndex,
};
use gltf_json::{Index, accessor::ComponentType, mesh::Mode, validation::Checked::Valid};
use rayon::prelude::*;
use serde_json::Value;

use super::{
    buffers::{Buffers, DecodedArray},
    document::{Document, items},
};
use crate::{ErrorKind, escape::quoted, import::decode_untrusted};

/// The contents of a stream.
struct Decoded {
    /// `None` for a point cloud.
    indices: Option<DecodedArray>,
    /// By Draco's unique id.
    attributes: Vec<(u32, DecodedArray)>,
}

/// Decodes the compressed primitives of the meshes with these indices, on every core.
pub(super) fn decompress(
    document: &mut Document,
    meshes: &BTreeSet<usize>,
    buffers: &mut Buffers,
) -> Result<(), ErrorKind> {
    // For each stream's buffer view, the mesh and the primitive of each of its uses.
    let mut streams: BTreeMap<u32, Vec<(usize, usize)>> = BTreeMap::new();
    for &mesh in meshes {
        for (index, primitive) in
            items(&document.json["meshes"][mesh]["primitives"]).iter().enumerate()
        {
            if let Some(view) = extension(primitive)["bufferView"].as_u64() {
                streams.entry(view.try_into().unwrap_or(u32::MAX)).or_default().push((mesh, index));
            }
        }
    }
    let decoded_len = AtomicU64::new(0);
    let decode_view = |(&view, _): (&u32, _)| decode(view, buffers, &decoded_len);
    let decoded: Vec<Decoded> = streams.par_iter().map(decode_view).collect::<Result<_, _>>()?;

    for (uses, Decoded { indices, attributes }) in streams.into_values().zip(decoded) {
        let indices = indices.map(|array| buffers.add_accessor(array));
        let accessors: BTreeMap<u64, _> = attributes
            .into_iter()
            .map(|(id, array)| (id.into(), buffers.add_accessor(array)))
            .collect();
        for (mesh, index) in uses {
            let primitive = &mut document.root.meshes[mesh].primitives[index];
            primitive.indices = indices;
            primitive.mode = Valid(if indices.is_some() { Mode::Triangles } else { Mode::Points });
            let json = &mut document.json["meshes"][mesh]["primitives"][index];
            json["indices"] = indices.map(|accessor| accessor.value()).into();
            redirect(json, &accessors, buffers)?;
        }
    }
    Ok(())
}

fn extension(primitive: &Value) -> &Value {
    &primitive["extensions"]["KHR_draco_mesh_compression"]
}

/// Points a primitive's compressed attributes at the accessors that were decoded, by their unique ids.
fn redirect(
    primitive: &mut Value,
    accessors: &BTreeMap<u64, Index<gltf_json::Accessor>>,
    buffers: &mut Buffers,
) -> Result<(), ErrorKind> {
    let ids = extension(primitive)["attributes"].as_object().cloned().unwrap_or_default();
    for (name, id) in ids {
        let Some(declared) = primitive.get_mut("attributes").and_then(|all| all.get_mut(&name))
        else {
            continue;
        };
        let &decoded = id.as_u64().and_then(|id| accessors.get(&id)).ok_or_else(|| {
            ErrorKind::malformed(format!("its Draco data lacks the attribute {}", quoted(&name)))
        })?;
        buffers.copy_normalized_flag(declared, decoded);
        *declared = decoded.value().into();
    }
    Ok(())
}

/// Decodes the stream in a buffer view. `decoded_len` counts the bytes of all the file's streams.
fn decode(view: u32, buffers: &Buffers, decoded_len: &AtomicU64) -> Result<Decoded, ErrorKind> {
    let (bytes, limit) = (buffers.view(Index::new(view))?, buffers.max_decoded_len());
    // A face and a position each take 12 bytes.
    let limits = (DecodeLimits::default().with_max_decoded_bytes(limit))
        .with_max_points(limit / 12)
        .with_max_faces(limit / 12);
    let malformed = |cause| {
        ErrorKind::malformed(format!(
            "the Draco data of buffer view {view} cannot be decoded: {cause}"
        ))
    };
    let mut mesh = Mesh::new();
    let mut stream = DecoderBuffer::new(bytes).with_limits(limits);
    decode_untrusted(|| {
        MeshDecoder::new().decode(&mut stream, &mut mesh).map_err(|error| error.to_string())
    })
    .map_err(malformed)?;

    let attributes = || (0..mesh.num_attributes()).map(|index| mesh.attribute(index));
    let vertex_len: u64 = attributes().map(|attribute| value_len(attribute) as u64).sum();
    let len = vertex_len * mesh.num_points() as u64 + 12 * mesh.num_faces() as u64;
    buffers.check_decoded_len(decoded_len.fetch_add(len, Ordering::Relaxed).saturating_add(len))?;

    let indices = mesh.faces().as_flattened().iter().flat_map(|index| index.0.to_le_bytes());
    let indices = DecodedArray { bytes: indices.collect(), kind: ComponentType::U32, width: 1 };
    let expand = |one: &PointAttribute| Some((one.unique_id(), values(one, mesh.num_points())?));
    Ok(Decoded {
        indices: (mesh.num_faces() > 0).then_some(indices),
        attributes: attributes().filter_map(expand).collect(),
    })
}

fn value_len(attribute: &PointAttribute) -> usize {
    usize::from(attribute.num_components()) * attribute.data_type().byte_length()
}

/// An attribute's value for each point, unless glTF has no such type or a point has no value.
fn values(attribute: &PointAttribute, points: usize) -> Option<DecodedArray> {
    let kind = match attribute.data_type() {
        DataType::Int8 => ComponentType::I8,
        DataType::Uint8 => ComponentType::U8,
        DataType::Int16 => ComponentType::I16,
        DataType::Uint16 => ComponentType::U16,
        DataType::Uint32 => ComponentType::U32,
        DataType::Float32 => ComponentType::F32,
        _ => return None,
    };
    let width = Some(attribute.num_components().into()).filter(|width| (1..=4).contains(width))?;
    let (len, stride) = (value_len(attribute), usize::try_from(attribute.byte_stride()).ok()?);
    let mut bytes = Vec::with_capacity(points * len);
    for point in 0..points as u32 {
        let start = stride.checked_mul(attribute.mapped_index(PointIndex(point)).0 as usize)?;
        bytes.extend_from_slice(attribute.buffer().data().get(start..)?.get(..len)?);
    }
    Some(DecodedArray { bytes, kind, width })
}
