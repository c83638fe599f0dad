// Tiles in random shades.
fn random(cell: vec2f) -> f32 {
    let value = fract(sin(dot(cell, vec2f(41.37, 93.11))) * 37219.731); // finding: precision
    return value;
}
@fragment fn fs(@builtin(position) p: vec4f) -> @location(0) vec4f {
    let shade = random(floor(p.xy / 8.0));
    return vec4f(vec3f(0.3, 0.6, 0.4) * (0.4 + shade), 1.0);
}
