// The Mandelbrot set with a smooth iteration count.
@fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let c = vec2f(-0.6, 0.0) + (uv - 0.5) * vec2f(3.9, 2.2);
    var z = vec2f(0.0);
    var n = 0.0;
    for (; n < 128.0; n += 1.0) {
        z = vec2f(z.x * z.x - z.y * z.y, 2.0 * z.x * z.y) + c;
        if dot(z, z) > 256.0 { break; }
    }
    let count = n - log2(log2(dot(z, z))) + 4.0;
    return vec4f(select(0.5 + 0.5 * cos(3.0 + 0.15 * count + vec3f(0.0, 0.6, 1.0)), vec3f(0.0), n == 128.0), 1.0);
}
