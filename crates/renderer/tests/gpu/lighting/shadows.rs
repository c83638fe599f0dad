//! Shadow maps, against rays to the light.

use clipspace_renderer::{Refinement, Target};
use clipspace_testkit::lighting::integrate;
use convention::{Angle, Camera, Convention, Handedness, View};
use glam::{DAffine3, DVec2, dvec3};

use super::*;

/// The middle of a square that casts shadows on a floor at z = −3. It is in front of the near plane, so the camera
/// sees only the floor.
const OCCLUDER: DVec3 = dvec3(0.1, -0.05, -0.9);
const HALF_SIDE: f64 = 0.3;

fn floor_and(occluder: Material) -> Model {
    model([
        square(3.0, lambertian(1.0)),
        patch(OCCLUDER, HALF_SIDE as f32, DQuat::IDENTITY, occluder),
    ])
}

/// How far outside the occluder's edge a ray passes its plane. It is negative if the ray hits it.
fn clearance(origin: DVec3, direction: DVec3) -> f64 {
    let crossing = origin + direction * (OCCLUDER.z - origin.z) / direction.z;
    (crossing - OCCLUDER).abs().max_element() - HALF_SIDE
}

/// For each pixel, the fraction of its light that shadows leave.
fn visibility(gpu: &mut Gpu, model: &Model, setup: &Setup) -> Vec<(u32, u32, f64)> {
    let shadowed =
        gpu.radiance(model, &setup.clone().with(|settings| settings.lighting.shadows = true));
    let open = gpu.radiance(model, setup);
    let ratio = |(x, y, pixel): (u32, u32, &image::Rgba<f32>)| {
        (x, y, f64::from(shadowed[(x, y)][0] / pixel[0]))
    };
    open.enumerate_pixels().filter(|(_, _, pixel)| pixel[0] > 0.0).map(ratio).collect()
}

#[test]
fn each_kind_of_light_is_hidden_where_a_ray_to_it_is_in_every_convention() {
    let (sun, near, far) = (dvec3(0.12, 0.2, 1.0), dvec3(0.3, 0.1, 0.8), dvec3(-1.0, 0.5, 9.0));
    let cone = [20.0, 40.0].map(Angle::degrees);
    let lights = [
        (Light::directional(-sun, 1.0), sun.extend(0.0)),
        (Light::point(far, 50.0), far.extend(1.0)),
        (Light::spot(near, DVec3::NEG_Z, cone, 9.0), near.extend(1.0)),
    ];
    on_every_adapter(|gpu| {
        for convention in [Convention::WGPU.reversed(), Convention::OPENGL, Convention::VULKAN] {
            for (light, source) in lights.clone() {
                let mut setup =
                    lit(in_the_dark([light])).with(|settings| settings.samples = Some(1));
                setup.camera = setup.camera.to(convention);
                let mut counts = [0; 2];
                for (x, y, found) in visibility(gpu, &floor_and(lambertian(0.0)), &setup) {
                    let point = point_at(x, y, -3.0);
                    let clearance = clearance(point, source.truncate() - point * source.w);
                    // The filter is three texels of the map wide.
                    if clearance.abs() > 0.01 {
                        assert_eq!(
                            found,
                            f64::from(clearance > 0.0),
                            "{source} in {convention} at {x}, {y}"
                        );
                        counts[usize::from(clearance > 0.0)] += 1;
                    }
                }
                assert!(counts.iter().all(|&count| count > 200), "{counts:?}");
            }
        }
    });
}

