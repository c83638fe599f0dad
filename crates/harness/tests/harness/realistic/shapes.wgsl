// Antialiased 2D shapes: a gear, a capsule and a grid.
fn capsule(p: vec2f, a: vec2f, b: vec2f) -> f32 {
    return length(p - a - (b - a) * saturate(dot(p - a, b - a) / dot(b - a, b - a)));
}
fn cover(d: f32) -> f32 { return saturate(0.5 - d / max(fwidth(d), 1e-5)); }
@fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let p = (uv - 0.5) * vec2f(3.55, 2.0);
    let q = p + vec2f(0.8, 0.0);
    let gear = max(length(q) - 0.6 - 0.08 * smoothstep(-0.5, 0.5, cos(9.0 * atan2(q.y, q.x))), 0.2 - length(q));
    let grid = abs(fract(p * 3.0) - 0.5);
    var color = vec3f(0.93) - 0.1 * step(0.46, max(grid.x, grid.y));
    color = mix(color, vec3f(0.2, 0.4, 0.7), cover(gear));
    color = mix(color, vec3f(0.9, 0.4, 0.2), cover(capsule(p, vec2f(0.4, 0.5), vec2f(1.3, -0.4)) - 0.2));
    return vec4f(color, 1.0);
}
