// Full-screen passes that write to the final colour target, in that target's encoding and with
// straight alpha. sRGB is encoded by a formula here, so that every backend gives the same 8-bit values.
//
// One of SOURCE_COLOR, SOURCE_DEPTH and SOURCE_NONE says what is drawn: the scene's colour over the
// background, the scene's depth buffer as grey, or the background alone. With RADIANCE the colour stays linear,
// premultiplied and unbounded.

import package::fullscreen::{FullscreenVaryings, fullscreen_vertex};
import package::srgb::{srgb_decode, srgb_encode};
@if(TONE_MAP) import package::tone_mapping::pbr_neutral;

struct Parameters {
    // Linear and premultiplied.
    background: vec4f,
    // The depth of the triangle, for a pass that has a depth test.
    depth: f32,
}

@group(0) @binding(0) var<uniform> parameters: Parameters;
// Linear, premultiplied colour; or a depth buffer, which GL can read only as a float texture.
@if(!SOURCE_NONE) @group(0) @binding(1) var source: texture_2d<f32>;
@if(SOURCE_DEPTH) @group(0) @binding(2) var nearest: sampler;

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> FullscreenVaryings {
    return fullscreen_vertex(index, parameters.depth);
}

@if(SOURCE_DEPTH)
@fragment
fn fragment(in: FullscreenVaryings) -> @location(0) vec4f {
    // The picture's 8-bit values are to be the depths, so a target that encodes is given them decoded.
    var grey = textureSampleLevel(source, nearest, in.uv, 0.0).rrr;
    @if(!ENCODE_SRGB) grey = srgb_decode(grey);
    return vec4f(grey, 1.0);
}

@if(!SOURCE_DEPTH && !FLOAT_BITS)
@fragment
fn fragment(in: FullscreenVaryings) -> @location(0) vec4f {
    let over = over_background(in.uv);
    @if(RADIANCE) return over;
    @if(!RADIANCE) {
        var color = saturate(over.rgb * (1.0 / max(over.a, 1e-6)));
        @if(ENCODE_SRGB) color = srgb_encode(color);
        return vec4f(color, over.a);
    }
}

// GL cannot always render to a 32-bit float format, or read a 16-bit one back.
@if(!SOURCE_DEPTH && FLOAT_BITS)
@fragment
fn fragment(in: FullscreenVaryings) -> @location(0) vec4u {
    return bitcast<vec4u>(over_background(in.uv));
}

// The background is added after tone mapping, so that it keeps its colour.
@if(!SOURCE_DEPTH)
fn over_background(uv: vec2f) -> vec4f {
    var scene = vec4f(0.0);
    @if(SOURCE_COLOR) scene = textureLoad(source, vec2u(uv * vec2f(textureDimensions(source))), 0);
    @if(TONE_MAP) scene = vec4f(pbr_neutral(scene.rgb / max(scene.a, 1e-6)) * scene.a, scene.a);
    return scene + parameters.background * (1.0 - scene.a);
}
