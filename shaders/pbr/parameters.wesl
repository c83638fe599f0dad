// A material's physically based parameters, and their values at a fragment.
//
// There are more kinds of map than WebGL 2 has texture units, but no material uses many. So a material binds up
// to six textures, each is sampled once, and the uniform says which of them holds each map.

import package::scene::material::{LOD_BIAS, UvTransform, texture_coordinates};
import package::scene::varyings::SurfacePoint;

// The indices of `PbrMap` in the model crate.
const ROUGHNESS_MAP = 0u;
const METALLIC_MAP = 1u;
const GLOSSINESS_MAP = 2u;
const TRANSMISSION_MAP = 3u;
const SPECULAR_COLOR_MAP = 4u;
const SPECULAR_MAP = 5u;
const SHEEN_COLOR_MAP = 6u;
const CLEARCOAT_MAP = 7u;
const IRIDESCENCE_MAP = 8u;
const ANISOTROPY_MAP = 9u;
const THICKNESS_MAP = 10u;
const IRIDESCENCE_THICKNESS_MAP = 11u;
const CLEARCOAT_NORMAL_MAP = 12u;
const OCCLUSION_MAP = 13u;
const CLEARCOAT_ROUGHNESS_MAP = 14u;
const SHEEN_ROUGHNESS_MAP = 15u;

// `PbrFactors` in the renderer. The names are those of `Pbr` in the model crate.
struct PbrFactors {
    // The reflectance of the dielectric at normal incidence, from its index of refraction and specular colour.
    dielectric_f0: vec3f,
    specular: f32,
    sheen_color: vec3f,
    sheen_roughness: f32,
    // The volume's attenuation coefficient, for each unit of distance.
    attenuation: vec3f,
    thickness: f32,
    metallic: f32,
    roughness: f32,
    occlusion_strength: f32,
    // One over the index of refraction.
    eta: f32,
    clearcoat: f32,
    clearcoat_roughness: f32,
    clearcoat_normal_scale: f32,
    transmission: f32,
    // A unit vector in tangent space.
    anisotropy_direction: vec2f,
    anisotropy: f32,
    iridescence: f32,
    iridescence_ior: f32,
    // In nanometres.
    thinnest_film: f32,
    thickest_film: f32,
}

// `PbrUniform` in the renderer.
struct PbrMaterial {
    factors: PbrFactors,
    // For each map, the number of its texture from 1, or 0 if it is absent.
    texture_of_map: array<vec4u, 4>,
    transforms: array<UvTransform, 6>,
}

@group(2) @binding(0) var<uniform> pbr: PbrMaterial;
@group(2) @binding(1) var pbr_texture_1: texture_2d<f32>;
@group(2) @binding(2) var pbr_sampler_1: sampler;
@group(2) @binding(3) var pbr_texture_2: texture_2d<f32>;
@group(2) @binding(4) var pbr_sampler_2: sampler;
@group(2) @binding(5) var pbr_texture_3: texture_2d<f32>;
@group(2) @binding(6) var pbr_sampler_3: sampler;
@group(2) @binding(7) var pbr_texture_4: texture_2d<f32>;
@group(2) @binding(8) var pbr_sampler_4: sampler;
@group(2) @binding(9) var pbr_texture_5: texture_2d<f32>;
@group(2) @binding(10) var pbr_sampler_5: sampler;
@group(2) @binding(11) var pbr_texture_6: texture_2d<f32>;
@group(2) @binding(12) var pbr_sampler_6: sampler;

alias Texels = array<vec4f, 6>;

// The factors times their maps, and what only a map can give.
struct Parameters {
    factors: PbrFactors,
    occlusion: f32,
    // In tangent space, from -1 to 1.
    clearcoat_normal: vec3f,
    film_thickness: f32,
}

