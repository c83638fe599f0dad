//! The shadow pass and the colour pass. Every value that depends on the convention comes from the crate
//! `convention`.

use convention::{
    Angle, Camera, Convention, DepthCompare, Error, EyeSpace, Lens, Projection, Size, View,
    WindowOrigin,
    glam::{Mat4, Vec4},
    shadow::{self, ShadowMap, Sun},
};
use wgpu::{TextureUsages as Usage, util::DeviceExt};

use super::scene::{self, Block};

const CASCADES: usize = 3;
const MAP_SIDE: u32 = 2048;
const DEPTH: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
const SAMPLES: u32 = 4;
const HAZE: wgpu::Color = wgpu::Color { r: 0.62, g: 0.7, b: 0.8, a: 1.0 };

/// Draws the scene in one convention.
pub struct Renderer {
    device: wgpu::Device,
    convention: Convention,
    blocks: wgpu::Buffer,
    maps: wgpu::Texture,
    comparison: wgpu::Sampler,
    shadow_pipeline: wgpu::RenderPipeline,
    color_pipeline: wgpu::RenderPipeline,
}

/// The camera, and for each cascade its shadow map and the distance at which it ends.
fn cameras(
    view: View,
    size: Size,
    convention: Convention,
) -> Result<(Camera, Vec<(ShadowMap, f64)>), Error> {
    let lens = Lens::vertical_fov(Angle::degrees(scene::FOVY_DEGREES), size.aspect(), 0.5, 300.0)?;
    let camera = Camera::new(view, Projection::new(lens, convention));
    let sun = Sun::new(scene::SUNLIGHT, Size::new(MAP_SIDE, MAP_SIDE)?).with_reach(10.0);
    // The first cascade spends no texels on the empty space before the nearest block.
    let nearest = scene::clearance(view.position()).clamp(lens.near(), 40.0);
    let cascades = shadow::splits::<CASCADES>(nearest, 80.0, 0.8)?.into_iter();
    let maps =
        cascades.map(|distances| Ok((sun.fit(&camera, distances.clone())?, *distances.end())));
    // The shadow maps keep this convention's row order, but a window always shows the first row at the top.
    Ok((
        camera.to(convention.with_window_origin(WindowOrigin::TopLeft)),
        maps.collect::<Result<_, Error>>()?,
    ))
}

impl Renderer {
    pub fn new(
        device: &wgpu::Device,
        format: wgpu::TextureFormat,
        convention: Convention,
    ) -> Result<Self, Error> {
        // The pipeline state depends on neither the view nor the size, so any will do here.
        let (camera, maps) = cameras(scene::view(0.0)?, Size::new(1, 1)?, convention)?;
        let map = maps[0].0;
        // This is `wgpu::include_wgsl!`, with the hook for `clipspace compare --shaders`.
        let module = &device.create_shader_module(clipspace_hook::include_wgsl!("shadows.wgsl"));
        let bias =
            wgpu::DepthBiasState { slope_scale: 1.5 * map.bias_sign(), ..Default::default() };
        Ok(Self {
            device: device.clone(),
            convention,
            blocks: buffer(
                device,
                bytemuck::cast_slice(&scene::blocks()),
                wgpu::BufferUsages::VERTEX,
            ),
            maps: texture(
                device,
                [MAP_SIDE, MAP_SIDE, CASCADES as u32],
                DEPTH,
                1,
                Usage::TEXTURE_BINDING,
            ),
            comparison: comparing_sampler(device, map.compare()),
            shadow_pipeline: pipeline(device, module, &map.camera, bias, None),
            color_pipeline: pipeline(device, module, &camera, Default::default(), Some(format)),
        })
    }

    pub fn draw(&self, view: View, target: &wgpu::Texture) -> Result<wgpu::CommandEncoder, Error> {
        let (width, height) = (target.width(), target.height());
        let (camera, maps) = cameras(view, Size::new(width, height)?, self.convention)?;
        let mut encoder = self.device.create_command_encoder(&Default::default());

        for (layer, (map, _)) in (0..).zip(&maps) {
            let layer = self.maps.create_view(&wgpu::TextureViewDescriptor {
                dimension: Some(wgpu::TextureViewDimension::D2),
                base_array_layer: layer,
                array_layer_count: Some(1),
                ..Default::default()
            });
            self.pass(&mut encoder, &self.shadow_pipeline, &map.camera, &layer, None);
        }

        let [samples, depth] = [target.format(), DEPTH].map(|format| {
            texture(&self.device, [width, height, 1], format, SAMPLES, Usage::empty())
                .create_view(&Default::default())
        });
        let color = wgpu::RenderPassColorAttachment {
            view: &samples,
            depth_slice: None,
            resolve_target: Some(&target.create_view(&Default::default())),
            ops: wgpu::Operations {
                load: wgpu::LoadOp::Clear(HAZE),
                store: wgpu::StoreOp::Discard,
            },
        };
        self.pass(
            &mut encoder,
            &self.color_pipeline,
            &camera,
            &depth,
            Some((color, self.lighting(view, &maps))),
        );
        Ok(encoder)
    }

