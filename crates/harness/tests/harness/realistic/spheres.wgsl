// Sphere tracing with soft shadows, ambient occlusion and a chequered floor.
struct Inputs { resolution: vec2f, time: f32 }
@group(0) @binding(0) var<uniform> inputs: Inputs;

fn smooth_union(a: f32, b: f32, k: f32) -> f32 {
    let h = clamp(0.5 + 0.5 * (b - a) / k, 0.0, 1.0);
    return mix(b, a, h) - k * h * (1.0 - h);
}
fn rounded_box(p: vec3f, half: vec3f) -> f32 {
    let q = abs(p) - half;
    return length(max(q, vec3f(0.0))) + min(max(q.x, max(q.y, q.z)), 0.0) - 0.05;
}
fn scene(p: vec3f) -> f32 {
    let ball = length(p - vec3f(sin(inputs.time + 0.7), 0.7, 0.0)) - 0.7;
    let ring = length(vec2f(length(p.xz + vec2f(1.1, 0.3)) - 0.6, p.y - 0.25)) - 0.2;
    return min(p.y, min(smooth_union(ball, ring, 0.4), rounded_box(p - vec3f(1.2, 0.3, 1.4), vec3f(0.3))));
}
fn normal(p: vec3f) -> vec3f {
    let e = vec2f(0.001, 0.0);
    return normalize(vec3f(scene(p + e.xyy) - scene(p - e.xyy), scene(p + e.yxy) - scene(p - e.yxy), scene(p + e.yyx) - scene(p - e.yyx)));
}
fn shadow(origin: vec3f, direction: vec3f) -> f32 {
    var light = 1.0;
    var t = 0.02;
    for (var i = 0; i < 40 && t < 8.0; i++) {
        let d = scene(origin + direction * t);
        light = min(light, 10.0 * d / t);
        t += clamp(d, 0.02, 0.3);
    }
    return saturate(light);
}
fn occlusion(p: vec3f, n: vec3f) -> f32 {
    var sum = 0.0;
    for (var i = 1; i <= 5; i++) {
        let step = 0.04 * f32(i);
        sum += (step - scene(p + n * step)) / exp2(f32(i));
    }
    return saturate(1.0 - 6.0 * sum);
}
@fragment fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let uv = (2.0 * position.xy - inputs.resolution) / inputs.resolution.y * vec2f(1.0, -1.0);
    let eye = vec3f(4.0 * cos(1.1), 2.0, 4.0 * sin(1.1));
    let forward = normalize(vec3f(0.0, 0.4, 0.0) - eye);
    let right = normalize(cross(forward, vec3f(0.0, 1.0, 0.0)));
    let ray = normalize(uv.x * right + uv.y * cross(right, forward) + 2.0 * forward);
    var t = 0.0;
    for (var i = 0; i < 100; i++) {
        let d = scene(eye + ray * t);
        if d < 0.001 || t > 30.0 { break; }
        t += d;
    }
    var color = vec3f(0.6, 0.75, 0.9) - 0.5 * ray.y;
    if t < 30.0 {
        let p = eye + ray * t;
        let n = normal(p);
        let sun = normalize(vec3f(0.7, 0.6, 0.2));
        let tile = f32((i32(floor(p.x)) + i32(floor(p.z))) & 1);
        let albedo = select(vec3f(0.8, 0.3, 0.2), vec3f(0.3 + 0.2 * tile), p.y < 0.01);
        let diffuse = max(dot(n, sun), 0.0) * shadow(p, sun);
        let specular = pow(max(dot(n, normalize(sun - ray)), 0.0), 48.0) * diffuse;
        color = mix(albedo * (diffuse + 0.3 * occlusion(p, n)) + specular, color, 1.0 - exp(-0.003 * t * t));
    }
    return vec4f(pow(saturate(color), vec3f(1.0 / 2.2)), 1.0);
}
