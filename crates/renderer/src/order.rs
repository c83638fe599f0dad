//! The draw calls of a pass, in the order that transparency needs.

use std::ops::Range;

use clipspace_model::{Mesh, Primitive, Vertex};
use convention::{LensKind, Winding};
use glam::{DMat4, Vec4Swizzles};

use crate::{
    Cull, Mode,
    geometry::{Piece, Uploader},
    instances::Slot,
    packer::{Packer, Stored},
    pass::Shot,
    pipelines::{Faces, Output},
    scene::Part,
    texture::Opacity,
};

/// One draw call.
#[derive(Clone)]
pub(crate) struct Draw<'a> {
    pub part: &'a Part,
    piece: &'a Piece,
    /// In place of the piece's own indices.
    sorted: Option<Stored>,
    corners: Range<u32>,
    pub slot: usize,
    pub faces: Faces,
}

impl Draw<'_> {
    pub fn record(&self, pass: &mut wgpu::RenderPass<'_>) {
        let (corners, vertices) = (self.corners.clone(), &self.piece.vertices);
        match self.sorted.as_ref().or(self.piece.indices.as_ref()) {
            Some(indices) => {
                pass.set_vertex_buffer(0, vertices.slice(0));
                pass.set_index_buffer(indices.slice(0), wgpu::IndexFormat::Uint32);
                pass.draw_indexed(corners, 0, 0..1);
            }
            None => {
                // By an offset, as WebGL 2 has no first instance.
                let first = u64::from(corners.start) * size_of::<Vertex>() as u64;
                pass.set_vertex_buffer(0, vertices.slice(first));
                match (self.part.primitive, corners.len() as u32) {
                    (Primitive::Triangles, count) => pass.draw(0..count, 0..1),
                    (sprite, count) => pass.draw(0..4, 0..count / sprite.corners() as u32),
                }
            }
        }
    }
}

/// Everything whose order does not matter, and then the transparent triangles; and their slots.
pub(crate) fn draws<'a>(
    device: &wgpu::Device,
    shot: Shot<'a>,
    output: Output,
) -> (Vec<Draw<'a>>, Vec<Slot>) {
    /// A transparent model whose instances have more triangles than this is sorted as a whole.
    const CROWD: usize = 1 << 16;

    let Shot { scene, camera, settings, .. } = shot;
    let (mut draws, mut transparent, mut slots) = (Vec::new(), Vec::new(), Vec::new());
    let mut uploader = Uploader::new(device);
    let (assembly, clip_from_eye) = (scene.assembly(), camera.projection.matrix_f64());
    for ((instance, first_id), &index) in
        assembly.instances().iter().zip(assembly.first_ids()).zip(&scene.model_indices)
    {
        let (model, placed) = (&scene.models[index], Slot::new(instance, &camera, first_id));
        let clip_from_model = clip_from_eye * placed.eye_from_model.as_dmat4();
        let front: Winding = camera.front_face(DMat4::from(instance.transform));
        // Of the latest object, for its fronts and its backs.
        let mut latest: [Option<(u32, usize)>; 2] = [None; 2];
        let mut slot_of = |object: u32, is_recessed: bool| {
            let known = &mut latest[usize::from(is_recessed)];
            known.take_if(|(other, _)| *other != object);
            let new = || {
                let mut slot = if is_recessed { placed.recessed(&camera) } else { placed };
                slot.id = first_id.saturating_add(object);
                slots.push(slot);
                (object, slots.len() - 1)
            };
            known.get_or_insert_with(new).1
        };
        for (part, mesh) in model.parts.iter().zip(instance.model.meshes()) {
            let is_surface = part.primitive == Primitive::Triangles;
            let pieces = match output.mode() {
                Some(Mode::Wireframe) if is_surface => {
                    part.wireframe.get_or_init(|| uploader.listed(mesh))
                }
                _ => &part.pieces,
            };
            let is_sorted =
                is_surface && output.blends() && part.material.opacity == Opacity::Blended;
            let sides: &[(Cull, bool)] = match settings.cull {
                _ if !is_surface => &[(Cull::None, false)],
                Cull::None if part.material.one_sided => &[(Cull::Back, false)],
                Cull::None if scene.has_twins && !is_sorted => {
                    &[(Cull::Back, false), (Cull::Front, true)]
                }
                cull => &[(cull, false)],
            };
            for piece in pieces {
                let mut runs = runs(mesh, piece, output.surface);
                if !is_sorted {
                    let seen = |(corners, object)| {
                        let parts = piece.boxes.on_screen(corners, &clip_from_model);
                        parts.into_iter().map(move |part| (part, object))
                    };
                    runs = runs.into_iter().flat_map(seen).collect();
                }
                for (corners, object) in runs {
                    for &(cull, is_recessed) in sides {
                        let (slot, faces) =
                            (slot_of(object, is_recessed), Faces { front, cull, is_recessed });
                        let draw = Draw {
                            part,
                            piece,
                            sorted: None,
                            corners: corners.clone(),
                            slot,
                            faces,
                        };
                        match is_sorted {
                            true => transparent.push((
                                draw,
                                model.uses > 1 && model.uses * corners.len() > 3 * CROWD,
                            )),
                            false => draws.push(draw),
                        }
                    }
                }
            }
        }
    }
    draws.sort_by_key(|draw| (draw.part.material.opacity, draw.faces.is_recessed));
    draws.extend(back_to_front(device, &transparent, &slots, camera.projection.kind()));
    (draws, slots)
}

