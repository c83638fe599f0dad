use clipspace_snapshot::{Snapshot, wgpu};

#[test]
fn triangle() {
    Snapshot::new("triangle").draw(|device, queue, target| {
        draw_triangle(device, queue, target, 1.0);
    });
}

/// Your renderer goes here.
pub fn draw_triangle(
    device: &wgpu::Device,
    queue: &wgpu::Queue,
    target: &wgpu::TextureView,
    up: f32,
) {
    let source = format!(
        "@vertex fn vertex(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {{
            let corner = array(vec2f(-0.8, -0.6), vec2f(0.7, -0.2), vec2f(-0.3, 0.8))[i];
            return vec4f(corner.x, corner.y * {up:?}, 0, 1);
        }}
        @fragment fn fragment() -> @location(0) vec4f {{ return vec4f(1, 0.5, 0, 1); }}"
    );
    draw_with_shader(device, queue, target, source.into());
}

pub fn draw_with_shader(
    device: &wgpu::Device,
    queue: &wgpu::Queue,
    target: &wgpu::TextureView,
    source: std::borrow::Cow<'_, str>,
) {
    let source = wgpu::ShaderSource::Wgsl(source);
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
    let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[],
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(target.texture().format().into())],
        }),
        label: None,
        layout: None,
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    });
    let ops = wgpu::Operations {
        load: wgpu::LoadOp::Clear(wgpu::Color::BLACK),
        store: wgpu::StoreOp::Store,
    };
    let color = wgpu::RenderPassColorAttachment {
        view: target,
        depth_slice: None,
        resolve_target: None,
        ops,
    };
    let mut encoder = device.create_command_encoder(&Default::default());
    let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(color)],
        ..Default::default()
    });
    pass.set_pipeline(&pipeline);
    pass.draw(0..3, 0..1);
    drop(pass);
    queue.submit([encoder.finish()]);
}
