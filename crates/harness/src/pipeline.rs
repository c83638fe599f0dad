//! Compiles a shader into a pipeline, and records one draw or dispatch with it.

use clipspace_gpu::{
    shader_module,
    wgpu::{self, Device, TextureFormat, TextureView},
    with_bindings,
};

use crate::interface::{Interface, Resource, Stage};

pub(crate) const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;

/// The bind group layouts that every rewrite of one shader shares.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub groups: Vec<wgpu::BindGroupLayout>,
    types: Vec<Vec<wgpu::BindingType>>,
}

impl Layout {
    pub fn new(device: &Device, resources: &[Resource], visibility: wgpu::ShaderStages) -> Self {
        // One group past the limit is enough for wgpu's error.
        let count =
            resources.iter().map(|one| one.group.min(device.limits().max_bind_groups) + 1).max();
        let entries = |group: u32| {
            let entry = |&Resource { binding, ty, .. }| wgpu::BindGroupLayoutEntry {
                binding,
                visibility,
                ty,
                count: None,
            };
            let mut entries =
                Vec::from_iter(resources.iter().filter(|one| one.group == group).map(entry));
            entries.sort_by_key(|entry| entry.binding);
            entries
        };
        let entries = Vec::from_iter((0..count.unwrap_or(0)).map(entries));
        let create = |entries: &Vec<_>| {
            device
                .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries })
        };
        let types =
            entries.iter().map(|group| group.iter().map(|entry| entry.ty).collect()).collect();
        Self { groups: entries.iter().map(create).collect(), types }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Pipeline {
    Render(wgpu::RenderPipeline),
    Compute(wgpu::ComputePipeline, [u32; 3]),
}

/// The attachments of a render pass. A compute pass has none.
#[derive(Default)]
pub(crate) struct Attachments {
    pub colors: Vec<Option<TextureView>>,
    pub depth: Option<TextureView>,
}

impl Pipeline {
    pub fn new(
        device: &Device,
        interface: &Interface,
        layout: &Layout,
        module: &wgpu::ShaderModule,
    ) -> Self {
        let pipeline_layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &Vec::from_iter(layout.groups.iter().map(Some)),
            ..Default::default()
        });
        let constants =
            &Vec::from_iter(interface.overrides.iter().map(|(key, value)| (&**key, *value)));
        let compilation_options =
            wgpu::PipelineCompilationOptions { constants, ..Default::default() };
        let entry_point = Some(&*interface.entry_point);
        let create = || match &interface.stage {
            Stage::Compute { workgroup_size } => {
                let descriptor = wgpu::ComputePipelineDescriptor {
                    label: entry_point,
                    layout: Some(&pipeline_layout),
                    module,
                    entry_point,
                    compilation_options,
                    cache: None,
                };
                Self::Compute(device.create_compute_pipeline(&descriptor), *workgroup_size)
            }
            Stage::Fragment { vertex, colors, writes_depth } => {
                let targets = &Vec::from_iter(colors.iter().map(|format| format.map(Into::into)));
                Self::Render(device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                    label: entry_point,
                    layout: Some(&pipeline_layout),
                    vertex: wgpu::VertexState {
                        module: &shader_module(device, "vertex", vertex),
                        entry_point: None,
                        compilation_options: Default::default(),
                        buffers: &[],
                    },
                    // The triangle is clockwise, and faces the front.
                    primitive: wgpu::PrimitiveState {
                        front_face: wgpu::FrontFace::Cw,
                        ..Default::default()
                    },
                    depth_stencil: writes_depth.then(|| wgpu::DepthStencilState {
                        format: DEPTH_FORMAT,
                        depth_write_enabled: Some(true),
                        depth_compare: Some(wgpu::CompareFunction::Always),
                        stencil: Default::default(),
                        bias: Default::default(),
                    }),
                    multisample: Default::default(),
                    fragment: Some(wgpu::FragmentState {
                        module,
                        entry_point,
                        compilation_options,
                        targets,
                    }),
                    multiview_mask: None,
                    cache: None,
                }))
            }
        };
        with_bindings(device, &Vec::from_iter(layout.types.iter().map(Vec::as_slice)), create)
    }

    pub fn record(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        groups: &[wgpu::BindGroup],
        attachments: &Attachments,
        (width, height): (u32, u32),
    ) {
        match self {
            Self::Compute(pipeline, [x, y, _]) => {
                let mut pass = encoder.begin_compute_pass(&Default::default());
                pass.set_pipeline(pipeline);
                (0..).zip(groups).for_each(|(index, group)| pass.set_bind_group(index, group, &[]));
                pass.dispatch_workgroups(width.div_ceil(*x), height.div_ceil(*y), 1);
            }
            Self::Render(pipeline) => {
                let color = |view| wgpu::RenderPassColorAttachment {
                    view,
                    depth_slice: None,
                    resolve_target: None,
                    ops: Default::default(),
                };
                let depth = |view| wgpu::RenderPassDepthStencilAttachment {
                    view,
                    depth_ops: Some(Default::default()),
                    stencil_ops: None,
                };
                let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                    color_attachments: &Vec::from_iter(
                        attachments.colors.iter().map(|one| one.as_ref().map(color)),
                    ),
                    depth_stencil_attachment: attachments.depth.as_ref().map(depth),
                    ..Default::default()
                });
                pass.set_pipeline(pipeline);
                (0..).zip(groups).for_each(|(index, group)| pass.set_bind_group(index, group, &[]));
                pass.draw(0..3, 0..1);
            }
        }
    }
}
