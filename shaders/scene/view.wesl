// The camera and the settings of a pass. Eye space is right-handed and clip space is WebGPU's,
// whatever convention the camera was given in and whatever backend runs the shader.

import package::math::normalize_any;

struct View {
    clip_from_eye: mat4x4f,
    wireframe_color: vec4f,
    // The opaque colour between the lines of a wireframe, or zero to leave that transparent.
    wireframe_fill: vec4f,
    // Always (0, 0, 0, 1). `to_varyings` needs a 1 that no compiler can recognise as a constant.
    unit_w: vec4f,
    // In pixels of the attachment.
    viewport_origin: vec2f,
    viewport_size: vec2f,
    // The distances at the two ends of the colour map.
    color_map_range: vec2f,
    // A shadow map holds the front faces that are at least as opaque as x, and the back faces by y.
    opacity_thresholds: vec2f,
    // In pixels.
    line_width: f32,
    point_size: f32,
    // 1 for a perspective projection, and 0 for an orthographic one.
    is_perspective: f32,
    // What a draw with DEPTH_BIAS adds to clip z.
    clip_z_bias: f32,
    // 1 if depth grows with distance, and -1 under reversed Z.
    depth_sign: f32,
    // The factor for radiance.
    exposure: f32,
}

@group(0) @binding(0) var<uniform> view: View;
// The table that the mode needs: the colour map of LINEAR_DEPTH, or the BRDF's integrals for PBR.
@group(0) @binding(1) var lookup_table: texture_2d<f32>;

// The unit vector from a point in eye space toward the viewer.
fn view_direction(eye_position: vec3f) -> vec3f {
    return select(vec3f(0.0, 0.0, 1.0), normalize_any(-eye_position), view.is_perspective > 0.0);
}
