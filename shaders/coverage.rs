//! The variants that the tests give to shader compilers. There are too many to compile them all.

use crate::{shader::Shader, variants::*};

/// Every variant of the small shaders; and of the scene's shader, each mode under each source
/// of depth and each set of attachments, with four draws that between them set and clear every other flag.
#[must_use]
pub fn test_variants() -> Vec<Shader> {
    let scene = |pass, draw: DrawVariant| SceneVariant { pass, draw: draw.in_pass(pass) }.into();
    let scenes = passes().flat_map(|pass| draws().map(|draw| scene(pass, draw)));
    let guis = [false, true].map(|target_is_srgb| GuiVariant { target_is_srgb }.into());
    let mandelbrots =
        [(false, false), (true, false), (true, true)].map(|(uses_perturbation, uses_bla)| {
            [false, true].map(|is_smooth| {
                MandelbrotVariant { uses_perturbation, uses_bla, is_smooth }.into()
            })
        });
    let fullscreens = fullscreen_variants().map(Shader::from);
    scenes.chain(fullscreens).chain(mandelbrots.into_iter().flatten()).chain(guis).collect()
}

const ALL_LIGHTING: LightingVariant =
    LightingVariant { punctual_lights: true, light_shadows: true, environment_shadows: true };

fn fullscreen_variants() -> impl Iterator<Item = FullscreenVariant> {
    use FullscreenVariant::{Backdrop, ConvolveCube, CubeFromImage, Downsample, Output};
    use OutputEncoding::{Linear, Radiance, RadianceBits, Srgb};

    let output = |source, tone_map, encoding| Output(OutputVariant { source, tone_map, encoding });
    let plain = [OutputSource::Color, OutputSource::Depth, OutputSource::None]
        .map(|source| [Linear, Srgb].map(|encoding| output(source, false, encoding)));
    let hdr = [(true, Srgb), (false, Radiance), (false, RadianceBits)]
        .map(|(tone_map, encoding)| output(OutputSource::Color, tone_map, encoding));
    let backdrops = [(true, false), (false, true), (true, true)];
    let backdrops = backdrops.map(|(shows_environment, is_set)| {
        Backdrop(BackdropVariant {
            shows_environment,
            ground: is_set,
            lighting: if is_set { ALL_LIGHTING } else { LightingVariant::default() },
            tone_map: is_set,
            encode_srgb: is_set,
        })
    });
    let others = [Downsample, CubeFromImage, ConvolveCube];
    plain.into_iter().flatten().chain(hdr).chain(backdrops).chain(others)
}

fn passes() -> impl Iterator<Item = PassVariant> {
    use DepthSource::{PerPixel, PerSample, Rasterizer};
    use Shading::{LinearDepth, Normals, Shaded, Unlit, Uv, Wireframe};

    let plain = PassVariant::default();
    let linear = [Shaded, Unlit, Normals, Uv, Wireframe, LinearDepth].map(|shading| {
        [(false, Rasterizer), (true, Rasterizer), (true, PerPixel), (true, PerSample)].map(
            |(multisampled, depth)| PassVariant {
                shading: Some(shading),
                multisampled,
                depth,
                ..plain
            },
        )
    });
    let with_aovs =
        [(true, false), (false, true), (true, true)].map(|(distance, normal_and_id)| {
            [
                (None, Rasterizer),
                (None, PerPixel),
                (Some(Shaded), Rasterizer),
                (Some(Unlit), PerPixel),
            ]
            .map(|(shading, depth)| {
                let encode_srgb = shading.is_some();
                PassVariant { shading, encode_srgb, distance, normal_and_id, depth, ..plain }
            })
        });
    let hdr = PassVariant { shading: Some(Shaded), hdr: true, ..plain };
    let pbr = PassVariant { pbr: Some(LightingVariant::default()), ..hdr };
    let lit = [
        hdr,
        PassVariant {
            multisampled: true,
            depth: PerSample,
            tone_map: true,
            encode_srgb: true,
            ..pbr
        },
        PassVariant { pbr: Some(ALL_LIGHTING), supersampled: true, ..pbr },
        PassVariant { shadow_caster: Some(ShadowCaster::Depth), ..plain },
        PassVariant { shadow_caster: Some(ShadowCaster::DepthAndAlbedo), ..plain },
    ];
    let primitives = PassVariant { normal_and_id: true, primitives: true, ..plain };
    linear.into_iter().chain(with_aovs).flatten().chain(lit).chain([primitives])
}

fn draws() -> [DrawVariant; 4] {
    let all = MaterialFeatures {
        base_color_map: true,
        normal_map: true,
        alpha_map: true,
        emissive_map: true,
        specular: true,
        pbr: PbrFeatures {
            textures: 6,
            clearcoat: true,
            sheen: true,
            transmission: true,
            anisotropy: true,
            iridescence: true,
        },
    };
    let draw = |topology, alpha, material, is_set| DrawVariant {
        topology,
        alpha,
        material,
        vertex_colors: is_set,
        tangents: is_set,
        second_uvs: is_set,
        depth_bias: is_set,
    };
    [
        draw(Topology::Triangles, Alpha::Blend, all, true),
        draw(Topology::Triangles, Alpha::Opaque, MaterialFeatures::default(), false),
        draw(Topology::Lines, Alpha::Mask, MaterialFeatures { alpha_map: false, ..all }, false),
        draw(Topology::Points, Alpha::Opaque, MaterialFeatures::default(), false),
    ]
}
