// Looks up the prefiltered environment, which prefilter.wesl has made.

import package::light::uniforms::{lighting, linear_sampler};

// The last mip level is filtered with GGX at alpha 1, which is the cosine lobe of diffuse reflection. Alpha falls
// by this ratio with each level before that, except that level 0 is not filtered. `ALPHA_RATIO` in the renderer.
const ALPHA_RATIO = 2.25;

@group(3) @binding(3) var environment: texture_cube<f32>;

// The mean radiance within a GGX lobe around a direction in eye space.
fn environment_radiance(direction: vec3f, alpha: f32) -> vec3f {
    var level = lighting.last_environment_level + log2(max(alpha, 1e-6)) / log2(ALPHA_RATIO);
    // Below level 1 the level is linear in alpha, and reaches 0 where the lobe is narrower than a texel.
    level = select(level, saturate(1.25 * exp2((level - 1.0) * log2(ALPHA_RATIO)) - 0.25), level < 1.0);
    // A cube map has no texel for the zero vector, which is the normal of an unlit vertex.
    let turned = lighting.environment_from_eye * direction + vec3f(1e-12, 0.0, 0.0);
    return lighting.environment_scale * textureSampleLevel(environment, linear_sampler, turned, level).rgb;
}
