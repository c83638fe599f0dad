// The lobes of a material's BSDF at a fragment, and how much of the light each of them gets.
//
// From the top, the layers are the clear coat, the sheen, the specular reflection, and then either diffuse
// reflection or transmission. Each layer passes on what its directional albedo leaves, so that a white surface
// reflects exactly the light that it receives.

import package::light::uniforms::linear_sampler;
import package::math::{max_component, normalize_or_zero};
import package::pbr::brdf::F_Schlick;
import package::pbr::parameters::Parameters;
@if(IRIDESCENCE) import package::pbr::iridescence::iridescent_f0;
import package::scene::normal::{Normals, perturb};
import package::scene::view::lookup_table;

// A smoother surface would reflect a punctual light in a spot that is too small to be sampled.
const MIN_ALPHA = 0.002;
// The sheen's visibility term is fitted down to this roughness.
const MIN_SHEEN_ROUGHNESS = 0.07;
// The clear coat has an index of refraction of 1.5.
const CLEARCOAT_F0 = 0.04;

// A GGX reflection. Its Fresnel terms include the compensation for multiple scattering, and the loss in the
// layers above.
struct SpecularLobe {
    normal: vec3f,
    alpha: f32,
    f0: vec3f,
    f90: vec3f,
    // The fraction of a uniform environment's light that it reflects.
    albedo: vec3f,
    // The mean direction from which it reflects light.
    dominant_direction: vec3f,
}

struct Surface {
    // In eye space, as are the directions.
    position: vec3f,
    // The unit vector toward the viewer.
    v: vec3f,
    // The normal of the triangle, on the viewer's side.
    geometric_normal: vec3f,
    // The interpolated normal, without a normal map.
    smooth_normal: vec3f,
    specular: SpecularLobe,
    clearcoat: SpecularLobe,
    // The direction in which the specular lobe is rougher, and its alpha along that.
    tangent: vec3f,
    tangent_alpha: f32,
    diffuse_albedo: vec3f,
    transmittance: vec3f,
    sheen_color: vec3f,
    sheen_alpha: f32,
    sheen_albedo: vec3f,
    // The fraction of the light from below the clear coat that passes it.
    clearcoat_transmittance: f32,
}

// Integrals over the hemisphere, which `dfg.rs` in the renderer tabulates.
struct Dfg {
    // The directional albedo of GGX is f0 * scale + f90 * bias (Karis, 2013).
    scale: f32,
    bias: f32,
    sheen_albedo: f32,
    // How far GGX's mean direction lies from the normal toward the mirror direction.
    toward_mirror: f32,
}

fn lookup_dfg(n_dot_v: f32, roughness: f32) -> Dfg {
    let size = vec2f(textureDimensions(lookup_table));
    let uv = (vec2f(sqrt(n_dot_v), roughness) * (size - 1.0) + 0.5) / size;
    let texel = textureSampleLevel(lookup_table, linear_sampler, uv, 0.0);
    return Dfg(texel.r, texel.g, texel.b, texel.a);
}

