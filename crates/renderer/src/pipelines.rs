//! The pipelines that draw a scene, each built when it is first needed.

use std::collections::HashMap;

use bytemuck::Pod;
use clipspace_gpu::{buffer, shader_module, with_bindings};
use clipspace_model::{Primitive, Vertex};
use clipspace_shaders::{Depth, SceneShader};
use convention::{Convention, Winding};
use wgpu::{BindingType, TextureFormat, VertexAttribute, VertexStepMode, vertex_attr_array};

use crate::{Cull, Mode, instances::farther, material::Traits};

/// A float, because that is what gives reversed Z its precision.
pub(crate) const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;
/// Of a picture that is read back: sRGB levels with straight alpha.
pub(crate) const PICTURE_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;

/// What a pass writes. With MSAA that is only colour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Output {
    pub color: Option<Color>,
    pub distance: bool,
    /// The normal and the id.
    pub surface: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Color {
    pub mode: Mode,
    pub format: TextureFormat,
    pub samples: u32,
}

impl Output {
    pub fn samples(self) -> u32 {
        self.color.map_or(1, |color| color.samples)
    }

    /// Of colour, distance and surface.
    pub fn formats(self) -> [Option<TextureFormat>; 3] {
        [
            self.color.map(|color| color.format),
            self.distance.then_some(TextureFormat::R32Uint),
            self.surface.then_some(TextureFormat::Rgba32Uint),
        ]
    }

    pub fn targets(self) -> [bool; 3] {
        self.formats().map(|format| format.is_some())
    }

    pub fn mode(self) -> Option<Mode> {
        self.color.map(|color| color.mode)
    }

    /// Whether its colour is the picture as it is read back, and not light for the finish pass.
    pub fn is_finished(self) -> bool {
        self.formats()[0] == Some(PICTURE_FORMAT)
    }

    /// Whether materials show, so that what is transparent must be blended.
    pub fn blends(self) -> bool {
        matches!(self.mode(), Some(Mode::Shaded | Mode::Unlit))
    }
}

/// The state that all draws of a pass share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PassState {
    pub output: Output,
    pub convention: Convention,
    pub depth_source: Depth,
}

/// Which sides of its triangles a draw has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Faces {
    pub front: Winding,
    pub cull: Cull,
    /// Whether they must lose to a surface in the same place.
    pub is_recessed: bool,
}

/// Everything in which two pipelines differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key {
    pub pass: PassState,
    pub primitive: Primitive,
    pub faces: Faces,
    pub traits: Traits,
    pub has_holes: bool,
    pub blended: bool,
}

pub(crate) const UNIFORM: BindingType = uniform(false);
const MAP: BindingType = texture(true);
const SAMPLER: BindingType = BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
const VIEW: [BindingType; 2] = [UNIFORM, texture(false)];
const MATERIAL: [BindingType; 9] =
    [UNIFORM, MAP, SAMPLER, MAP, SAMPLER, MAP, SAMPLER, MAP, SAMPLER];
const INSTANCE: [BindingType; 1] = [uniform(true)];
const GROUPS: [&[BindingType]; 3] = [&VIEW, &MATERIAL, &INSTANCE];

const fn uniform(has_dynamic_offset: bool) -> BindingType {
    BindingType::Buffer {
        ty: wgpu::BufferBindingType::Uniform,
        has_dynamic_offset,
        min_binding_size: None,
    }
}

pub(crate) const fn texture(filterable: bool) -> BindingType {
    BindingType::Texture {
        sample_type: wgpu::TextureSampleType::Float { filterable },
        view_dimension: wgpu::TextureViewDimension::D2,
        multisampled: false,
    }
}

#[derive(Debug)]
pub(crate) struct Layouts {
    /// A uniform buffer and a texture that is only loaded from.
    pub view: wgpu::BindGroupLayout,
    pub material: wgpu::BindGroupLayout,
    pub instance: wgpu::BindGroupLayout,
}

#[derive(Debug)]
pub(crate) struct Pipelines {
    pub layouts: Layouts,
    modules: HashMap<SceneShader, wgpu::ShaderModule>,
    built: HashMap<Key, wgpu::RenderPipeline>,
}

impl Pipelines {
    pub fn new(device: &wgpu::Device) -> Self {
        let [view, material, instance] = GROUPS.map(|types| layout(device, types));
        let layouts = Layouts { view, material, instance };
        Self { layouts, modules: HashMap::new(), built: HashMap::new() }
    }

    pub fn get(&mut self, device: &wgpu::Device, key: Key) -> wgpu::RenderPipeline {
        let output = key.pass.output;
        let shader = SceneShader {
            targets: output.targets(),
            depth: key.pass.depth_source,
            has_msaa: output.samples() > 1,
            is_tinted: key.traits.is_tinted,
            has_wires: output.mode() == Some(Mode::Wireframe),
        };
        let module = (self.modules.entry(shader))
            .or_insert_with(|| shader_module(device, "scene", &shader.source()));
        let create = || build(device, &self.layouts, module, key);
        self.built.entry(key).or_insert_with(|| with_bindings(device, &GROUPS, create)).clone()
    }
}

