// What a surface is like at a fragment: its colour, its opacity and its normal.

// How a map lies on a surface.
struct Placement {
    // Where u and v lead: the two columns of a matrix.
    axes: vec4f,
    // In xy.
    offset: vec4f,
}

struct Material {
    // With the opacity in alpha.
    diffuse: vec4f,
    // With the shininess in alpha.
    specular: vec4f,
    // With, in alpha, the opacity below which there is a hole.
    emission: vec4f,
    color_placement: Placement,
    normal_placement: Placement,
    alpha_placement: Placement,
    emission_placement: Placement,
    normal_scale: f32,
    // 1 or 0.
    is_lit: f32,
}

@group(1) @binding(0) var<uniform> material: Material;
// Premultiplied by its alpha, so that the colour of a hole does not bleed when it is filtered.
@group(1) @binding(1) var color_map: texture_2d<f32>;
@group(1) @binding(2) var color_sampler: sampler;
@group(1) @binding(3) var normal_map: texture_2d<f32>;
@group(1) @binding(4) var normal_sampler: sampler;
@group(1) @binding(5) var alpha_map: texture_2d<f32>;
@group(1) @binding(6) var alpha_sampler: sampler;
@group(1) @binding(7) var emission_map: texture_2d<f32>;
@group(1) @binding(8) var emission_sampler: sampler;

override HAS_COLOR_MAP: bool;
override HAS_NORMAL_MAP: bool;
override HAS_ALPHA_MAP: bool;
override HAS_EMISSION_MAP: bool;
// Whether the primitives are triangles, and not lines or points.
override IS_SURFACE: bool;

// OBJ's v runs up from a picture's bottom row, and a texture's v down from its top row.
fn placed(uv: vec2f, placement: Placement) -> vec2f {
    let obj = turned(uv, placement) + placement.offset.xy;
    return vec2f(obj.x, 1.0 - obj.y);
}

fn turned(uv: vec2f, placement: Placement) -> vec2f {
    return placement.axes.xy * uv.x + placement.axes.zw * uv.y;
}

// The light that it gives off.
fn glow(in: Fragment) -> vec3f {
    var light = material.emission.rgb;
    if HAS_EMISSION_MAP {
        light *= textureSample(emission_map, emission_sampler, placed(in.uv, material.emission_placement)).rgb;
    }
    return light;
}

// The linear diffuse colour, with straight alpha.
fn base_color(in: Fragment) -> vec4f {
    var color = material.diffuse * in.color;
    if HAS_COLOR_MAP {
        let texel = textureSample(color_map, color_sampler, placed(in.uv, material.color_placement));
        color *= vec4f(texel.rgb / max(texel.a, 1e-4), select(texel.a, 1.0, HAS_ALPHA_MAP));
    }
    if HAS_ALPHA_MAP {
        color.a *= textureSample(alpha_map, alpha_sampler, placed(in.uv, material.alpha_placement)).a;
    }
    return color;
}

// The unit normal of the side that is seen, in eye space; zero for what has no normal.
fn visible_normal(in: Fragment, is_mapped: bool) -> vec3f {
    let to_eye = toward_eye(in.eye_inside);
    // On a sliver at a silhouette, the extrapolated normal can point anywhere, and would sparkle.
    let inside = unit(in.normal_inside);
    let at_center = unit(in.normal);
    let written = select(at_center, unit(mix(inside, at_center, smoothstep(0.95, 0.99, dot(inside, at_center)))), MSAA);
    if !IS_SURFACE {
        return select(written, -written, dot(written, to_eye) < 0.0);
    }
    // The triangle's own plane tells which side is seen, even where a file's winding and normals
    // disagree, as they do in a mirrored copy.
    let step_x = dpdx(in.eye);
    let step_y = dpdy(in.eye);
    let plane = cross(direction(step_x), direction(step_y));
    let is_back = dot(written, plane) * dot(plane, to_eye) < 0.0;
    let is_fold = is_at_fold(in, unit(plane), step_x, step_y);
    let side = select(1.0, -1.0, is_back && !is_fold);
    if is_mapped {
        return side * mapped_normal(written, in.uv, step_x, step_y);
    }
    return side * written;
}

// Whether this is a bulging surface within two pixels of its silhouette. The rounding of vertices
// lets its far sheet show there, and that would sparkle if it were lit as the inside.
fn is_at_fold(in: Fragment, plane: vec3f, step_x: vec3f, step_y: vec3f) -> bool {
    let to_eye = toward_eye(in.eye_inside);
    let turn_x = dpdx(in.normal);
    let turn_y = dpdy(in.normal);
    // The cosine grows as the root of the distance, so it is twice the distance times its slope.
    let slope = (abs(dot(turn_x, to_eye)) + abs(dot(turn_y, to_eye))) / length(in.normal_inside);
    let bulges = dot(turn_x, step_x) + dot(turn_y, step_y) > 0.0;
    return bulges && abs(dot(plane, to_eye)) < min(4.0 * slope, 0.25);
}

// Bends a normal by a tangent-space map whose green points up its picture. The tangents are the
// directions in which u and v grow, solved from how position and uv change from pixel to pixel.
fn mapped_normal(normal: vec3f, uv: vec2f, step_x: vec3f, step_y: vec3f) -> vec3f {
    let placement = material.normal_placement;
    let bent = textureSample(normal_map, normal_sampler, placed(uv, placement)).xyz * 2.0 - 1.0;
    let uv_x = turned(dpdx(uv), placement);
    let uv_y = turned(dpdy(uv), placement);
    let turn = sign(uv_x.x * uv_y.y - uv_x.y * uv_y.x);
    let along_u = (step_x * uv_y.y - step_y * uv_x.y) * turn;
    let along_v = (step_y * uv_x.x - step_x * uv_y.x) * turn;
    let tangent = direction(along_u - normal * dot(normal, along_u));
    let bitangent = direction(along_v - normal * dot(normal, along_v));
    return direction((tangent * bent.x + bitangent * bent.y) * material.normal_scale + normal * max(bent.z, 1e-3));
}

