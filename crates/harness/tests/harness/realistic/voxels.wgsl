// A voxel landscape, traversed with a digital differential analyser.
fn is_solid(cell: vec3f) -> bool {
    return cell.y < 2.2 * sin(cell.x * 0.31) * cos(cell.z * 0.23) + 1.3 * sin(cell.z * 0.11 + 1.0);
}
@fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    let eye = vec3f(0.3, 8.4, 0.6);
    let ray = normalize(vec3f((uv.x - 0.5) * 1.78 + 0.2, 0.1 - uv.y, 1.0));
    let delta = abs(1.0 / ray);
    var cell = floor(eye);
    var next = (sign(ray) * (cell - eye + 0.5) + 0.5) * delta;
    var face = vec3f(0.0);
    for (var i = 0; i < 96; i++) {
        if is_solid(cell) {
            let color = mix(vec3f(0.3, 0.55, 0.2), vec3f(0.6, 0.5, 0.3), abs(cell.y % 3.0) / 2.0);
            return vec4f(mix(color * dot(face, vec3f(0.6, 1.0, 0.8)), vec3f(0.7, 0.8, 0.9), f32(i) / 96.0), 1.0);
        }
        face = step(next, next.yzx) * step(next, next.zxy);
        next += face * delta;
        cell += face * sign(ray);
    }
    return vec4f(0.7, 0.8, 0.9, 1.0);
}
