//! What is seen through glass, by the laws of Fresnel, Snell and Beer.

use clipspace_model::TextureMap;
use clipspace_renderer::Scene;
use glam::{DAffine3, vec3};

use super::*;

fn clear() -> Pbr {
    Pbr::dielectric(0.0).with_transmission(1.0)
}

fn emitter(color: Vec3) -> Material {
    lambertian(0.0).with_emission(color)
}

#[test]
fn glass_passes_what_it_does_not_reflect_or_absorb() {
    let green = clear()
        .with_thickness(0.5)
        .with_attenuation_color(vec3(0.25, 1.0, 0.5))
        .with_attenuation_distance(2.0);
    // Each material, its instance's scale, and what it passes of the red and the blue light, besides its 96%.
    let cases = [
        (Material::matte(vec3(0.5, 1.0, 0.2)).with_pbr(clear()), 1.0, [0.5, 0.2]),
        (grey(1.0, clear().with_transmission(0.5)), 1.0, [0.5, 0.5]),
        (grey(1.0, clear().with_metallic(1.0)), 1.0, [0.0, 0.0]),
        (grey(1.0, green.clone()), 1.0, [0.25_f64.powf(0.25), 0.5_f64.powf(0.25)]),
        (grey(1.0, green), 2.0, [0.5, 0.5_f64.sqrt()]),
    ];
    on_every_adapter(|gpu| {
        for (glass, scale, [red, blue]) in cases.clone() {
            let mut scene: Scene =
                gpu.renderer.upload(model([square(4.5, emitter(Vec3::splat(3.0)))])).unwrap();
            let pane = gpu.renderer.upload_model(model([square(1.0, glass)])).unwrap();
            let transform = DAffine3::from_translation(DVec3::NEG_Z)
                * DAffine3::from_scale(DVec3::splat(scale));
            scene.add(clipspace_renderer::Instance::new(&pane).with_transform(transform));
            let found =
                gpu.render(&scene, &lit(in_the_dark([])), Readback::RADIANCE).radiance[(32, 32)];
            assert_close(found[0], 3.0 * 0.96 * red, 2.0 * ROUNDING, "red");
            assert_close(found[2], 3.0 * 0.96 * blue, 2.0 * ROUNDING, "blue");
        }
    });
}

/// The wall is white to the right of x = 0, so its edge shows how far a slab has moved the ray.
#[test]
fn a_volume_refracts_by_snells_law_and_a_thin_wall_does_not_even_across_tiles() {
    let incidence = 0.7_f64;
    let half_white = TextureMap::new(image::RgbaImage::from_fn(256, 1, |x, _| {
        image::Rgba(if x < 128 { BLACK } else { WHITE })
    }));
    let wall = square(4.8, emitter(Vec3::ONE).with_emission_map(half_white.with_clamp(true)));
    on_every_adapter(|gpu| {
        for (thickness, ior) in [(0.0, 1.5), (1.0, 1.5), (1.0, 2.4)] {
            let glass = grey(1.0, clear().with_thickness(thickness as f32).with_ior(ior as f32));
            let scene =
                model([wall.clone(), patch(CENTER, 1.5, DQuat::from_rotation_y(incidence), glass)]);
            // The ray bends to the left, so the edge moves to the right.
            let shift = thickness * (incidence - (incidence.sin() / ior).asin()).sin();
            for width in [64, 2200] {
                let setup = Setup {
                    size: convention::Size::new(width, 4).unwrap(),
                    ..lit(in_the_dark([]))
                };
                let radiance = gpu.radiance(&scene, &setup);
                let dark = (0..width).filter(|&x| radiance[(x, 2)][0] < 0.4).count();
                let edge = 2.0 * dark as f64 / f64::from(width) - 1.0;
                assert!(
                    (edge - shift).abs() < 2.0 / 64.0,
                    "{thickness}, {ior}, {width}: {edge}, not {shift}"
                );
            }
        }
    });
}

#[test]
fn the_far_wall_of_thin_glass_shows_through_the_near_one_but_a_single_wall_counts_once() {
    let tinted = || grey(0.5, clear());
    let back = || patch(CENTER, 1.0, DQuat::from_rotation_y(std::f64::consts::PI), tinted());
    on_every_adapter(|gpu| {
        for (walls, count) in [(vec![back()], 1), (vec![back(), square(2.0, tinted())], 2)] {
            let scene = model(walls.into_iter().chain([square(4.5, emitter(Vec3::ONE))]));
            let found = gpu.radiance(&scene, &lit(in_the_dark([])))[(32, 32)][0];
            assert_close(found, 0.48_f64.powi(count), 2.0 * ROUNDING, count);
        }
    });
}

#[test]
fn clear_glass_shows_a_plain_background_and_leaves_a_transparent_one_transparent() {
    let pane = model([square(3.0, grey(1.0, clear().with_ior(1.0)))]);
    on_every_adapter(|gpu| {
        for background in [[35, 39, 47, 255], [180, 120, 90, 255], [0; 4]] {
            let setup = lit(in_the_dark([])).with(|settings| settings.background = background);
            assert_pixel(&gpu.picture(&pane, &setup), (32, 32), background);
        }
    });
}
