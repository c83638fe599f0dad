// Directional, point and spot lights, as KHR_lights_punctual defines them, and their shadow maps.

import package::light::uniforms::{Light, lighting, shadow_sampler};
import package::math::normalize_any;

// For each layer of the maps, the matrix from eye space to u, v and depth, before the divide by w.
@group(3) @binding(7) var<uniform> shadow_matrices: array<mat4x4f, 192>;
@group(3) @binding(8) var light_depths: texture_depth_2d_array;

struct IncidentLight {
    // The unit vector toward the light.
    direction: vec3f,
    // On a surface that faces the light.
    illuminance: vec3f,
    // The fraction of that light which is not occluded.
    visibility: f32,
}

// `normal` is that of the triangle.
fn incident_light(index: u32, position: vec3f, normal: vec3f) -> IncidentLight {
    let light = lighting.lights[index];
    let to_light = light.position.xyz - position * light.position.w;
    let direction = normalize_any(to_light);
    let distance_squared = max(dot(to_light, to_light), 1e-30);
    let range_fraction = distance_squared * light.inverse_range * light.inverse_range;
    let cone = saturate(dot(light.cone, vec4f(-direction, 1.0)));
    let attenuation = saturate(1.0 - range_fraction * range_fraction) * cone * cone / distance_squared;

    var visibility = 1.0;
    @if(LIGHT_SHADOWS) if attenuation > 0.0 {
        let lit_side = select(-normal, normal, dot(normal, direction) >= 0.0);
        visibility = light_visibility(light, position, lit_side, sqrt(distance_squared));
    }
    return IncidentLight(direction, light.intensity * attenuation, visibility);
}

// Percentage-closer filtering over 3×3 texels. The point is moved along the normal by more than the filter's
// radius, which keeps a plane at any angle from shadowing itself.
@if(LIGHT_SHADOWS)
fn light_visibility(light: Light, position: vec3f, normal: vec3f, distance: f32) -> f32 {
    let moved = position + normal * (2.2 * (light.texel_size.x + light.texel_size.y * distance));
    let face = select(0u, cube_face(lighting.world_from_eye * (moved - light.position.xyz)), light.shadow_map_count == 6u);
    let layer = light.first_shadow_map + face;
    let projected = shadow_matrices[layer] * vec4f(moved, 1.0);
    let point = projected.xyz / max(projected.w, 1e-30);
    if projected.w <= 0.0 || any(abs(point.xy - 0.5) > vec2f(0.501)) {
        return 1.0;
    }
    let depth = saturate(point.z);
    let offset = 0.5 / vec2f(textureDimensions(light_depths));
    let across = vec2f(offset.x, -offset.y);
    return 0.25 * (textureSampleCompareLevel(light_depths, shadow_sampler, point.xy + offset, layer, depth)
        + textureSampleCompareLevel(light_depths, shadow_sampler, point.xy - offset, layer, depth)
        + textureSampleCompareLevel(light_depths, shadow_sampler, point.xy + across, layer, depth)
        + textureSampleCompareLevel(light_depths, shadow_sampler, point.xy - across, layer, depth));
}

// The index of the face of a cube map that a direction points at: +X, -X, +Y, -Y, +Z or -Z.
fn cube_face(direction: vec3f) -> u32 {
    let size = abs(direction);
    let faces = vec3u(0u, 2u, 4u) + vec3u(direction < vec3f(0.0));
    return select(select(faces.z, faces.y, size.y >= size.z), faces.x, size.x >= max(size.y, size.z));
}
