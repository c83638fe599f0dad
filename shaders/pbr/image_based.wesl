// The light that a surface reflects from the environment, by the split-sum approximation (Karis, 2013): each
// lobe's directional albedo, times the environment filtered with that lobe's shape.

import package::light::environment::environment_radiance;
import package::light::uniforms::lighting;
import package::math::normalize_or_zero;
@if(ENVIRONMENT_SHADOWS) import package::pbr::occlusion::shadow_environment;
import package::pbr::surface::Surface;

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
    @if(!ANISOTROPY) radiance.specular = environment_radiance(surface.specular.dominant_direction, surface.specular.alpha);
    @if(ANISOTROPY) radiance.specular = anisotropic_radiance(surface);
    @if(CLEARCOAT) radiance.clearcoat = environment_radiance(surface.clearcoat.dominant_direction, surface.clearcoat.alpha);

    @if(!ENVIRONMENT_SHADOWS) let unoccluded = occlusion;
    @if(ENVIRONMENT_SHADOWS) let shadowed = shadow_environment(surface, radiance, occlusion);
    @if(ENVIRONMENT_SHADOWS) let unoccluded = shadowed.remaining_occlusion;
    @if(ENVIRONMENT_SHADOWS) radiance = shadowed.radiance;

    // Sheen is nearly as wide as the diffuse lobe.
    return unoccluded * (radiance.diffuse * (surface.diffuse_albedo + surface.sheen_albedo)
        + radiance.specular * surface.specular.albedo
        + radiance.clearcoat * surface.clearcoat.albedo);
}

// An anisotropic lobe is the isotropic one, swept along the tangent. This sums it for normals that are tilted by
// stratified samples of GGX's distribution of slopes in one direction, whose inverse CDF is α u / √(1 - u²).
fn anisotropic_radiance(surface: Surface) -> vec3f {
    const TAPS = 16u;

    let lobe = surface.specular;
    let spread = sqrt(max(surface.tangent_alpha * surface.tangent_alpha - lobe.alpha * lobe.alpha, 0.0));
    // Each tap is blurred enough to meet the next one. With supersampling, other samples fill the gaps.
    @if(SUPERSAMPLED) let alpha = max(lobe.alpha, spread / 40.0);
    @if(!SUPERSAMPLED) let alpha = max(lobe.alpha, spread / 12.0);
    let center = normalize_or_zero(mix(lobe.normal, normalize_or_zero(lobe.dominant_direction + surface.v), alpha));
    var sum = vec4f(0.0);
    for (var tap = 0u; tap < TAPS; tap++) {
        let u = 2.0 * (f32(tap) + lighting.stratum_offset) / f32(TAPS) - 1.0;
        let tilted = center + surface.tangent * spread * u * inverseSqrt(1.0 - u * u);
        let l = reflect(-surface.v, normalize_or_zero(tilted));
        // A microfacet counts by its projected area, and by Smith's shadowing of its light.
        let n_dot_l = max(dot(lobe.normal, l), 1e-4);
        let slope = vec3f(surface.tangent_alpha * dot(surface.tangent, l), lobe.alpha, n_dot_l);
        let weight = max(dot(surface.v, tilted), 1e-4) * n_dot_l / (n_dot_l + length(slope));
        sum += weight * vec4f(environment_radiance(l, alpha), 1.0);
    }
    return sum.rgb / sum.a;
}
