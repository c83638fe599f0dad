// Shadows from the environment, and the light that the occluders reflect in its place.
//
// Shadow maps give the visibility of some directions. Those estimate only the fraction of a lobe's light that is
// not occluded, which scales the prefiltered environment. So an unoccluded surface has no noise at all. This is
// the ratio estimator of Heitz, Hill and McGuire, "Combining Analytic Direct Illumination and Stochastic
// Shadows" (2018).

import package::light::environment_shadows::{DIRECTION_COUNT, directions, look_toward};
import package::math::luminance;
import package::pbr::image_based::LobeRadiance;
import package::pbr::surface::{SpecularLobe, Surface};

// Sums over the directions, weighted by one lobe.
struct LobeSums {
    // The environment's radiance, and in alpha the weights themselves.
    all: vec4f,
    // The same for the directions that are not occluded.
    open: vec4f,
    // The radiance of the occluders, if nothing shadowed them in turn.
    bounce: vec3f,
}

// `occlusion` is that of the material's occlusion map.
fn shadow_environment(surface: Surface, unshadowed: LobeRadiance, occlusion: f32) -> LobeRadiance {
    var diffuse: LobeSums;
    var specular: LobeSums;
    var clearcoat: LobeSums;
    var occluder_albedo = vec3f(0.0);
    for (var index = 0u; index < DIRECTION_COUNT; index++) {
        let direction = directions[index];
        // Directions below the triangle are left out of both sums, so that a convex mesh does not shadow itself.
        let solid_angle = direction.solid_angle * saturate(8.0 * dot(surface.geometric_normal, direction.toward));
        @if(NORMAL_MAP) {
            // A normal map tilts the lobe into the surface itself, which then is the occluder.
            let facing = direction.solid_angle * saturate(dot(surface.specular.normal, direction.toward));
            let hidden = facing * saturate(-8.0 * dot(surface.smooth_normal, direction.toward));
            diffuse = add_direction(diffuse, hidden, direction.radiance, 0.0, surface.diffuse_albedo * direction.opposite_radiance);
            occluder_albedo += hidden * surface.diffuse_albedo;
        }
        if solid_angle > 0.0 {
            let seen = look_toward(index, surface.position, surface.geometric_normal);
            let bounce = seen.occluder.rgb * direction.opposite_radiance;
            let weight = solid_angle * saturate(dot(surface.specular.normal, direction.toward));
            diffuse = add_direction(diffuse, weight, direction.radiance, seen.visibility, bounce);
            occluder_albedo += weight * (1.0 - seen.visibility) * seen.occluder.rgb;

            // A mirror gathers the bright lights into small highlights, and elsewhere shows the dim background.
            let reflection = mix(bounce, min(bounce, seen.occluder.rgb * direction.radiance), seen.occluder.a);
            let mean_alpha = max(surface.specular.alpha, 0.5 * surface.tangent_alpha);
            let specular_weight = solid_angle * lobe_weight(surface.specular, mean_alpha, direction.toward);
            let specular_radiance = limit(direction.radiance, unshadowed.specular, mean_alpha);
            specular = add_direction(specular, specular_weight, specular_radiance, seen.visibility, reflection);
            @if(CLEARCOAT) {
                let coat_weight = solid_angle * lobe_weight(surface.clearcoat, surface.clearcoat.alpha, direction.toward);
                let coat_radiance = limit(direction.radiance, unshadowed.clearcoat, surface.clearcoat.alpha);
                clearcoat = add_direction(clearcoat, coat_weight, coat_radiance, seen.visibility, reflection);
            }
        }
    }

    let ambient_occlusion = (diffuse.open.a + 1e-6) / (diffuse.all.a + 1e-6);
    let albedo = occluder_albedo / max(diffuse.all.a - diffuse.open.a, 1e-6);
    let own_albedo = surface.diffuse_albedo + surface.sheen_albedo + surface.transmittance
        + surface.specular.albedo + surface.clearcoat.albedo;
    let occluder_light = light_on_occluders(ambient_occlusion, own_albedo, albedo);
    // An occlusion map holds these shadows too, so only the detail that it has beyond them applies.
    let detail = min(occlusion / max(ambient_occlusion, 1e-3), 1.0);

    var out: LobeRadiance;
    out.diffuse = shadowed_radiance(unshadowed.diffuse, diffuse, occluder_light) * with_bounces(detail, surface.diffuse_albedo);
    out.specular = shadowed_radiance(unshadowed.specular, specular, occluder_light)
        * with_bounces(specular_occlusion(detail, surface.specular, surface.v), surface.diffuse_albedo + surface.specular.albedo);
    // The clear coat lies over that detail.
    @if(CLEARCOAT) out.clearcoat = shadowed_radiance(unshadowed.clearcoat, clearcoat, occluder_light);
    return out;
}

// The fraction of the light that reaches the occluders of a point with this visibility. They are taken to be shadowed
// somewhat less than it is, and by surfaces like it. This solves the radiosity equations of those two patches.
fn light_on_occluders(visibility: f32, own_albedo: vec3f, occluder_albedo: vec3f) -> vec3f {
    let their_visibility = sqrt(visibility);
    let returned = (1.0 - their_visibility) * saturate(own_albedo);
    let round_trip = returned * (1.0 - visibility) * saturate(occluder_albedo);
    return (their_visibility + returned * visibility) / max(1.0 - round_trip, vec3f(1e-3));
}

// The fraction of the light that reaches a point whose occluders have this albedo, and light each other in a
// geometric series (Jimenez et al., 2016). With white occluders no light is lost.
fn with_bounces(visibility: f32, albedo: vec3f) -> vec3f {
    return visibility / max(1.0 - saturate(albedo) * (1.0 - visibility), vec3f(1e-3));
}

// A narrow lobe that is seen from the front is occluded less than the hemisphere is (Lagarde and de Rousiers, 2014).
fn specular_occlusion(occlusion: f32, lobe: SpecularLobe, v: vec3f) -> f32 {
    return saturate(pow(max(dot(lobe.normal, v) + occlusion, 1e-6), exp2(-16.0 * lobe.alpha - 1.0)) - 1.0 + occlusion);
}

fn add_direction(sums: LobeSums, weight: f32, radiance: vec3f, visibility: f32, bounce: vec3f) -> LobeSums {
    let weighted = weight * vec4f(radiance, 1.0);
    return LobeSums(sums.all + weighted, sums.open + visibility * weighted, sums.bounce + weight * (1.0 - visibility) * bounce);
}

fn shadowed_radiance(unshadowed: vec3f, sums: LobeSums, occluder_light: vec3f) -> vec3f {
    const TINY = 1e-20;
    return unshadowed * (sums.open.rgb + TINY) / (sums.all.rgb + TINY) + occluder_light * sums.bounce / (sums.all.a + TINY);
}

// The approximate shape of a lobe. A narrow one falls between the directions, and its tail then gives nearly all
// the weight to the nearest of them.
fn lobe_weight(lobe: SpecularLobe, alpha: f32, l: vec3f) -> f32 {
    let width = 0.01 + 2.0 * alpha * alpha;
    let falloff = width / (width + 1.0 - dot(lobe.dominant_direction, l));
    return falloff * falloff * falloff;
}

// A bright light beside a narrow lobe is not reflected, so its visibility must not outweigh that of the rest.
fn limit(radiance: vec3f, reflected: vec3f, alpha: f32) -> vec3f {
    let highest = luminance(reflected) * (1.0 + 2000.0 * alpha * alpha);
    return radiance * min(highest / max(luminance(radiance), 1e-20), 1.0);
}
