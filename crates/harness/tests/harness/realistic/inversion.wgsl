// Repeated circle inversion, coloured by orbit traps.
@fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    var p = (uv - 0.5) * vec2f(3.5, 2.0);
    var trap = vec3f(10.0);
    for (var i = 0; i < 12; i++) {
        p = abs(p) / dot(p, p) - vec2f(0.83, 0.57);
        trap = min(trap, vec3f(abs(p), length(p)));
    }
    return vec4f(exp(-trap * vec3f(9.0, 14.0, 3.0)), 1.0);
}