fn make_surface(position: vec3f, v: vec3f, normals: Normals, base_color: vec3f, parameters: Parameters) -> Surface {
    let p = parameters.factors;
    var surface: Surface;
    surface.position = position;
    surface.v = v;
    surface.geometric_normal = normals.geometric;
    surface.smooth_normal = normals.frame[2];

    let n = toward_viewer(normals.shading, v);
    let n_dot_v = saturate(dot(n, v));
    var remaining = 1.0;
    @if(CLEARCOAT) {
        let normal = toward_viewer(perturb(normals.frame, parameters.clearcoat_normal, p.clearcoat_normal_scale), v);
        let alpha = filtered_alpha(p.clearcoat_roughness, normals);
        let dfg = lookup_dfg(saturate(dot(normal, v)), sqrt(alpha));
        // As in KHR_materials_clearcoat, the Fresnel term depends on the view alone.
        let fresnel = p.clearcoat * F_Schlick(vec3f(CLEARCOAT_F0), vec3f(1.0), dot(normal, v));
        surface.clearcoat = specular_lobe(surface, normal, alpha, fresnel, fresnel, dfg);
        remaining -= surface.clearcoat.albedo.g;
    }
    surface.clearcoat_transmittance = remaining;
    @if(SHEEN) {
        let roughness = max(p.sheen_roughness, MIN_SHEEN_ROUGHNESS);
        let albedo = p.sheen_color * lookup_dfg(n_dot_v, roughness).sheen_albedo;
        surface.sheen_color = remaining * p.sheen_color;
        surface.sheen_alpha = roughness * roughness;
        surface.sheen_albedo = remaining * albedo;
        remaining *= 1.0 - max_component(albedo);
    }

    let alpha = filtered_alpha(p.roughness, normals);
    var mean_alpha = alpha;
    surface.tangent = any_tangent(n);
    surface.tangent_alpha = alpha;
    @if(ANISOTROPY) {
        let along = normals.frame * vec3f(p.anisotropy_direction, 0.0);
        // The small part of the other tangent decides where a mesh has no texture coordinates.
        surface.tangent = normalize_or_zero(along - n * dot(n, along) + 1e-4 * surface.tangent);
        surface.tangent_alpha = mix(alpha, 1.0, p.anisotropy * p.anisotropy);
        mean_alpha = length(vec2f(alpha, surface.tangent_alpha)) * sqrt(0.5);
    }
    let dfg = lookup_dfg(n_dot_v, sqrt(mean_alpha));

    var dielectric_f0 = min(p.dielectric_f0, vec3f(1.0)) * p.specular;
    var dielectric_f90 = vec3f(p.specular);
    var metal_f0 = saturate(base_color);
    @if(IRIDESCENCE) {
        let film = select(0.0, p.iridescence, parameters.film_thickness > 0.0);
        let on_dielectric = iridescent_f0(dielectric_f0, p.iridescence_ior, parameters.film_thickness, n_dot_v);
        let on_metal = iridescent_f0(metal_f0, p.iridescence_ior, parameters.film_thickness, n_dot_v);
        dielectric_f0 = mix(dielectric_f0, on_dielectric, film);
        dielectric_f90 = mix(dielectric_f90, vec3f(1.0), film);
        metal_f0 = mix(metal_f0, on_metal, film);
    }
    let dielectric = multiple_scattering(dielectric_f0, dielectric_f90, dfg);
    let metal = multiple_scattering(metal_f0, vec3f(1.0), dfg);
    let f0 = remaining * mix(dielectric * dielectric_f0, metal * metal_f0, p.metallic);
    let f90 = remaining * mix(dielectric * dielectric_f90, metal, p.metallic);
    surface.specular = specular_lobe(surface, n, alpha, f0, f90, dfg);

    let reflected = max_component(dielectric * (dielectric_f0 * dfg.scale + dielectric_f90 * dfg.bias));
    let refracted = base_color * remaining * (1.0 - p.metallic) * saturate(1.0 - reflected);
    surface.diffuse_albedo = refracted;
    @if(TRANSMISSION) {
        surface.diffuse_albedo = refracted * (1.0 - p.transmission);
        surface.transmittance = refracted * p.transmission;
    }
    return surface;
}

fn specular_lobe(surface: Surface, n: vec3f, alpha: f32, f0: vec3f, f90: vec3f, dfg: Dfg) -> SpecularLobe {
    let mean = mix(n, reflect(-surface.v, n), dfg.toward_mirror);
    return SpecularLobe(n, alpha, f0, f90, f0 * dfg.scale + f90 * dfg.bias, normalize_or_zero(above_triangle(surface, mean)));
}

// A normal map or a coarse mesh can send a reflection into the surface, from where no light comes. This moves such
// a direction to the horizon.
fn above_triangle(surface: Surface, direction: vec3f) -> vec3f {
    return direction - surface.geometric_normal * min(dot(direction, surface.geometric_normal), 0.0);
}

// A unit vector at a right angle to `n` (Duff et al., 2017). It is continuous except at -Z, which faces away.
fn any_tangent(n: vec3f) -> vec3f {
    let k = n.x / max(1.0 + n.z, 1e-4);
    return normalize_or_zero(vec3f(1.0 - n.x * k, -n.y * k, -n.x));
}

// The factor that adds the light which leaves after several reflections between microfacets (Fdez-Agüera, 2019):
// 1 / (1 - F_avg (1 - E)), where E is the directional albedo for F = 1.
fn multiple_scattering(f0: vec3f, f90: vec3f, dfg: Dfg) -> vec3f {
    let average_fresnel = f0 + (f90 - f0) / 21.0;
    return 1.0 / (1.0 - average_fresnel * (1.0 - dfg.scale - dfg.bias));
}

// Specular anti-aliasing (Kaplanyan et al., 2016): the spread of the normals within a sample adds to α².
fn filtered_alpha(roughness: f32, normals: Normals) -> f32 {
    @if(SUPERSAMPLED) let footprint = 0.005;
    @if(!SUPERSAMPLED) let footprint = 0.1;
    let alpha = max(roughness * roughness, MIN_ALPHA);
    return sqrt(min(alpha * alpha + min(footprint * normals.variance, 0.05), 1.0));
}

// Tilts a normal that faces away from the viewer until it is just visible.
fn toward_viewer(n: vec3f, v: vec3f) -> vec3f {
    return normalize_or_zero(n + v * max(0.01 - dot(n, v), 0.0));
}
