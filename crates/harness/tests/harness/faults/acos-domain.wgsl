// A sky with a sun. The direction of the sun was typed to three places, so it is a little longer than 1.
@fragment fn fs(@builtin(position) p: vec4f) -> @location(0) vec4f {
    let ray = normalize(vec3f((p.xy - 64.0) / 128.0, 1.0));
    let sun = vec3f(0.183, -0.183, 0.967);
    let angle = acos(dot(ray, sun)); // finding: indeterminate-value
    let halo = exp(-8.0 * angle);
    return vec4f(mix(vec3f(0.25, 0.45, 0.8), vec3f(1.0, 0.95, 0.8), halo), 1.0);
}
