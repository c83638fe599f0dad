// The shading normal: interpolated, flipped to the side that is seen, and perturbed by a normal map.
// Every normal here is in eye space. A vertex without a normal has the zero vector, which stays zero.

import package::math::{normalize_any, normalize_or_zero};
import package::scene::material::{LOD_BIAS, material, normal_map, normal_sampler};
import package::scene::material::{texture_coordinates, transform_uv_vector, uv_for};
import package::scene::varyings::SurfacePoint;
import package::scene::view::view_direction;

// The unit normal of the side that is seen, without the normal map.
fn facing_normal(in: SurfacePoint) -> vec3f {
    let normal = interpolated_normal(in);
    return facing_sign(in, normal) * normal;
}

// The unit normal of the side that is seen, with the normal map if there is one.
fn shading_normal(in: SurfacePoint) -> vec3f {
    var normal = interpolated_normal(in);
    let side = facing_sign(in, normal);
    @if(NORMAL_MAP && TRIANGLES) normal = apply_normal_map(tangent_frame(in, normal), in);
    return side * normal;
}

// What physically based shading needs to know of the side that is seen.
struct Normals {
    // The tangent, the bitangent and the interpolated normal.
    frame: mat3x3f,
    // With the normal map.
    shading: vec3f,
    // That of the triangle's plane.
    geometric: vec3f,
    // The squared change of the interpolated normal across a pixel.
    variance: f32,
    // One over the radius of the sphere that curves as much.
    curvature: f32,
}

fn surface_normals(in: SurfacePoint) -> Normals {
    let normal = interpolated_normal(in);
    let frame = facing_sign(in, normal) * tangent_frame(in, normal);
    var out = Normals(frame, frame[2], frame[2], 0.0, 0.0);
    @if(NORMAL_MAP && TRIANGLES) out.shading = apply_normal_map(frame, in);
    @if(TRIANGLES) {
        let geometric = normalize_or_zero(triangle_normal(in));
        out.geometric = select(geometric, -geometric, dot(geometric, view_direction(in.centroid_position)) < 0.0);
        // The interpolated vector is linear, so its coarse and fine derivatives are nearly the same.
        let dn = mat2x3f(dpdx(in.normal), dpdy(in.normal));
        let dp = mat2x3f(dpdx(in.eye_position), dpdy(in.eye_position));
        out.variance = (dot(dn[0], dn[0]) + dot(dn[1], dn[1])) / max(dot(in.centroid_normal, in.centroid_normal), 1e-30);
        out.curvature = sqrt(out.variance / max(dot(dp[0], dp[0]) + dot(dp[1], dp[1]), 1e-30));
    }
    return out;
}

// Not normalised, and toward either side.
fn triangle_normal(in: SurfacePoint) -> vec3f {
    return cross(normalize_any(dpdx(in.eye_position)), normalize_any(dpdy(in.eye_position)));
}

fn interpolated_normal(in: SurfacePoint) -> vec3f {
    var normal = normalize_or_zero(in.normal);
    @if(MULTISAMPLED) {
        // On a thin triangle at a silhouette, the normal that is extrapolated to the pixel's centre can
        // point anywhere. Where it strays from the centroid's normal, that one is used.
        let at_centroid = normalize_or_zero(in.centroid_normal);
        normal = normalize_or_zero(mix(at_centroid, normal, smoothstep(0.95, 0.99, dot(at_centroid, normal))));
    }
    return normal;
}

// -1 if the normal must be flipped to belong to the side that is seen, and otherwise 1.
@if(!TRIANGLES)
fn facing_sign(in: SurfacePoint, normal: vec3f) -> f32 {
    return select(1.0, -1.0, dot(normal, view_direction(in.centroid_position)) < 0.0);
}

// The geometric normal decides, and not the winding, because a file's winding and normals may disagree,
// as they do in a mirrored copy.
@if(TRIANGLES)
fn facing_sign(in: SurfacePoint, normal: vec3f) -> f32 {
    let geometric = triangle_normal(in);
    let is_back = dot(normal, geometric) * dot(geometric, view_direction(in.centroid_position)) < 0.0;
    let is_silhouette = is_near_silhouette(in, normalize_or_zero(geometric));
    return select(1.0, -1.0, is_back && !is_silhouette);
}

// Whether the fragment is on a convex surface, within two pixels of its silhouette. Vertex snapping lets
// back faces show there, and they would sparkle if they were lit as the inside.
fn is_near_silhouette(in: SurfacePoint, geometric_normal: vec3f) -> bool {
    let to_eye = view_direction(in.centroid_position);
    let dn_dx = dpdx(in.normal);
    let dn_dy = dpdy(in.normal);
    // N·V grows as the square root of the distance from the silhouette, so it equals twice that distance
    // times its own slope.
    let slope = (abs(dot(dn_dx, to_eye)) + abs(dot(dn_dy, to_eye))) / length(in.centroid_normal);
    let is_convex = dot(dn_dx, dpdx(in.eye_position)) + dot(dn_dy, dpdy(in.eye_position)) > 0.0;
    return is_convex && abs(dot(geometric_normal, to_eye)) < min(4.0 * slope, 0.25);
}

// The tangent, the bitangent and the normal, which is `normal`. The bitangent points up the image.
@if(TANGENTS)
fn tangent_frame(in: SurfacePoint, normal: vec3f) -> mat3x3f {
    let tangent = normalize_or_zero(in.tangent.xyz - normal * dot(normal, in.tangent.xyz));
    return mat3x3f(tangent, cross(normal, tangent) * select(1.0, -1.0, in.tangent.w < 0.0), normal);
}

// Without tangents, they are solved from the screen-space derivatives of the position and the texture coordinates.
@if(!TANGENTS)
fn tangent_frame(in: SurfacePoint, normal: vec3f) -> mat3x3f {
    let transform = material.normal_transform;
    let dp_dx = dpdx(in.eye_position);
    let dp_dy = dpdy(in.eye_position);
    let duv_dx = transform_uv_vector(dpdx(uv_for(in, transform)), transform);
    let duv_dy = transform_uv_vector(dpdy(uv_for(in, transform)), transform);
    let handedness = sign(duv_dx.x * duv_dy.y - duv_dx.y * duv_dy.x);
    let dp_du = (dp_dx * duv_dy.y - dp_dy * duv_dx.y) * handedness;
    let dp_dv = (dp_dy * duv_dx.x - dp_dx * duv_dy.x) * handedness;
    let tangent = normalize_any(dp_du - normal * dot(normal, dp_du));
    let bitangent = normalize_any(dp_dv - normal * dot(normal, dp_dv));
    return mat3x3f(tangent, bitangent, normal);
}

fn apply_normal_map(frame: mat3x3f, in: SurfacePoint) -> vec3f {
    let uv = texture_coordinates(in, material.normal_transform);
    return perturb(frame, textureSampleBias(normal_map, normal_sampler, uv, LOD_BIAS).xyz * 2.0 - 1.0, material.normal_scale);
}

// Takes a normal map's vector from tangent space to eye space. `scale` multiplies its x and y.
fn perturb(frame: mat3x3f, texel: vec3f, scale: f32) -> vec3f {
    let sideways = (frame[0] * texel.x + frame[1] * texel.y) * scale;
    return normalize_any(sideways + frame[2] * max(texel.z, 1e-3));
}
