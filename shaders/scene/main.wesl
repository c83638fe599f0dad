// The entry points of the shader that draws meshes. `SceneVariant` in variants/scene.rs sets the flags.

@if(SHADOW_CASTER) import package::scene::caster::cast_shadow;
@if(COLOR) import package::scene::color::fragment_color;
import package::scene::material::{alpha_test, sample_base_color};
import package::scene::normal::facing_normal;
import package::scene::quads::{LineEnd, line_corner, point_corner};
import package::scene::varyings::{Varyings, from_varyings, to_varyings};
import package::scene::vertex::{ExtraAttributes, Instance, Vertex, transform_tangent, transform_vertex};
import package::scene::view::view;

@if(TRIANGLES)
@vertex
fn vertex_main(
    vertex: Vertex,
    instance: Instance,
    @if(TANGENTS || SECOND_UVS) extra: ExtraAttributes,
    @builtin(vertex_index) index: u32,
) -> Varyings {
    var out = transform_vertex(vertex, instance);
    @if(TANGENTS) out.tangent = transform_tangent(extra.tangent, instance);
    @if(SECOND_UVS) out.second_uv = extra.second_uv;
    // A wireframe is drawn without an index buffer, so the index tells which vertex of its triangle this is.
    @if(WIREFRAME) out.barycentrics = vec3f(f32(index % 3u == 0u), f32(index % 3u == 1u), 1.0) * out.position.w;
    return to_varyings(out);
}

@if(LINES)
@vertex
fn vertex_main(start: Vertex, end: LineEnd, instance: Instance, @builtin(vertex_index) corner: u32) -> Varyings {
    return to_varyings(line_corner(start, Vertex(end.position, end.normal, end.uv, end.color), instance, corner));
}

@if(POINTS)
@vertex
fn vertex_main(vertex: Vertex, instance: Instance, @builtin(vertex_index) corner: u32) -> Varyings {
    return to_varyings(point_corner(vertex, instance, corner));
}

// The colour attachments take consecutive locations. Floats are written as their bits, because GL cannot
// always render to float formats.
@if(!SHADOW_CASTER)
struct FragmentOutput {
    @if(COLOR) @location(0) color: vec4f,
    @if(DISTANCE && !COLOR) @location(0) distance: u32,
    @if(DISTANCE && COLOR) @location(1) distance: u32,
    @if(NORMAL_AND_ID && !COLOR && !DISTANCE) @location(0) normal_and_id: vec4u,
    @if(NORMAL_AND_ID && ((COLOR && !DISTANCE) || (!COLOR && DISTANCE))) @location(1) normal_and_id: vec4u,
    @if(NORMAL_AND_ID && COLOR && DISTANCE) @location(2) normal_and_id: vec4u,
    @if(DEPTH_PER_PIXEL || DEPTH_PER_SAMPLE) @builtin(frag_depth) depth: f32,
}

@if(!SHADOW_CASTER)
@fragment
fn fragment_main(varyings: Varyings, @builtin(front_facing) is_front: bool) -> FragmentOutput {
    let in = from_varyings(varyings, is_front);
    let base_color = sample_base_color(in);
    var out: FragmentOutput;
    @if(COLOR) out.color = fragment_color(in, base_color);
    @if(DISTANCE) out.distance = bitcast<u32>(-in.eye_position.z);
    @if(NORMAL_AND_ID && !PRIMITIVES) out.normal_and_id = vec4u(bitcast<vec3u>(facing_normal(in)), in.object_id);
    @if(PRIMITIVES) out.normal_and_id = vec4u(bitcast<vec3u>(in.normal), in.object_id);
    @if(DEPTH_PER_PIXEL || DEPTH_PER_SAMPLE) out.depth = fragment_depth(varyings.clip_zw);
    // The alpha test is last, because derivatives are undefined once a neighbouring fragment is discarded.
    alpha_test(base_color.a);
    return out;
}

// Depth for a backend whose rasteriser rounds or misplaces it. A pipeline's depth bias does not apply to
// depth that a shader writes, so the same slope-scaled and constant bias is added here.
fn fragment_depth(clip_zw: vec2f) -> f32 {
    var depth = clip_zw.x / clip_zw.y;
    @if(DEPTH_BIAS) depth += view.depth_sign * (0.125 * max(abs(dpdx(depth)), abs(dpdy(depth))) + 2.4e-7 * depth);
    return saturate(depth);
}
