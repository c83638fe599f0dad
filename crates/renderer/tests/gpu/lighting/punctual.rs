//! Directional, point and spot lights, by the formulas of `KHR_lights_punctual`.

use std::f64::consts::PI;

use clipspace_model::Assembly;
use clipspace_renderer::{Error, LightRig};
use convention::{Angle, Camera, Convention, Handedness, Lens, Projection, View};
use glam::dvec3;

use super::*;

/// Checks each pixel of a white wall at z = −3 against the illuminance that `expected` gives for its point.
fn assert_wall(light: Light, expected: impl Fn(DVec3) -> f64) {
    let setup = lit(in_the_dark([light]));
    on_every_adapter(|gpu| {
        for (x, y, pixel) in
            gpu.radiance(&model([square(3.0, lambertian(1.0))]), &setup).enumerate_pixels()
        {
            assert_close(pixel[0], expected(point_at(x, y, -3.0)) / PI, ROUNDING, (x, y));
        }
    });
}

#[test]
fn a_point_light_follows_the_inverse_square_law_and_fades_at_its_range() {
    for (position, range) in [
        (dvec3(0.3, -0.2, -2.5), None),
        (dvec3(0.0, 0.0, 1.0), None),
        (dvec3(0.0, 0.0, -2.5), Some(1.1)),
    ] {
        assert_wall(Light::point(position, 5.0).with_range(range), |point| {
            let distance = position.distance(point);
            let window = range.map_or(1.0, |range| (1.0 - (distance / range).powi(4)).max(0.0));
            5.0 * window / distance.powi(2) * (position.z - point.z) / distance
        });
    }
}

#[test]
fn a_spot_light_fades_between_its_two_angles() {
    let (position, axis, [inner, outer]) =
        (dvec3(-0.6, 0.0, -1.0), dvec3(0.28, 0.0, -0.96), [0.15_f64, 0.4]);
    assert_wall(Light::spot(position, axis, [inner, outer].map(Angle::radians), 9.0), |point| {
        let (direction, distance) = (point - position).normalize_and_length();
        let fade =
            ((direction.dot(axis) - outer.cos()) / (inner.cos() - outer.cos())).clamp(0.0, 1.0);
        9.0 * fade * fade / distance.powi(2) * -direction.z
    });
}

#[test]
fn a_matte_point_is_as_bright_from_every_viewpoint_and_in_every_convention() {
    let lights = vec![
        Light::directional(dvec3(1.0, -1.0, -2.0), 1.0),
        Light::point(dvec3(1.0, 1.0, 0.0), 4.0),
    ];
    let lighting = under(Environment::studio()).with_lights(lights);
    let lens = Lens::vertical_fov(Angle::degrees(1.0), 1.0, 0.1, 20.0).unwrap();
    let views = [
        (dvec3(0.0, 0.0, 1.0), Convention::WGPU.reversed()),
        (dvec3(3.0, 1.0, -1.0), Convention::OPENGL),
        (dvec3(-2.0, -4.0, 0.0), Convention::VULKAN),
    ];
    on_every_adapter(|gpu| {
        let [first, rest @ ..] = views.map(|(eye, convention)| {
            let view = View::look_at(eye, CENTER, DVec3::Y, Handedness::Right).unwrap();
            let setup = Setup {
                camera: Camera::new(view, Projection::new(lens, convention)),
                ..lit(lighting.clone())
            };
            gpu.radiance_of(square(3.0, lambertian(0.5)), &setup).x
        });
        assert!(first > 0.3);
        rest.into_iter().for_each(|found| assert_close(found, first.into(), ROUNDING, "viewpoint"));
    });
}

#[test]
fn the_lights_of_a_file_shine_only_in_their_rig_and_then_without_the_studio() {
    let assembly = Assembly::from(model([square(3.0, lambertian(1.0))]))
        .with_lights(vec![Light::directional(DVec3::NEG_Z, 2.0).with_color(Vec3::X)]);
    on_every_adapter(|gpu| {
        let scene = gpu.renderer.upload_assembly(assembly.clone()).unwrap();
        let [default, file] = [None, Some(LightRig::File)].map(|rig| {
            gpu.render(&scene, &lit(Lighting::default().with_rig(rig)), Readback::RADIANCE).radiance
                [(32, 32)]
        });
        assert!(default[0] > 0.3 && default[0] == default[1], "{default:?}");
        assert_close(file[0], 2.0 / PI, ROUNDING, "red");
        assert_eq!(file[1], 0.0);
    });
}

#[test]
fn lighting_that_cannot_be_drawn_is_refused_by_its_field() {
    let cases = [
        (in_the_dark([Light::directional(DVec3::ZERO, 1.0)]), "lights"),
        (in_the_dark([Light::point(DVec3::ZERO, -1.0)]), "lights"),
        (Lighting::default().with_up(DVec3::ZERO), "Lighting::up"),
        (Lighting::default().with_environment_intensity(f32::NAN), "environment_intensity"),
    ];
    on_every_adapter(|gpu| {
        let scene = gpu.renderer.upload(model([square(3.0, lambertian(1.0))])).unwrap();
        for (lighting, name) in cases.clone() {
            let Setup { camera, size, settings } = lit(lighting);
            let result = gpu.renderer.render(&scene, &camera, size, &settings, Readback::PICTURE);
            assert!(matches!(result, Err(Error::Setting { field, .. }) if field == name), "{name}");
        }
    });
}
