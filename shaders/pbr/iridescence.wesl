// Thin-film interference, by Belcour and Barla, "A Practical Extension to Microfacet Theory for the Modeling of
// Varying Iridescence" (2017), with the simplifications of KHR_materials_iridescence.

import package::math::{PI, pow5};
import package::pbr::brdf::F_Schlick;

// The f0 for which Schlick's formula gives the film's reflectance at this angle, so that the rest of the shader
// needs no other Fresnel term. `thickness` is in nanometres.
fn iridescent_f0(base_f0: vec3f, film_ior: f32, thickness: f32, n_dot_v: f32) -> vec3f {
    let grazing = min(pow5(1.0 - n_dot_v), 0.999);
    return saturate((F_Iridescence(base_f0, film_ior, thickness, n_dot_v) - grazing) / (1.0 - grazing));
}

// The reflectance of a film between air (medium 1) and a base (medium 3): the Airy sum, up to its second order.
fn F_Iridescence(base_f0: vec3f, film_ior: f32, thickness: f32, cos_theta1: f32) -> vec3f {
    let cos_theta2 = sqrt(saturate(1.0 - (1.0 - cos_theta1 * cos_theta1) / (film_ior * film_ior)));
    let root_f0 = sqrt(clamp(base_f0, vec3f(0.0), vec3f(0.9999)));
    let base_ior = (1.0 + root_f0) / (1.0 - root_f0);
    let r12 = F_Schlick(f0_between(vec3f(film_ior), 1.0), vec3f(1.0), cos_theta1);
    let r23 = F_Schlick(f0_between(base_ior, film_ior), vec3f(1.0), cos_theta2);
    let t12 = 1.0 - r12;

    let path_difference = 2.0 * film_ior * thickness * cos_theta2;
    let phase_shift = PI + select(vec3f(0.0), vec3f(PI), base_ior < vec3f(film_ior));
    let r123 = clamp(r12 * r23, vec3f(1e-5), vec3f(0.9999));
    let from_base = t12 * t12 * r23 / (1.0 - r123);

    let first = (from_base - t12) * sqrt(r123);
    let second = first * sqrt(r123);
    let fringes = first * color_sensitivity(path_difference, phase_shift)
        + second * color_sensitivity(2.0 * path_difference, 2.0 * phase_shift);
    return max(r12 + from_base + 2.0 * fringes, vec3f(0.0));
}

fn f0_between(transmitted_ior: vec3f, incident_ior: f32) -> vec3f {
    let ratio = (transmitted_ior - incident_ior) / (transmitted_ior + incident_ior);
    return ratio * ratio;
}

// The Fourier transform of the CIE colour matching functions, as linear sRGB. The paper fits them with four
// Gaussians: one each for X, Y and Z, and a second one for X.
fn color_sensitivity(path_difference: f32, phase_shift: vec3f) -> vec3f {
    const HEIGHT = vec4f(5.4856e-13, 4.4201e-13, 5.2481e-13, 9.7470e-14) / 1.0685e-7;
    const MEAN = vec4f(1.6810e6, 1.7953e6, 2.2084e6, 2.2399e6);
    const VARIANCE = vec4f(4.3278e9, 9.3046e9, 6.6121e9, 4.5282e9);
    const SRGB_FROM_XYZ = mat3x3f(
        3.2404542, -0.9692660, 0.0556434,
        -1.5371385, 1.8760108, -0.2040259,
        -0.4985314, 0.0415560, 1.0572252,
    );

    let phase = 2.0 * PI * 1e-9 * path_difference;
    // WGSL bounds the error of a cosine only between -π and π.
    let angle = (fract((MEAN * phase + phase_shift.xyzx) / (2.0 * PI) + 0.5) - 0.5) * 2.0 * PI;
    let lobes = HEIGHT * sqrt(2.0 * PI * VARIANCE) * cos(angle) * exp(-min(VARIANCE * phase * phase, vec4f(60.0)));
    return SRGB_FROM_XYZ * vec3f(lobes.x + lobes.w, lobes.yz);
}
