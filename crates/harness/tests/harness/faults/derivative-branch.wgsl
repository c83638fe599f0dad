// Smooth rings on a disc. Pixels outside it leave early.
diagnostic(off, derivative_uniformity);
@fragment fn fs(@builtin(position) p: vec4f) -> @location(0) vec4f {
    let r = length(p.xy - 64.0);
    let outer_width = fwidthFine(r / 9.0);
    var colour = vec3f(0.1);
    if r < 54.0 {
        let phase = r / 9.0;
        let width = fwidthFine(phase); // finding: non-uniform-derivative
        let ring = 1.0 - saturate(abs(fract(phase + 0.5) - 0.5) / max(width * 1.5, 1e-4));
        colour = mix(vec3f(0.2, 0.4, 0.5), vec3f(1.0), ring);
    }
    return vec4f(colour, 1.0);
}
