//! The backdrop pass: draws the environment and the shadow on the ground, behind the meshes.

use bytemuck::{Pod, Zeroable};
use clipspace_shaders::{BackdropVariant, FullscreenVariant};
use convention::{LensKind, Projection};
use glam::{DMat3, DVec3, Vec3, Vec4, Vec4Swizzles};

use super::{
    context::{Frame, PassContext},
    fullscreen::{Blend, FullscreenDraw},
    lighting::LightingBindings,
};
use crate::{
    layouts::{Group, padded_columns},
    target::Target,
};

/// The distance at which the shadow on the ground has faded out, in radii of the scene.
const GROUND_RADIUS: f64 = 5.0;

/// `Backdrop` in backdrop.wesl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct BackdropUniform {
    ray_from_ndc: [Vec4; 3],
    ground_center: Vec3,
    ground_radius: f32,
    up: Vec3,
    depth: f32,
    is_perspective: f32,
    image_level: f32,
    padding: [f32; 2],
}

/// Draws under what `target` holds. If that has a depth attachment, it draws over the pixels that are still at
/// the far plane instead.
pub(super) fn record(
    context: &mut PassContext,
    encoder: &mut wgpu::CommandEncoder,
    frame: &Frame<'_>,
    variant: BackdropVariant,
    bindings: &LightingBindings<'_>,
    target: &Target,
) {
    let (lighting, camera) = (bindings.lighting, frame.view.camera);
    let (eye_from_world, image) = (camera.view_matrix_f64(), &lighting.environment.image);
    let is_perspective = frame.projection.kind() == LensKind::Perspective;
    let pixel_angle = 2.0 / (frame.projection.matrix().y_axis.y.abs() * frame.size.height() as f32);
    let texel_angle = std::f32::consts::PI / image.texture().height() as f32;
    let uniform = BackdropUniform {
        ray_from_ndc: padded_columns(ray_from_ndc(&frame.projection)),
        ground_center: eye_from_world.transform_point3(lighting.ground_center).as_vec3(),
        ground_radius: (GROUND_RADIUS * lighting.radius()) as f32,
        up: eye_from_world.transform_vector3(frame.view.settings.lighting.up.normalize()).as_vec3(),
        depth: camera.convention().depth_clear(),
        is_perspective: is_perspective.into(),
        image_level: if is_perspective { (pixel_angle / texel_angle).log2().max(0.0) } else { 0.0 },
        padding: [0.0; 2],
    };
    let own = context.layouts.bind_texture(Group::Image, uniform, image, &context.panorama);
    let (empty, lights) = (context.layouts.bind(Group::Empty, []), bindings.bind_group(context));
    let draw = FullscreenDraw {
        label: "backdrop",
        shader: FullscreenVariant::Backdrop(variant),
        bind_groups: &[&own, &empty, &empty, &lights],
        target,
        blend: if target.depth.is_some() { Blend::PremultipliedOver } else { Blend::Under },
        only_at_far_plane: Some(camera.convention()),
    };
    draw.record(context, encoder);
}

/// From (NDC x, NDC y, 1) to the direction of a perspective ray, or to (x, y, 1) of an orthographic one. It uses
/// no depth, so it works for any near and far plane.
fn ray_from_ndc(projection: &Projection) -> DMat3 {
    let matrix = projection.matrix_f64();
    let third = match projection.kind() {
        LensKind::Perspective => matrix.z_axis,
        LensKind::Orthographic => matrix.w_axis,
    };
    let [x, y, z]: [DVec3; 3] = [matrix.x_axis, matrix.y_axis, third].map(Vec4Swizzles::xyw);
    DMat3::from_cols(x, y, z).inverse()
}
