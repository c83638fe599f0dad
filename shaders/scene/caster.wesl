// The fragment stage of a shadow map. With OCCLUDER_ALBEDO it also writes the surface's colour.

import package::math::luminance;
import package::pbr::parameters::{sample_parameters, volume_transmittance};
import package::scene::material::{alpha_test, sample_base_color};
import package::scene::varyings::{SurfacePoint, Varyings, from_varyings};
import package::scene::view::view;

@if(OCCLUDER_ALBEDO)
@fragment
fn fragment_main(varyings: Varyings, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    return cast_shadow(from_varyings(varyings, is_front));
}

@if(!OCCLUDER_ALBEDO)
@fragment
fn fragment_main(varyings: Varyings, @builtin(front_facing) is_front: bool) {
    _ = cast_shadow(from_varyings(varyings, is_front));
}

// Returns the base colour and how nearly the surface is a mirror, or discards the fragment if light passes it. A
// partly transparent surface is in as many of the shadow maps as its opacity says, which is stochastic
// transparency (Enderton et al., 2010).
fn cast_shadow(in: SurfacePoint) -> vec4f {
    let base_color = sample_base_color(in);
    let p = sample_parameters(in).factors;
    var opacity = 1.0;
    @if(ALPHA_BLEND) opacity = base_color.a;
    @if(TRANSMISSION) {
        // A thin wall reflects about a tenth of the light. Each of a volume's two faces stands for half of its
        // absorption, and refracts more light out of the shadow, into caustics that are not drawn.
        let absorbed = volume_transmittance(0.5 * p.thickness * in.model_scale);
        let tint = base_color.rgb * select(vec3f(0.9), 0.75 * absorbed, p.thickness > 0.0);
        opacity *= 1.0 - p.transmission * (1.0 - p.metallic) * luminance(tint);
    }
    alpha_test(base_color.a);
    @if(ALPHA_BLEND || TRANSMISSION) if opacity < select(view.opacity_thresholds.y, view.opacity_thresholds.x, in.is_front) {
        discard;
    }
    return vec4f(base_color.rgb, max(p.metallic, p.transmission) * saturate(1.0 - 2.0 * p.roughness));
}
