// Draws the next mip level of one layer of a texture. Four bilinear taps make a filter of 4×4 texels, with the
// binomial weights 1, 3, 3, 1.

import package::fullscreen::{FullscreenVaryings, fullscreen_vertex};

// In x.
@group(0) @binding(0) var<uniform> layer: vec4u;
// A view of the previous level alone.
@group(0) @binding(1) var source: texture_2d_array<f32>;
@group(0) @binding(2) var source_sampler: sampler;

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> FullscreenVaryings {
    return fullscreen_vertex(index, 0.0);
}

@fragment
fn fragment(in: FullscreenVaryings) -> @location(0) vec4f {
    let offset = 0.375 * abs(vec2f(dpdx(in.uv.x), dpdy(in.uv.y)));
    let across = vec2f(offset.x, -offset.y);
    return 0.25 * (tap(in.uv + offset) + tap(in.uv - offset) + tap(in.uv + across) + tap(in.uv - across));
}

fn tap(uv: vec2f) -> vec4f {
    return textureSampleLevel(source, source_sampler, uv, layer.x, 0.0);
}
