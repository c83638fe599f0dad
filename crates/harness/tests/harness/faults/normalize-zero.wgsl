// A mesa lit by the way its slope faces. The top and the plain have no slope.
fn height(q: vec2f) -> f32 { return clamp((48.0 - length(q - 64.0)) / 24.0, 0.0, 1.0); }
@fragment fn fs(@builtin(position) p: vec4f) -> @location(0) vec4f {
    let h = height(p.xy);
    let slope = vec2f(height(p.xy + vec2f(1.0, 0.0)) - h, height(p.xy + vec2f(0.0, 1.0)) - h);
    let facing = normalize(slope); // finding: indeterminate-value
    let light = 0.6 + 0.3 * dot(facing, vec2f(0.6, 0.8));
    return vec4f(vec3f(0.9, 0.7, 0.5) * light, 1.0);
}
