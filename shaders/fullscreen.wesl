// The triangle that covers the viewport, for the passes that draw no mesh.

struct FullscreenVaryings {
    @builtin(position) position: vec4f,
    // From (0, 0) at the viewport's top left to (1, 1).
    @location(0) uv: vec2f,
}

fn fullscreen_vertex(index: u32, depth: f32) -> FullscreenVaryings {
    let uv = vec2f(f32(index & 1u), f32(index >> 1u)) * 2.0;
    return FullscreenVaryings(vec4f(ndc_of(uv), depth, 1.0), uv);
}

fn ndc_of(uv: vec2f) -> vec2f {
    return vec2f(uv.x * 2.0 - 1.0, 1.0 - uv.y * 2.0);
}
