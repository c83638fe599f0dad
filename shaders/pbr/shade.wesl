// Physically based shading: the sum of the light that a surface emits, reflects and transmits.

@if(PUNCTUAL_LIGHTS) import package::pbr::direct::direct_light;
import package::pbr::image_based::image_based_light;
import package::pbr::parameters::{sample_parameters, volume_transmittance};
import package::pbr::surface::make_surface;
@if(TRANSMISSION) import package::pbr::transmission::add_transmitted_light;
import package::scene::material::{material, sample_emissive};
import package::scene::normal::surface_normals;
import package::scene::varyings::SurfacePoint;
import package::scene::view::{view, view_direction};

// The exposed radiance toward the viewer. Alpha is below 1 only where a transparent background is transmitted,
// and the colour is then premultiplied.
fn shade_pbr(in: SurfacePoint, base_color: vec3f) -> vec4f {
    let parameters = sample_parameters(in);
    let normals = surface_normals(in);
    let position = in.centroid_position;
    var surface = make_surface(position, view_direction(position), normals, base_color, parameters);
    let emitted = view.exposure * sample_emissive(in) * surface.clearcoat_transmittance;
    @if(TRANSMISSION) let thickness = parameters.factors.thickness * in.model_scale;
    @if(TRANSMISSION) surface.transmittance *= volume_transmittance(thickness);

    var color = vec4f(emitted + image_based_light(surface, parameters.occlusion), 1.0);
    @if(PUNCTUAL_LIGHTS) color += vec4f(direct_light(surface), 0.0);
    @if(TRANSMISSION) color = add_transmitted_light(color.rgb, surface, thickness, normals.curvature, in.is_front);

    let is_lit = any(normals.shading * material.is_lit != vec3f(0.0));
    return select(vec4f(view.exposure * base_color + emitted, 1.0), color, is_lit);
}
