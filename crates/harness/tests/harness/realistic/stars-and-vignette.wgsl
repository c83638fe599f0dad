// A star field with film grain and a lens vignette.
fn hash(p: vec2f) -> f32 {
    return fract(4375.85 * sin(p.x * 17.3 + p.y * 61.7)); // finding: precision
}
@fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let p = uv * vec2f(21.3, 12.0);
    let random = hash(floor(p));
    let star = smoothstep(0.3 * random + 0.01, 0.0, length(fract(p) - 0.5)) * step(0.6, random);
    let grain = 0.004 * fract(sin(dot(uv, vec2f(311.1, 77.7))) * 9731.3);
    let band = exp(-pow((uv.y - 0.3 - 0.4 * uv.x) * 4.0, 2.0)); // finding: indeterminate-value
    let vignette = pow(16.0 * uv.x * uv.y * (1.0 - uv.x) * (1.0 - uv.y), 0.2);
    return vec4f((vec3f(0.2, 0.15, 0.35) * band + star + grain) * vignette, 1.0);
}
