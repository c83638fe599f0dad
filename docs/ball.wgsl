// A ball with a Fresnel term, on a soft band of light.
@fragment
fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let p = (uv - 0.5) * 2.8;
    let band = exp(-pow(p.y + 0.4 * p.x, 2.0));
    let sky = mix(vec3f(0.08, 0.1, 0.2), vec3f(0.95, 0.55, 0.3), band);
    let n_dot_v = sqrt(1.0 - dot(p, p));
    let fresnel = pow(1.0 - n_dot_v, 3.0);
    let ball = vec3f(0.1, 0.4, 0.8) * (0.7 - 0.4 * p.y) + fresnel;
    return vec4f(select(sky, ball, dot(p, p) < 1.0), 1.0);
}
