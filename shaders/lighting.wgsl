// A photographer's three lights, fixed to the camera so that every view of a model is well lit,
// under a sky that is brighter than the ground. All are white, so grey stays grey.

// The direction toward each light in eye space, and its strength.
const KEY = vec4f(-0.48, 0.60, 0.64, 0.72);
const FILL = vec4f(0.80, 0.0, 0.60, 0.14);
const RIM = vec4f(0.48, 0.36, -0.80, 0.40);
// A little light from the eye itself, which shades a flat wall from its middle to its sides.
const HEADLIGHT = 0.12;
const GROUND = 0.04;
const SKY = 0.15;

// Whether the material has a highlight at all.
override IS_GLOSSY: bool;

// How much of one light is scattered (x), and how much mirrored toward the eye (y): Blinn-Phong.
fn response(light: vec4f, normal: vec3f, to_eye: vec3f, shininess: f32) -> vec2f {
    let incidence = max(dot(normal, light.xyz), 0.0);
    let alignment = max(dot(normal, unit(light.xyz + to_eye)), 1e-6);
    // The highlight fades toward the terminator, instead of ending in an edge.
    let highlight = pow(alignment, shininess) * min(4.0 * incidence, 1.0);
    return light.w * vec2f(incidence, select(0.0, highlight, IS_GLOSSY));
}

fn lit(albedo: vec3f, normal: vec3f, to_eye: vec3f) -> vec3f {
    let shininess = max(material.specular.a, 1.0);
    let direct = response(KEY, normal, to_eye, shininess)
        + response(FILL, normal, to_eye, shininess)
        + response(RIM, normal, to_eye, shininess);
    let ambient = mix(GROUND, SKY, 0.5 + 0.5 * normal.y) + HEADLIGHT * max(dot(normal, to_eye), 0.0);
    // A broad highlight spreads the same light wider. At full strength it would be a white veil.
    let concentration = min(shininess / 32.0, 1.0);
    return albedo * (ambient + direct.x) + material.specular.rgb * direct.y * concentration;
}

