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

struct ShadowedEnvironment {
    radiance: LobeRadiance,
    // What the occlusion map removes beyond what the shadow maps have found.
    remaining_occlusion: f32,
}

// Sums over the directions, weighted by one lobe.
struct LobeSums {
    // The environment's radiance, and in alpha the weights themselves.
    all: vec4f,
    // The same for the directions that are not occluded.
    open: vec4f,
    // The radiance of the occluders, if nothing shadowed them in turn.
    bounce: vec3f,
}

fn shadow_environment(surface: Surface, unshadowed: LobeRadiance, occlusion: f32) -> ShadowedEnvironment {
    var diffuse: LobeSums;
    var specular: LobeSums;
    var clearcoat: LobeSums;
    var occluder_albedo = vec3f(0.0);
    for (var index = 0u; index < DIRECTION_COUNT; index++) {
        let direction = directions[index];
        // Directions below the triangle are left out of both sums, so that a convex mesh does not shadow itself.
        let solid_angle = direction.solid_angle * saturate(8.0 * dot(surface.geometric_normal, direction.toward));
        if solid_angle > 0.0 {
            let seen = look_toward(index, surface.position, surface.geometric_normal);
            let bounce = seen.occluder_albedo * direction.opposite_radiance;
            let weight = solid_angle * saturate(dot(surface.specular.normal, direction.toward));
            diffuse = add_direction(diffuse, weight, direction.radiance, seen.visibility, bounce);
            occluder_albedo += weight * (1.0 - seen.visibility) * seen.occluder_albedo;

            let mean_alpha = max(surface.specular.alpha, 0.5 * surface.tangent_alpha);
            let specular_weight = solid_angle * lobe_weight(surface.specular, mean_alpha, direction.toward);
            let specular_radiance = limit(direction.radiance, unshadowed.specular, mean_alpha);
            specular = add_direction(specular, specular_weight, specular_radiance, seen.visibility, bounce);
            @if(CLEARCOAT) {
                let coat_weight = solid_angle * lobe_weight(surface.clearcoat, surface.clearcoat.alpha, direction.toward);
                let coat_radiance = limit(direction.radiance, unshadowed.clearcoat, surface.clearcoat.alpha);
                clearcoat = add_direction(clearcoat, coat_weight, coat_radiance, seen.visibility, bounce);
            }
        }
    }

    // The occluders are taken to be shadowed somewhat less than this point is, and to light each other in a
    // geometric series (Jimenez et al., 2016). With white occluders no light is lost.
    let ambient_occlusion = (diffuse.open.a + 1e-6) / (diffuse.all.a + 1e-6);
    let albedo = saturate(occluder_albedo / max(diffuse.all.a - diffuse.open.a, 1e-6));
    let openness = sqrt(ambient_occlusion);
    let occluder_light = openness / max(1.0 - albedo * (1.0 - openness), vec3f(1e-3));

    var out: ShadowedEnvironment;
    out.radiance.diffuse = shadowed_radiance(unshadowed.diffuse, diffuse, occluder_light);
    out.radiance.specular = shadowed_radiance(unshadowed.specular, specular, occluder_light);
    @if(CLEARCOAT) out.radiance.clearcoat = shadowed_radiance(unshadowed.clearcoat, clearcoat, occluder_light);
    out.remaining_occlusion = min(occlusion / max(ambient_occlusion, 1e-3), 1.0);
    return out;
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