/// The light is inside the scene, so it has a cube of maps. Small balls around it shade the floor through five faces.
#[test]
fn a_point_light_among_its_occluders_casts_through_every_face_of_its_cube() {
    let light = dvec3(0.05, -0.03, -2.6);
    let centers = [(0.2, 0.0), (-0.2, 0.02), (0.0, 0.2), (0.02, -0.2), (0.0, 0.0), (0.12, 0.12)]
        .map(|(x, y)| light + dvec3(x, y, -0.12));
    let balls = centers.map(|center| ball(center.as_vec3(), 0.03, lambertian(0.0)));
    let scene = model(balls.into_iter().chain([square(3.0, lambertian(1.0))]));
    let setup =
        lit(in_the_dark([Light::point(light, 1.0)])).with(|settings| settings.samples = Some(1));
    on_every_adapter(|gpu| {
        let mut hidden = [0; 6];
        for (x, y, found) in visibility(gpu, &scene, &setup) {
            let ray = (point_at(x, y, -3.0) - light).normalize();
            let misses = centers.map(|center| (center - light).reject_from(ray).length() - 0.03);
            if misses.iter().all(|miss| miss.abs() > 0.003) {
                let occluder = misses.iter().position(|&miss| miss < 0.0);
                assert_eq!(found, f64::from(occluder.is_none()), "at {x}, {y}");
                occluder.into_iter().for_each(|index| hidden[index] += 1);
            }
        }
        assert!(hidden.iter().all(|&count| count > 10), "{hidden:?}");
    });
}

#[test]
fn the_environment_is_hidden_by_the_fraction_that_rays_find() {
    let lamp = dvec3(0.15, 0.1, 1.0).normalize();
    let sky = move |l: DVec3| if l.angle_between(lamp) < 0.2 { 60.0 } else { 1.0 };
    let setup = lit(under(Environment::from_fn(512, |l| Vec3::splat(sky(l.as_dvec3()) as f32))));
    let all = integrate(|l| sky(l) * l.z);
    let points = [(8, 50), (24, 40), (30, 30), (40, 44), (60, 4)];
    let expected = points.map(|(x, y)| {
        integrate(|l| sky(l) * l.z * f64::from(clearance(point_at(x, y, -3.0), l) > 0.0)) / all
    });
    assert!(expected[1] < 0.6 && expected[4] > 0.95, "{expected:?}");
    on_every_adapter(|gpu| {
        let found = visibility(gpu, &floor_and(lambertian(0.0)), &setup);
        for ((x, y), expected) in points.into_iter().zip(expected) {
            // 128 directions are in the lamp, and an edge cuts about a dozen of their strata.
            let (_, _, found) = found[(64 * y + x) as usize];
            assert!((found - expected).abs() < 0.03, "{x}, {y}: {found}, not {expected}");
        }
    });
}

/// Two walls that meet at a right angle, in a vertical line in the middle of the picture.
fn corner(left_albedo: f32, right_albedo: f32) -> Model {
    model([(-1.0, left_albedo), (1.0, right_albedo)].map(|(side, albedo)| {
        let turn = DQuat::from_rotation_y(-side * 0.785);
        patch(CENTER + DVec3::X * side * 0.6, 0.85, turn, lambertian(albedo))
    }))
}

/// In the corner each wall fills half of the other's view. The grey one has E = 1/2 + W/2, where the white one has
/// W = 1/2 + E/8, so E is 0.8. The renderer takes occluders to be less shadowed than that, and finds half the loss.
#[test]
fn a_white_wall_shadows_a_grey_one_in_a_furnace() {
    on_every_adapter(|gpu| {
        let found = visibility(gpu, &corner(0.25, 1.0), &lit(furnace()));
        let (_, _, beside_corner) = found.iter().find(|&&(x, y, _)| (x, y) == (30, 32)).unwrap();
        assert!((0.8..0.93).contains(beside_corner), "{beside_corner}");
    });
}

/// A convex mesh hides nothing from itself, and white walls give back all the light that they hide.
#[test]
fn shadows_darken_neither_a_ball_nor_a_white_corner_in_a_furnace() {
    let cases = [
        (model([ball(CENTER.as_vec3(), 0.9, lambertian(0.5))]), under(Environment::studio())),
        (corner(1.0, 1.0), furnace()),
    ];
    on_every_adapter(|gpu| {
        for (model, lighting) in cases.clone() {
            let found =
                visibility(gpu, &model, &lit(lighting).with(|settings| settings.samples = Some(2)));
            assert!(
                found.len() > 2000 && found.iter().all(|&(_, _, ratio)| (ratio - 1.0).abs() < 0.02)
            );
        }
    });
}

