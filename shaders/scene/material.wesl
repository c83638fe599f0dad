// A material's uniforms and textures, and its colour, emission and alpha test at a fragment.

import package::scene::varyings::SurfacePoint;

// Jittered samples filter a texture over the pixel themselves, so each can read a finer mip level.
@if(SUPERSAMPLED) const LOD_BIAS = -1.5;
@if(!SUPERSAMPLED) const LOD_BIAS = 0.0;

// An affine transform of texture coordinates.
struct UvTransform {
    // The two columns of its matrix.
    columns: vec4f,
    offset: vec2f,
    // 1 if it takes the second set of texture coordinates, and otherwise 0.
    uses_second_uv: f32,
    padding: f32,
}

// `MaterialUniform` in the renderer. Colours are linear.
struct Material {
    base_color: vec4f,
    specular: vec3f,
    // The Blinn-Phong exponent.
    shininess: f32,
    emissive: vec3f,
    alpha_cutoff: f32,
    base_color_transform: UvTransform,
    // It also defines the tangent space of a mesh without tangents.
    normal_transform: UvTransform,
    alpha_transform: UvTransform,
    emissive_transform: UvTransform,
    normal_scale: f32,
    // 1, or 0 for an unlit material.
    is_lit: f32,
}

@group(1) @binding(0) var<uniform> material: Material;
// Premultiplied, so that the colour of transparent texels does not bleed in under filtering.
@group(1) @binding(1) var base_color_map: texture_2d<f32>;
@group(1) @binding(2) var base_color_sampler: sampler;
@group(1) @binding(3) var normal_map: texture_2d<f32>;
@group(1) @binding(4) var normal_sampler: sampler;
@group(1) @binding(5) var alpha_map: texture_2d<f32>;
@group(1) @binding(6) var alpha_sampler: sampler;
@group(1) @binding(7) var emissive_map: texture_2d<f32>;
@group(1) @binding(8) var emissive_sampler: sampler;

// Where to sample a texture. As in OBJ, a vertex's v runs up from the image's bottom row, while a
// texture's runs down from its top row.
fn texture_coordinates(in: SurfacePoint, transform: UvTransform) -> vec2f {
    let transformed = transform_uv_vector(uv_for(in, transform), transform) + transform.offset;
    return vec2f(transformed.x, 1.0 - transformed.y);
}

fn uv_for(in: SurfacePoint, transform: UvTransform) -> vec2f {
    @if(SECOND_UVS) return select(in.uv, in.second_uv, transform.uses_second_uv > 0.0);
    @if(!SECOND_UVS) return in.uv;
}

fn transform_uv_vector(uv: vec2f, transform: UvTransform) -> vec2f {
    return transform.columns.xy * uv.x + transform.columns.zw * uv.y;
}

// Linear, with straight alpha. An alpha map replaces the base colour map's alpha.
fn sample_base_color(in: SurfacePoint) -> vec4f {
    var color = material.base_color * in.color;
    @if(BASE_COLOR_MAP) {
        let uv = texture_coordinates(in, material.base_color_transform);
        let texel = textureSampleBias(base_color_map, base_color_sampler, uv, LOD_BIAS);
        color *= vec4f(texel.rgb / max(texel.a, 1e-4), 1.0);
        @if(!ALPHA_MAP) color.a *= texel.a;
    }
    @if(ALPHA_MAP) {
        let uv = texture_coordinates(in, material.alpha_transform);
        color.a *= textureSampleBias(alpha_map, alpha_sampler, uv, LOD_BIAS).a;
    }
    return color;
}

fn sample_emissive(in: SurfacePoint) -> vec3f {
    var emissive = material.emissive;
    @if(EMISSIVE_MAP) {
        let uv = texture_coordinates(in, material.emissive_transform);
        emissive *= textureSampleBias(emissive_map, emissive_sampler, uv, LOD_BIAS).rgb;
    }
    return emissive;
}

// An opaque variant has no `discard`, which lets the GPU test depth before it shades.
fn alpha_test(alpha: f32) {
    @if(ALPHA_MASK) if alpha < material.alpha_cutoff {
        discard;
    }
    // Alpha that rounds to 0 in 8 bits is no surface, in the depth and id outputs either.
    @if(ALPHA_BLEND) if alpha < 0.5 / 255.0 {
        discard;
    }
}
