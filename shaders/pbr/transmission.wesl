// KHR_materials_transmission and KHR_materials_volume, in screen space. The transmission pass has drawn what is
// behind the transmissive surfaces, and that picture's mipmaps stand in for the blur of a rough one.

import package::light::environment::environment_radiance;
import package::light::uniforms::{lighting, linear_sampler};
import package::math::{max_component, min_component, normalize_or_zero};
import package::pbr::parameters::pbr;
import package::pbr::surface::Surface;

// Linear and premultiplied. Layer 0 has no transmissive surface, and layer 1 also has their back faces.
@group(3) @binding(9) var transmission_source: texture_2d_array<f32>;

// Microfacets scatter transmitted light less as the index of refraction nears 1. At 1.5 this is their alpha.
fn transmission_alpha(surface: Surface) -> f32 {
    return surface.specular.alpha * saturate(3.0 * (1.0 - pbr.factors.eta));
}

// Adds what is seen through a surface to the light that it reflects. The result is premultiplied.
fn add_transmitted_light(reflected: vec3f, surface: Surface, thickness: f32, curvature: f32, is_front: bool) -> vec4f {
    let incident = -surface.v;
    let inside = refract(incident, surface.specular.normal, pbr.factors.eta);
    // Both faces of a sphere bend a ray by the same angle, and those of a slab cancel.
    let through_sphere = 2.0 * dot(incident, inside) * inside - incident;
    let outgoing = normalize_or_zero(mix(incident, through_sphere, saturate(0.5 * thickness * curvature)));

    // Refraction turns a ray by about a quarter of the angle by which reflection does, at each of two faces.
    let alpha = 0.35 * transmission_alpha(surface);
    let layer = select(0u, lighting.front_face_layer, is_front);
    let scene = sample_behind(surface.position + inside * thickness, alpha, layer);
    let environment = vec4f(environment_radiance(outgoing, alpha), 1.0);
    let behind = scene + (1.0 - scene.a) * mix(lighting.background, environment, lighting.shows_environment);

    // One alpha cannot tint a background that is added later. The tint is exact for a white one.
    let uncovered = surface.transmittance * (1.0 - behind.a);
    let color = reflected + surface.transmittance * behind.rgb + uncovered - min_component(uncovered);
    return vec4f(color, saturate(max(1.0 - min_component(uncovered), max_component(color))));
}

// The transmission source around the point where a ray leaves the volume.
fn sample_behind(exit: vec3f, alpha: f32, layer: u32) -> vec4f {
    let clip = lighting.transmission_clip_from_eye * vec4f(exit, 1.0);
    let w = max(clip.w, 1e-20);
    let uv = clip.xy / w * vec2f(0.5, -0.5) + 0.5;
    let size = vec2f(textureDimensions(transmission_source));
    let radius = min(alpha * lighting.transmission_blur / w, 0.25) * size.y;
    let level = log2(max(radius, 1.0));
    // Four taps hide the grid of a coarse mip level.
    let offset = 0.5 * max(radius - 1.0, 0.0) / size;
    let across = vec2f(offset.x, -offset.y);
    return 0.25 * (textureSampleLevel(transmission_source, linear_sampler, uv + offset, layer, level)
        + textureSampleLevel(transmission_source, linear_sampler, uv - offset, layer, level)
        + textureSampleLevel(transmission_source, linear_sampler, uv + across, layer, level)
        + textureSampleLevel(transmission_source, linear_sampler, uv - across, layer, level));
}