fn sample_parameters(in: SurfacePoint) -> Parameters {
    const WHITE = vec4f(1.0);

    let texels = sample_pbr_textures(in);
    var p = pbr.factors;
    p.metallic *= map_texel(texels, METALLIC_MAP, WHITE).b;
    p.roughness *= map_texel(texels, ROUGHNESS_MAP, WHITE).g;
    p.roughness = 1.0 - (1.0 - p.roughness) * map_texel(texels, GLOSSINESS_MAP, WHITE).a;
    p.dielectric_f0 *= map_texel(texels, SPECULAR_COLOR_MAP, WHITE).rgb;
    p.specular *= map_texel(texels, SPECULAR_MAP, WHITE).a;
    p.sheen_color *= map_texel(texels, SHEEN_COLOR_MAP, WHITE).rgb;
    p.sheen_roughness *= map_texel(texels, SHEEN_ROUGHNESS_MAP, WHITE).a;
    p.clearcoat *= map_texel(texels, CLEARCOAT_MAP, WHITE).r;
    p.clearcoat_roughness *= map_texel(texels, CLEARCOAT_ROUGHNESS_MAP, WHITE).g;
    p.transmission *= map_texel(texels, TRANSMISSION_MAP, WHITE).r;
    p.thickness *= map_texel(texels, THICKNESS_MAP, WHITE).g;
    p.iridescence *= map_texel(texels, IRIDESCENCE_MAP, WHITE).r;

    let anisotropy = map_texel(texels, ANISOTROPY_MAP, vec4f(1.0, 0.5, 1.0, 1.0));
    let direction = anisotropy.rg * 2.0 - 1.0;
    let rotation = p.anisotropy_direction;
    p.anisotropy_direction = direction.x * rotation + direction.y * vec2f(-rotation.y, rotation.x);
    p.anisotropy *= anisotropy.b;

    return Parameters(
        p,
        mix(1.0, map_texel(texels, OCCLUSION_MAP, WHITE).r, p.occlusion_strength),
        map_texel(texels, CLEARCOAT_NORMAL_MAP, vec4f(0.5, 0.5, 1.0, 1.0)).rgb * 2.0 - 1.0,
        mix(p.thinnest_film, p.thickest_film, map_texel(texels, IRIDESCENCE_THICKNESS_MAP, WHITE).g),
    );
}

fn sample_pbr_textures(in: SurfacePoint) -> Texels {
    var texels: Texels;
    @if(PBR_TEXTURE_1) texels[0] = textureSampleBias(pbr_texture_1, pbr_sampler_1, pbr_uv(in, 0u), LOD_BIAS);
    @if(PBR_TEXTURE_2) texels[1] = textureSampleBias(pbr_texture_2, pbr_sampler_2, pbr_uv(in, 1u), LOD_BIAS);
    @if(PBR_TEXTURE_3) texels[2] = textureSampleBias(pbr_texture_3, pbr_sampler_3, pbr_uv(in, 2u), LOD_BIAS);
    @if(PBR_TEXTURE_4) texels[3] = textureSampleBias(pbr_texture_4, pbr_sampler_4, pbr_uv(in, 3u), LOD_BIAS);
    @if(PBR_TEXTURE_5) texels[4] = textureSampleBias(pbr_texture_5, pbr_sampler_5, pbr_uv(in, 4u), LOD_BIAS);
    @if(PBR_TEXTURE_6) texels[5] = textureSampleBias(pbr_texture_6, pbr_sampler_6, pbr_uv(in, 5u), LOD_BIAS);
    return texels;
}

fn pbr_uv(in: SurfacePoint, texture: u32) -> vec2f {
    return texture_coordinates(in, pbr.transforms[texture]);
}

// A map's texel, or `absent` if the material has no such map. It selects and does not index, because a driver
// keeps an array that is indexed by a variable in memory.
fn map_texel(texels: Texels, map: u32, absent: vec4f) -> vec4f {
    let number = pbr.texture_of_map[map >> 2u][map & 3u];
    var texel = absent;
    @if(PBR_TEXTURE_1) texel = select(texel, texels[0], number == 1u);
    @if(PBR_TEXTURE_2) texel = select(texel, texels[1], number == 2u);
    @if(PBR_TEXTURE_3) texel = select(texel, texels[2], number == 3u);
    @if(PBR_TEXTURE_4) texel = select(texel, texels[3], number == 4u);
    @if(PBR_TEXTURE_5) texel = select(texel, texels[4], number == 5u);
    @if(PBR_TEXTURE_6) texel = select(texel, texels[5], number == 6u);
    return texel;
}

// The fraction of the light that is left after this distance in the material's volume, by Beer's law.
fn volume_transmittance(distance: f32) -> vec3f {
    return exp(-min(pbr.factors.attenuation * distance, vec3f(80.0)));
}
