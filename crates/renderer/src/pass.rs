//! One pass over a scene: its state, its uniforms and its attachments.

use std::{collections::HashMap, ops::Range};

use bytemuck::{Pod, Zeroable};
use clipspace_gpu::{bind_group, texture_descriptor};
use clipspace_model::Aabb;
use clipspace_shaders::Depth;
use convention::{Camera, Convention, LensKind, Size};
use glam::{Mat4, Vec2, Vec3, Vec4};
use wgpu::{TextureUsages, util::DeviceExt};

use crate::{
    Framing, Mode, Scene, Settings,
    attachments::Attachments,
    framing::distance_span,
    instances::Slots,
    order::{Draw, draws, in_passes},
    pipelines::{Color, Key, Output, PassState, Pipelines, uniform_buffer},
    quirks::Quirks,
    samplers::Samplers,
    texture::{Coding, Opacity},
};

/// What is drawn, and how.
#[derive(Clone, Copy)]
pub(crate) struct Shot<'a> {
    pub scene: &'a Scene,
    pub camera: Camera,
    pub size: Size,
    pub settings: &'a Settings,
}

/// `View` in geometry.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Uniform {
    clip_from_eye: Mat4,
    wire_color: Vec4,
    viewport: Vec2,
    ramp_range: Vec2,
    line_width: f32,
    point_size: f32,
    perspective: f32,
    padding: f32,
}

/// The size, samples and colour format of some attachments.
type Layout = (Size, u32, Option<wgpu::TextureFormat>);

#[derive(Debug)]
pub(crate) struct ScenePass {
    pub pipelines: Pipelines,
    samplers: Samplers,
    quirks: Quirks,
    ramp: wgpu::TextureView,
    /// The latest attachments for each kind of output, which the next frame probably fits.
    attachments: HashMap<[bool; 3], (Layout, Attachments)>,
}

impl ScenePass {
    pub fn new(device: &wgpu::Device, quirks: Quirks) -> Self {
        let colors = (0..256).rev().map(|step| colorous::VIRIDIS.eval_rational(step, 256));
        let texels: Vec<u8> = colors.flat_map(|color| [color.r, color.g, color.b, 255]).collect();
        let format = wgpu::TextureFormat::Rgba8Unorm;
        let descriptor =
            texture_descriptor("ramp", (256, 1), format, TextureUsages::TEXTURE_BINDING);
        let ramp = device.create_texture_with_data(
            &device.queue(),
            &descriptor,
            Default::default(),
            &texels,
        );
        Self {
            pipelines: Pipelines::new(device),
            samplers: Samplers::default(),
            quirks,
            ramp: ramp.create_view(&Default::default()),
            attachments: Default::default(),
        }
    }

    /// What a pass must write for a picture with these settings.
    pub fn output_for(&self, settings: &Settings) -> Output {
        let (mode, format) = (settings.mode, self.quirks.working_format);
        match mode {
            Mode::Depth => Output { distance: true, ..Output::default() },
            _ => {
                let color = Color { mode, format, samples: settings.msaa.samples() };
                Output { color: Some(color), ..Output::default() }
            }
        }
    }

