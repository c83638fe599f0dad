// A soft band of light across a dark panel.
@fragment fn fs(@builtin(position) p: vec4f) -> @location(0) vec4f {
    let uv = p.xy / 128.0;
    let offset = (uv.x - 0.5) * 5.0;
    let squared = pow(offset, 2.0); // finding: indeterminate-value
    let glow = exp(-squared);
    return vec4f(mix(vec3f(0.1, 0.12, 0.2), vec3f(1.0, 0.8, 0.4), glow), 1.0);
}
