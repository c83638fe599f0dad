// A Julia set whose loop has no escape test.
@fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    var z = (uv - 0.5) * vec2f(3.5, 2.0);
    for (var i = 0; i < 20; i++) {
        z = vec2f(z.x * z.x - z.y * z.y, 2.0 * z.x * z.y) + vec2f(-0.12, 0.74); // finding: indeterminate-value
    }
    return vec4f(select(vec3f(0.05, 0.1, 0.2), vec3f(1.0, 0.7, 0.3), abs(z.x) < 2.0), 1.0); // finding: indeterminate-value
}
