//! One draw call, with the state that it needs.

use std::ops::Range;

use clipspace_model::Vertex;
use clipspace_shaders::{DrawVariant, Topology};
use convention::Winding;

use super::instance_data::{InstanceBuffer, QUAD_VERTICES};
use crate::{
    resources::{Chunk, ExtraAttributes, GpuMaterial},
    settings::Cull,
    suballocator::Allocation,
};

/// The part of a pipeline's state that differs between the draws of a pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct DrawState {
    pub variant: DrawVariant,
    pub front_face: Winding,
    pub cull: Cull,
}

#[derive(Clone)]
pub(crate) struct Draw<'a> {
    pub state: DrawState,
    pub material: &'a GpuMaterial,
    pub(super) chunk: &'a Chunk,
    /// Indices in back-to-front order, which replace the chunk's own.
    pub(super) sorted_indices: Option<Allocation>,
    /// A range of the indices; or of the vertices, if the chunk has no indices.
    pub(super) elements: Range<u32>,
    /// A range of the instance buffer. For lines and points it holds the copies of one instance.
    pub(super) instances: Range<u32>,
}

impl Draw<'_> {
    /// Binds the buffers and draws. The pipeline and the bind groups must be set already. `bound_instance` is
    /// the instance at which this pass has bound the instance buffer, which the meshes of a model share.
    pub fn record(
        &self,
        pass: &mut wgpu::RenderPass<'_>,
        instance_buffer: &InstanceBuffer,
        bound_instance: &mut Option<u32>,
    ) {
        let indices = self.sorted_indices.as_ref().or(self.chunk.indices.as_ref());
        let first_vertex = if indices.is_some() { 0 } else { u64::from(self.elements.start) };
        pass.set_vertex_buffer(
            0,
            self.chunk.vertices.slice(first_vertex * size_of::<Vertex>() as u64),
        );
        if let Some(extra) = &self.chunk.extra_attributes {
            pass.set_vertex_buffer(
                2,
                extra.slice(first_vertex * size_of::<ExtraAttributes>() as u64),
            );
        }
        if let Some(indices) = indices {
            pass.set_index_buffer(indices.slice(0), wgpu::IndexFormat::Uint32);
        }
        let elements = self.elements.len() as u32;
        for (slice, instances) in instance_buffer.slices(self.instances.clone()) {
            if bound_instance.replace(instances.start) != Some(instances.start) {
                pass.set_vertex_buffer(1, slice);
            }
            let instances = instances.len() as u32;
            match (self.state.variant.topology, indices) {
                (Topology::Triangles, Some(_)) => {
                    pass.draw_indexed(self.elements.clone(), 0, 0..instances);
                }
                (Topology::Triangles, None) => pass.draw(0..elements, 0..instances),
                _ => pass.draw(0..QUAD_VERTICES, 0..elements / self.elements_per_primitive()),
            }
        }
    }

    /// How many elements it draws, counting each instance.
    pub fn size(&self) -> u64 {
        self.elements.len() as u64 * u64::from(self.instance_count())
    }

    /// Cuts a draw that is larger than `size` in two. With several instances, the first part has as many as
    /// fit, and at least one. With one instance, it has as many primitives as fit; `None` if none does.
    pub fn split(&self, size: u64) -> Option<[Self; 2]> {
        let (Self { elements, instances, .. }, [mut first, mut rest]) =
            (self, [self.clone(), self.clone()]);
        if self.instance_count() > 1 {
            let cut = instances.start + (size / elements.len() as u64).max(1) as u32;
            (first.instances.end, rest.instances.start) = (cut, cut);
        } else {
            let cut = elements.start + size as u32 - size as u32 % self.elements_per_primitive();
            (first.elements.end, rest.elements.start) = (cut, cut);
        }
        (!first.elements.is_empty()).then_some([first, rest])
    }

    fn instance_count(&self) -> u32 {
        if self.state.variant.topology == Topology::Triangles {
            self.instances.len() as u32
        } else {
            1
        }
    }

    const fn elements_per_primitive(&self) -> u32 {
        match self.state.variant.topology {
            Topology::Triangles => 3,
            Topology::Lines => 2,
            Topology::Points => 1,
        }
    }
}
