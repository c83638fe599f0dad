//! Materials against the specification's BRDFs: under one light, under an environment, and in a white furnace.

use std::f64::consts::PI;

use clipspace_testkit::lighting::{Brdf, integrate, sheen, thin_film};
use glam::dvec3;

use super::*;

fn material_of(brdf: Brdf) -> Material {
    let pbr = Pbr::metal(brdf.roughness as f32)
        .with_metallic(brdf.metallic as f32)
        .with_ior(brdf.ior as f32)
        .with_specular(brdf.specular as f32)
        .with_anisotropy(brdf.anisotropy as f32)
        .with_clearcoat(brdf.clearcoat as f32)
        .with_clearcoat_roughness(brdf.clearcoat_roughness as f32);
    grey(brdf.base_color as f32, pbr)
}

fn materials() -> [Brdf; 8] {
    [
        Brdf::new(0.9, 1.0, 0.3),
        Brdf::new(0.6, 1.0, 0.8),
        Brdf::new(0.5, 0.0, 0.4),
        Brdf::new(0.5, 0.5, 0.55),
        Brdf { ior: 2.2, ..Brdf::new(0.02, 0.0, 0.35) },
        Brdf { specular: 0.4, ..Brdf::new(0.02, 0.0, 0.35) },
        Brdf { anisotropy: 0.6, ..Brdf::new(0.9, 1.0, 0.3) },
        Brdf { clearcoat: 1.0, clearcoat_roughness: 0.3, ..Brdf::new(0.3, 0.0, 0.9) },
    ]
}

/// Surfaces that are seen from 20° and from 50°.
fn tilts() -> [DQuat; 2] {
    [DQuat::from_rotation_x(-0.35), DQuat::from_rotation_y(0.87)]
}

#[test]
fn a_directional_light_is_reflected_by_the_specifications_brdf() {
    // The specification takes the diffuse lobe's share from the Fresnel term at the half vector, and the renderer
    // from the specular lobe's albedo, which conserves energy. At these angles that differs by up to 3.5%.
    const TOLERANCE: f64 = 0.04;

    for (brdf, tilt) in materials().into_iter().flat_map(|brdf| tilts().map(|tilt| (brdf, tilt))) {
        let v = tilt.inverse() * DVec3::Z;
        let (reference, mirror) = (brdf.for_view(v), v * dvec3(-1.0, -1.0, 1.0));
        for l in [mirror, (mirror + dvec3(0.3, 0.25, 0.0)).normalize(), dvec3(0.48, -0.36, 0.8)] {
            let setup = lit(in_the_dark([Light::directional(-(tilt * l), 2.0)]));
            on_every_adapter(|gpu| {
                let found = gpu.radiance_of(patch(CENTER, 1.0, tilt, material_of(brdf)), &setup).x;
                assert_close(found, 2.0 * reference(l) * l.z, TOLERANCE, (brdf, v, l));
            });
        }
        // The tolerance tells a roughness from one that is a tenth higher.
        let rougher = Brdf { roughness: 1.1 * brdf.roughness, clearcoat_roughness: 0.33, ..brdf };
        assert!(
            (rougher.for_view(v)(mirror) / reference(mirror) - 1.0).abs() > TOLERANCE,
            "{brdf:?}"
        );
    }
}

#[test]
fn an_environment_is_reflected_as_the_integral_of_the_brdf() {
    // A dim sky with a broad light.
    let sky = |l: DVec3| 0.2 + 4.0 * l.dot(dvec3(0.6, 0.48, 0.64)).max(0.0).powi(8);
    let environment = Environment::from_fn(256, |l| Vec3::splat(sky(l.as_dvec3()) as f32));
    for (brdf, tilt) in materials().into_iter().flat_map(|brdf| tilts().map(|tilt| (brdf, tilt))) {
        let reference = brdf.for_view(tilt.inverse() * DVec3::Z);
        let expected = integrate(|l| reference(l) * sky(tilt * l) * l.z);
        // One lookup assumes a round lobe, which a tilted surface does not have. Several samples integrate the
        // real one, and what remains is the diffuse lobe's share, and the blur of each tap.
        for (samples, tolerance) in [(1, 0.2), (8, 0.06)] {
            let setup = lit(under(environment.clone())).with(|settings| {
                (settings.samples, settings.msaa) = (Some(samples), Default::default());
            });
            on_every_adapter(|gpu| {
                let found = gpu.radiance_of(patch(CENTER, 1.0, tilt, material_of(brdf)), &setup).x;
                assert_close(found, expected, tolerance, (brdf, tilt, samples));
            });
        }
    }
}

