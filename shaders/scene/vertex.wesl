// The vertex buffers, and the transform from model space to clip space.

import package::math::normalize_any;
import package::scene::varyings::SurfacePoint;
import package::scene::view::view;
import package::srgb::srgb_decode;

struct Vertex {
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv: vec2f,
    // sRGB-encoded, with straight alpha.
    @location(3) color: vec4f,
}

// `ExtraAttributes` in the renderer: a second vertex buffer, which only some triangle meshes have.
struct ExtraAttributes {
    @location(11) tangent: vec4f,
    @location(12) second_uv: vec2f,
}

// `InstanceData` in the renderer.
struct Instance {
    // The first three rows of the model-view matrix.
    @location(4) row_x: vec4f,
    @location(5) row_y: vec4f,
    @location(6) row_z: vec4f,
    // The columns of the normal matrix.
    @location(7) normal_x: vec3f,
    @location(8) normal_y: vec3f,
    @location(9) normal_z: vec3f,
    @if(NORMAL_AND_ID) @location(10) object_id: u32,
}

fn transform_vertex(vertex: Vertex, instance: Instance) -> SurfacePoint {
    let x = instance.row_x;
    let y = instance.row_y;
    let z = instance.row_z;
    let eye_from_model = mat4x3f(x.x, y.x, z.x, x.y, y.y, z.y, x.z, y.z, z.z, x.w, y.w, z.w);
    var out: SurfacePoint;
    out.eye_position = eye_from_model * vec4f(vertex.position, 1.0);
    out.position = view.clip_from_eye * vec4f(out.eye_position, 1.0);
    @if(DEPTH_BIAS) out.position.z += view.clip_z_bias;
    out.uv = vertex.uv;
    @if(TRANSMISSION) out.model_scale = (length(eye_from_model[0]) + length(eye_from_model[1]) + length(eye_from_model[2])) / 3.0;
    out.normal = mat3x3f(instance.normal_x, instance.normal_y, instance.normal_z) * vertex.normal;
    out.color = vec4f(srgb_decode(vertex.color.rgb), vertex.color.a);
    @if(NORMAL_AND_ID) out.object_id = instance.object_id;
    // WebGL 2 has no built-in for a primitive's index or its barycentric coordinates. So in this pass a vertex
    // has no normal, but the two 16-bit halves of its primitive's number, and its own index in that primitive.
    @if(PRIMITIVES) {
        let halves = vec2u(vertex.normal.xy + 0.5);
        out.object_id = halves.x | (halves.y << 16u);
        out.normal = saturate(1.0 - abs(vertex.normal.z - vec3f(0.0, 1.0, 2.0)));
    }
    return out;
}

// A mirroring transform also reverses the handedness in w.
fn transform_tangent(tangent: vec4f, instance: Instance) -> vec4f {
    let rows = mat3x3f(instance.row_x.xyz, instance.row_y.xyz, instance.row_z.xyz);
    let is_mirrored = dot(cross(normalize_any(rows[0]), normalize_any(rows[1])), rows[2]) < 0.0;
    return vec4f(normalize_any(tangent.xyz * rows), select(tangent.w, -tangent.w, is_mirrored));
}
