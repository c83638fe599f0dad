// A height field of value noise on an integer hash, with a rotation between its octaves.
fn hash(cell: vec2i) -> f32 {
    var h = (bitcast<u32>(cell.x) * 0x9e3779b1u) ^ (bitcast<u32>(cell.y) * 0x85ebca6bu);
    h = (h ^ (h >> 15u)) * 0x2c1b3c6du;
    return f32(h >> 8u) / 16777216.0;
}
fn noise(p: vec2f) -> f32 {
    let cell = vec2i(floor(p));
    let f = smoothstep(vec2f(0.0), vec2f(1.0), fract(p));
    return mix(mix(hash(cell), hash(cell + vec2(1, 0)), f.x), mix(hash(cell + vec2(0, 1)), hash(cell + 1), f.x), f.y);
}
fn height(start: vec2f, angle: f32) -> f32 {
    let rotation = mat2x2f(cos(angle), sin(angle), -sin(angle), cos(angle));
    var p = start * 0.4;
    var sum = 0.0;
    var amplitude = 1.2;
    for (var octave = 0; octave < 6; octave++) {
        sum += amplitude * noise(p);
        p = rotation * p * 2.03;
        amplitude *= 0.45;
    }
    return sum;
}
@group(0) @binding(0) var<uniform> time: f32;
@fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let angle = 0.6 + time;
    let eye = vec3f(3.3, 2.8, time);
    let ray = normalize(vec3f((uv.x - 0.5) * 1.78, 0.25 - uv.y, 1.0));
    var t = 0.1;
    for (var i = 0; i < 80; i++) {
        let p = eye + ray * t;
        let above = p.y - height(p.xz, angle);
        if above < 0.002 * t || t > 25.0 { break; }
        t += 0.6 * above;
    }
    let sky = vec3f(0.55, 0.7, 0.9) - ray.y * 0.6;
    if t > 25.0 { return vec4f(sky, 1.0); }
    let p = (eye + ray * t).xz;
    let e = vec2f(0.004 * t, 0.0);
    let n = normalize(vec3f(height(p - e, angle) - height(p + e, angle), 2.0 * e.x, height(p - e.yx, angle) - height(p + e.yx, angle)));
    let ground = mix(vec3f(0.4, 0.3, 0.25), vec3f(0.25, 0.4, 0.15), smoothstep(0.7, 0.9, n.y));
    let lit = ground * (0.25 + 1.3 * max(dot(n, vec3f(0.8, 0.5, 0.33)), 0.0));
    return vec4f(sqrt(mix(sky * sky, lit, exp(-0.07 * t))), 1.0);
}
