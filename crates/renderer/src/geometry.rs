//! A mesh's vertices on the GPU, in as many pieces as the device's buffers ask for.

use std::{borrow::Cow, collections::HashMap};

use clipspace_gpu::buffer;
use clipspace_model::{Mesh, Vertex};
use glam::Vec3;
use wgpu::BufferUsages;

/// As much of a mesh as one buffer holds.
#[derive(Debug)]
pub(crate) struct Piece {
    pub vertices: wgpu::Buffer,
    pub order: Order,
}

/// The order in which a piece's vertices are drawn.
#[derive(Debug)]
pub(crate) enum Order {
    /// As they lie, and there are this many.
    Listed(u32),
    /// By a buffer of this many indices.
    Indexed(wgpu::Buffer, u32),
    /// Triangles to be sorted for each camera, with their centres.
    ByDistance(Vec<([u32; 3], Vec3)>),
}

/// Each primitive with vertices of its own: for lines and points, which are instances, and for
/// wireframes, where a vertex must know which corner it is.
pub(crate) fn listed(device: &wgpu::Device, mesh: &Mesh) -> Vec<Piece> {
    let piece = |indices: &[u32]| {
        let vertices: Vec<Vertex> = indices.iter().map(|&i| mesh.vertices()[i as usize]).collect();
        Piece {
            vertices: vertex_buffer(device, &vertices),
            order: Order::Listed(indices.len() as u32),
        }
    };
    mesh.indices().chunks(most_corners(device)).map(piece).collect()
}

/// Triangles that share their vertices.
pub(crate) fn indexed(device: &wgpu::Device, mesh: &Mesh) -> Vec<Piece> {
    pieces(device, mesh, |_, indices| {
        Order::Indexed(index_buffer(device, indices), indices.len() as u32)
    })
}

/// Triangles that must be blended from back to front.
pub(crate) fn sortable(device: &wgpu::Device, mesh: &Mesh) -> Vec<Piece> {
    pieces(device, mesh, |vertices, indices| {
        let center = |corners: &[u32; 3]| {
            corners.iter().map(|&i| vertices[i as usize].position / 3.0).sum::<Vec3>()
        };
        Order::ByDistance(indices.as_chunks().0.iter().map(|t| (*t, center(t))).collect())
    })
}

fn pieces(
    device: &wgpu::Device,
    mesh: &Mesh,
    order: impl Fn(&[Vertex], &[u32]) -> Order,
) -> Vec<Piece> {
    let bytes = size_of_val(mesh.vertices()).max(size_of_val(mesh.indices()));
    let is_whole = bytes <= largest_buffer(device);
    let piece = |indices| {
        let (vertices, indices) = match is_whole {
            true => (Cow::Borrowed(mesh.vertices()), Cow::Borrowed(indices)),
            false => renumbered(mesh.vertices(), indices),
        };
        Piece { vertices: vertex_buffer(device, &vertices), order: order(&vertices, &indices) }
    };
    let corners = if is_whole { usize::MAX } else { most_corners(device) };
    mesh.indices().chunks(corners).map(piece).collect()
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

/// Drivers report buffers of many gigabytes, and count their offsets in 32 bits.
fn largest_buffer(device: &wgpu::Device) -> usize {
    device.limits().max_buffer_size.min(1 << 30) as usize
}

/// How many corners fit a buffer if none shares a vertex: whole triangles, and whole lines too.
fn most_corners(device: &wgpu::Device) -> usize {
    (largest_buffer(device) / size_of::<Vertex>() / 6).max(1) * 6
}

fn vertex_buffer(device: &wgpu::Device, vertices: &[Vertex]) -> wgpu::Buffer {
    buffer(device, "vertices", bytemuck::cast_slice(vertices), BufferUsages::VERTEX)
}

pub(crate) fn index_buffer(device: &wgpu::Device, indices: &[u32]) -> wgpu::Buffer {
    buffer(device, "indices", bytemuck::cast_slice(indices), BufferUsages::INDEX)
}
