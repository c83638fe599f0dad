// The light that a surface reflects from the environment, by the split-sum approximation (Karis, 2013): each
// lobe's directional albedo, times the environment filtered with that lobe's shape.

import package::light::environment::environment_radiance;
import package::light::uniforms::lighting;
import package::math::normalize_or_zero;
import package::pbr::brdf::F_Schlick;
@if(ENVIRONMENT_SHADOWS) import package::pbr::occlusion::shadow_environment;
import package::pbr::surface::{Surface, above_triangle};

// The taps of `sampled_radiance`. A lone sample needs more, or their blur would dim a highlight.
@if(SUPERSAMPLED) const TAPS = 16u;
@if(!SUPERSAMPLED) const TAPS = 32u;

// The mean radiance that arrives within each lobe.
struct LobeRadiance {
    diffuse: vec3f,
    specular: vec3f,
    clearcoat: vec3f,
}

// `occlusion` is that of the material's occlusion map.
fn image_based_light(surface: Surface, occlusion: f32) -> vec3f {
    var radiance: LobeRadiance;
    radiance.diffuse = environment_radiance(surface.specular.normal, 1.0);
    @if(!ANISOTROPY && !SUPERSAMPLED) radiance.specular = environment_radiance(surface.specular.dominant_direction, surface.specular.alpha);
    @if(ANISOTROPY || SUPERSAMPLED) radiance.specular = sampled_radiance(surface);
    @if(CLEARCOAT) radiance.clearcoat = environment_radiance(surface.clearcoat.dominant_direction, surface.clearcoat.alpha);
    @if(ENVIRONMENT_SHADOWS) radiance = shadow_environment(surface, radiance, occlusion);

    // Sheen is nearly as wide as the diffuse lobe.
    var reflected = radiance.diffuse * (surface.diffuse_albedo + surface.sheen_albedo)
        + radiance.specular * surface.specular.albedo
        + radiance.clearcoat * surface.clearcoat.albedo;
    @if(!ENVIRONMENT_SHADOWS) reflected *= occlusion;
    return reflected;
}

// Integrates the specular lobe by filtered importance sampling (Křivánek and Colbert, 2008). Unlike one lookup, this
// gives the stretched highlights of anisotropy and of grazing angles. Visible normals are sampled by spherical caps
// (Dupuy and Benyoub, 2023), on a Fibonacci lattice.
fn sampled_radiance(surface: Surface) -> vec3f {
    let lobe = surface.specular;
    let frame = mat3x3f(surface.tangent, cross(lobe.normal, surface.tangent), lobe.normal);
    // Each tap is blurred enough to meet those of all the picture's samples, which lie in a row if the lobe is narrow
    // in one direction. The taps are drawn from a narrower lobe, as the blur widens it again.
    let share = 1.0 / (f32(TAPS) * lighting.sample_count);
    let alphas = vec2f(surface.tangent_alpha, lobe.alpha);
    let gap = 2.2 * max(sqrt(share * alphas.x * alphas.y), share * alphas.x);
    let stretch = vec3f(max(alphas - 0.5 * blur_across(gap), 0.1 * alphas), 1.0);
    let v = surface.v * frame;
    let masking = length(v * stretch);
    let stretched_v = v * stretch / max(masking, 1e-6);

    var around = lighting.tap_direction;
    var sum = vec3f(0.0);
    var weights = vec3f(0.0);
    for (var tap = 0u; tap < TAPS; tap++) {
        let z = 1.0 - (f32(tap) + lighting.stratum_offset) / f32(TAPS) * (1.0 + stretched_v.z);
        let stretched_h = normalize_or_zero(vec3f(around * sqrt(saturate(1.0 - z * z)), z) + stretched_v);
        let h = normalize_or_zero(stretched_h * stretch);
        let l = reflect(-v, h);
        // The weight is F G2 / G1, without the factors that all taps share.
        let n_dot_l = max(l.z, 1e-5);
        let smith = n_dot_l / (n_dot_l * masking + v.z * length(l * stretch) + 1e-9);
        let weight = smith * (F_Schlick(lobe.f0, lobe.f90, dot(v, h)) + 1e-6);
        // Taps are sparse in the tail of the distribution, so each covers more there.
        let alpha = min(blur_across(gap / max(stretched_h.z * stretched_h.z, 0.002)), 0.45);
        sum += weight * environment_radiance(above_triangle(surface, frame * l), alpha);
        weights += weight;
        around = around.x * lighting.tap_turn + around.y * vec2f(-lighting.tap_turn.y, lighting.tap_turn.x);
    }
    return sum / weights;
}

// The alpha that blurs a light across a gap between taps. A wide light covers much of the gap by itself.
fn blur_across(gap: f32) -> f32 {
    @if(SUPERSAMPLED) let least = 0.35;
    @if(!SUPERSAMPLED) let least = 0.75;
    return gap * max(least, 1.0 - lighting.light_width / max(gap, 1e-9));
}
