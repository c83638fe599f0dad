//! The pipelines that draw meshes, each built when it is first needed.

use std::collections::HashMap;

use clipspace_gpu::shader_module;
use clipspace_model::Vertex;
use clipspace_shaders::{Alpha, DepthSource, DrawVariant, SceneVariant, Shader, Topology};
use wgpu::{VertexAttribute, VertexBufferLayout, VertexStepMode, vertex_attr_array};

use crate::{
    layouts::{Group, Layouts},
    plan::MeshPassState,
    resources::ExtraAttributes,
    settings::Cull,
    view::{DrawState, InstanceData},
};

#[derive(Debug, Default)]
pub(super) struct MeshPipelines {
    modules: HashMap<SceneVariant, wgpu::ShaderModule>,
    pipelines: HashMap<(MeshPassState, DrawState), wgpu::RenderPipeline>,
}

impl MeshPipelines {
    pub fn get(
        &mut self,
        device: &wgpu::Device,
        layouts: &Layouts,
        pass: MeshPassState,
        draw: DrawState,
    ) -> &wgpu::RenderPipeline {
        self.pipelines.entry((pass, draw)).or_insert_with(|| {
            let variant = SceneVariant { pass: pass.variant, draw: draw.variant };
            let link = || shader_module(device, "scene", &Shader::from(variant).wgsl());
            let module = self.modules.entry(variant).or_insert_with(link);
            layouts.pipeline(mesh_groups(pass), |layout| build(device, layout, module, pass, draw))
        })
    }
}

/// The bind groups of a pass's pipelines. A shadow map needs a material's transmission.
pub(super) const fn mesh_groups(pass: MeshPassState) -> &'static [Group] {
    match (pass.variant.pbr, pass.variant.shadow_caster) {
        (Some(_), _) => &[Group::View, Group::Material, Group::Pbr, Group::Lighting],
        (_, Some(_)) => &[Group::View, Group::Material, Group::Pbr],
        _ => &[Group::View, Group::Material],
    }
}

fn build(
    device: &wgpu::Device,
    layout: &wgpu::PipelineLayout,
    module: &wgpu::ShaderModule,
    pass: MeshPassState,
    draw: DrawState,
) -> wgpu::RenderPipeline {
    let is_blended = draw.variant.alpha == Alpha::Blend && pass.blends();
    let is_glass = draw.variant.material.pbr.transmission && pass.blends_transmission;
    let blend = (is_blended || is_glass).then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
    let target =
        |format: wgpu::TextureFormat| Some(wgpu::ColorTargetState { blend, ..format.into() });
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some("scene"),
        layout: Some(layout),
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &vertex_buffers(draw.variant, pass.variant.normal_and_id),
        },
        primitive: primitive_state(draw),
        depth_stencil: Some(wgpu::DepthStencilState {
            // Blended lines and points are not sorted, so they rely on the depth test.
            depth_write_enabled: Some(
                !(is_blended && draw.variant.topology == Topology::Triangles),
            ),
            bias: depth_bias(pass, draw),
            ..convention::wgpu::depth_stencil_state(pass.convention, pass.depth_format)
        }),
        multisample: wgpu::MultisampleState { count: pass.samples, ..Default::default() },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &Vec::from_iter(pass.formats().into_iter().flatten().map(target)),
        }),
        multiview_mask: None,
        cache: None,
    })
}

/// The mesh's vertices, the instance data, and any extra attributes. For lines and points the first two swap their
/// step modes, because each primitive is then an instance of a quad.
fn vertex_buffers(
    variant: DrawVariant,
    reads_id: bool,
) -> Vec<Option<VertexBufferLayout<'static>>> {
    /// `Vertex` in scene/vertex.wesl, and then `LineEnd` in scene/quads.wesl.
    const VERTICES: [VertexAttribute; 8] = vertex_attr_array![
        0 => Float32x3, 1 => Float32x3, 2 => Float32x2, 3 => Unorm8x4,
        11 => Float32x3, 12 => Float32x3, 13 => Float32x2, 14 => Unorm8x4,
    ];

    let (vertices_per_step, mesh_step, instance_step) = match variant.topology {
        Topology::Triangles => (1, VertexStepMode::Vertex, VertexStepMode::Instance),
        Topology::Lines => (2, VertexStepMode::Instance, VertexStepMode::Vertex),
        Topology::Points => (1, VertexStepMode::Instance, VertexStepMode::Vertex),
    };
    let mesh = VertexBufferLayout {
        array_stride: (vertices_per_step * size_of::<Vertex>()) as u64,
        step_mode: mesh_step,
        attributes: &VERTICES[..4 * vertices_per_step],
    };
    let instances = VertexBufferLayout {
        array_stride: size_of::<InstanceData>() as u64,
        step_mode: instance_step,
        attributes: &InstanceData::ATTRIBUTES
            [..InstanceData::ATTRIBUTES.len() - usize::from(!reads_id)],
    };
    let extra = (variant.tangents || variant.second_uvs).then_some(VertexBufferLayout {
        array_stride: size_of::<ExtraAttributes>() as u64,
        step_mode: VertexStepMode::Vertex,
        attributes: &ExtraAttributes::ATTRIBUTES,
    });
    [mesh, instances].into_iter().chain(extra).map(Some).collect()
}

fn primitive_state(draw: DrawState) -> wgpu::PrimitiveState {
    wgpu::PrimitiveState {
        topology: match draw.variant.topology {
            Topology::Triangles => wgpu::PrimitiveTopology::TriangleList,
            Topology::Lines | Topology::Points => wgpu::PrimitiveTopology::TriangleStrip,
        },
        front_face: draw.front_face.into(),
        cull_mode: match draw.cull {
            Cull::None => None,
            Cull::Back => Some(wgpu::Face::Back),
            Cull::Front => Some(wgpu::Face::Front),
        },
        ..Default::default()
    }
}

/// An API may snap a vertex by a sixteenth of a pixel, and two coincident faces in opposite directions, so
/// the slope-scaled bias is an eighth. A shader that writes depth adds the bias itself.
fn depth_bias(pass: MeshPassState, draw: DrawState) -> wgpu::DepthBiasState {
    if !draw.variant.depth_bias || pass.variant.depth != DepthSource::Rasterizer {
        return wgpu::DepthBiasState::default();
    }
    // 1 if depth grows with distance, and −1 under reversed Z.
    let sign = 2.0 * pass.convention.depth_clear() - 1.0;
    wgpu::DepthBiasState { constant: 2 * sign as i32, slope_scale: sign / 8.0, clamp: 0.0 }
}
