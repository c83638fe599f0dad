//! The prefilter passes: turn an environment's image into a cube map whose mip levels are convolved with wider and
//! wider lobes of GGX. They run once for each environment, and are render passes because WebGL 2 has no others.

use std::f32::consts::{GOLDEN_RATIO, PI, TAU};

use bytemuck::{Pod, Zeroable};
use clipspace_shaders::FullscreenVariant;
use convention::{Convention, Error, cube::Face};
use glam::{DMat3, DVec3, Vec2, Vec4};
use wgpu::TextureView;

use super::{
    context::PassContext,
    fullscreen::FullscreenDraw,
    layers::{LayeredTexture, Layers},
};
use crate::layouts::{Group, padded_columns, uniform_buffer};

/// The side of the last mip level, which holds the irradiance.
const LAST_SIDE: u32 = 8;
/// The ratio of each level's alpha to that of the level before. `ALPHA_RATIO` in light/environment.wesl.
const ALPHA_RATIO: f32 = 2.25;
/// The length of `taps` in prefilter.wesl.
const MAX_TAPS: u32 = 1024;

/// `Prefilter` in prefilter.wesl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct PrefilterUniform {
    direction_from_ndc: [Vec4; 3],
    texel_size: f32,
    image_level: f32,
    tap_count: u32,
    padding: u32,
}

/// Returns the cube map of an equirectangular image. It submits its own commands, because the result is kept even
/// if the frame that first needs it is not.
pub(super) fn prefilter(
    context: &mut PassContext,
    image: &TextureView,
    light_width: f32,
) -> Result<TextureView, Error> {
    let image_size = (image.texture().width(), image.texture().height());
    let side = match image_size {
        (1, 1) => 2 * LAST_SIDE,
        (width, _) => (width / 8).next_power_of_two().clamp(256, 1024),
    };
    let side = side.min(1 << context.device.limits().max_texture_dimension_2d.ilog2());
    let cube = |label, last_side: u32| {
        let levels = (side / last_side).ilog2() + 1;
        Layers::cube(side, context.quirks.linear_color_format, levels)
            .create(&context.device, label)
    };
    // The sparse taps in the tail of a lobe need levels down to a quarter of a face.
    let (source, filtered) =
        (cube("environment cube", 2), cube("prefiltered environment", LAST_SIDE));
    let mut faces = Faces {
        encoder: context.device.create_command_encoder(&Default::default()),
        directions: Face::ALL.into_iter().map(direction_from_ndc).collect::<Result<_, _>>()?,
        context,
    };

    // One bilinear tap in the middle of four texels is their mean, and in the middle of one is a copy.
    let single_tap = [Vec4::new(0.0, 0.0, 1.0, 0.0)];
    faces.resample(image, &source, image_size.0 as f32 / (4 * side) as f32);
    for level in 1..source.level_count() {
        faces.convolve(&source.view_of_level(level - 1), &single_tap, &source, level);
    }
    faces.convolve(&source.view_of_level(0), &single_tap, &filtered, 0);
    for level in 1..filtered.level_count() {
        let alpha = ALPHA_RATIO.powi(level as i32 + 1 - filtered.level_count() as i32);
        faces.convolve(
            &source.view(),
            &ggx_taps(alpha, side, level, light_width),
            &filtered,
            level,
        );
    }
    faces.context.device.queue().submit([faces.encoder.finish()]);
    Ok(filtered.view())
}

/// From (NDC x, NDC y, 1) to the direction of a face's ray there.
fn direction_from_ndc(face: Face) -> Result<DMat3, Error> {
    let clip_from_world =
        face.camera(DVec3::ZERO, 1.0, 2.0, Convention::WGPU)?.view_projection_f64();
    let [x, y, w] = [0, 1, 3].map(|row| clip_from_world.row(row).truncate());
    Ok(DMat3::from_cols(x, y, w).transpose().inverse())
}

