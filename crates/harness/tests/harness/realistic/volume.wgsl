// A turbulent volume in few characters, as in code golf.
@group(0) @binding(0) var<uniform> time: f32;
@fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    var o = vec4f(0);
    var z = 0.;
    for (var i = 0.; i < 40.; i += 1.) {
        var p = z * normalize(vec3f((uv - .5) * vec2f(3.5, 2), -2));
        for (var f = 1.; f < 9.; f /= .7) { p += cos(p.yzx * f + time + z * .2) / f; }
        let d = .02 + .12 * abs(3. - length(p.xy));
        z += d;
        o += (cos(z + vec4f(0, 1, 2, 0)) + 1.1) / d;
    }
    return tanh(o / 9e2);
}
