// A sum of sharpened waves, with a Fresnel reflection of the sky.
@group(0) @binding(0) var<uniform> time: f32;
fn waves(start: vec2f) -> f32 {
    var p = start;
    var sum = 0.0;
    var frequency = 1.0;
    for (var i = 0.0; i < 14.0; i += 1.0) {
        let direction = vec2f(sin(i * 12.4 + 0.3), cos(i * 12.4 + 0.3));
        let phase = dot(direction, p) * frequency + time;
        let wave = exp(sin(phase) - 1.0);
        p -= direction * wave * cos(phase) * 0.25 / frequency;
        sum += wave / frequency;
        frequency *= 1.22;
    }
    return sum * 0.2;
}
fn sky(ray: vec3f) -> vec3f {
    return mix(vec3f(0.8, 0.85, 0.9), vec3f(0.2, 0.4, 0.8), sqrt(abs(ray.y))) + pow(max(dot(ray, vec3f(0.0, 0.28, 0.96)), 0.0), 200.0);
}
@fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let ray = normalize(vec3f((uv.x - 0.5) * 1.78, 0.35 - uv.y, 1.0));
    if ray.y > -0.01 { return vec4f(sky(ray), 1.0); }
    var t = -1.0 / ray.y;
    for (var i = 0; i < 12; i++) { t += 2.0 + ray.y * t - waves(ray.xz * t); }
    let p = ray.xz * t;
    let n = normalize(vec3f(waves(p) - waves(p + vec2f(0.01, 0.0)), 0.01 + 0.0005 * t, waves(p) - waves(p + vec2f(0.0, 0.01))));
    let fresnel = 0.04 + 0.96 * pow(1.0 - saturate(dot(n, -ray)), 5.0);
    return vec4f(mix(vec3f(0.03, 0.12, 0.18), sky(reflect(ray, n)), fresnel), 1.0);
}
