// A gyroid inside a sphere, whose normal is a finite difference of sines.
fn scene(p: vec3f) -> f32 {
    let q = p * 7.0;
    return max(length(p) - 1.0, (abs(dot(sin(q), cos(q.zxy))) - 0.25) / 12.0);
}
@fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let ray = normalize(vec3f((uv - 0.5) * vec2f(1.78, -1.0), 1.2));
    var p = vec3f(0.0, 0.0, -2.8);
    for (var i = 0; i < 120; i++) {
        let d = scene(p);
        if d < 0.0005 {
            let e = vec2f(0.0001, 0.0);
            let n = normalize(d - vec3f(scene(p - e.xyy), scene(p - e.yxy), scene(p - e.yyx)));
            return vec4f((0.5 + 0.5 * n) * dot(p, p), 1.0);
        }
        if p.z > 2.0 { break; }
        p += ray * d;
    }
    return vec4f(vec3f(0.12), 1.0);
}