    pub fn record(
        &mut self,
        device: &wgpu::Device,
        encoder: &mut wgpu::CommandEncoder,
        shot: Shot<'_>,
        output: Output,
    ) -> Attachments {
        // The one conversion. Only the depth direction is kept, because only that can be seen.
        let direction = shot.camera.convention().depth_direction();
        let convention = Convention::WGPU.with_depth_direction(direction);
        let shot = Shot { camera: shot.camera.to(convention), ..shot };
        let farthest =
            distance_span(&shot.camera.view, shot.scene.bounds.into_iter().flat_map(Aabb::corners));
        let state = PassState {
            output,
            convention,
            depth_source: match shot.settings.keeps_depth_precision {
                true => self.quirks.depth_source(
                    &shot.camera.projection,
                    farthest.end,
                    output.samples(),
                ),
                false => Depth::Rasterizer,
            },
        };

        let (draws, slots) = draws(device, shot, output);
        let slots = Slots::upload(device, &self.pipelines.layouts.instance, &slots);
        let uniform = uniform_buffer(device, &Uniform::new(shot, output));
        let resources =
            [uniform.as_entire_binding(), wgpu::BindingResource::TextureView(&self.ramp)];
        let view = bind_group(device, &self.pipelines.layouts.view, resources);
        let attachments = self.attachments(device, shot.size, output);

        let backdrop = match shot.settings.background.map(|level| f64::from(level) / 255.0) {
            [r, g, b, a] if output.is_finished() && a > 0.0 => wgpu::Color { r, g, b, a },
            _ => wgpu::Color::TRANSPARENT,
        };

        let passes = in_passes(draws, self.quirks.corners_a_pass);
        for (index, draws) in passes.iter().enumerate() {
            let mut pass = attachments.begin(encoder, convention, backdrop, index, passes.len());
            pass.set_bind_group(0, &view, &[]);
            for alike in draws.chunk_by(|a, b| std::ptr::eq(a.part, b.part) && a.faces == b.faces) {
                pass.set_pipeline(&self.pipelines.get(device, key(state, &alike[0])));
                let (material, layouts) = (&alike[0].part.material, &self.pipelines.layouts);
                let filter = shot.settings.filter;
                pass.set_bind_group(
                    1,
                    material.bind_group(device, layouts, &mut self.samplers, filter),
                    &[],
                );
                for draw in alike {
                    slots.bind(&mut pass, draw.slot);
                    draw.record(&mut pass);
                }
            }
        }
        attachments
    }

    fn attachments(&mut self, device: &wgpu::Device, size: Size, output: Output) -> Attachments {
        let layout = (size, output.samples(), output.formats()[0]);
        // The old ones go first, so that the two sets never need memory together.
        self.attachments.retain(|targets, (old, _)| *targets != output.targets() || *old == layout);
        let new = || (layout, Attachments::new(device, size, output));
        self.attachments.entry(output.targets()).or_insert_with(new).1.clone()
    }
}

impl Uniform {
    fn new(Shot { scene, camera, size, settings }: Shot<'_>, output: Output) -> Self {
        let ramp = match (&settings.distance_range, output.mode()) {
            (Some(range), _) => range.clone(),
            (None, Some(Mode::LinearDepth)) => visible_distances(scene, &camera),
            (None, _) => 0.0..1.0,
        };
        let background = Coding::Srgb.decode(settings.background);
        let is_dark =
            background.w > 0.5 && background.truncate().dot(Vec3::new(0.21, 0.72, 0.07)) < 0.18;
        Self {
            clip_from_eye: camera.projection.matrix(),
            wire_color: Vec4::splat(if is_dark { 0.7 } else { 0.02 }),
            viewport: Vec2::new(size.width() as f32, size.height() as f32),
            ramp_range: Vec2::new(ramp.start as f32, ramp.end as f32),
            line_width: settings.line_width,
            point_size: settings.point_size,
            perspective: (camera.projection.kind() == LensKind::Perspective).into(),
            padding: 0.0,
        }
    }
}

/// The distances of a scene between the camera's planes, widened if they are all alike.
fn visible_distances(scene: &Scene, camera: &Camera) -> Range<f64> {
    let Range { mut start, mut end } =
        distance_span(&camera.view, Framing::outermost(scene.assembly(), &camera.view));
    if let Some(lens) = camera.projection.lens() {
        (start, end) = (start.max(lens.near()), end.min(lens.far()));
    }
    let lacking = (1e-3 * end.abs().max(1e-30) - (end - start)).max(0.0);
    start - lacking / 2.0..end + lacking / 2.0
}

fn key(pass: PassState, Draw { part, faces, .. }: &Draw<'_>) -> Key {
    let opacity = part.material.opacity;
    Key {
        pass,
        primitive: part.primitive,
        faces: *faces,
        traits: part.material.traits,
        has_holes: opacity != Opacity::Opaque && pass.output.mode() != Some(Mode::Wireframe),
        blended: opacity == Opacity::Blended && pass.output.blends(),
    }
}