/// The taps that convolve a cube map of this side with GGX, seen along the normal, for one level of the result.
///
/// They lie on a Fibonacci spiral. Each reads the mip level whose texels are twice as wide as the gaps between
/// taps, so that even a sun gives a smooth result (Křivánek and Colbert, "Real-time Shading with Filtered Importance Sampling", 2008).
fn ggx_taps(alpha: f32, side: u32, level: u32, light_width: f32) -> Vec<Vec4> {
    // A level with a quarter of the texels can afford more taps, and its wider lobe needs them.
    let count = match side >> level {
        128.. => 32,
        64 => 64,
        32 => 256,
        _ => MAX_TAPS,
    };
    let (a2, texel_solid_angle) = (alpha * alpha, 4.0 * PI / (6 * side * side) as f32);
    // Wide lights need less of that blur, which also widens the lobe.
    let level_bias = (1.0 - 5.0 * light_width).max(0.0);
    let tap = |index: u32| {
        let point =
            Vec2::new((index as f32 * GOLDEN_RATIO).fract(), (index as f32 + 0.5) / count as f32);
        // Beyond this fraction of the microfacet normals, the reflection is below the horizon.
        let above_horizon = 1.0 / (1.0 + a2);
        let fraction = point.y * above_horizon;
        let cos_squared = (1.0 - fraction) / (1.0 + (a2 - 1.0) * fraction);
        let n_dot_l = 2.0 * cos_squared - 1.0;
        let density = a2 / (4.0 * PI * (cos_squared * (a2 - 1.0) + 1.0).powi(2) * above_horizon);
        let source_level =
            0.5 * (1.0 / (count as f32 * density * texel_solid_angle)).log2() + level_bias;
        // The weight is Smith's shadowing. The last level has the cosine, which makes it the irradiance.
        let smith = n_dot_l / (n_dot_l + (a2 + (1.0 - a2) * n_dot_l * n_dot_l).sqrt());
        let sideways = Vec2::from_angle(TAU * point.x) * (1.0 - n_dot_l * n_dot_l).sqrt();
        let weight = if alpha < 1.0 { smith } else { n_dot_l };
        Vec4::from((sideways, weight, source_level.max(0.0)))
    };
    let taps = Vec::from_iter((0..count).map(tap));
    let total: f32 = taps.iter().map(|tap| tap.z).sum();
    taps.into_iter().map(|tap| tap.with_z(tap.z / total)).collect()
}

/// Records passes that draw the six faces of one mip level.
struct Faces<'a> {
    context: &'a mut PassContext,
    encoder: wgpu::CommandEncoder,
    /// [`direction_from_ndc`] of each face.
    directions: Vec<DMat3>,
}

impl Faces<'_> {
    /// `texel_ratio` is how many of the image's texels there are for each of the cube's, around the equator.
    fn resample(&mut self, image: &TextureView, cube: &LayeredTexture, texel_ratio: f32) {
        // With three taps across each texel of the image, even a sun of one texel keeps its energy.
        let (image_level, tap_count) =
            (texel_ratio.log2().max(0.0), (3.0 * texel_ratio).ceil().min(3.0) as u32);
        for (face, &direction) in (0..).zip(&self.directions) {
            let (target, context) = (cube.target(face, 0), &mut *self.context);
            let uniform = PrefilterUniform {
                direction_from_ndc: padded_columns(direction),
                texel_size: 2.0 / target.viewport.width as f32,
                image_level,
                tap_count,
                ..Zeroable::zeroed()
            };
            let group =
                context.layouts.bind_texture(Group::Image, uniform, image, &context.panorama);
            FullscreenDraw::new("cube face", FullscreenVariant::CubeFromImage, &[&group], &target)
                .record(context, &mut self.encoder);
        }
    }

    fn convolve(&mut self, source: &TextureView, taps: &[Vec4], cube: &LayeredTexture, level: u32) {
        let mut padded = taps.to_vec();
        padded.resize(MAX_TAPS as usize, Vec4::ZERO);
        let buffer = uniform_buffer(&self.context.device, &padded);
        let tap_group = self.context.layouts.bind(Group::Uniform, [buffer.as_entire_binding()]);
        for (face, &direction) in (0..).zip(&self.directions) {
            let context = &mut *self.context;
            let uniform = PrefilterUniform {
                direction_from_ndc: padded_columns(direction),
                tap_count: taps.len() as u32,
                ..Zeroable::zeroed()
            };
            let group = context.layouts.bind_texture(Group::Cube, uniform, source, &context.linear);
            let groups = [&group, &tap_group];
            cube.draw_level(
                context,
                &mut self.encoder,
                (face, level),
                |context, encoder, target| {
                    FullscreenDraw::new(
                        "prefilter",
                        FullscreenVariant::ConvolveCube,
                        &groups,
                        target,
                    )
                    .record(context, encoder);
                },
            );
        }
    }
}
