// A lamp, tone-mapped with tanh.
@fragment fn fs(@builtin(position) p: vec4f) -> @location(0) vec4f {
    let q = (p.xy - 64.0) / 64.0;
    let light = vec3f(0.5, 0.3, 0.15) / (dot(q, q) * 0.4 + 0.0005) * 0.4;
    let mapped = tanh(light); // finding: indeterminate-value
    return vec4f(mapped, 1.0);
}
