// The shadow maps of the environment: one for each of the directions that this sample of the picture has drawn
// from it. Each also holds the colour of what it shows, as a reflective shadow map does.

import package::light::uniforms::{linear_sampler, shadow_sampler};

// `DIRECTIONS_PER_SAMPLE` in the renderer.
const DIRECTION_COUNT = 32u;

// `DirectionUniform` in the renderer.
struct Direction {
    // The rows of the matrix from eye space to the map's u, v and depth.
    texture_from_eye: mat3x4f,
    // A unit vector in eye space.
    toward: vec3f,
    // The part of the sphere that this direction stands for: one over its probability density.
    solid_angle: f32,
    radiance: vec3f,
    texel_size: f32,
    // The radiance of a white occluder in this direction, which faces the opposite way.
    opposite_radiance: vec3f,
}

@group(3) @binding(4) var<uniform> directions: array<Direction, DIRECTION_COUNT>;
@group(3) @binding(5) var environment_depths: texture_depth_2d_array;
// The base colour, and in alpha how nearly the surface is a mirror.
@group(3) @binding(6) var environment_albedos: texture_2d_array<f32>;

struct Seen {
    // 1 if the environment is seen, and 0 if an occluder is.
    visibility: f32,
    // Its texel of `environment_albedos`.
    occluder: vec4f,
}

// What a point sees in one direction. It is moved along the normal by more than the filter's radius, which keeps
// a plane at any angle from shadowing itself.
fn look_toward(index: u32, position: vec3f, normal: vec3f) -> Seen {
    let moved = position + normal * (1.5 * directions[index].texel_size);
    let point = vec4f(moved, 1.0) * directions[index].texture_from_eye;
    var seen = Seen(1.0, vec4f(0.0));
    if all(point.xy == saturate(point.xy)) {
        seen.visibility = textureSampleCompareLevel(environment_depths, shadow_sampler, point.xy, index, saturate(point.z));
    }
    if seen.visibility < 1.0 {
        seen.occluder = textureSampleLevel(environment_albedos, linear_sampler, point.xy, index, 0.0);
    }
    return seen;
}