/// A surface that absorbs nothing vanishes in a uniform environment, at every angle and roughness.
#[test]
fn white_materials_vanish_in_a_white_furnace() {
    let layered = Pbr::dielectric(0.5)
        .with_clearcoat(1.0)
        .with_sheen_color(Vec3::ONE)
        .with_sheen_roughness(0.4);
    let others = [
        layered,
        Pbr::metal(0.3).with_anisotropy(0.9),
        Pbr::dielectric(0.4).with_transmission(1.0),
    ];
    let plain =
        [0.0, 0.5, 1.0].map(|roughness| [Pbr::metal(roughness), Pbr::dielectric(roughness)]);
    let setup = lit(furnace().with_shows_environment(true));
    on_every_adapter(|gpu| {
        for pbr in plain.iter().flatten().chain(&others) {
            let radiance =
                gpu.radiance(&model([ball(CENTER.as_vec3(), 0.9, grey(1.0, pbr.clone()))]), &setup);
            radiance.iter().for_each(|&value| assert_close(value, 1.0, 2.0 * ROUNDING, pbr));
        }
    });
}

/// The furnace makes sure that the light adds up, and this that it is the right light: without multiple scattering
/// the rough metal would be a third darker.
#[test]
fn a_coloured_metal_in_a_furnace_has_the_albedo_of_its_brdf() {
    let setup = lit(furnace());
    for (roughness, tilt) in
        [0.3, 0.6, 1.0].into_iter().flat_map(|one| tilts().map(|tilt| (one, tilt)))
    {
        let brdf = Brdf::new(0.6, 1.0, roughness);
        let reference = brdf.for_view(tilt.inverse() * DVec3::Z);
        let expected = integrate(|l| reference(l) * l.z);
        on_every_adapter(|gpu| {
            // The table of the albedo has 32×32 entries of 256 samples.
            let found = gpu.radiance_of(patch(CENTER, 1.0, tilt, material_of(brdf)), &setup).x;
            assert_close(found, expected, 0.01, (brdf, tilt));
        });
    }
}

#[test]
fn sheen_on_black_is_its_own_brdf_and_albedo() {
    let (tilt, l) = (tilts()[1], dvec3(-0.6, 0.64, 0.48));
    let v = tilt.inverse() * DVec3::Z;
    on_every_adapter(|gpu| {
        for roughness in [0.4, 0.8] {
            let velvet = Pbr::dielectric(1.0).with_specular(0.0).with_sheen_color(Vec3::ONE);
            let mesh = || {
                patch(
                    CENTER,
                    1.0,
                    tilt,
                    grey(0.0, velvet.clone().with_sheen_roughness(roughness as f32)),
                )
            };
            let direct =
                gpu.radiance_of(mesh(), &lit(in_the_dark([Light::directional(-(tilt * l), 1.0)])));
            assert_close(direct.x, sheen(roughness, v, l) * l.z, 0.01, roughness);
            let albedo = integrate(|l| sheen(roughness, v, l) * l.z);
            assert_close(gpu.radiance_of(mesh(), &lit(furnace())).x, albedo, 0.02, roughness);
        }
    });
}

/// A film of a quarter of a wavelength cancels the reflection of green light, and one of half a wavelength leaves it.
#[test]
fn a_thin_film_reflects_as_the_airy_formula_says() {
    const GREEN: f64 = 545.0;

    on_every_adapter(|gpu| {
        for thickness in [GREEN / 4.0 / 1.4, GREEN / 2.0 / 1.4] {
            let film =
                Pbr::dielectric(0.0).with_ior(2.0).with_iridescence(1.0).with_iridescence_ior(1.4);
            let material = grey(0.0, film.with_iridescence_thickness([0.0, thickness as f32]));
            let found =
                gpu.radiance_of(patch(CENTER, 1.0, DQuat::IDENTITY, material), &lit(furnace())).y;
            // The green channel is a band of wavelengths, and the reflectance swings from 0 to 0.11.
            let expected = thin_film(1.4, 2.0, thickness, GREEN);
            assert!(
                (f64::from(found) - expected).abs() < 0.008,
                "{thickness} nm: {found}, not {expected}"
            );
        }
    });
}

#[test]
fn a_blinn_phong_material_without_a_highlight_is_lambertian() {
    let setup = lit(in_the_dark([Light::directional(dvec3(0.6, 0.0, -0.8), 2.0)]));
    on_every_adapter(|gpu| {
        let found = gpu.radiance_of(square(3.0, Material::matte(Vec3::splat(0.5))), &setup);
        assert_close(found.x, 0.5 / PI * 2.0 * 0.8, ROUNDING, "matte");
    });
}
