// What lies behind the meshes: the environment (SHOWS_ENVIRONMENT), and the shadow on the ground (GROUND).
//
// The ground is a shadow catcher: an invisible plane that darkens what is behind it by the fraction of its light
// that is occluded. No mesh reaches below it, so it needs no depth.

import package::fullscreen::{FullscreenVaryings, fullscreen_vertex, ndc_of};
@if(GROUND && ENVIRONMENT_SHADOWS) import package::light::environment_shadows::{DIRECTION_COUNT, directions, look_toward};
import package::light::environment::environment_radiance;
import package::light::equirectangular::equirectangular_uv;
@if(GROUND && PUNCTUAL_LIGHTS) import package::light::punctual::incident_light;
import package::light::uniforms::lighting;
import package::math::{PI, luminance, normalize_any};
import package::tone_mapping::encode_color;

// `BackdropUniform` in the renderer. Everything is in eye space.
struct Backdrop {
    // From (NDC x, NDC y, 1) to the direction of a perspective ray, or to the x and y of an orthographic one.
    ray_from_ndc: mat3x3f,
    // The point of the ground below the middle of the scene.
    ground_center: vec3f,
    // The distance from there at which shadows have faded out.
    ground_radius: f32,
    up: vec3f,
    // The depth of the triangle, for a pass that has a depth test.
    depth: f32,
    is_perspective: f32,
    // The mip level of the image whose texels are as large as the picture's pixels.
    image_level: f32,
}

@group(0) @binding(0) var<uniform> backdrop: Backdrop;
@group(0) @binding(1) var environment_image: texture_2d<f32>;
@group(0) @binding(2) var image_sampler: sampler;

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> FullscreenVaryings {
    return fullscreen_vertex(index, backdrop.depth);
}

@fragment
fn fragment(in: FullscreenVaryings) -> @location(0) vec4f {
    let ray = backdrop.ray_from_ndc * vec3f(ndc_of(in.uv), 1.0);
    let origin = select(vec3f(ray.xy, 0.0), vec3f(0.0), backdrop.is_perspective > 0.0);
    let direction = select(vec3f(0.0, 0.0, -1.0), normalize_any(ray), backdrop.is_perspective > 0.0);
    var color = vec4f(0.0);
    @if(SHOWS_ENVIRONMENT) {
        let uv = equirectangular_uv(lighting.environment_from_eye * direction);
        let texel = textureSampleLevel(environment_image, image_sampler, uv, backdrop.image_level);
        color = vec4f(lighting.environment_scale * texel.rgb, 1.0);
    }
    @if(GROUND) color = mix(color, vec4f(0.0, 0.0, 0.0, 1.0), ground_shadow(origin, direction));
    return encode_color(color);
}

// The fraction of the light that is occluded where a ray meets the ground from above.
@if(GROUND)
fn ground_shadow(origin: vec3f, direction: vec3f) -> f32 {
    let descent = -dot(direction, backdrop.up);
    let distance = dot(origin - backdrop.ground_center, backdrop.up) / max(descent, 1e-6);
    let position = origin + direction * distance;
    let fade = 1.0 - smoothstep(0.4, 1.0, length((position - backdrop.ground_center) / backdrop.ground_radius));
    if descent <= 1e-6 || distance * backdrop.is_perspective < 0.0 || fade <= 0.0 {
        return 0.0;
    }

    // The illuminance, and the part of it that is occluded.
    var light = vec2f(PI * luminance(environment_radiance(backdrop.up, 1.0)), 0.0);
    @if(ENVIRONMENT_SHADOWS) {
        var sums = vec2f(0.0);
        for (var index = 0u; index < DIRECTION_COUNT; index++) {
            let sample = directions[index];
            let weight = sample.solid_angle * luminance(sample.radiance) * dot(backdrop.up, sample.toward);
            if weight > 0.0 {
                sums += weight * vec2f(1.0, 1.0 - look_toward(index, position, backdrop.up).visibility);
            }
        }
        light.y = light.x * sums.y / max(sums.x, 1e-20);
    }
    @if(PUNCTUAL_LIGHTS) for (var index = 0u; index < lighting.light_count; index++) {
        let incident = incident_light(index, position, backdrop.up);
        let illuminance = luminance(incident.illuminance) * saturate(dot(backdrop.up, incident.direction));
        light += illuminance * vec2f(1.0, 1.0 - incident.visibility);
    }
    return fade * light.y / max(light.x, 1e-20);
}
