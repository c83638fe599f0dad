// The colour of a fragment in each of the renderer's modes. One of the flags SHADED, UNLIT, NORMALS, UV,
// WIREFRAME and LINEAR_DEPTH says which.

@if(PBR) import package::pbr::shade::shade_pbr;
@if(!PBR) import package::scene::blinn_phong::shade;
import package::scene::material::{material, sample_emissive};
import package::scene::normal::shading_normal;
import package::scene::varyings::SurfacePoint;
import package::scene::view::{lookup_table, view, view_direction};
import package::srgb::{srgb_decode, srgb_encode};
@if(HDR) import package::tone_mapping::encode_color;

// Premultiplied, and linear unless ENCODE_SRGB is set. Without HDR it is clamped to 1.
fn fragment_color(in: SurfacePoint, base_color: vec4f) -> vec4f {
    var color = base_color.rgb;
    var alpha = 1.0;
    @if(ALPHA_BLEND && (SHADED || UNLIT)) alpha = saturate(base_color.a);

    @if(PBR) {
        let shaded = shade_pbr(in, color);
        color = shaded.rgb / max(shaded.a, 1e-6);
        alpha *= shaded.a;
    }
    @if(SHADED && !PBR) {
        let normal = shading_normal(in);
        let is_lit = any(normal * material.is_lit != vec3f(0.0));
        color = select(color, shade(color, normal, view_direction(in.centroid_position)), is_lit);
        color += sample_emissive(in);
    }
    @if(HDR && !PBR) color *= view.exposure;
    @if(NORMALS) color = data_as_color(0.5 + 0.5 * shading_normal(in));
    @if(UV) {
        // Coordinates repeat, except that 1 itself stays 1.
        let uv = in.centroid_uv;
        color = data_as_color(vec3f(select(fract(uv), saturate(uv), abs(uv - 0.5) <= vec2f(0.5001)), 0.0));
    }
    @if(WIREFRAME) color = view.wireframe_color.rgb;
    @if(WIREFRAME && TRIANGLES) {
        let coverage = edge_coverage(in.barycentrics);
        color = mix(color, view.wireframe_fill.rgb, view.wireframe_fill.a * (1.0 - coverage));
        alpha = max(coverage, view.wireframe_fill.a);
    }
    @if(LINEAR_DEPTH) {
        // The table is one row of sRGB-encoded colours, from near to far.
        let range = view.color_map_range;
        let t = saturate((-in.centroid_position.z - range.x) / (range.y - range.x));
        let last = f32(textureDimensions(lookup_table).x - 1u);
        color = data_as_color(textureLoad(lookup_table, vec2u(u32(t * last + 0.5), 0u), 0).rgb);
    }

    @if(HDR) return encode_color(vec4f(color * alpha, alpha));
    @if(!HDR && ENCODE_SRGB) return vec4f(srgb_encode(saturate(color)) * alpha, alpha);
    // Interpolation can leave a constant colour slightly low, and a store to half floats may truncate it.
    // The factor keeps such a colour on one 8-bit value.
    @if(!HDR && !ENCODE_SRGB) return vec4f(saturate(color * 1.00001) * alpha, alpha);
}

// The linear colour whose sRGB encoding is `data`, so that the picture's 8-bit values are the data.
fn data_as_color(data: vec3f) -> vec3f {
    return srgb_decode(saturate(data));
}

// How much of the pixel is covered by a line along the nearest edge of its triangle.
fn edge_coverage(barycentrics: vec3f) -> f32 {
    let two = barycentrics.xy / barycentrics.z;
    let weights = vec3f(two, 1.0 - two.x - two.y);
    let per_pixel = sqrt(dpdx(weights) * dpdx(weights) + dpdy(weights) * dpdy(weights));
    let pixels = abs(weights) / max(per_pixel, vec3f(1e-12));
    return saturate(0.5 * view.line_width + 0.5 - min(pixels.x, min(pixels.y, pixels.z)));
}
