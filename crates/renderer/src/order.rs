//! The draw calls of a pass, in the order that transparency needs.

use std::ops::Range;

use clipspace_model::{Primitive, Vertex};
use glam::{Mat4, Vec3};

use crate::{
    Mode, Scene,
    geometry::{Order, Piece, Uploader},
    packer::{Packer, Stored},
    pipelines::Output,
    scene::Part,
};

/// One draw call.
#[derive(Clone)]
pub(crate) struct Draw<'a> {
    pub part: &'a Part,
    pub vertices: &'a Stored,
    pub indices: Option<Stored>,
    pub corners: Range<u32>,
}

impl Draw<'_> {
    pub fn record(&self, pass: &mut wgpu::RenderPass<'_>) {
        let corners = self.corners.clone();
        pass.set_bind_group(1, &self.part.material.bind_group, &[]);
        match (self.part.primitive, &self.indices) {
            (Primitive::Triangles, Some(indices)) => {
                pass.set_vertex_buffer(0, self.vertices.slice(0));
                pass.set_index_buffer(indices.slice(0), wgpu::IndexFormat::Uint32);
                pass.draw_indexed(corners, 0, 0..1);
            }
            (primitive, _) => {
                // By an offset, as WebGL 2 has no first instance.
                let first = u64::from(corners.start) * size_of::<Vertex>() as u64;
                pass.set_vertex_buffer(0, self.vertices.slice(first));
                match (primitive, corners.len() as u32) {
                    (Primitive::Triangles, count) => pass.draw(0..count, 0..1),
                    (sprite, count) => pass.draw(0..4, 0..count / sprite.corners() as u32),
                }
            }
        }
    }
}

/// Everything whose order does not matter, and then the transparent triangles.
pub(crate) fn draws<'a>(
    device: &wgpu::Device,
    scene: &'a Scene,
    output: Output,
    eye_from_model: Mat4,
) -> Vec<Draw<'a>> {
    let (mut draws, mut transparent) = (Vec::new(), Vec::new());
    let mut uploader = Uploader::new(device);
    for (part, mesh) in scene.parts.iter().zip(scene.model().meshes()) {
        let pieces = match (output.mode(), part.primitive) {
            (Some(Mode::Wireframe), Primitive::Triangles) => {
                part.wireframe.get_or_init(|| uploader.listed(mesh))
            }
            _ => &part.pieces,
        };
        for Piece { vertices, order } in pieces {
            match order {
                Order::Listed(count) => {
                    draws.push(Draw { part, vertices, indices: None, corners: 0..*count });
                }
                Order::Indexed(indices, count) => {
                    draws.push(Draw {
                        part,
                        vertices,
                        indices: Some(indices.clone()),
                        corners: 0..*count,
                    });
                }
                Order::ByDistance(triangles) => transparent.push((part, vertices, &triangles[..])),
            }
        }
    }
    draws.sort_by_key(|draw| draw.part.material.opacity);
    draws.extend(back_to_front(device, &transparent, eye_from_model));
    draws
}

type Sortable<'a> = (&'a Part, &'a Stored, &'a [([u32; 3], Vec3)]);

/// Sorts the triangles of all pieces together, by their centres. Each run of one piece is a draw.
fn back_to_front<'a>(
    device: &wgpu::Device,
    pieces: &[Sortable<'a>],
    eye_from_model: Mat4,
) -> Vec<Draw<'a>> {
    let eye_z = eye_from_model.row(2).truncate();
    let mut all: Vec<(f32, usize, [u32; 3])> = Vec::new();
    for (piece, (_, _, triangles)) in pieces.iter().enumerate() {
        all.extend(triangles.iter().map(|&(corners, center)| (eye_z.dot(center), piece, corners)));
    }
    all.sort_by(|a, b| a.0.total_cmp(&b.0));

    let mut indices = vec![Vec::new(); pieces.len()];
    let runs: Vec<(usize, Range<u32>)> = (all.chunk_by(|a, b| a.1 == b.1))
        .map(|run| {
            let (piece, start) = (run[0].1, indices[run[0].1].len() as u32);
            indices[piece].extend(run.iter().flat_map(|triangle| triangle.2));
            (piece, start..indices[piece].len() as u32)
        })
        .collect();
    let mut packer = Packer::new(device, wgpu::BufferUsages::INDEX);
    let lists: Vec<_> = indices.iter().map(|list| packer.store(list)).collect();
    let draw = |(piece, corners): (usize, _)| {
        let (part, vertices, _) = pieces[piece];
        Draw { part, vertices, indices: Some(lists[piece].clone()), corners }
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
