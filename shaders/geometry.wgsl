// From a model's vertices to clip space. Eye space is right-handed and clip space is WebGPU's,
// whatever convention the camera was written in and whatever backend runs this.

struct View {
    clip_from_eye: mat4x4f,
    wire_color: vec4f,
    viewport: vec2f,
    // The distances at the two ends of the colour ramp.
    ramp_range: vec2f,
    line_width: f32,
    point_size: f32,
    // 1 for a perspective lens, 0 for an orthographic one.
    perspective: f32,
}

// What differs from one draw of a mesh to the next.
struct Instance {
    eye_from_model: mat4x4f,
    // The inverse transpose of `eye_from_model`, of which the upper 3×3 counts.
    eye_from_model_normal: mat4x4f,
    // For backs that must lose to a front in the same place, and otherwise zero: what is added to
    // clip z, and the sign of what is farther.
    recess: vec2f,
    id: u32,
}

@group(0) @binding(0) var<uniform> view: View;
@group(2) @binding(0) var<uniform> instance: Instance;

struct Vertex {
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv: vec2f,
    @location(3) color: vec4f,
}

// The far end of a line.
struct OtherVertex {
    @location(4) position: vec3f,
    @location(5) normal: vec3f,
    @location(6) uv: vec2f,
    @location(7) color: vec4f,
}

// A vertex on its way to the rasteriser, or what that makes of three.
struct Fragment {
    position: vec4f,
    eye: vec3f,
    uv: vec2f,
    normal: vec3f,
    color: vec4f,
    // The first three again, at a place that is sure to lie within the triangle.
    eye_inside: vec3f,
    uv_inside: vec2f,
    normal_inside: vec3f,
    // Which corner of its triangle this is, as (1, 0), (0, 1) or (0, 0), times clip w; and clip w.
    // Their ratio is linear on the screen: GLSL ES has no `@interpolate(linear)`.
    corner: vec3f,
}

// A driver that shades each sample may take everything at that sample, and so smooth the textures
// and the cut-outs that others leave jagged. This goes back to the pixel's centre.
fn recentered(in: Fragment) -> Fragment {
    // `position` does not tell: some drivers move it to the sample, and others the values.
    let clip = view.clip_from_eye * vec4f(in.eye, 1.0);
    let taken_at = (clip.xy / clip.w * vec2f(0.5, -0.5) + 0.5) * view.viewport;
    let back = clamp(floor(in.position.xy) + 0.5 - taken_at, vec2f(-0.5), vec2f(0.5)) * f32(IS_SURFACE);
    var out = in;
    out.uv += dpdx(in.uv) * back.x + dpdy(in.uv) * back.y;
    out.normal += dpdx(in.normal) * back.x + dpdy(in.normal) * back.y;
    out.corner += dpdx(in.corner) * back.x + dpdy(in.corner) * back.y;
    return out;
}

fn transformed(vertex: Vertex) -> Fragment {
    let eye = instance.eye_from_model * vec4f(vertex.position, 1.0);
    var out: Fragment;
    out.position = view.clip_from_eye * eye;
    out.position.z += instance.recess.x;
    out.eye = eye.xyz;
    out.uv = vertex.uv;
    out.normal = (instance.eye_from_model_normal * vec4f(vertex.normal, 0.0)).xyz;
    out.color = vec4f(srgb_decode(vertex.color.rgb), vertex.color.a);
    return out;
}

// The APIs rasterise lines and points by different rules, and most only one pixel wide. So each
// is drawn as a strip of two triangles: a rectangle around the line, or a square around the point.

fn point_corner(vertex: Vertex, corner: u32) -> Fragment {
    let center = transformed(vertex);
    if any(depth_margins(center.position) < vec2f(0.0)) {
        return Fragment();
    }
    return widened(center, vec2f(1.0, 0.0), corner, view.point_size);
}

fn line_corner(a: Vertex, b: Vertex, corner: u32) -> Fragment {
    let start = transformed(a).position;
    let end = transformed(b).position;

    // An end behind the eye has no place on the screen, so clip to the near and far planes first.
    let start_margins = depth_margins(start);
    let end_margins = depth_margins(end);
    if any(max(start_margins, end_margins) < vec2f(0.0)) {
        return Fragment();
    }
    let crossings = start_margins / (start_margins - end_margins);
    let enters = select(vec2f(0.0), crossings, start_margins < vec2f(0.0));
    let leaves = select(vec2f(1.0), crossings, end_margins < vec2f(0.0));
    let span = vec2f(max(enters.x, enters.y), min(leaves.x, leaves.y));

    let first = mix(start, end, span.x);
    let last = mix(start, end, span.y);
    let run = (last.xy / last.w - first.xy / first.w) * view.viewport;
    let along = select(vec2f(1.0, 0.0), normalize(run), length(run) > 1e-6);

    let t = select(span.x, span.y, corner >= 2u);
    let normal = mix(a.normal, b.normal, t);
    let here = Vertex(mix(a.position, b.position, t), normal, mix(a.uv, b.uv, t), a.color);
    var center = transformed(here);
    center.color = mix(center.color, vec4f(srgb_decode(b.color.rgb), b.color.a), t);
    return widened(center, along, corner, view.line_width);
}

// How far a point is inside the planes z = 0 and z = w.
fn depth_margins(clip: vec4f) -> vec2f {
    return vec2f(clip.z, clip.w - clip.z);
}

// One corner of the square of `width` pixels around `center`, turned to lie `along` a direction.
fn widened(center: Fragment, along: vec2f, corner: u32, width: f32) -> Fragment {
    let signs = vec2f(f32(corner / 2u), f32(corner % 2u)) * 2.0 - 1.0;
    let offset = (signs.x * along + signs.y * vec2f(-along.y, along.x)) * width / view.viewport;
    let w = center.position.w;

    // Test depth as if two widths nearer, so that a line on a surface is not buried in it.
    let pixel = 2.0 * w / (abs(view.clip_from_eye[1].y) * view.viewport.y);
    let lift = min(2.0 * width * pixel, select(3e38, 0.5 * w, view.perspective > 0.0));
    let lifted = view.clip_from_eye * vec4f(center.eye + toward_eye(center.eye) * lift, 1.0);

    var out = center;
    out.position = vec4f(center.position.xy + offset * w, saturate(lifted.z / lifted.w) * w, w);
    return out;
}

fn toward_eye(eye: vec3f) -> vec3f {
    return select(vec3f(0.0, 0.0, 1.0), direction(-eye), view.perspective > 0.0);
}

// `normalize` for vectors of any size, whose squares may overflow or vanish. Zero stays zero.
fn direction(v: vec3f) -> vec3f {
    let largest = max(max(abs(v.x), abs(v.y)), abs(v.z));
    // Chosen and not multiplied out, as Metal's fast math may multiply in any order.
    let is_zero = largest < 1e-37;
    return unit(select(v * (1.0 / max(largest, 1e-37)), vec3f(), is_zero));
}

// The same, and quicker, for a vector whose length is anywhere near 1.
fn unit(v: vec3f) -> vec3f {
    return v * inverseSqrt(max(dot(v, v), 1e-36));
}

