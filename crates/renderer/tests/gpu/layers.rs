//! What is drawn in one pass, and what is left out of a pass.

use clipspace_model::{Material, Primitive};
use clipspace_renderer::{Mode, Msaa, Wanted};
use convention::{Bounds, Convention, Lens, Projection};
use glam::{Vec3, vec3};

use crate::support::*;

#[test]
fn layers_are_those_of_separate_calls() {
    let holes = material(Vec3::X, |one| {
        one.color_map = map(8, |x, _| if x < 4 { WHITE } else { [0; 4] });
    });
    let solid = [square(4.0, Material::default()), square(3.0, holes)];
    let glass = square_with(2.0, Material::matte(Vec3::Z).with_opacity(0.5), |corner| {
        corner.position.y = corner.position.y.min(0.0);
    });
    let models = [model(solid.clone()), model(solid.into_iter().chain([glass]))];
    let all = Wanted::default().with_distances(true).with_surfaces(true);
    on_every_adapter(|Gpu { renderer, .. }| {
        for (model, mode, msaa, lower) in [
            (0, Mode::Shaded, Msaa::Off, 4.0),
            (0, Mode::Depth, Msaa::Off, 4.0),
            (0, Mode::Wireframe, Msaa::Off, 4.0),
            (0, Mode::Unlit, Msaa::X4, 4.0),
            (1, Mode::Unlit, Msaa::Off, 2.0),
        ] {
            let Stage { camera, size, settings } =
                &Stage::flat().showing(mode).with(|settings| settings.msaa = msaa);
            let scene = &renderer.upload(models[model].clone()).unwrap();
            let layers = renderer.layers(scene, camera, *size, settings, all).unwrap();
            let (distances, surfaces) = (layers.distances.unwrap(), layers.surfaces.unwrap());
            // The cut-out, its hole, and below that the glass if there is any.
            for (place, distance) in [((10, 10), 3.0), ((50, 10), 4.0), ((50, 50), lower)] {
                assert!((distances[place][0] - distance).abs() < 1e-5, "{mode:?} at {place:?}");
                assert_eq!((surfaces.ids[place][0], surfaces.normals[place][2] > 0.999), (1, true));
            }
            assert!(layers.picture == renderer.picture(scene, camera, *size, settings).unwrap());
        }
    });
}

#[test]
fn a_picture_is_the_same_whether_or_not_it_needs_the_finish_pass() {
    let light = vec3(0.002, 0.25, 0.8);
    let left =
        square_with(2.0, Material::matte(light), |one| one.position.x = one.position.x.min(0.0));
    let unseen_glass = square(9.0, Material::default().with_opacity(0.5));
    let models = [model([left.clone()]), model([left, unseen_glass])];
    let [r, g, b] = light.as_dvec3().to_array().map(level);
    on_every_adapter(|gpu| {
        for (model, msaa) in [(0, Msaa::Off), (0, Msaa::X4), (1, Msaa::Off)] {
            for (given, shown) in [(255, [9, 77, 200, 255]), (100, [9, 77, 200, 100]), (0, [0; 4])]
            {
                let stage = Stage::flat()
                    .with(|one| (one.msaa, one.background) = (msaa, [9, 77, 200, given]));
                let picture = gpu.picture(&models[model], &stage);
                assert_pixel(&picture, (10, 30), [r, g, b, 255]);
                assert_eq!(picture[(50, 30)].0, shown, "{model} {msaa:?}");
            }
        }
    });
}

#[test]
fn what_is_on_screen_of_a_long_mesh_is_all_drawn() {
    // 4,000 stripes of two triangles, each one unit wide and a little farther than the last.
    let distance = |stripe: u16| 2.0 + f32::from(stripe) / 2000.0;
    let stripe = |index: u16| {
        let corners = [(0.0, -1.0), (1.0, -1.0), (1.0, 1.0), (0.0, -1.0), (1.0, 1.0), (0.0, 1.0)];
        corners.map(|(x, y)| vec3(f32::from(index) + x, y, -distance(index)))
    };
    let corners: Vec<Vec3> = (0..4000).flat_map(stripe).collect();
    let strip = model([mesh(Primitive::Triangles, &corners, Material::default())]);
    on_every_adapter(|gpu| {
        // Each of these sees one stripe of a run that it otherwise misses.
        for first in [255_u16, 1025, 3327] {
            let window = Bounds::new(first.into(), f64::from(first + 512), -1.0, 1.0);
            let lens = Lens::orthographic(window, 1.0, 5.0).unwrap();
            let stage = Stage::new(Projection::new(lens, Convention::VULKAN).into(), 512, 1);
            for (stripe, found) in (first..).zip(&*gpu.distances(&strip, &stage)) {
                assert!((found - distance(stripe)).abs() < 1e-4, "stripe {stripe} is at {found}");
            }
        }
    });
}
