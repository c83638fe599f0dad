//! The planet: the program's own geometry, with its own shader and pipeline.

use convention::{Camera, glam::Mat4};

use crate::{CONVENTION, DEPTH_FORMAT, SAMPLES};

/// `RINGS` and `SEGMENTS` in planet.wgsl.
const RINGS: u32 = 48;
const SEGMENTS: u32 = 96;

pub struct Planet {
    pipeline: wgpu::RenderPipeline,
    matrix: wgpu::Buffer,
    bind_group: wgpu::BindGroup,
}

impl Planet {
    pub fn new(device: &wgpu::Device, format: wgpu::TextureFormat) -> Self {
        // This is `wgpu::include_wgsl!`, with the hook for `clipspace compare --shaders`.
        let module = &device.create_shader_module(clipspace_hook::include_wgsl!("planet.wgsl"));
        let compilation_options = wgpu::PipelineCompilationOptions::default;
        let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some("planet"),
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: compilation_options(),
                buffers: &[],
            },
            primitive: wgpu::PrimitiveState {
                topology: wgpu::PrimitiveTopology::TriangleStrip,
                ..Default::default()
            },
            depth_stencil: Some(convention::wgpu::depth_stencil_state(CONVENTION, DEPTH_FORMAT)),
            multisample: wgpu::MultisampleState { count: SAMPLES, ..Default::default() },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
                compilation_options: compilation_options(),
                targets: &[Some(format.into())],
            }),
            multiview_mask: None,
            cache: None,
        });
        let matrix = device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("view-projection matrix"),
            size: size_of::<Mat4>() as u64,
            usage: wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        let entries = &[wgpu::BindGroupEntry { binding: 0, resource: matrix.as_entire_binding() }];
        let layout = &pipeline.get_bind_group_layout(0);
        let bind_group =
            device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries });
        Self { pipeline, matrix, bind_group }
    }

    pub fn draw(&self, queue: &wgpu::Queue, pass: &mut wgpu::RenderPass<'_>, camera: &Camera) {
        queue.write_buffer(
            &self.matrix,
            0,
            bytemuck::bytes_of(&camera.view_projection().to_cols_array()),
        );
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.bind_group, &[]);
        pass.draw(0..2 * (SEGMENTS + 1), 0..RINGS);
    }
}
