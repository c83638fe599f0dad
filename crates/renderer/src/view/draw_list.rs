//! Turns sorted batches into the draw calls of one pass.
//!
//! Within each alpha mode, back faces that coincide with a front face are drawn last and with a depth bias,
//! so that the front face shows and the two do not z-fight.

use std::ops::Range;

use clipspace_shaders::{Alpha, Shading, Topology};
use convention::LensKind;

use super::{
    batches::Batch,
    draw::{Draw, DrawState},
    instance_data::InstanceList,
    transparency::back_to_front,
};
use crate::{
    plan::MeshPassState,
    resources::{Chunk, MeshUploader},
    settings::Cull,
};

/// What the draws of a pass depend on, beside the batches.
pub(super) struct DrawListOptions {
    pub pass: MeshPassState,
    pub cull: Cull,
    pub lens: LensKind,
    pub only_object: Option<u32>,
}

/// The draws in order. Any further instance data that they need is added to `instances`.
pub(super) fn draw_list<'a: 'b, 'b>(
    device: &wgpu::Device,
    batches: impl IntoIterator<Item = &'b Batch<'a>>,
    options: &DrawListOptions,
    instances: &mut InstanceList,
) -> Vec<Draw<'a>> {
    let is_blended = |batch: &&Batch<'_>| {
        options.pass.blends()
            && (batch.variant.alpha, batch.variant.topology) == (Alpha::Blend, Topology::Triangles)
    };
    let (blended, unblended): (Vec<_>, Vec<_>) = batches.into_iter().partition(is_blended);
    let (mut draws, mut uploader) = (Vec::new(), MeshUploader::new(device));
    for of_one_mode in unblended.chunk_by(|a, b| a.variant.alpha == b.variant.alpha) {
        let start = draws.len();
        for batch in of_one_mode {
            add_draws(&mut draws, batch, options, instances, &mut uploader);
        }
        draws[start..].sort_by_key(|draw| draw.state.variant.depth_bias);
    }
    let blended = blended.into_iter().map(|batch| (batch, draw_state(batch, options)));
    draws.extend(back_to_front(device, blended, options.lens, instances));
    draws
}

fn draw_state(batch: &Batch<'_>, options: &DrawListOptions) -> DrawState {
    let cull = match options.cull {
        _ if batch.variant.topology != Topology::Triangles => Cull::None,
        _ if options.pass.variant.shadow_caster.is_some() => Cull::None,
        Cull::None if batch.material.is_one_sided => Cull::Back,
        cull => cull,
    };
    let variant = batch.variant.in_pass(options.pass.variant);
    DrawState { variant, front_face: batch.front_face, cull }
}

fn add_draws<'a>(
    draws: &mut Vec<Draw<'a>>,
    batch: &Batch<'a>,
    options: &DrawListOptions,
    list: &mut InstanceList,
    uploader: &mut MeshUploader<'_>,
) {
    let (mesh, source) = (batch.mesh(), &batch.model.source.meshes()[batch.mesh_index]);
    let (state, pass) = (draw_state(batch, options), options.pass.variant);
    let is_triangles = state.variant.topology == Topology::Triangles;
    let chunks = match is_triangles && pass.shading == Some(Shading::Wireframe) {
        true => mesh.wireframe_chunks.get_or_init(|| uploader.upload_unindexed(source)),
        false if pass.primitives => mesh
            .numbered_chunks
            .get_or_init(|| uploader.upload_numbered(source, mesh.first_primitive + 1)),
        false => &mesh.chunks,
    };
    // An id is instance data, so a pass that writes ids draws each object of a mesh separately.
    let objects: Vec<(Range<usize>, u32)> = match options.only_object {
        Some(only) => source.runs().filter(|&(_, object)| object == only).collect(),
        None if pass.normal_and_id => source.runs().collect(),
        None => vec![(0..source.indices().len(), 0)],
    };
    let shows_both_sides = state.cull == Cull::None && pass.shadow_caster.is_none();
    let back_to_back = if shows_both_sides { &mesh.coplanar.back_to_back[..] } else { &[] };
    let front_faces = DrawState { cull: Cull::Back, ..state };
    let mut back_faces = DrawState { cull: Cull::Front, ..state };
    back_faces.variant.depth_bias = true;

    for (indices, object) in objects {
        let instances = list.for_object(batch.instances.clone(), object);
        let instance_ranges: Vec<Range<u32>> = match is_triangles {
            true => vec![instances],
            false => instances.map(|instance| list.for_quads(instance)).collect(),
        };
        for (indices, is_back_to_back) in partition(indices, back_to_back) {
            let states: &[DrawState] =
                if is_back_to_back { &[front_faces, back_faces] } else { &[state] };
            for (chunk, elements) in in_chunks(chunks, indices) {
                for (&state, instances) in states
                    .iter()
                    .flat_map(|state| instance_ranges.iter().map(move |range| (state, range)))
                {
                    let (elements, instances) = (elements.clone(), instances.clone());
                    draws.push(Draw {
                        state,
                        material: batch.material,
                        chunk,
                        sorted_indices: None,
                        elements,
                        instances,
                    });
                }
            }
        }
    }
}

/// Cuts `range` at the ends of the sorted, disjoint `marked` ranges. Each part says whether it is marked.
fn partition(
    range: Range<usize>,
    marked: &[Range<usize>],
) -> impl Iterator<Item = (Range<usize>, bool)> {
    let mut start = range.start;
    std::iter::from_fn(move || {
        let (end, is_marked) = match marked.get(marked.partition_point(|one| one.end <= start)) {
            Some(next) if next.start <= start => (next.end, true),
            Some(next) => (next.start, false),
            None => (range.end, false),
        };
        let part = start..end.min(range.end);
        start = part.end;
        (!part.is_empty()).then_some((part, is_marked))
    })
}

/// The chunks that hold a range of a mesh's indices, each with its part of that range, counted from its start.
fn in_chunks(
    chunks: &[Chunk],
    indices: Range<usize>,
) -> impl Iterator<Item = (&Chunk, Range<u32>)> {
    chunks.iter().filter_map(move |chunk| {
        let Range { start, end } = chunk.mesh_range;
        let [first, last] =
            [indices.start, indices.end].map(|index| (index.clamp(start, end) - start) as u32);
        (first < last).then_some((chunk, first..last))
    })
}
