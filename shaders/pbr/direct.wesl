// The light that a surface reflects from the punctual lights.

import package::light::punctual::incident_light;
import package::light::uniforms::lighting;
import package::math::{PI, normalize_or_zero};
import package::pbr::brdf::{D_Charlie, D_GGX, D_GGX_Anisotropic, F_Schlick};
import package::pbr::brdf::{V_Charlie, V_SmithGGXCorrelated, V_SmithGGXCorrelated_Anisotropic};
import package::pbr::surface::{MIN_ALPHA, SpecularLobe, Surface};
@if(TRANSMISSION) import package::pbr::transmission::transmission_alpha;

fn direct_light(surface: Surface) -> vec3f {
    var sum = vec3f(0.0);
    for (var index = 0u; index < lighting.light_count; index++) {
        let light = incident_light(index, surface.position, surface.geometric_normal);
        sum += light.illuminance * light.visibility * bsdf_cosine(surface, light.direction);
    }
    return sum;
}

// The BSDF times |N·L|, for the unit direction `l` toward a light.
fn bsdf_cosine(surface: Surface, l: vec3f) -> vec3f {
    let n = surface.specular.normal;
    let n_dot_l = saturate(dot(n, l));
    var sum = surface.diffuse_albedo * (n_dot_l / PI);
    @if(!ANISOTROPY) sum += isotropic_specular(surface.specular, surface.v, l);
    @if(ANISOTROPY) sum += anisotropic_specular(surface, l);
    @if(CLEARCOAT) sum += isotropic_specular(surface.clearcoat, surface.v, l);
    @if(SHEEN) {
        let d = D_Charlie(dot(n, normalize_or_zero(surface.v + l)), surface.sheen_alpha);
        sum += surface.sheen_color * d * V_Charlie(saturate(dot(n, surface.v)), n_dot_l, surface.sheen_alpha) * n_dot_l;
    }
    @if(TRANSMISSION) {
        // Light from behind is scattered as its mirror image in front would be reflected.
        let alpha = max(transmission_alpha(surface), MIN_ALPHA);
        sum += surface.transmittance * ggx_cosine(n, surface.v, reflect(l, n), alpha);
    }
    return sum;
}

// D V N·L.
fn ggx_cosine(n: vec3f, v: vec3f, l: vec3f, alpha: f32) -> f32 {
    let n_dot_l = saturate(dot(n, l));
    return D_GGX(n, normalize_or_zero(v + l), alpha) * V_SmithGGXCorrelated(saturate(dot(n, v)), n_dot_l, alpha) * n_dot_l;
}

fn isotropic_specular(lobe: SpecularLobe, v: vec3f, l: vec3f) -> vec3f {
    return F_Schlick(lobe.f0, lobe.f90, dot(v, normalize_or_zero(v + l))) * ggx_cosine(lobe.normal, v, l, lobe.alpha);
}

fn anisotropic_specular(surface: Surface, l: vec3f) -> vec3f {
    let lobe = surface.specular;
    let frame = mat3x3f(surface.tangent, cross(lobe.normal, surface.tangent), lobe.normal);
    let alphas = vec2f(surface.tangent_alpha, lobe.alpha);
    let h = normalize_or_zero(surface.v + l);
    let local_l = vec3f((l * frame).xy, saturate(dot(lobe.normal, l)));
    let visibility = V_SmithGGXCorrelated_Anisotropic(surface.v * frame, local_l, alphas);
    return F_Schlick(lobe.f0, lobe.f90, dot(surface.v, h)) * D_GGX_Anisotropic(h * frame, alphas) * visibility * local_l.z;
}
