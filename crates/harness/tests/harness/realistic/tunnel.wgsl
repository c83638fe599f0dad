// A textured tunnel in polar coordinates, with antialiased stripes.
@group(0) @binding(0) var channel: texture_2d<f32>;
@group(0) @binding(1) var repeating: sampler;
fn modulo(x: f32, y: f32) -> f32 { return x - y * floor(x / y); }
@fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let p = (uv - 0.5) * vec2f(1.78, 1.0);
    let polar = vec2f(0.3 / length(p), atan2(p.y, p.x) / 3.14159265);
    let wall = textureSampleLevel(channel, repeating, polar * 0.5, 0.0).rgb;
    let wave = sin(polar.x * 12.0);
    let stripe = smoothstep(-1.0, 1.0, wave / max(fwidthFine(wave), 1e-4));
    let sector = modulo(floor(polar.y * 6.0), 3.0) / 3.0;
    return vec4f(wall * (0.5 + 0.3 * stripe + 0.4 * sector) * min(2.5 * length(p), 1.0), 1.0);
}
