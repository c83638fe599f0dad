// The power-8 Mandelbulb, by its distance estimate.
fn estimate(c: vec3f) -> f32 {
    var z = c;
    var derivative = 1.0;
    var r = length(z);
    for (var i = 0; i < 5 && r < 2.0; i++) {
        let theta = 8.0 * acos(clamp(z.y / r, -1.0, 1.0));
        let phi = 8.0 * atan2(z.z, z.x);
        derivative = 8.0 * pow(r, 7.0) * derivative + 1.0;
        z = pow(r, 8.0) * vec3f(sin(theta) * cos(phi), cos(theta), sin(theta) * sin(phi)) + c;
        r = length(z);
    }
    return 0.5 * log(r) * r / derivative;
}
@fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let ray = normalize(vec3f((uv - 0.5) * vec2f(1.78, -1.0), 1.1));
    var p = vec3f(0.03, 0.02, -2.8);
    var steps = 0.0;
    for (; steps < 64.0; steps += 1.0) {
        let d = estimate(p);
        if d < 0.004 { break; }
        if d > 3.0 { return vec4f(0.1, 0.1, 0.15, 1.0); }
        p += ray * d;
    }
    let e = vec2f(0.004, 0.0);
    let n = normalize(vec3f(estimate(p + e.xyy), estimate(p + e.yxy), estimate(p + e.yyx)) - estimate(p));
    return vec4f(vec3f(0.9, 0.7, 0.5) * (0.55 + 0.45 * n.y) * (1.0 - steps / 64.0), 1.0);
}
