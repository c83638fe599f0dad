// The last pass: puts the drawn scene over its background, and writes it with straight alpha.
// Encoding in a shader, by one formula, is what lets every backend give the same levels.

// Linear and premultiplied.
@group(0) @binding(0) var<uniform> background: vec4f;
// Linear and premultiplied colour; or a depth buffer, which GL can read only as a float texture.
@group(0) @binding(1) var drawn: texture_2d<f32>;
@group(0) @binding(2) var nearest: sampler;

override IS_DEPTH: bool;
// Whether the target stores what it is given, and is shown as sRGB.
override ENCODES: bool;

struct Fragment {
    @builtin(position) position: vec4f,
    @location(0) uv: vec2f,
}

// One triangle that covers the viewport.
@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Fragment {
    let uv = vec2f(f32(index & 1u), f32(index >> 1u)) * 2.0;
    return Fragment(vec4f(uv.x * 2.0 - 1.0, 1.0 - uv.y * 2.0, 0.0, 1.0), uv);
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    if IS_DEPTH {
        let grey = textureSampleLevel(drawn, nearest, in.uv, 0.0).rrr;
        return vec4f(select(srgb_decode(grey), grey, ENCODES), 1.0);
    }
    let texel = textureLoad(drawn, vec2u(in.uv * vec2f(textureDimensions(drawn))), 0);
    let over = texel + background * (1.0 - texel.a);
    let light = saturate(over.rgb * (1.0 / max(over.a, 1e-6)));
    return vec4f(select(light, srgb_encode(light), ENCODES), over.a);
}