fn build(
    device: &wgpu::Device,
    layouts: &Layouts,
    module: &wgpu::ShaderModule,
    key: Key,
) -> wgpu::RenderPipeline {
    /// A line is an instance of two vertices, and everything else has the first four of these.
    const ATTRIBUTES: [VertexAttribute; 8] = vertex_attr_array![
        0 => Float32x3, 1 => Float32x3, 2 => Float32x2, 3 => Unorm8x4,
        4 => Float32x3, 5 => Float32x3, 6 => Float32x2, 7 => Unorm8x4,
    ];

    let Key { pass, primitive, faces, traits, has_holes, blended } = key;
    let is_surface = primitive == Primitive::Triangles;
    let (vertex_entry, step_mode, vertices_a_step) = match primitive {
        Primitive::Triangles => ("triangle_vertex", VertexStepMode::Vertex, 1),
        Primitive::Lines => ("line_vertex", VertexStepMode::Instance, 2),
        Primitive::Points => ("point_vertex", VertexStepMode::Instance, 1),
    };
    // As numbered in modes.wgsl.
    let mode = match pass.output.mode() {
        Some(Mode::Shaded) => 0.0,
        Some(Mode::Unlit | Mode::Depth) | None => 1.0,
        Some(Mode::Normals) => 2.0,
        Some(Mode::Uv) => 3.0,
        Some(Mode::Wireframe) => 4.0,
        Some(Mode::LinearDepth) => 5.0,
    };
    let constants = [
        ("MODE", mode),
        ("HAS_COLOR_MAP", traits.maps[0].into()),
        ("HAS_NORMAL_MAP", traits.maps[1].into()),
        ("HAS_ALPHA_MAP", traits.maps[2].into()),
        ("HAS_EMISSION_MAP", traits.maps[3].into()),
        ("IS_GLOSSY", traits.is_glossy.into()),
        ("IS_SURFACE", is_surface.into()),
        ("HAS_HOLES", has_holes.into()),
        ("BLENDED", blended.into()),
        ("ENCODES", pass.output.is_finished().into()),
    ];
    let compilation_options =
        wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() };

    let primitive = match is_surface {
        true => wgpu::PrimitiveState {
            front_face: faces.front.into(),
            cull_mode: match faces.cull {
                Cull::None => None,
                Cull::Back => Some(wgpu::Face::Back),
                Cull::Front => Some(wgpu::Face::Front),
            },
            ..Default::default()
        },
        false => wgpu::PrimitiveState {
            topology: wgpu::PrimitiveTopology::TriangleStrip,
            ..Default::default()
        },
    };
    let is_biased = faces.is_recessed && pass.depth_source == Depth::Rasterizer;
    let away = if is_biased { farther(pass.convention) } else { 0.0 };
    let blend = blended.then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
    let target = |format: TextureFormat| Some(wgpu::ColorTargetState { blend, ..format.into() });
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some("scene"),
        layout: Some(&pipeline_layout(
            device,
            &[&layouts.view, &layouts.material, &layouts.instance].map(Some),
        )),
        vertex: wgpu::VertexState {
            module,
            entry_point: Some(vertex_entry),
            compilation_options: compilation_options.clone(),
            buffers: &[Some(wgpu::VertexBufferLayout {
                array_stride: (vertices_a_step * size_of::<Vertex>()) as u64,
                step_mode,
                attributes: &ATTRIBUTES[..4 * vertices_a_step],
            })],
        },
        primitive,
        depth_stencil: Some(wgpu::DepthStencilState {
            depth_write_enabled: Some(!(blended && is_surface)),
            // An API may round a vertex by a sixteenth of a pixel, and two twins each their own way.
            bias: wgpu::DepthBiasState {
                constant: 2 * away as i32,
                slope_scale: away / 8.0,
                clamp: 0.0,
            },
            ..convention::wgpu::depth_stencil_state(pass.convention, DEPTH_FORMAT)
        }),
        multisample: wgpu::MultisampleState { count: pass.output.samples(), ..Default::default() },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options,
            targets: &Vec::from_iter(pass.output.formats().into_iter().flatten().map(target)),
        }),
        multiview_mask: None,
        cache: None,
    })
}

pub(crate) fn pipeline_layout(
    device: &wgpu::Device,
    bind_group_layouts: &[Option<&wgpu::BindGroupLayout>],
) -> wgpu::PipelineLayout {
    device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        bind_group_layouts,
        ..Default::default()
    })
}

/// A layout whose bindings count up from 0.
pub(crate) fn layout(device: &wgpu::Device, types: &[BindingType]) -> wgpu::BindGroupLayout {
    let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
    let entry =
        |(binding, &ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
    let entries: Vec<_> = (0..).zip(types).map(entry).collect();
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: None,
        entries: &entries,
    })
}

/// A buffer of its own for every use, so that passes recorded into one encoder cannot overwrite
/// each other's values.
pub(crate) fn uniform_buffer(device: &wgpu::Device, value: &impl Pod) -> wgpu::Buffer {
    buffer(device, "uniform", bytemuck::bytes_of(value), wgpu::BufferUsages::UNIFORM)
}
