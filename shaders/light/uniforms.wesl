// The lighting of a frame, in eye space. Every radiance and intensity includes the exposure.

// `LightUniform` in the renderer.
struct Light {
    // A position with w = 1, or the direction toward a directional light with w = 0.
    position: vec4f,
    intensity: vec3f,
    // Zero for no range.
    inverse_range: f32,
    // A spot light fades with saturate(dot(cone, (direction from the light, 1))). Others have (0, 0, 0, 1).
    cone: vec4f,
    // A texel of its shadow maps is x + y * distance wide.
    texel_size: vec2f,
    first_shadow_map: u32,
    // 1, or 6 for the faces of a cube.
    shadow_map_count: u32,
}

// `LightingUniform` in the renderer.
struct Lighting {
    environment_from_eye: mat3x3f,
    world_from_eye: mat3x3f,
    // The projection of the transmission source, which is that of the whole picture and not of a tile.
    transmission_clip_from_eye: mat4x4f,
    // What a transmissive surface shows where nothing is behind it, premultiplied.
    background: vec4f,
    // 1 if the environment takes the place of that colour, and otherwise 0.
    shows_environment: f32,
    // The factor for the environment's texels.
    environment_scale: f32,
    last_environment_level: f32,
    // How many samples the picture has.
    sample_count: f32,
    // This sample's part of a Fibonacci lattice: the direction of its first tap, the cosine and the sine of the turn
    // to each next one, and the taps' offset within their strata.
    tap_direction: vec2f,
    tap_turn: vec2f,
    stratum_offset: f32,
    // The radius of the blur of transmission at alpha 1 and clip w 1, as a fraction of the picture's height.
    transmission_blur: f32,
    // The layer of the transmission source that a front face shows.
    front_face_layer: u32,
    light_count: u32,
    // The alpha of the GGX lobe that is as wide as the environment's brightest lights.
    light_width: f32,
    lights: array<Light, 32>,
}

@group(3) @binding(0) var<uniform> lighting: Lighting;
@group(3) @binding(1) var linear_sampler: sampler;
@group(3) @binding(2) var shadow_sampler: sampler_comparison;
