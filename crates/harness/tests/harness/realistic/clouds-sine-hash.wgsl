// Domain-warped fractal noise on a sine hash.
fn hash(p: vec2f) -> f32 {
    return fract(sin(dot(p, vec2f(91.7, 233.9))) * 28461.37); // finding: precision
}
fn noise(p: vec2f) -> f32 {
    let i = floor(p);
    var f = fract(p);
    f = f * f * (3.0 - 2.0 * f);
    return mix(mix(hash(i), hash(i + vec2f(1, 0)), f.x), mix(hash(i + vec2f(0, 1)), hash(i + 1.0), f.x), f.y);
}
fn fbm(start: vec2f) -> f32 {
    var p = start;
    var sum = 0.0;
    for (var weight = 0.5; weight > 0.02; weight *= 0.5) {
        sum += weight * noise(p);
        p = p * 2.02 + 7.3;
    }
    return sum;
}
@fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let p = uv * vec2f(5.3, 3.0);
    let density = fbm(p + 1.5 * vec2f(fbm(p), fbm(p + 4.1)));
    let glow = 0.1 * sin(uv.x * 3.0) * cos(uv.y * 2.0);
    return vec4f(mix(vec3f(0.2, 0.4, 0.8), vec3f(1.0), smoothstep(0.35, 0.75, density)) + glow, 1.0);
}
