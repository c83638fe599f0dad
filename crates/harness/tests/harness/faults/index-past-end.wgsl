// Bars that blend from the colour of the bar before. The first has none before it.
@fragment fn fs(@builtin(position) p: vec4f) -> @location(0) vec4f {
    var colours = array(vec3f(0.9, 0.2, 0.2), vec3f(0.9, 0.8, 0.2), vec3f(0.2, 0.8, 0.3), vec3f(0.2, 0.3, 0.9));
    let bar = u32(p.x) / 32u;
    let before = colours[bar - 1u]; // finding: out-of-bounds
    return vec4f(mix(before, colours[bar], fract(p.x / 32.0)), 1.0);
}
