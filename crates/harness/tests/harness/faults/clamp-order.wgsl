// A rounded button, blended over a page by its coverage.
@fragment fn fs(@builtin(position) p: vec4f) -> @location(0) vec4f {
    let q = abs(p.xy - 64.0) - vec2f(30.0, 10.0);
    let d = length(max(q, vec2f(0.0))) + min(max(q.x, q.y), 0.0) - 14.0;
    let cover = clamp(0.0, 1.0, 0.5 - d); // finding: indeterminate-value
    return vec4f(mix(vec3f(0.9), vec3f(0.1, 0.4, 0.8), cover), 1.0);
}
