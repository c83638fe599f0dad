// A path tracer for spheres in a compute shader, with a linear congruential generator.
@group(0) @binding(0) var screen: texture_storage_2d<rgba16float, write>;
const SPHERES = array(vec4f(0.0, -100.5, 3.0, 100.0), vec4f(-0.6, 0.0, 3.0, 0.5), vec4f(0.6, 0.0, 2.7, 0.5));
var<private> state: u32;
fn random() -> f32 {
    state = state * 1664525u + 1013904223u;
    return f32((state ^ (state >> 16u)) >> 8u) / 16777216.0;
}
fn on_sphere() -> vec3f {
    let z = 2.0 * random() - 1.0;
    let angle = 6.2831853 * random();
    return vec3f(sqrt(1.0 - z * z) * vec2f(cos(angle), sin(angle)), z);
}
fn radiance(first: vec3f) -> vec3f {
    var origin = vec3f(0.0, 0.2, 0.0);
    var ray = first;
    var throughput = vec3f(1.0);
    for (var bounce = 0; bounce < 4; bounce++) {
        var nearest = 1e9;
        var hit = -1;
        for (var i = 0; i < 3; i++) {
            let to = SPHERES[i].xyz - origin;
            let along = dot(to, ray);
            let discriminant = along * along - dot(to, to) + SPHERES[i].w * SPHERES[i].w;
            let t = along - sqrt(discriminant);
            if discriminant > 0.0 && t > 0.001 && t < nearest { nearest = t; hit = i; }
        }
        if hit < 0 { return throughput * mix(vec3f(1.0), vec3f(0.4, 0.6, 1.0), ray.y * 0.5 + 0.5); }
        origin += ray * nearest;
        let n = normalize(origin - SPHERES[hit].xyz);
        ray = normalize(select(n + 0.99 * on_sphere(), reflect(ray, n), hit == 2));
        throughput *= vec3f(0.7, 0.7 - 0.2 * f32(hit), 0.5);
    }
    return vec3f(0.0);
}
@compute @workgroup_size(8, 8) fn main(@builtin(global_invocation_id) id: vec3u) {
    let size = textureDimensions(screen);
    if any(id.xy >= size) { return; }
    state = (id.x * 7919u + id.y) * 0x9e3779b1u;
    var sum = vec3f(0.0);
    for (var sample = 0; sample < 16; sample++) {
        let p = (vec2f(id.xy) + vec2f(random(), random()) - 0.5 * vec2f(size)) / f32(size.y);
        sum += radiance(normalize(vec3f(p.x, -p.y, 1.4)));
    }
    textureStore(screen, id.xy, vec4f(sum / 16.0, 1.0));
}
