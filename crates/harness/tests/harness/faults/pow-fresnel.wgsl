// A ball with a rim light. Its normal has been through 8 bits, so it is not quite of length 1.
@fragment fn fs(@builtin(position) p: vec4f) -> @location(0) vec4f {
    let q = (p.xy - 64.0) / 56.0;
    let r2 = dot(q, q);
    if r2 >= 1.0 { return vec4f(0.15, 0.15, 0.18, 1.0); }
    let exact = vec3f(q, sqrt(1.0 - r2));
    let n = round((exact * 0.5 + 0.5) * 255.0) / 255.0 * 2.0 - 1.0;
    let facing = dot(n, normalize(vec3f(0.3, -0.2, 1.0)));
    let rim = pow(1.0 - facing, 5.0); // finding: indeterminate-value
    return vec4f(vec3f(0.7, 0.3, 0.2) * (0.3 + 0.7 * max(facing, 0.0)) + 0.5 * rim, 1.0);
}
