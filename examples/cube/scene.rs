//! Draws the cube into any target, so that the program and its snapshot test share it.

use convention::{
    Angle, Camera, Convention, Handedness, Lens, Projection, View,
    glam::{DVec3, dvec3},
};
use wgpu::util::DeviceExt;

const SAMPLES: u32 = 4;
pub const EYE: DVec3 = dvec3(3.2, 2.9, 4.6);
pub const TARGET: DVec3 = dvec3(0.0, -0.1, 0.0);
pub const FOVY_DEGREES: f64 = 35.0;

pub fn draw(
    device: &wgpu::Device,
    queue: &wgpu::Queue,
    target: &wgpu::TextureView,
) -> Result<(), convention::Error> {
    draw_from(View::look_at(EYE, TARGET, DVec3::Y, Handedness::Right)?, device, queue, target)
}

/// Draws the cube from any view. The site calls this with its orbit camera.
pub fn draw_from(
    view: View,
    device: &wgpu::Device,
    queue: &wgpu::Queue,
    target: &wgpu::TextureView,
) -> Result<(), convention::Error> {
    let (size, format) = (target.texture().size(), target.texture().format());
    let lens = Lens::vertical_fov(
        Angle::degrees(FOVY_DEGREES),
        f64::from(size.width) / f64::from(size.height),
        0.1,
        f64::INFINITY,
    )?;
    let camera = Camera::new(view, Projection::new(lens, Convention::WGPU));

    // This is wgpu's macro, with the hook that lets `compare --shaders` and a snapshot test check the shader.
    let module = &device.create_shader_module(clipspace_hook::include_wgsl!("cube.wgsl"));
    let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some("cube"),
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[],
        },
        // A convex shape needs no depth buffer.
        primitive: wgpu::PrimitiveState {
            topology: wgpu::PrimitiveTopology::TriangleStrip,
            front_face: Convention::WGPU.front_face().into(),
            cull_mode: Some(wgpu::Face::Back),
            ..Default::default()
        },
        depth_stencil: None,
        multisample: wgpu::MultisampleState { count: SAMPLES, ..Default::default() },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(format.into())],
        }),
        multiview_mask: None,
        cache: None,
    });
    let matrix = device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
        label: Some("camera"),
        contents: bytemuck::bytes_of(&camera.view_projection().to_cols_array()),
        usage: wgpu::BufferUsages::UNIFORM,
    });
    let bindings = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &pipeline.get_bind_group_layout(0),
        entries: &[wgpu::BindGroupEntry { binding: 0, resource: matrix.as_entire_binding() }],
    });
    let samples = texture(device, size, format, SAMPLES, wgpu::TextureUsages::empty());

    let slate = wgpu::Color { r: 0.015, g: 0.018, b: 0.025, a: 1.0 };
    let mut encoder = device.create_command_encoder(&Default::default());
    let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view: &samples,
            depth_slice: None,
            resolve_target: Some(target),
            ops: wgpu::Operations {
                load: wgpu::LoadOp::Clear(slate),
                store: wgpu::StoreOp::Discard,
            },
        })],
        ..Default::default()
    });
    pass.set_pipeline(&pipeline);
    pass.set_bind_group(0, &bindings, &[]);
    pass.draw(0..4, 0..6);
    drop(pass);
    queue.submit([encoder.finish()]);
    Ok(())
}

/// Creates a texture that can be a render attachment.
pub fn texture(
    device: &wgpu::Device,
    size: wgpu::Extent3d,
    format: wgpu::TextureFormat,
    sample_count: u32,
    usage: wgpu::TextureUsages,
) -> wgpu::TextureView {
    let descriptor = wgpu::TextureDescriptor {
        label: None,
        size,
        mip_level_count: 1,
        sample_count,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: usage | wgpu::TextureUsages::RENDER_ATTACHMENT,
        view_formats: &[],
        texture_binding_view_dimension: None,
    };
    device.create_texture(&descriptor).create_view(&Default::default())
}
