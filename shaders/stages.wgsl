// The entry points, and what passes between them. An `override` cannot choose that, so a line that ends
// in `if NAME` is there only if that constant is true. scene.rs sets them.

// Under MSAA a pixel's centre can lie outside its triangle, where values are extrapolated: on a
// sliver, as far as behind the eye. `centroid` prevents that but spoils derivatives, so what is
// differentiated comes both ways. A texture is read at the centre, which is within its filter's reach.
struct Varyings {
    @builtin(position) position: vec4f,
    @location(0) eye: vec3f,
    @location(1) uv: vec2f,
    @location(2) normal: vec3f,
    @location(3) @interpolate(perspective, centroid) color: vec4f, // if TINTED
    @location(4) @interpolate(perspective, centroid) eye_inside: vec4f, // if MSAA
    @location(5) @interpolate(perspective, centroid) uv_inside: vec2f, // if MSAA
    @location(6) @interpolate(perspective, centroid) normal_inside: vec3f, // if MSAA
    @location(7) corner: vec3f, // if WIRES
    @location(8) clip_zw: vec2f, // if PIXEL_DEPTH
    @location(8) @interpolate(perspective, sample) clip_zw: vec2f, // if SAMPLE_DEPTH
}

// Floats go as their bits, because GL cannot always render to them.
struct Written {
    @location(0) color: vec4f, // if COLOR
    @location(u32(COLOR)) distance: u32, // if DISTANCE
    @location(u32(COLOR) + u32(DISTANCE)) surface: vec4u, // if SURFACE
    @builtin(frag_depth) depth: f32, // if OWN_DEPTH
}

@vertex
fn triangle_vertex(vertex: Vertex, @builtin(vertex_index) index: u32) -> Varyings {
    var out = transformed(vertex);
    out.corner = vec3f(f32(index % 3u == 0u), f32(index % 3u == 1u), 1.0) * out.position.w;
    return passed(out);
}

@vertex
fn point_vertex(vertex: Vertex, @builtin(vertex_index) corner: u32) -> Varyings {
    return passed(point_corner(vertex, corner));
}

@vertex
fn line_vertex(a: Vertex, b: OtherVertex, @builtin(vertex_index) corner: u32) -> Varyings {
    return passed(line_corner(a, Vertex(b.position, b.normal, b.uv, b.color), corner));
}

@fragment
fn fragment(varyings: Varyings) -> Written {
    var in = received(varyings);
    in = recentered(in); // if SAMPLE_DEPTH
    let base = base_color(in);
    var out: Written;
    out.color = picture(in, base); // if COLOR
    out.distance = bitcast<u32>(-in.eye.z); // if DISTANCE
    out.surface = vec4u(bitcast<vec3u>(visible_normal(in, false)), instance.id); // if SURFACE
    out.depth = own_depth(varyings.clip_zw); // if OWN_DEPTH
    // Last, because derivatives are undefined once a neighbour has been discarded.
    cut_holes(base.a);
    return out;
}

fn passed(in: Fragment) -> Varyings {
    var out: Varyings;
    out.position = in.position;
    out.eye = in.eye;
    out.uv = in.uv;
    out.normal = in.normal;
    out.color = in.color; // if TINTED
    // w is 1, in a form that no linker can put in the fragment stage as a constant.
    out.eye_inside = vec4f(in.eye, (instance.eye_from_model * vec4f(in.eye, 1.0)).w); // if MSAA
    out.uv_inside = in.uv; // if MSAA
    out.normal_inside = in.normal; // if MSAA
    out.corner = in.corner; // if WIRES
    out.clip_zw = in.position.zw; // if OWN_DEPTH
    return out;
}

fn received(in: Varyings) -> Fragment {
    var out = Fragment(in.position, in.eye, in.uv, in.normal, vec4f(1.0), in.eye, in.uv, in.normal, vec3f(1.0));
    // lavapipe divides a value at the centroid by w at the centre. That makes `eye_inside.w`, which is
    // 1 at every corner, the factor by which all of them are off.
    var factor = 1.0;
    factor /= in.eye_inside.w; // if MSAA
    out.color = in.color * factor; // if TINTED
    out.eye_inside = in.eye_inside.xyz * factor; // if MSAA
    out.uv_inside = in.uv_inside * factor; // if MSAA
    out.normal_inside = in.normal_inside * factor; // if MSAA
    out.corner = in.corner; // if WIRES
    return out;
}
