// What passes from the vertex stage to the fragment stage. Each varying costs a software rasteriser
// time, so a variant has only those that it reads.
//
// Under MSAA a pixel's centre can lie outside its triangle, where varyings are extrapolated: on a thin
// triangle, as far as behind the eye. Centroid sampling prevents that but spoils derivatives, so values
// that are differentiated are passed both ways. Textures are sampled at the centre, which is within the
// filter's footprint.

import package::scene::view::view;

// A transformed vertex, or the interpolated values at a fragment. It is the same in every variant.
struct SurfacePoint {
    // In clip space in the vertex stage, and in framebuffer coordinates in the fragment stage.
    position: vec4f,
    eye_position: vec3f,
    uv: vec2f,
    // In eye space, and not normalised.
    normal: vec3f,
    // Linear, with straight alpha.
    color: vec4f,
    // The same values at the centroid of the covered samples, which is always inside the triangle.
    centroid_position: vec3f,
    centroid_uv: vec2f,
    centroid_normal: vec3f,
    // Two barycentric coordinates times clip w, and clip w. Their ratio is linear on the screen, which
    // stands in for the `@interpolate(linear)` that GLSL ES lacks.
    barycentrics: vec3f,
    object_id: u32,
    second_uv: vec2f,
    // In eye space, with the sign of the bitangent in w.
    tangent: vec4f,
    // The mean factor by which the instance scales its model.
    model_scale: f32,
    // Whether the winding says that this is a front face. Only the fragment stage knows.
    is_front: bool,
}

struct Varyings {
    @builtin(position) position: vec4f,
    @location(0) eye_position: vec3f,
    @location(1) uv: vec2f,
    @location(2) normal: vec3f,
    @if(VERTEX_COLORS) @location(3) @interpolate(perspective, centroid) color: vec4f,
    @if(MULTISAMPLED) @location(4) @interpolate(perspective, centroid) centroid_position: vec4f,
    @if(MULTISAMPLED) @location(5) @interpolate(perspective, centroid) centroid_uv: vec2f,
    @if(MULTISAMPLED) @location(6) @interpolate(perspective, centroid) centroid_normal: vec3f,
    @if(WIREFRAME) @location(7) barycentrics: vec3f,
    @if(DEPTH_PER_PIXEL) @location(8) clip_zw: vec2f,
    @if(DEPTH_PER_SAMPLE) @location(8) @interpolate(perspective, sample) clip_zw: vec2f,
    @if(NORMAL_AND_ID) @location(9) @interpolate(flat, either) object_id: u32,
    @if(SECOND_UVS) @location(10) second_uv: vec2f,
    @if(TANGENTS) @location(11) tangent: vec4f,
    @if(TRANSMISSION) @location(12) @interpolate(flat, either) model_scale: f32,
}

fn to_varyings(in: SurfacePoint) -> Varyings {
    var out: Varyings;
    out.position = in.position;
    out.eye_position = in.eye_position;
    out.uv = in.uv;
    out.normal = in.normal;
    @if(VERTEX_COLORS) out.color = in.color;
    @if(MULTISAMPLED) {
        // w is 1, computed so that no linker can replace the varying with a constant.
        out.centroid_position = vec4f(in.eye_position, dot(view.unit_w, vec4f(in.eye_position, 1.0)));
        out.centroid_uv = in.uv;
        out.centroid_normal = in.normal;
    }
    @if(WIREFRAME) out.barycentrics = in.barycentrics;
    @if(DEPTH_PER_PIXEL || DEPTH_PER_SAMPLE) out.clip_zw = in.position.zw;
    @if(NORMAL_AND_ID) out.object_id = in.object_id;
    @if(SECOND_UVS) out.second_uv = in.second_uv;
    @if(TANGENTS) out.tangent = in.tangent;
    @if(TRANSMISSION) out.model_scale = in.model_scale;
    return out;
}

fn from_varyings(in: Varyings, is_front: bool) -> SurfacePoint {
    var out: SurfacePoint;
    out.is_front = is_front;
    out.position = in.position;
    out.eye_position = in.eye_position;
    out.uv = in.uv;
    out.normal = in.normal;
    out.color = vec4f(1.0);
    @if(VERTEX_COLORS) out.color = in.color;
    @if(!MULTISAMPLED) {
        out.centroid_position = in.eye_position;
        out.centroid_uv = in.uv;
        out.centroid_normal = in.normal;
    }
    @if(MULTISAMPLED) {
        // lavapipe divides a centroid varying by w at the pixel's centre. `centroid_position.w` is 1 at
        // every vertex, so what arrives is the factor by which all centroid varyings are wrong.
        let correction = 1.0 / in.centroid_position.w;
        @if(VERTEX_COLORS) out.color *= correction;
        out.centroid_position = in.centroid_position.xyz * correction;
        out.centroid_uv = in.centroid_uv * correction;
        out.centroid_normal = in.centroid_normal * correction;
    }
    @if(WIREFRAME) out.barycentrics = in.barycentrics;
    @if(NORMAL_AND_ID) out.object_id = in.object_id;
    @if(SECOND_UVS) out.second_uv = in.second_uv;
    @if(TANGENTS) out.tangent = in.tangent;
    @if(TRANSMISSION) out.model_scale = in.model_scale;
    @if(DEPTH_PER_SAMPLE && TRIANGLES) out = move_to_pixel_center(out);
    return out;
}

// Under per-sample shading a driver may interpolate every varying at the sample. That would supersample
// textures and alpha tests, which other drivers do not, so this extrapolates back to the pixel's centre.
fn move_to_pixel_center(in: SurfacePoint) -> SurfacePoint {
    // `position` does not tell where the varyings were interpolated: some drivers move it to the sample,
    // and others move the varyings.
    let clip = view.clip_from_eye * vec4f(in.eye_position, 1.0);
    let interpolated_at = (clip.xy / clip.w * vec2f(0.5, -0.5) + 0.5) * view.viewport_size;
    let center = floor(in.position.xy) - view.viewport_origin + 0.5;
    let offset = clamp(center - interpolated_at, vec2f(-0.5), vec2f(0.5));
    var out = in;
    out.uv += dpdx(in.uv) * offset.x + dpdy(in.uv) * offset.y;
    out.normal += dpdx(in.normal) * offset.x + dpdy(in.normal) * offset.y;
    @if(SECOND_UVS) out.second_uv += dpdx(in.second_uv) * offset.x + dpdy(in.second_uv) * offset.y;
    @if(TANGENTS) out.tangent += dpdx(in.tangent) * offset.x + dpdy(in.tangent) * offset.y;
    out.barycentrics += dpdx(in.barycentrics) * offset.x + dpdy(in.barycentrics) * offset.y;
    return out;
}
