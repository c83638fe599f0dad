//! A mesh's vertices on the GPU, in as many pieces as the device's buffers ask for.

use std::{borrow::Cow, collections::HashMap};

use clipspace_model::{Mesh, Vertex};
use glam::Vec3;
use wgpu::BufferUsages;

use crate::packer::{Packer, Stored};

/// As much of a mesh as one buffer holds.
#[derive(Debug)]
pub(crate) struct Piece {
    pub vertices: Stored,
    pub order: Order,
}

/// The order in which a piece's vertices are drawn.
#[derive(Debug)]
pub(crate) enum Order {
    /// As they lie, and there are this many.
    Listed(u32),
    /// By a list of this many indices.
    Indexed(Stored, u32),
    /// Triangles to be sorted for each camera, with their centres.
    ByDistance(Vec<([u32; 3], Vec3)>),
}

/// Uploads meshes, which can be drawn once it is dropped.
pub(crate) struct Uploader<'a> {
    vertices: Packer<'a>,
    indices: Packer<'a>,
    largest_buffer: usize,
}

impl<'a> Uploader<'a> {
    pub fn new(device: &'a wgpu::Device) -> Self {
        Self {
            vertices: Packer::new(device, BufferUsages::VERTEX),
            indices: Packer::new(device, BufferUsages::INDEX),
            // Drivers report buffers of many gigabytes, and count their offsets in 32 bits.
            largest_buffer: device.limits().max_buffer_size.min(1 << 30) as usize,
        }
    }

    /// Each primitive with vertices of its own: for lines and points, which are instances, and for
    /// wireframes, where a vertex must know which corner it is.
    pub fn listed(&mut self, mesh: &Mesh) -> Vec<Piece> {
        let lists = mesh.indices().chunks(self.most_corners());
        let piece = |indices: &[u32]| {
            let vertices: Vec<_> = indices.iter().map(|&i| mesh.vertices()[i as usize]).collect();
            Piece {
                vertices: self.vertices.store(&vertices),
                order: Order::Listed(indices.len() as u32),
            }
        };
        lists.map(piece).collect()
    }

    /// Triangles that share their vertices.
    pub fn indexed(&mut self, mesh: &Mesh) -> Vec<Piece> {
        self.pieces(mesh, |packer, _, indices| {
            Order::Indexed(packer.store(indices), indices.len() as u32)
        })
    }

    /// Triangles that must be blended from back to front.
    pub fn sortable(&mut self, mesh: &Mesh) -> Vec<Piece> {
        self.pieces(mesh, |_, vertices, indices| {
            let center = |corners: &[u32; 3]| {
                corners.iter().map(|&i| vertices[i as usize].position / 3.0).sum::<Vec3>()
            };
            Order::ByDistance(indices.as_chunks().0.iter().map(|t| (*t, center(t))).collect())
        })
    }

    fn pieces(
        &mut self,
        mesh: &Mesh,
        order: impl Fn(&mut Packer<'_>, &[Vertex], &[u32]) -> Order,
    ) -> Vec<Piece> {
        let bytes = size_of_val(mesh.vertices()).max(size_of_val(mesh.indices()));
        let is_whole = bytes <= self.largest_buffer;
        let corners = if is_whole { usize::MAX } else { self.most_corners() };
        let piece = |indices| {
            let (vertices, indices) = match is_whole {
                true => (Cow::Borrowed(mesh.vertices()), Cow::Borrowed(indices)),
                false => renumbered(mesh.vertices(), indices),
            };
            let order = order(&mut self.indices, &vertices, &indices);
            Piece { vertices: self.vertices.store(&vertices), order }
        };
        mesh.indices().chunks(corners).map(piece).collect()
    }

    /// How many corners fit a buffer if none shares a vertex: whole triangles, and whole lines too.
    fn most_corners(&self) -> usize {
        (self.largest_buffer / size_of::<Vertex>() / 6).max(1) * 6
    }
}

/// Only the vertices that some indices use, and the indices into those.
fn renumbered(all: &[Vertex], indices: &[u32]) -> (Cow<'static, [Vertex]>, Cow<'static, [u32]>) {
    let (mut vertices, mut places) = (Vec::new(), HashMap::new());
    let place = |&index: &u32| {
        *places.entry(index).or_insert_with(|| {
            vertices.push(all[index as usize]);
            vertices.len() as u32 - 1
        })
    };
    let indices = indices.iter().map(place).collect();
    (vertices.into(), indices)
}
