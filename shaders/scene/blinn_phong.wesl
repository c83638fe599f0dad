// Blinn-Phong shading under three-point lighting and a hemisphere light. The lights are fixed to the
// camera, so that every view of a model is well lit, and white, so that grey stays grey.

import package::math::normalize_or_zero;
import package::scene::material::material;

// Directional lights: the direction toward each in eye space, and its intensity.
const KEY_LIGHT = vec4f(-0.48, 0.60, 0.64, 0.72);
const FILL_LIGHT = vec4f(0.80, 0.0, 0.60, 0.14);
const RIM_LIGHT = vec4f(0.48, 0.36, -0.80, 0.40);
// The intensity of a diffuse light at the eye, which keeps a flat wall from being one uniform colour.
const HEADLIGHT = 0.12;
// The intensity of the hemisphere light, from below and from above.
const GROUND = 0.04;
const SKY = 0.15;

// The diffuse (x) and specular (y) terms of one light: N·L and (N·H)^shininess.
fn blinn_phong(light: vec4f, n: vec3f, v: vec3f, shininess: f32) -> vec2f {
    let n_dot_l = max(dot(n, light.xyz), 0.0);
    var specular = 0.0;
    @if(SPECULAR) {
        let n_dot_h = max(dot(n, normalize_or_zero(light.xyz + v)), 1e-6);
        // The highlight fades toward the terminator, where it would otherwise end in a hard edge.
        specular = pow(n_dot_h, shininess) * min(4.0 * n_dot_l, 1.0);
    }
    return light.w * vec2f(n_dot_l, specular);
}

// The linear colour of a surface with unit normal `n`, seen from the unit direction `v`.
fn shade(albedo: vec3f, n: vec3f, v: vec3f) -> vec3f {
    let shininess = max(material.shininess, 1.0);
    let direct = blinn_phong(KEY_LIGHT, n, v, shininess)
        + blinn_phong(FILL_LIGHT, n, v, shininess)
        + blinn_phong(RIM_LIGHT, n, v, shininess);
    let ambient = mix(GROUND, SKY, 0.5 + 0.5 * n.y) + HEADLIGHT * max(dot(n, v), 0.0);
    // A rough form of normalisation: a broad highlight is dimmer, or it would wash out the surface.
    let normalization = min(shininess / 32.0, 1.0);
    return albedo * (ambient + direct.x) + material.specular * direct.y * normalization;
}
