// Voronoi cells on a hash of multiplications and `fract`.
fn hash(p: vec2f) -> vec2f {
    var q = fract(p.xyx * vec3f(0.1171, 0.1093, 0.0877));
    q += dot(q, q.yzx + 27.31);
    return fract((q.xx + q.yz) * q.zy);
}
@fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let p = uv * vec2f(12.4, 7.0);
    var nearest = vec3f(8.0, 0.0, 0.0);
    var second = 8.0;
    for (var i = 0; i < 9; i++) {
        let offset = vec2f(f32(i % 3 - 1), f32(i / 3 - 1));
        let random = hash(floor(p) + offset);
        let d = distance(offset + 0.5 + 0.4 * sin(6.2831 * random), fract(p));
        if d < nearest.x {
            second = nearest.x;
            nearest = vec3f(d, random);
        } else if d < second {
            second = d;
        }
    }
    let color = 0.55 + 0.4 * cos(6.0 * nearest.y + vec3f(0.0, 1.0, 2.0));
    return vec4f(color * smoothstep(0.0, 0.12, second - nearest.x), 1.0);
}
