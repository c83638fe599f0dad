// Draws one face of one mip level of an environment's cube map. With EQUIRECTANGULAR it resamples the image.
// Otherwise it convolves another cube map with a lobe, by filtered importance sampling (Křivánek and Colbert, 2008).

import package::fullscreen::{FullscreenVaryings, fullscreen_vertex, ndc_of};
@if(EQUIRECTANGULAR) import package::light::equirectangular::equirectangular_uv;

// `PrefilterUniform` in the renderer.
struct Prefilter {
    // From (NDC x, NDC y, 1) to the direction of the face's ray there.
    direction_from_ndc: mat3x3f,
    // The width of a texel in NDC.
    texel_size: f32,
    // The mip level of the image whose texels are no smaller than the face's.
    image_level: f32,
    // How many of `taps` are used; or for the image, how many taps a texel has in each direction.
    tap_count: u32,
}

@group(0) @binding(0) var<uniform> prefilter: Prefilter;
@if(EQUIRECTANGULAR) @group(0) @binding(1) var source: texture_2d<f32>;
@if(!EQUIRECTANGULAR) @group(0) @binding(1) var source: texture_cube<f32>;
@group(0) @binding(2) var source_sampler: sampler;
// Each tap's x and y on the unit hemisphere around +Z, its weight, and the mip level that it reads.
@if(!EQUIRECTANGULAR) @group(1) @binding(0) var<uniform> taps: array<vec4f, 1024>;

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> FullscreenVaryings {
    return fullscreen_vertex(index, 0.0);
}

@if(EQUIRECTANGULAR)
@fragment
fn fragment(in: FullscreenVaryings) -> @location(0) vec4f {
    let side = f32(prefilter.tap_count);
    var sum = vec3f(0.0);
    for (var row = 0.5; row < side; row += 1.0) {
        for (var column = 0.5; column < side; column += 1.0) {
            let ndc = ndc_of(in.uv) + (vec2f(column, row) / side - 0.5) * prefilter.texel_size;
            let uv = equirectangular_uv(prefilter.direction_from_ndc * vec3f(ndc, 1.0));
            sum += textureSampleLevel(source, source_sampler, uv, prefilter.image_level).rgb;
        }
    }
    return vec4f(sum / (side * side), 1.0);
}

@if(!EQUIRECTANGULAR)
@fragment
fn fragment(in: FullscreenVaryings) -> @location(0) vec4f {
    let normal = normalize(prefilter.direction_from_ndc * vec3f(ndc_of(in.uv), 1.0));
    // No texel's centre lies on the Y axis, because a face has an even number of texels.
    let tangent = normalize(vec3f(normal.z, 0.0, -normal.x));
    let frame = mat3x3f(tangent, cross(normal, tangent), normal);
    var sum = vec3f(0.0);
    for (var index = 0u; index < prefilter.tap_count; index++) {
        let tap = taps[index];
        let direction = frame * vec3f(tap.xy, sqrt(saturate(1.0 - dot(tap.xy, tap.xy))));
        sum += tap.z * textureSampleLevel(source, source_sampler, direction, tap.w).rgb;
    }
    return vec4f(sum, 1.0);
}
