// Stripes in three colours, counted from the middle of the picture.
@fragment fn fs(@builtin(position) p: vec4f) -> @location(0) vec4f {
    let stripe = i32(floor((p.x - 64.0) / 8.0));
    let rest = stripe % 3; // finding: translator
    let which = select(rest, rest + 3, rest < 0);
    return vec4f(0.15 + 0.7 * vec3f(vec3i(which) == vec3i(0, 1, 2)), 1.0);
}
