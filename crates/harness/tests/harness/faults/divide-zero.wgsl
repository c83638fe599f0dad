// A picture that darkens towards its frame. The frame has been set to no width.
fn shade(inside: f32, width: f32) -> f32 {
    let into = max(width - inside, 0.0);
    let t = into / width; // finding: indeterminate-value
    return 1.0 - 0.8 * t * t;
}
@fragment fn fs(@builtin(position) p: vec4f) -> @location(0) vec4f {
    let uv = p.xy / 128.0;
    let inside = min(min(uv.x, uv.y), min(1.0 - uv.x, 1.0 - uv.y));
    let width = select(0.0, 0.15, uv.y < 0.5);
    return vec4f(vec3f(uv, 0.6) * shade(inside, width), 1.0);
}
