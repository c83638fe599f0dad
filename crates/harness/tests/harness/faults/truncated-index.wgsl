// A palette index that has been through perspective-correct interpolation, done here by hand.
@fragment fn fs(@builtin(position) p: vec4f) -> @location(0) vec4f {
    var palette = array(vec3f(0.9, 0.2, 0.2), vec3f(0.9, 0.8, 0.2), vec3f(0.2, 0.8, 0.3), vec3f(0.2, 0.3, 0.9));
    let id = floor(p.y / 32.0);
    let t = p.x / 128.0;
    let near = (1.0 - t) / 1.3;
    let far = t / 4.7;
    let carried = (id * near + id * far) / (near + far);
    let index = u32(carried); // finding: precision
    return vec4f(palette[index], 1.0);
}
