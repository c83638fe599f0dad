// A skewed sweep gradient, whose seam runs through pixel centres.
@fragment fn fs(@builtin(position) p: vec4f) -> @location(0) vec4f {
    let q = (p.xy - 64.5) * 0.1;
    let x = q.x + 0.00001;
    let y = q.y * 3.0 - (p.x - 64.5) * 0.3;
    let below = y < 0.0; // finding: precision
    let turn = atan2(abs(y) + 1e-6, x) / 6.2831853;
    return vec4f(mix(vec3f(0.1, 0.2, 0.9), vec3f(1.0, 0.9, 0.1), select(turn, 1.0 - turn, below)), 1.0);
}
