//! A mesh's vertices on the GPU, in as many pieces as the device's buffers ask for.

use std::{borrow::Cow, collections::HashMap, ops::Range};

use clipspace_model::{Mesh, Vertex};
use glam::Vec3;
use wgpu::BufferUsages;

use crate::{
    culling::Boxes,
    packer::{Packer, Stored},
    twins::Corners,
};

/// As much of a mesh as one buffer holds.
#[derive(Debug)]
pub(crate) struct Piece {
    pub vertices: Stored,
    /// `None` if the vertices are drawn as they lie.
    pub indices: Option<Stored>,
    /// Which of the mesh's indices it has.
    pub corners: Range<usize>,
    /// Empty unless its triangles share their vertices.
    pub boxes: Boxes,
    /// Its triangles again, if they are to be sorted for each camera.
    pub sortable: Vec<Sortable>,
}

/// A transparent triangle.
#[derive(Debug)]
pub(crate) struct Sortable {
    pub corners: [u32; 3],
    pub center: Vec3,
    /// Its normal if it has a twin, and otherwise zero.
    pub twin_normal: Vec3,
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
        let most = self.most_corners();
        let piece = |(index, indices): (usize, &[u32])| {
            let vertices: Vec<_> = indices.iter().map(|&i| mesh.vertices()[i as usize]).collect();
            let corners = index * most..index * most + indices.len();
            Piece {
                vertices: self.vertices.store(&vertices),
                indices: None,
                corners,
                boxes: Boxes::default(),
                sortable: Vec::new(),
            }
        };
        mesh.indices().chunks(most).enumerate().map(piece).collect()
    }

    /// Triangles that share their vertices.
    pub fn indexed(&mut self, mesh: &Mesh) -> Vec<Piece> {
        self.pieces(mesh, |_, _| Vec::new())
    }

    /// Triangles that must be blended from back to front.
    pub fn sortable(&mut self, mesh: &Mesh, twins: Option<&Corners>) -> Vec<Piece> {
        self.pieces(mesh, |vertices, indices| {
            let sortable = |&corners: &[u32; 3]| {
                let positions @ [a, b, c] = corners.map(|index| vertices[index as usize].position);
                let has_twin = twins.is_some_and(|all| all.has_twin(positions));
                let twin_normal = if has_twin { (b - a).cross(c - a) } else { Vec3::ZERO };
                Sortable { corners, center: a / 3.0 + b / 3.0 + c / 3.0, twin_normal }
            };
            indices.as_chunks().0.iter().map(sortable).collect()
        })
    }

    fn pieces(
        &mut self,
        mesh: &Mesh,
        sortable: impl Fn(&[Vertex], &[u32]) -> Vec<Sortable>,
    ) -> Vec<Piece> {
        let bytes = size_of_val(mesh.vertices()).max(size_of_val(mesh.indices()));
        let is_whole = bytes <= self.largest_buffer;
        let most = if is_whole { usize::MAX } else { self.most_corners() };
        let piece = |(index, indices): (usize, _)| {
            let (vertices, indices) = match is_whole {
                true => (Cow::Borrowed(mesh.vertices()), Cow::Borrowed(indices)),
                false => renumbered(mesh.vertices(), indices),
            };
            Piece {
                vertices: self.vertices.store(&vertices),
                indices: Some(self.indices.store(&indices)),
                corners: index * most..index * most + indices.len(),
                boxes: Boxes::of(&vertices, &indices),
                sortable: sortable(&vertices, &indices),
            }
        };
        mesh.indices().chunks(most).enumerate().map(piece).collect()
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
