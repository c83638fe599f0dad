//! The uniform that holds a view's camera and settings.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use convention::{Camera, LensKind, Projection, Rect};
use glam::{DMat4, Mat4, Vec2, Vec3, Vec4};

use crate::{
    encoding::Encoding,
    framing::{Framing, distance_span},
    plan::Plan,
    scene::Scene,
    settings::{Mode, Settings},
};

/// `View` in scene/view.wesl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct ViewUniform {
    clip_from_eye: Mat4,
    wireframe_color: Vec4,
    wireframe_fill: Vec4,
    unit_w: Vec4,
    viewport_origin: Vec2,
    viewport_size: Vec2,
    color_map_range: Vec2,
    opacity_thresholds: Vec2,
    line_width: f32,
    point_size: f32,
    is_perspective: f32,
    clip_z_bias: f32,
    depth_sign: f32,
    exposure: f32,
    padding: [f32; 2],
}

impl ViewUniform {
    /// The values that every tile shares. The camera is in wgpu's convention.
    pub fn new(scene: &Scene, camera: &Camera, settings: &Settings, plan: Plan) -> Self {
        let color_map_range = match (&settings.distance_range, settings.mode) {
            (Some(range), _) => range.clone(),
            (None, Mode::LinearDepth) => visible_distances(scene, camera),
            (None, _) => 0.0..1.0,
        };
        let background = Encoding::Srgb.decode(settings.background);
        let luminance = background.truncate().dot(Vec3::new(0.21, 0.72, 0.07));
        let is_dark = background.w > 0.5 && luminance < 0.18;
        let depth_sign = 2.0 * camera.convention().depth_clear() - 1.0;
        Self {
            wireframe_color: Vec4::splat(if is_dark { 0.7 } else { 0.02 }),
            // Without an output pass, nothing would put the background behind the lines.
            wireframe_fill: if plan.output.is_none() { background.with_w(1.0) } else { Vec4::ZERO },
            unit_w: Vec4::W,
            color_map_range: Vec2::new(color_map_range.start as f32, color_map_range.end as f32),
            line_width: settings.line_width,
            point_size: settings.point_size,
            is_perspective: (camera.projection.kind() == LensKind::Perspective).into(),
            clip_z_bias: clip_z_bias(&camera.projection, depth_sign),
            depth_sign,
            exposure: settings.exposure_factor(),
            ..Self::zeroed()
        }
    }

    /// Completes it with the values of one pass over a tile or a shadow map.
    pub fn in_pass(self, clip_from_eye: DMat4, viewport: Rect, opacity_thresholds: Vec2) -> Self {
        Self {
            clip_from_eye: clip_from_eye.as_mat4(),
            opacity_thresholds,
            viewport_origin: Vec2::new(viewport.x as f32, viewport.y as f32),
            viewport_size: Vec2::new(viewport.width as f32, viewport.height as f32),
            ..self
        }
    }
}

/// What is added to clip z to move a back face behind a front face that coincides with it.
fn clip_z_bias(projection: &Projection, depth_sign: f32) -> f32 {
    /// A fraction of the distance, or of an orthographic depth range. It exceeds what `f32` rounds a vertex by.
    const BIAS: f64 = 1e-5;

    match projection.kind() {
        LensKind::Perspective => (-BIAS * projection.matrix_f64().w_axis.z) as f32,
        LensKind::Orthographic => (BIAS / 4.0) as f32 * depth_sign,
    }
}

/// The distances of a scene's vertices between the camera's planes, widened if they are nearly equal.
fn visible_distances(scene: &Scene, camera: &Camera) -> Range<f64> {
    let extremes = Framing::outermost(scene.visible_assembly(), &camera.view);
    let Range { mut start, mut end } = distance_span(&camera.view, extremes);
    if let Some(lens) = camera.projection.lens() {
        (start, end) = (start.max(lens.near()), end.min(lens.far()));
    }
    let shortfall = (1e-3 * end.abs().max(1e-30) - (end - start)).max(0.0);
    start - shortfall / 2.0..end + shortfall / 2.0
}
