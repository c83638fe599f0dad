//! Exposure, tone mapping, and the radiance that is read back.

use clipspace_renderer::{Msaa, ToneMap};
use glam::{DVec3, dvec3, vec3};

use super::*;

/// The equations of the Khronos PBR Neutral specification, with its names.
fn pbr_neutral(c_in: DVec3) -> DVec3 {
    let (f90, k_s, k_d) = (0.04, 0.76, 0.15);
    let x = c_in.min_element();
    let f = if x <= 2.0 * f90 { x - x * x / (4.0 * f90) } else { f90 };
    let p = (c_in - f).max_element();
    if p <= k_s {
        return c_in - f;
    }
    let p_n = 1.0 - (1.0 - k_s) * (1.0 - k_s) / (p + 1.0 - 2.0 * k_s);
    let g = 1.0 / (k_d * (p - p_n) + 1.0);
    (c_in - f) * p_n / p * g + p_n * (1.0 - g)
}

#[test]
fn radiance_is_exposed_and_then_tone_mapped_but_the_background_is_neither() {
    let background = [200, 30, 10, 255];
    on_every_adapter(|gpu| {
        for color in [
            dvec3(0.02, 0.01, 0.005),
            dvec3(0.3, 0.2, 0.1),
            dvec3(2.0, 0.5, 0.1),
            dvec3(900.0, 40.0, 1.0),
        ] {
            let emitter =
                patch(CENTER, 0.5, DQuat::IDENTITY, lambertian(0.0).with_emission(color.as_vec3()));
            let scene = gpu.renderer.upload(model([emitter])).unwrap();
            for (tone_map, expected) in
                [(None, pbr_neutral(2.0 * color)), (Some(ToneMap::None), 2.0 * color)]
            {
                let setup = lit(in_the_dark([])).with(|settings| {
                    (settings.exposure, settings.tone_map, settings.background) =
                        (1.0, tone_map, background);
                });
                let images = gpu.render(&scene, &setup, Readback::PICTURE.with_radiance(true));
                let [r, g, b] = expected.to_array().map(srgb8);
                assert_pixel(&images.picture, (32, 32), [r, g, b, 255]);
                assert_pixel(&images.picture, (2, 2), background);
                assert_close(images.radiance[(32, 32)][0], 2.0 * color.x, ROUNDING, color);
            }
        }
    });
}

/// The square's edge runs through the middle of a column of pixels.
#[test]
fn msaa_and_jitter_average_radiance_above_one_and_premultiply_it() {
    let emitter = square_with(
        3.0,
        Material::matte(Vec3::ZERO).with_emission(vec3(40.0, 0.0, 0.0)),
        |vertex| {
            vertex.position = vertex.position * vec3(1.0, 2.0, 1.0) + Vec3::X * (1.0 + 0.5 / 32.0);
        },
    );
    on_every_adapter(|gpu| {
        for samples in [1, 16] {
            let setup = lit(Lighting::default()).with(|settings| {
                (settings.msaa, settings.samples, settings.background) =
                    (Msaa::X4, Some(samples), [0; 4]);
            });
            let [red, .., alpha] = gpu.radiance_of(emitter.clone(), &setup).to_array();
            // Each sample rounds the running mean.
            assert_close(red, 20.0, 0.01, samples);
            assert_close(alpha, 0.5, 0.01, samples);
        }
    });
}
