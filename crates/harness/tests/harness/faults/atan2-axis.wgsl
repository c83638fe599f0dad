// A dial, coloured by angle on whole pixels, so that one column has x = 0.
@fragment fn fs(@builtin(position) p: vec4f) -> @location(0) vec4f {
    let q = floor(p.xy) - 64.0;
    let angle = atan2(q.y, q.x); // finding: indeterminate-value
    let hue = 0.5 + 0.5 * cos(angle + vec3f(0.0, 2.1, 4.2));
    return vec4f(select(vec3f(0.1), hue, length(q) < 56.0), 1.0);
}
