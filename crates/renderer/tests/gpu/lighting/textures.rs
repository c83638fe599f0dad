//! Texture maps, their channels, their coordinates, and tangents.

use clipspace_model::{PbrMap, TextureMap, UvSet};
use glam::{DAffine3, Vec2, dvec3};

use super::*;

fn texel(channels: [u8; 4]) -> TextureMap {
    map(1, |_, _| channels).unwrap()
}

/// Every lobe counts in this material, and the light shows all of them.
fn everything() -> (Pbr, Setup) {
    let pbr = Pbr::metal(0.6)
        .with_metallic(0.3)
        .with_clearcoat(0.8)
        .with_clearcoat_roughness(0.5)
        .with_sheen_color(Vec3::splat(0.7))
        .with_sheen_roughness(0.9)
        .with_transmission(0.6)
        .with_thickness(1.0)
        .with_attenuation_color(Vec3::splat(0.3))
        .with_attenuation_distance(1.0)
        .with_anisotropy(0.8)
        .with_iridescence(0.9);
    let lighting = furnace()
        .with_shows_environment(true)
        .with_lights(vec![Light::directional(dvec3(-0.9, 0.1, -1.0), 6.0)]);
    (pbr, lit(lighting))
}

#[test]
fn each_map_multiplies_its_factor_by_the_channel_that_gltf_specifies() {
    use PbrMap::*;

    type Change = fn(&mut Pbr);

    // 102 is 0.4, and 170 decodes from sRGB to 0.402.
    let [r, g, b, a] = [0, 1, 2, 3]
        .map(|channel| std::array::from_fn(|one| if one == channel { 102 } else { 255 }));
    let cases: [(PbrMap, [u8; 4], Change); 14] = [
        (Roughness, g, |pbr| pbr.roughness *= 0.4),
        (Metallic, b, |pbr| pbr.metallic *= 0.4),
        (Glossiness, a, |pbr| pbr.roughness = 1.0 - 0.4 * 0.4),
        (Transmission, r, |pbr| pbr.transmission *= 0.4),
        (SpecularColor, [170, 170, 170, 0], |pbr| pbr.specular_color *= 0.402),
        (Specular, a, |pbr| pbr.specular *= 0.4),
        (SheenColor, [170, 170, 170, 0], |pbr| pbr.sheen_color *= 0.402),
        (SheenRoughness, a, |pbr| pbr.sheen_roughness *= 0.4),
        (Clearcoat, r, |pbr| pbr.clearcoat *= 0.4),
        (ClearcoatRoughness, g, |pbr| pbr.clearcoat_roughness *= 0.4),
        (Iridescence, r, |pbr| pbr.iridescence *= 0.4),
        (IridescenceThickness, g, |pbr| pbr.iridescence_thickness[1] = 100.0 + 0.4 * 300.0),
        (Thickness, g, |pbr| pbr.thickness *= 0.4),
        (Anisotropy, [255, 255, 102, 255], |pbr| {
            (pbr.anisotropy, pbr.anisotropy_rotation) = (0.32, std::f32::consts::FRAC_PI_4);
        }),
    ];
    let (plain, setup) = everything();
    on_every_adapter(|gpu| {
        let mut draw = |pbr: Pbr| {
            gpu.radiance_of(patch(CENTER, 1.0, DQuat::from_rotation_y(0.3), grey(0.8, pbr)), &setup)
        };
        let before = draw(plain.clone());
        for (kind, channels, multiply) in cases {
            let mut multiplied = plain.clone();
            multiply(&mut multiplied);
            let (expected, found) =
                (draw(multiplied), draw(plain.clone().with_map(kind, texel(channels))));
            assert!(found.distance(expected) < 0.002, "{kind}: {found}, not {expected}");
            assert!(before.distance(expected) > 0.004, "{kind} has no effect");
        }
    });
}

/// WebGL 2 and WebGPU guarantee 16 textures, and this draw binds a real one to each.
#[test]
fn a_material_with_the_most_textures_and_every_shadow_draws_within_webgl_limits() {
    use PbrMap::*;

    let (plain, setup) = everything();
    let setup =
        setup.with(|settings| (settings.lighting.shadows, settings.samples) = (true, Some(1)));
    // The last is one too many, and is left out.
    let kinds =
        [Metallic, Transmission, Specular, Clearcoat, Iridescence, Occlusion, SheenRoughness];
    let mapped = kinds.into_iter().fold(plain.clone(), |pbr, kind| {
        pbr.with_map(kind, texel(if kind == SheenRoughness { [0; 4] } else { WHITE }))
    });
    let mapped = grey(0.8, mapped)
        .with_color_map(texel(WHITE))
        .with_alpha_map(texel(WHITE))
        .with_emission_map(texel(WHITE));
    on_every_adapter(|gpu| {
        let gpu = &mut gpu.with_limits(wgpu::Limits::downlevel_webgl2_defaults());
        let [found, expected] = [mapped.clone(), grey(0.8, plain.clone())]
            .map(|one| gpu.radiance_of(square(3.0, one), &setup));
        assert!(found.distance(expected) < 0.002, "{found}, not {expected}");
    });
}

#[test]
fn occlusion_on_the_second_uv_set_dims_the_environment_and_no_light() {
    let left_dark = map(2, |x, _| if x == 0 { [102, 255, 255, 255] } else { WHITE }).unwrap();
    let pbr = Pbr::dielectric(1.0).with_specular(0.0).with_occlusion_strength(0.5);
    let material = grey(1.0, pbr.with_map(PbrMap::Occlusion, left_dark.with_uv_set(UvSet::Second)));
    // The first set is in the middle of the right texel, and the second in that of the left.
    let mesh = square_with(3.0, material, |vertex| vertex.uv = Vec2::splat(0.75));
    let mesh = mesh.with_second_uvs(vec![Vec2::splat(0.25); 4]).unwrap();
    let setup =
        lit(furnace().with_lights(vec![Light::directional(DVec3::NEG_Z, std::f32::consts::PI)]));
    on_every_adapter(|gpu| {
        assert_close(gpu.radiance_of(mesh.clone(), &setup).x, 0.7 + 1.0, ROUNDING, "sum");
    });
}

#[test]
fn a_normal_map_follows_the_meshs_tangents_and_their_handedness_even_in_a_mirror_image() {
    // The map's normal is (0.6, 0.48, 0.64) in tangent space.
    let material = lambertian(1.0).with_normal_map(texel([204, 189, 209, 255]));
    let sun = dvec3(0.48, 0.6, 0.64);
    let setup = lit(in_the_dark([Light::directional(-sun, std::f32::consts::PI)]));
    on_every_adapter(|gpu| {
        for (handedness, mirror, normal) in [
            (1.0, 1.0, dvec3(-0.48, 0.6, 0.64)),
            (-1.0, 1.0, dvec3(0.48, 0.6, 0.64)),
            (1.0, -1.0, dvec3(0.48, 0.6, 0.64)),
        ] {
            let mesh = square(3.0, material.clone())
                .with_tangents(vec![Vec3::Y.extend(handedness); 4])
                .unwrap();
            let mut scene = gpu.renderer.upload(model([mesh])).unwrap();
            scene
                .iter_mut()
                .for_each(|(_, one)| one.transform = DAffine3::from_scale(dvec3(mirror, 1.0, 1.0)));
            let found = gpu.render(&scene, &setup, Readback::RADIANCE).radiance[(32, 32)][0];
            // The map has 8 bits.
            assert_close(found, normal.dot(sun), 0.01, (handedness, mirror));
        }
    });
}
