//! The uniforms of the lighting. They are in eye space, and are computed in `f64`, where the large coordinates of
//! a georeferenced scene cancel.

use std::f32::consts::{GOLDEN_RATIO, TAU};

use bytemuck::{Pod, Zeroable};
use clipspace_model::{Light, LightKind};
use convention::{Projection, shadow::ShadowMap};
use glam::{DMat3, DMat4, DVec3, Mat4, Vec2, Vec3, Vec4};

use super::{directions::Direction, prepared::PreparedLighting, sequence::Sample};
use crate::{encoding::premultiplied_linear, layouts::padded_columns, view::PreparedView};

/// `Light` in light/uniforms.wesl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct LightUniform {
    position: Vec4,
    intensity: Vec3,
    inverse_range: f32,
    cone: Vec4,
    texel_size: Vec2,
    first_shadow_map: u32,
    shadow_map_count: u32,
}

impl LightUniform {
    fn new(light: &Light, eye_from_world: DMat4, exposure: f32) -> Self {
        let point = |position| eye_from_world.transform_point3(position).as_vec3().extend(1.0);
        let vector =
            |direction: DVec3| eye_from_world.transform_vector3(direction.normalize()).as_vec3();
        let (position, cone) = match light.kind {
            LightKind::Directional { direction } => (vector(-direction).extend(0.0), Vec4::W),
            LightKind::Point { position } => (point(position), Vec4::W),
            LightKind::Spot { position, direction, inner_angle, outer_angle } => {
                let scale = 1.0 / (inner_angle.cos() - outer_angle.cos()).max(1e-3);
                (
                    point(position),
                    vector(direction).extend(-outer_angle.cos() as f32) * scale as f32,
                )
            }
            _ => return Self::zeroed(),
        };
        Self {
            position,
            intensity: (light.color * light.intensity * exposure).min(Vec3::splat(1e30)),
            inverse_range: light.range.map_or(0.0, |range| position.w / range.max(1e-9) as f32),
            cone,
            ..Self::zeroed()
        }
    }
}

/// `Lighting` in light/uniforms.wesl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct LightingUniform {
    environment_from_eye: [Vec4; 3],
    world_from_eye: [Vec4; 3],
    transmission_clip_from_eye: Mat4,
    background: Vec4,
    shows_environment: f32,
    environment_scale: f32,
    last_environment_level: f32,
    sample_count: f32,
    tap_direction: Vec2,
    tap_turn: Vec2,
    stratum_offset: f32,
    transmission_blur: f32,
    front_face_layer: u32,
    light_count: u32,
    light_width: f32,
    padding: [f32; 3],
    lights: [LightUniform; Light::MAX_COUNT],
}

impl LightingUniform {
    /// `projection` is that of the whole picture, with the sample's jitter.
    pub fn new(
        view: &PreparedView<'_>,
        lighting: &PreparedLighting,
        projection: &Projection,
        sample: Sample,
    ) -> Self {
        /// How far behind a rough, transmissive surface things are taken to be, as a fraction of the scene's radius.
        const DISTANCE_BEHIND: f64 = 0.25;

        let (settings, world_from_eye) = (view.settings, DMat3::from_mat4(lighting.world_from_eye));
        let mut lights = [LightUniform::zeroed(); Light::MAX_COUNT];
        for (uniform, light) in lights.iter_mut().zip(&lighting.lights) {
            *uniform =
                LightUniform::new(light, view.camera.view_matrix_f64(), settings.exposure_factor());
        }
        let mut first = 0;
        for (uniform, maps) in lights.iter_mut().zip(&lighting.light_maps) {
            let texel_at = |distance| maps.first().map_or(0.0, |map| map.texel_size(distance));
            uniform.texel_size =
                Vec2::new(texel_at(0.0) as f32, (texel_at(1.0) - texel_at(0.0)) as f32);
            (uniform.first_shadow_map, uniform.shadow_map_count) = (first, maps.len() as u32);
            first += maps.len() as u32;
        }
        let height_per_unit = projection.matrix_f64().y_axis.y.abs() / 2.0;
        Self {
            environment_from_eye: padded_columns(
                lighting.world_from_environment.transpose() * world_from_eye,
            ),
            world_from_eye: padded_columns(world_from_eye),
            transmission_clip_from_eye: projection.matrix(),
            background: transmitted_background(view),
            shows_environment: settings.lighting.shows_environment.into(),
            environment_scale: lighting.environment_scale,
            last_environment_level: (lighting.environment.cube.texture().mip_level_count() - 1)
                as f32,
            sample_count: sample.count as f32,
            tap_direction: Vec2::from_angle(TAU * GOLDEN_RATIO * sample.index as f32),
            tap_turn: Vec2::from_angle(TAU * GOLDEN_RATIO * sample.count as f32),
            stratum_offset: (sample.index as f32 + 0.5) / sample.count as f32,
            transmission_blur: (2.0 * DISTANCE_BEHIND * lighting.radius() * height_per_unit) as f32,
            front_face_layer: (!view.transmission_draws[1].is_empty()).into(),
            light_count: lighting.lights.len() as u32,
            light_width: lighting.environment.light_width,
            padding: [0.0; 3],
            lights,
        }
    }
}

/// The radiance that stands for the background colour behind glass. That is tone-mapped and the background is
/// not, so the offset that the tone mapper subtracts is added first.
fn transmitted_background(view: &PreparedView<'_>) -> Vec4 {
    if view.plan.background {
        // Glass is then blended over what the caller's attachment holds.
        return Vec4::ZERO;
    }
    let color = premultiplied_linear(view.settings.background);
    let darkest = color.truncate().min_element().min(0.04);
    let offset = if view.plan.tone_map { 0.4 * darkest.sqrt() - darkest } else { 0.0 };
    color + Vec3::splat(offset * color.w).extend(0.0)
}

/// `Direction` in `light/environment_shadows.wesl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct DirectionUniform {
    texture_from_eye: [Vec4; 3],
    toward: Vec3,
    solid_angle: f32,
    radiance: Vec3,
    texel_size: f32,
    opposite_radiance: Vec4,
}

impl DirectionUniform {
    pub fn new(lighting: &PreparedLighting, (direction, map): &(Direction, ShadowMap)) -> Self {
        let texture_from_eye = map.texture_from_world_f64() * lighting.world_from_eye;
        let eye_from_environment =
            DMat3::from_mat4(lighting.world_from_eye).transpose() * lighting.world_from_environment;
        Self {
            texture_from_eye: [0, 1, 2].map(|row| texture_from_eye.row(row).as_vec4()),
            toward: eye_from_environment.as_mat3() * direction.toward,
            solid_angle: direction.solid_angle,
            radiance: direction.radiance * lighting.environment_scale,
            texel_size: map.texel_size(1.0) as f32,
            opposite_radiance: (direction.opposite_radiance * lighting.environment_scale)
                .extend(0.0),
        }
    }
}

/// `shadow_matrices` in light/punctual.wesl, which has room for a cube of maps for every light.
pub(crate) fn shadow_matrices(lighting: &PreparedLighting) -> Vec<Mat4> {
    let matrix =
        |map: &ShadowMap| (map.texture_from_world_f64() * lighting.world_from_eye).as_mat4();
    let mut matrices = Vec::from_iter(lighting.light_maps.iter().flatten().map(matrix));
    matrices.resize(6 * Light::MAX_COUNT, Mat4::ZERO);
    matrices
}
