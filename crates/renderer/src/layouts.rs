//! The bind group layouts of the shaders. In each, the bindings count up from 0.
//!
//! A physically based draw binds [`Group::View`], [`Group::Material`], [`Group::Pbr`] and [`Group::Lighting`].
//! Those have 16 textures together, which is all that WebGL 2 and WebGPU guarantee.

use bytemuck::Pod;
use glam::{DMat3, Vec4};
use wgpu::{
    BindGroupLayout, BindingResource, BindingType, SamplerBindingType, TextureSampleType,
    TextureViewDimension::{self, Cube, D2, D2Array},
};

const UNIFORM: BindingType = BindingType::Buffer {
    ty: wgpu::BufferBindingType::Uniform,
    has_dynamic_offset: false,
    min_binding_size: None,
};
const FILTERABLE: TextureSampleType = TextureSampleType::Float { filterable: true };
const MAP: BindingType = texture(FILTERABLE, D2);
const ARRAY: BindingType = texture(FILTERABLE, D2Array);
const CUBE: BindingType = texture(FILTERABLE, Cube);
const DEPTHS: BindingType = texture(TextureSampleType::Depth, D2Array);
const UNFILTERABLE: BindingType = texture(TextureSampleType::Float { filterable: false }, D2);
const SAMPLER: BindingType = BindingType::Sampler(SamplerBindingType::Filtering);
const COMPARISON: BindingType = BindingType::Sampler(SamplerBindingType::Comparison);
const NEAREST: BindingType = BindingType::Sampler(SamplerBindingType::NonFiltering);

const fn texture(
    sample_type: TextureSampleType,
    view_dimension: TextureViewDimension,
) -> BindingType {
    BindingType::Texture { sample_type, view_dimension, multisampled: false }
}

/// A kind of bind group.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Group {
    /// scene/view.wesl.
    View,
    /// scene/material.wesl.
    Material,
    /// pbr/parameters.wesl.
    Pbr,
    /// The modules in light, and pbr/transmission.wesl.
    Lighting,
    /// output.wesl.
    Output,
    /// A uniform, and a 2D texture with its sampler.
    Image,
    /// The same with an array of 2D textures.
    ImageArray,
    /// The same with a cube map.
    Cube,
    /// A uniform alone.
    Uniform,
    /// Fills a gap before a later group.
    Empty,
}

impl Group {
    const ALL: [Self; 10] = {
        use Group::{
            Cube, Empty, Image, ImageArray, Lighting, Material, Output, Pbr, Uniform, View,
        };
        [View, Material, Pbr, Lighting, Output, Image, ImageArray, Cube, Uniform, Empty]
    };

    const fn bindings(self) -> &'static [BindingType] {
        match self {
            Self::View => &[UNIFORM, MAP],
            Self::Material => &[UNIFORM, MAP, SAMPLER, MAP, SAMPLER, MAP, SAMPLER, MAP, SAMPLER],
            Self::Pbr => &[
                UNIFORM, MAP, SAMPLER, MAP, SAMPLER, MAP, SAMPLER, MAP, SAMPLER, MAP, SAMPLER, MAP,
                SAMPLER,
            ],
            Self::Lighting => &[
                UNIFORM, SAMPLER, COMPARISON, CUBE, UNIFORM, DEPTHS, ARRAY, UNIFORM, DEPTHS, ARRAY,
            ],
            Self::Output => &[UNIFORM, UNFILTERABLE, NEAREST],
            Self::Image => &[UNIFORM, MAP, SAMPLER],
            Self::ImageArray => &[UNIFORM, ARRAY, SAMPLER],
            Self::Cube => &[UNIFORM, CUBE, SAMPLER],
            Self::Uniform => &[UNIFORM],
            Self::Empty => &[],
        }
    }
}

#[derive(Debug)]
pub(crate) struct Layouts {
    device: wgpu::Device,
    layouts: [BindGroupLayout; Group::ALL.len()],
}

impl Layouts {
    pub fn new(device: &wgpu::Device) -> Self {
        let layout = |group: Group| {
            let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
            let entry = |(binding, &ty)| wgpu::BindGroupLayoutEntry {
                binding,
                visibility,
                ty,
                count: None,
            };
            let entries: Vec<_> = (0..).zip(group.bindings()).map(entry).collect();
            let label = format!("{group:?}");
            let descriptor =
                wgpu::BindGroupLayoutDescriptor { label: Some(&label), entries: &entries };
            device.create_bind_group_layout(&descriptor)
        };
        Self { device: device.clone(), layouts: Group::ALL.map(layout) }
    }

    /// A bind group with these resources, in the order of their bindings.
    pub fn bind<'a>(
        &self,
        group: Group,
        resources: impl IntoIterator<Item = BindingResource<'a>>,
    ) -> wgpu::BindGroup {
        clipspace_gpu::bind_group(&self.device, &self.layouts[group as usize], resources)
    }

    /// A bind group of a uniform, a texture and its sampler.
    pub fn bind_texture(
        &self,
        group: Group,
        uniform: impl Pod,
        texture: &wgpu::TextureView,
        sampler: &wgpu::Sampler,
    ) -> wgpu::BindGroup {
        let uniform = uniform_buffer(&self.device, &[uniform]);
        let texture = BindingResource::TextureView(texture);
        self.bind(group, [uniform.as_entire_binding(), texture, BindingResource::Sampler(sampler)])
    }

    /// Calls `create` with the layout of a pipeline that has these groups.
    pub fn pipeline(
        &self,
        groups: &[Group],
        create: impl FnOnce(&wgpu::PipelineLayout) -> wgpu::RenderPipeline,
    ) -> wgpu::RenderPipeline {
        let layouts =
            Vec::from_iter(groups.iter().map(|&group| Some(&self.layouts[group as usize])));
        let descriptor =
            wgpu::PipelineLayoutDescriptor { bind_group_layouts: &layouts, ..Default::default() };
        let layout = self.device.create_pipeline_layout(&descriptor);
        let bindings = Vec::from_iter(groups.iter().map(|group| group.bindings()));
        clipspace_gpu::with_bindings(&self.device, &bindings, || create(&layout))
    }
}

/// A new buffer for every use, so that two frames in one encoder cannot overwrite each other's values.
pub(crate) fn uniform_buffer(device: &wgpu::Device, values: &[impl Pod]) -> wgpu::Buffer {
    clipspace_gpu::buffer(
        device,
        "uniform",
        bytemuck::cast_slice(values),
        wgpu::BufferUsages::UNIFORM,
    )
}

/// A `mat3x3f` as a uniform holds it.
pub(crate) fn padded_columns(matrix: DMat3) -> [Vec4; 3] {
    [0, 1, 2].map(|column| matrix.col(column).as_vec3().extend(0.0))
}