    /// The bind group of the colour pass: the shader's `Lighting` uniform, the shadow maps and their sampler.
    fn lighting(&self, view: View, maps: &[(ShadowMap, f64)]) -> wgpu::BindGroup {
        let of_each = |value: fn(&(ShadowMap, f64)) -> f64| {
            Vec4::from(std::array::from_fn(|index| maps.get(index).map_or(0.0, value) as f32))
        };
        let vectors = [
            of_each(|(_, end)| *end),
            of_each(|(map, _)| map.texel_size(0.0)),
            view.matrix(EyeSpace::LeftHanded).row(2),
            -scene::SUNLIGHT.normalize().as_vec3().extend(0.0),
        ];
        let matrices = maps.iter().flat_map(|(map, _)| map.texture_from_world().to_cols_array_2d());
        let values: Vec<[f32; 4]> = matrices.chain(vectors.map(Into::into)).collect();
        let uniform =
            buffer(&self.device, bytemuck::cast_slice(&values), wgpu::BufferUsages::UNIFORM);
        let resources = [
            uniform.as_entire_binding(),
            wgpu::BindingResource::TextureView(&self.maps.create_view(&Default::default())),
            wgpu::BindingResource::Sampler(&self.comparison),
        ];
        bind_group(&self.device, &self.color_pipeline.get_bind_group_layout(1), resources)
    }

    fn pass(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        pipeline: &wgpu::RenderPipeline,
        camera: &Camera,
        depth: &wgpu::TextureView,
        color_and_lighting: Option<(wgpu::RenderPassColorAttachment<'_>, wgpu::BindGroup)>,
    ) {
        let convention = camera.convention();
        // wgpu has only one clip space. This matrix does for it what `glClipControl` does for OpenGL.
        let matrix = convention::wgpu::clip_matrix(convention) * camera.view_projection();
        let matrix = buffer(
            &self.device,
            bytemuck::bytes_of(&matrix.to_cols_array()),
            wgpu::BufferUsages::UNIFORM,
        );
        let depth_ops = wgpu::Operations {
            load: wgpu::LoadOp::Clear(convention.depth_clear()),
            store: wgpu::StoreOp::Store,
        };

        let (color, lighting) = color_and_lighting.unzip();
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: color.map(Some).as_slice(),
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: depth,
                depth_ops: Some(depth_ops),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        pass.set_pipeline(pipeline);
        pass.set_bind_group(
            0,
            &bind_group(
                &self.device,
                &pipeline.get_bind_group_layout(0),
                [matrix.as_entire_binding()],
            ),
            &[],
        );
        pass.set_bind_group(1, lighting.as_ref(), &[]);
        pass.set_vertex_buffer(0, self.blocks.slice(..));
        pass.draw(0..36, 0..(self.blocks.size() / size_of::<Block>() as u64) as u32);
    }
}

/// Creates a pipeline. Without a colour `format`, it writes only depth.
fn pipeline(
    device: &wgpu::Device,
    module: &wgpu::ShaderModule,
    camera: &Camera,
    bias: wgpu::DepthBiasState,
    format: Option<wgpu::TextureFormat>,
) -> wgpu::RenderPipeline {
    let (convention, targets) = (camera.convention(), [format.map(Into::into)]);
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        primitive: wgpu::PrimitiveState {
            front_face: convention::wgpu::front_face(convention, camera.front_face(Mat4::IDENTITY)),
            cull_mode: Some(wgpu::Face::Back),
            ..Default::default()
        },
        depth_stencil: Some(wgpu::DepthStencilState { bias, ..convention::wgpu::depth_stencil_state(convention, DEPTH) }),
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[Some(wgpu::VertexBufferLayout {
                array_stride: size_of::<Block>() as u64,
                step_mode: wgpu::VertexStepMode::Instance,
                attributes: &wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32x4, 2 => Float32x4],
            })],
        },
        fragment: format.map(|_| wgpu::FragmentState { module, entry_point: None, compilation_options: Default::default(), targets: &targets }),
        multisample: wgpu::MultisampleState { count: format.map_or(1, |_| SAMPLES), ..Default::default() },
        label: None,
        layout: None,
        multiview_mask: None,
        cache: None,
    })
}

fn comparing_sampler(device: &wgpu::Device, compare: DepthCompare) -> wgpu::Sampler {
    device.create_sampler(&wgpu::SamplerDescriptor {
        compare: Some(compare.into()),
        mag_filter: wgpu::FilterMode::Linear,
        min_filter: wgpu::FilterMode::Linear,
        ..Default::default()
    })
}

fn buffer(device: &wgpu::Device, contents: &[u8], usage: wgpu::BufferUsages) -> wgpu::Buffer {
    device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage })
}

fn bind_group<const N: usize>(
    device: &wgpu::Device,
    layout: &wgpu::BindGroupLayout,
    resources: [wgpu::BindingResource<'_>; N],
) -> wgpu::BindGroup {
    let entries =
        (0..).zip(resources).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource });
    device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout,
        entries: &entries.collect::<Vec<_>>(),
    })
}

/// Creates a texture that can be a render attachment.
pub fn texture(
    device: &wgpu::Device,
    [width, height, layers]: [u32; 3],
    format: wgpu::TextureFormat,
    sample_count: u32,
    usage: Usage,
) -> wgpu::Texture {
    device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width, height, depth_or_array_layers: layers },
        mip_level_count: 1,
        sample_count,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: usage | Usage::RENDER_ATTACHMENT,
        view_formats: &[],
        texture_binding_view_dimension: None,
    })
}
