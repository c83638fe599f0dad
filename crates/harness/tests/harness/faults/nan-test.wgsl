// A heat map whose missing samples are NaN, and should be grey.
@fragment fn fs(@builtin(position) p: vec4f) -> @location(0) vec4f {
    let cell = vec2u(p.xy) / 16u;
    let bits = select(bitcast<u32>(f32(cell.x + cell.y) / 14.0), 0x7fc00000u, (cell.x * 3u + cell.y) % 5u == 0u);
    let value = bitcast<f32>(bits);
    let missing = value != value; // finding: indeterminate-value
    if missing { return vec4f(0.5, 0.5, 0.5, 1.0); }
    return vec4f(value, 0.2, 1.0 - value, 1.0);
}
