// What the fragment stage writes: a picture in one of several modes, and depth.

const SHADED = 0u;
const UNLIT = 1u;
const NORMALS = 2u;
const UV = 3u;
const WIREFRAME = 4u;
const LINEAR_DEPTH = 5u;

override MODE: u32;
// Whether the material has holes. Without `discard` the GPU can test depth before shading.
override HAS_HOLES: bool;
override BLENDED: bool;
// Whether the target is the picture itself, with no last pass to come.
override ENCODES: bool;

@group(0) @binding(1) var ramp: texture_2d<f32>;

// Linear and premultiplied, unless it `ENCODES`.
fn picture(in: Fragment, base: vec4f) -> vec4f {
    var color = vec4f(base.rgb, select(1.0, saturate(base.a), BLENDED));
    if MODE == SHADED {
        let normal = visible_normal(in, HAS_NORMAL_MAP);
        let is_lit = any(normal * material.is_lit != vec3f(0.0));
        let shaded = select(base.rgb, lit(base.rgb, normal, toward_eye(in.eye_inside)), is_lit);
        color = vec4f(shaded + glow(in), color.a);
    } else if MODE == NORMALS {
        color = as_levels(0.5 + 0.5 * visible_normal(in, HAS_NORMAL_MAP));
    } else if MODE == UV {
        let uv = in.uv_inside;
        color = as_levels(vec3f(select(fract(uv), saturate(uv), abs(uv - 0.5) <= vec2f(0.5001)), 0.0));
    } else if MODE == WIREFRAME {
        color = vec4f(view.wire_color.rgb, select(1.0, wire_coverage(in.corner), IS_SURFACE));
    } else if MODE == LINEAR_DEPTH {
        let along = saturate((-in.eye_inside.z - view.ramp_range.x) / (view.ramp_range.y - view.ramp_range.x));
        let last = f32(textureDimensions(ramp).x - 1u);
        color = as_levels(textureLoad(ramp, vec2u(u32(along * last + 0.5), 0u), 0).rgb);
    }
    if ENCODES {
        return vec4f(srgb_encode(saturate(color.rgb)), 1.0);
    }
    // Interpolation can leave a flat colour a hair short, and a store to half floats may truncate.
    return vec4f(saturate(color.rgb * 1.00001) * color.a, color.a);
}

// Data that must reach the file as it is, so the encoding to come is undone in advance.
fn as_levels(levels: vec3f) -> vec4f {
    return vec4f(srgb_decode(saturate(levels)), 1.0);
}

// How much of the pixel the nearest edge of its triangle covers.
fn wire_coverage(corner: vec3f) -> f32 {
    let two = corner.xy / corner.z;
    let weights = vec3f(two, 1.0 - two.x - two.y);
    let per_pixel = sqrt(dpdx(weights) * dpdx(weights) + dpdy(weights) * dpdy(weights));
    let pixels = abs(weights) / max(per_pixel, vec3f(1e-12));
    return saturate(0.5 * view.line_width + 0.5 - min(pixels.x, min(pixels.y, pixels.z)));
}

fn cut_holes(opacity: f32) {
    if HAS_HOLES && opacity < material.emission.a {
        discard;
    }
}

// For a backend whose rasteriser rounds or misplaces depth. It has the pipeline's depth bias, which is
// not added to depth that a shader writes.
fn own_depth(clip_zw: vec2f) -> f32 {
    let depth = clip_zw.x / clip_zw.y;
    let slope = max(abs(dpdx(depth)), abs(dpdy(depth)));
    let bias = instance.recess.y * (0.125 * slope + 2.4e-7 * depth);
    return saturate(select(depth + bias, depth, instance.recess.y == 0.0));
}