/// The corners of a piece: all at once, or `by_object` and with the number of each.
fn runs(mesh: &Mesh, piece: &Piece, by_object: bool) -> Vec<(Range<u32>, u32)> {
    let Range { start, end } = piece.corners;
    let within = |(run, object): (Range<usize>, u32)| {
        let [first, last] =
            [run.start, run.end].map(|corner| (corner.clamp(start, end) - start) as u32);
        (first < last).then_some((first..last, object))
    };
    if by_object {
        mesh.runs().filter_map(within).collect()
    } else {
        Vec::from_iter(within((start..end, 0)))
    }
}

/// Sorts the triangles of all draws together, by their centres. Each run of one draw becomes a draw.
/// One that is marked as one of a crowd stays whole.
fn back_to_front<'a>(
    device: &wgpu::Device,
    draws: &[(Draw<'a>, bool)],
    slots: &[Slot],
    lens: LensKind,
) -> Vec<Draw<'a>> {
    let mut all: Vec<(f32, usize, [u32; 3])> = Vec::new();
    for (index, (draw, stays_whole)) in draws.iter().enumerate() {
        let eye_from_model = slots[draw.slot].eye_from_model;
        if *stays_whole {
            all.push((eye_from_model.w_axis.z, index, [0; 3]));
            continue;
        }
        let (eye_z, model_from_eye) =
            (eye_from_model.row(2), eye_from_model.as_dmat4().inverse().as_mat4());
        let eye = if lens == LensKind::Perspective {
            model_from_eye.w_axis
        } else {
            model_from_eye.z_axis
        };
        for triangle in &draw.piece.sortable {
            let faces_away = triangle.twin_normal.dot(eye.xyz() - triangle.center * eye.w) < 0.0;
            if !(faces_away && draw.faces.cull == Cull::None) {
                all.push((eye_z.xyz().dot(triangle.center) + eye_z.w, index, triangle.corners));
            }
        }
    }
    all.sort_by(|a, b| a.0.total_cmp(&b.0));

    let mut indices = vec![Vec::new(); draws.len()];
    let runs: Vec<(usize, Range<u32>)> = (all.chunk_by(|a, b| a.1 == b.1))
        .map(|run| {
            let (index, start) = (run[0].1, indices[run[0].1].len() as u32);
            indices[index]
                .extend(run.iter().filter(|_| !draws[index].1).flat_map(|triangle| triangle.2));
            (index, start..indices[index].len() as u32)
        })
        .collect();
    let mut packer = Packer::new(device, wgpu::BufferUsages::INDEX);
    let lists: Vec<_> =
        indices.iter().map(|list| (!list.is_empty()).then(|| packer.store(list))).collect();
    let draw = |(index, corners): (usize, _)| match &lists[index] {
        Some(list) => Draw { sorted: Some(list.clone()), corners, ..draws[index].0.clone() },
        None => draws[index].0.clone(),
    };
    runs.into_iter().map(draw).collect()
}

/// The same draws, cut into passes of at most `most` corners, of which there is at least one.
pub(crate) fn in_passes(draws: Vec<Draw<'_>>, most: u32) -> Vec<Vec<Draw<'_>>> {
    let (mut passes, mut pass, mut room) = (Vec::new(), Vec::new(), most);
    for mut draw in draws {
        while draw.corners.len() > room as usize {
            let cut = draw.corners.start + room - room % draw.part.primitive.corners() as u32;
            pass.push(Draw { corners: draw.corners.start..cut, ..draw.clone() });
            passes.push(std::mem::take(&mut pass));
            (draw.corners.start, room) = (cut, most);
        }
        room -= draw.corners.len() as u32;
        pass.push(draw);
    }
    passes.push(pass);
    passes
}
