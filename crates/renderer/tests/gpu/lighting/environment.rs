//! Where an environment's light comes from, and how much of it there is.

use std::f64::consts::PI;

use convention::{Angle, Camera, Convention, Handedness, Lens, Projection, View};
use glam::dvec3;
use image::{Rgb, Rgb32FImage};

use super::*;

/// An image whose colour is 1 + the direction, by the documented layout: +Y at the top, +X in the middle, and +Z a
/// quarter to the right of that.
fn compass() -> Environment {
    Environment::new(Rgb32FImage::from_fn(256, 128, |x, y| {
        let (longitude, latitude) =
            ((f64::from(x) - 127.5) / 128.0 * PI, (63.5 - f64::from(y)) / 128.0 * PI);
        let direction = dvec3(
            longitude.cos() * latitude.cos(),
            latitude.sin(),
            longitude.sin() * latitude.cos(),
        );
        Rgb((1.0 + direction).as_vec3().into())
    }))
}

#[test]
fn the_background_and_a_mirror_show_each_direction_as_it_is_turned() {
    type Turn = fn(DVec3) -> DVec3;

    let quarter = Angle::degrees(90.0);
    // Each lighting, and what takes a direction in the world to the image's space.
    let turns: [(Lighting, Turn); 3] = [
        (under(compass()), |world| world),
        (under(compass()).with_environment_rotation(quarter), |world| {
            dvec3(-world.z, world.y, world.x)
        }),
        (under(compass()).with_up(DVec3::Z), |world| dvec3(world.x, world.z, -world.y)),
    ];
    let view = View::look_at(dvec3(2.0, 1.0, -1.5), CENTER, DVec3::Y, Handedness::Right).unwrap();
    let lens = Lens::vertical_fov(Angle::degrees(110.0), 1.0, 0.1, f64::INFINITY).unwrap();
    let camera = Camera::new(view, Projection::new(lens, Convention::VULKAN.reversed()));
    on_every_adapter(|gpu| {
        for (lighting, to_image) in turns.clone() {
            let setup = lit(lighting.with_shows_environment(true));
            let sky = gpu.radiance(&model([]), &Setup { camera, ..setup.clone() });
            let mirror = gpu.radiance(
                &model([ball(CENTER.as_vec3(), 1.0, grey(1.0, Pbr::metal(0.0)))]),
                &setup,
            );
            for (x, y, pixel) in sky.enumerate_pixels() {
                let point = point_at(x, y, 0.0);
                let ray = (point * 55_f64.to_radians().tan()).with_z(-1.0).normalize();
                let ray = view.pose_f64(convention::EyeSpace::RightHanded).transform_vector3(ray);
                let direction_of =
                    |pixel: &image::Rgba<f32>| Vec4::from(pixel.0).truncate().as_dvec3() - 1.0;
                assert!(direction_of(pixel).distance(to_image(ray)) < 0.02, "sky at {x}, {y}");
                if point.length() < 0.85 {
                    let reflected =
                        DVec3::NEG_Z.reflect(point.with_z((1.0 - point.length_squared()).sqrt()));
                    assert!(
                        direction_of(&mirror[(x, y)]).distance(to_image(reflected)) < 0.03,
                        "mirror at {x}, {y}"
                    );
                }
            }
        }
    });
}

/// One texel is far brighter than a half float can be. Its illuminance is its radiance times its solid angle.
#[test]
fn a_sun_of_one_texel_keeps_its_energy() {
    let (column, row, radiance) = (700, 150, 3e5);
    let image = Rgb32FImage::from_fn(1024, 512, |x, y| {
        Rgb([if (x, y) == (column, row) { radiance } else { 0.0 }; 3])
    });
    let (longitude, polar) =
        ((f64::from(column) - 511.5) / 512.0 * PI, (f64::from(row) + 0.5) / 512.0 * PI);
    let sun = dvec3(longitude.cos() * polar.sin(), polar.cos(), longitude.sin() * polar.sin());
    let illuminance = f64::from(radiance) * (PI / 512.0).powi(2) * polar.sin();
    let setup = lit(under(Environment::new(image)));
    on_every_adapter(|gpu| {
        let radiance = gpu.radiance(&model([ball(CENTER.as_vec3(), 1.0, lambertian(1.0))]), &setup);
        for (x, y, pixel) in
            radiance.enumerate_pixels().filter(|&(x, y, _)| point_at(x, y, 0.0).length() < 0.9)
        {
            let point = point_at(x, y, 0.0);
            let cosine = point.with_z((1.0 - point.length_squared()).sqrt()).dot(sun).max(0.0);
            // The irradiance has texels of 11°, which round off the terminator and move the sun a little.
            let error = f64::from(pixel[0]) / (illuminance / PI) - cosine;
            assert!(error.abs() < 0.07, "{x}, {y}: off by {error} of the peak");
        }
    });
}