#[test]
fn a_transparent_occluder_passes_its_share_of_the_light() {
    let setup = lit(in_the_dark([Light::directional(DVec3::NEG_Z, 1.0)]));
    let glass = grey(1.0, Pbr::dielectric(0.0).with_transmission(1.0));
    on_every_adapter(|gpu| {
        for (occluder, expected) in
            [(lambertian(0.0).with_opacity(0.25), 0.75), (glass.clone(), 0.92)]
        {
            // Each of 8 samples has the occluder or lacks it.
            let (_, _, found) = visibility(gpu, &floor_and(occluder), &setup)[64 * 32 + 32];
            assert!((found - expected).abs() < 1.0 / 16.0, "{found}, not {expected}");
        }
    });
}

/// The ground is at the height of the scene's lowest point, which here is a small marker. All of it is far from the
/// origin, where `f32` would resolve half a metre.
#[test]
fn the_ground_is_opaque_black_in_the_shadow_and_transparent_elsewhere() {
    let (far_away, sun) = (dvec3(5e5, 5e6, 300.0), dvec3(0.12, 0.2, 1.0));
    let marker = patch(dvec3(2.0, 0.0, -3.0), 0.1, DQuat::IDENTITY, lambertian(1.0));
    let scene =
        model([marker, patch(OCCLUDER, HALF_SIDE as f32, DQuat::IDENTITY, lambertian(1.0))]);
    let lighting = in_the_dark([Light::directional(-sun, 1.0)]).with_ground(true).with_up(DVec3::Z);
    let mut setup =
        lit(lighting).with(|settings| (settings.background, settings.samples) = ([0; 4], Some(1)));
    let view = View::look_to(far_away, DVec3::NEG_Z, DVec3::Y, Handedness::Right).unwrap();
    setup.camera = Camera::new(view, setup.camera.projection);
    on_every_adapter(|gpu| {
        let mut scene = gpu.renderer.upload(scene.clone()).unwrap();
        scene
            .iter_mut()
            .for_each(|(_, instance)| instance.transform = DAffine3::from_translation(far_away));
        let images = gpu.render(&scene, &setup, Readback::PICTURE.with_distances(true));
        assert!(images.distances.iter().all(|&distance| distance == 0.0));
        for (x, y, pixel) in images.picture.enumerate_pixels() {
            let clearance = clearance(point_at(x, y, -3.0), sun);
            if clearance.abs() > 0.01 {
                assert_eq!(pixel.0, if clearance < 0.0 { BLACK } else { [0; 4] }, "{x}, {y}");
            }
        }
    });
}

#[test]
fn refining_over_frames_ends_in_the_picture_of_one_call() {
    let setup = lit(under(Environment::studio()).with_shadows(true))
        .with(|settings| (settings.samples, settings.msaa) = (Some(4), Default::default()));
    on_every_adapter(|gpu| {
        let ball = ball(DVec2::ZERO.extend(-2.6).as_vec3(), 0.4, lambertian(0.3));
        let scene = gpu.renderer.upload(model([square(3.0, lambertian(0.8)), ball])).unwrap();
        let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC;
        let descriptor =
            clipspace_gpu::texture_descriptor("", (64, 64), wgpu::TextureFormat::Rgba8Unorm, usage);
        let texture = gpu.renderer.device().create_texture(&descriptor);
        let (target, mut refinement) =
            (Target::from(texture.create_view(&Default::default())), Refinement::default());
        let frames = [false, false, false, true, true].map(|is_complete| {
            let mut encoder = gpu.renderer.device().create_command_encoder(&Default::default());
            gpu.renderer
                .refine(
                    &mut refinement,
                    &mut encoder,
                    &target,
                    &scene,
                    &setup.camera,
                    &setup.settings,
                )
                .unwrap();
            gpu.renderer.queue().submit([encoder.finish()]);
            assert_eq!(refinement.is_complete(), is_complete);
            gpu.renderer.read(&texture).unwrap()
        });
        let whole = gpu.render(&scene, &setup, Readback::PICTURE).picture;
        assert!(frames[0] != whole && frames[3] == whole && frames[4] == whole);
    });
}
