// Triangles of one colour each, through one matrix and nothing else.

var<immediate> clip_from_model: mat4x4f;

struct Fragment {
    @builtin(position) position: vec4f,
    @location(0) color: vec3f,
}

@vertex
fn vertex(@location(0) position: vec3f, @location(1) color: vec3f) -> Fragment {
    return Fragment(clip_from_model * vec4f(position, 1.0), color);
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    return vec4f(in.color, 1.0);
}
