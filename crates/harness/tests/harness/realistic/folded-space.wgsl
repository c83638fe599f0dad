// A kaleidoscopic iterated function system, with glow that accumulates along the ray.
@group(0) @binding(0) var<uniform> time: f32;
fn rotate(p: vec2f, angle: f32) -> vec2f {
    return vec2f(cos(angle) * p.x - sin(angle) * p.y, sin(angle) * p.x + cos(angle) * p.y);
}
fn scene(start: vec3f) -> f32 {
    var p = start;
    var scale = 1.0;
    for (var i = 0; i < 6; i++) {
        p = abs(p) - vec3f(0.7, 0.4, 0.5);
        p = vec3f(rotate(p.xy, 0.6 + time), p.z);
        p = vec3f(p.x, rotate(p.yz, 0.9)) * 1.6;
        scale *= 1.6;
    }
    return (max(abs(p.x), max(abs(p.y), abs(p.z))) - 1.0) / scale;
}
@fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let ray = normalize(vec3f((uv - 0.5) * vec2f(1.78, 1.0), 1.0));
    var t = 0.0;
    var glow = vec3f(0.0);
    for (var i = 0; i < 60 && t < 9.0; i++) {
        let d = max(abs(scene(vec3f(0.1, 0.2, -4.5) + ray * t)), 0.01);
        glow += (0.6 + 0.4 * cos(2.0 * t + vec3f(0.0, 1.5, 3.0))) * 0.0004 / d;
        t += d;
    }
    return vec4f(tanh(glow), 1.0);
}
