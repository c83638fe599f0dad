// Nested glowing rings in a cosine palette.
@group(0) @binding(0) var<uniform> time: f32;
@fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let start = (uv - 0.5) * vec2f(3.55, 2.0);
    var p = start;
    var color = vec3f(0.0);
    for (var i = 0.0; i < 4.0; i += 1.0) {
        p = fract(p * 1.45) - 0.5;
        let d = abs(sin(length(p) * exp(-length(start)) * 9.0 + time + 0.4)) / 9.0;
        color += (0.5 + 0.5 * cos(6.28 * (length(start) + 0.35 * i + vec3f(0.2, 0.4, 0.55)))) * pow(0.012 / d, 1.3);
    }
    return vec4f(color, 1.0);
}
