// A lit ball, posterised with an ordered dither.
const BAYER = array(0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5);
@fragment fn main(@builtin(position) position: vec4f, @location(0) uv: vec2f) -> @location(0) vec4f {
    let p = (uv - 0.5) * vec2f(3.9, 2.2);
    let height = sqrt(max(1.0 - dot(p, p), 0.0));
    let light = select(0.3 * uv.y, max(dot(vec3f(p, height), normalize(vec3f(-0.5, -0.6, 0.7))), 0.0), height > 0.0);
    let pixel = vec2u(position.xy) % 4u;
    let level = floor(light * 4.0 + (f32(BAYER[pixel.y * 4u + pixel.x]) + 0.5) / 16.0) / 4.0;
    return vec4f(mix(vec3f(0.06, 0.2, 0.06), vec3f(0.65, 0.78, 0.1), level), 1.0);
}
