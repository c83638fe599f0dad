//! Runs each example with no window on each backend, and checks its picture.

#[path = "../cube/scene.rs"]
mod cube;

use clipspace_example_tests::{check, compare, count, example, is_red, snapshot};
use clipspace_snapshot::{Criteria, Region};
use convention::{
    Angle, Camera, Convention, Handedness, Lens, Projection, Size, View,
    glam::{DVec3, dvec3},
};
use image::{GenericImageView, RgbImage};

#[test]
fn obj_viewer_draws_the_teapot_or_the_model_that_it_is_given() {
    let pictures = check("obj_viewer", &[], |[picture]| {
        assert!(count(&picture, |[r, _, b]| b > 100 && r < 60) > 20_000);
    });
    snapshot("obj_viewer").check_all(pictures);
    let folder = tempfile::tempdir().unwrap();
    let model = folder.path().join("red.obj");
    std::fs::write(&model, "v 0 0 0 1 0 0\nv 1 0 0 1 0 0\nv 0 1 0 1 0 0\nf 1 2 3\n").unwrap();
    check("obj_viewer", &[model.to_str().unwrap()], |[picture]| {
        assert!(count(&picture, is_red) > 100_000);
    });
}

#[test]
fn depth_buffer_has_the_depth_of_planes_at_1_and_5() {
    let pictures = check("depth_buffer", &[], |[color, depth]| {
        let covered = count(&color, |pixel| pixel != color.get_pixel(0, 0).0);
        assert!(count(&depth, |pixel| pixel[0] < 255).abs_diff(covered) < covered / 30);
        // The floor is 0.8 below an eye that looks down by 0.65 in 1.9. Depth is 5/4 · (1 − 1/distance).
        let (sin, cos) = 0.65_f64.atan2(1.9).sin_cos();
        for row in [300, 370, 440] {
            let slope = (f64::from(row) - 259.5) / 320.0 * 31_f64.to_radians().tan();
            let level = 255.0 * 1.25 * (1.0 - (sin + slope * cos) / 0.8);
            assert!((f64::from(depth[(635, row)][0]) - level).abs() < 1.0, "{row}: {level}");
        }
    });
    snapshot("depth_buffer").check_all(pictures);
}

#[test]
fn z_fighting_shows_the_table_through_the_mat_only_with_forward_depth() {
    let pictures = check("z_fighting", &[], |[forward, reversed]| {
        let is_mat =
            |[r, g, b]: [u8; 3]| r > 150 && g > 130 && g < r && u16::from(b) + 25 < g.into();
        let pairs = forward.pixels().zip(reversed.pixels());
        let (mat, spoiled) =
            (count(&reversed, is_mat), pairs.filter(|(a, b)| is_mat(b.0) && is_red(a.0)).count());
        assert!(mat > 20_000 && spoiled > mat / 5, "{spoiled} of {mat}");
    });
    // The pattern of z-fighting differs from driver to driver.
    let criteria = Criteria::default().ignoring(Region::new(0, 0, 640, 520));
    snapshot("z_fighting").with_criteria(criteria).check_all(pictures);
}

#[test]
fn frustum_swells_the_near_cubes_and_points_y_as_the_convention_does() {
    for (convention, y_is_up) in [("opengl", true), ("vulkan,reversed", false)] {
        let pictures = check("frustum", &["--convention", convention], |[eye_space, _, ndc]| {
            // The red cubes are 2.6 times nearer than the blue ones, so they are that much wider in NDC.
            let is_blue = |[r, g, b]: [u8; 3]| {
                (120..235).contains(&b) && r < 130 && u16::from(g) + 30 < b.into()
            };
            let ratio = |pane: &RgbImage| count(pane, is_red) as f64 / count(pane, is_blue) as f64;
            assert!(ratio(&eye_space) < 2.0 && ratio(&ndc) > 2.6 * 2.6);
            // The X axis runs down the picture from the origin, so only a Y that points up rises above it.
            let top = |channel: usize| {
                let is_axis = |pixel: [u8; 3]| {
                    (0..3).all(|c| if c == channel { pixel[c] > 240 } else { pixel[c] < 105 })
                };
                ndc.enumerate_pixels().find(|pixel| is_axis(pixel.2.0)).unwrap().1
            };
            assert_eq!(top(1) + 20 < top(0), y_is_up);
        });
        snapshot(format!("frustum-{}", convention.replace(',', "-"))).check_all(pictures);
    }
}

#[test]
fn mistakes_ends_with_the_mirror_image_of_its_first_pane() {
    let pictures = check("mistakes", &[], |[first, _, last]| {
        let is_drawn = |pane: &RgbImage, x, y| pane.get_pixel(x, y) != pane.get_pixel(0, 0);
        let places = (0..first.width()).flat_map(|x| (0..280).map(move |y| (x, y)));
        let unlike =
            places.filter(|&(x, y)| is_drawn(&first, x, y) != is_drawn(&last, 439 - x, 360 + y));
        assert!(
            unlike.count() < count(&first, |pixel| pixel != first.get_pixel(0, 0).0) / 50
                && count(&first, is_red) > 1000
        );
    });
    snapshot("mistakes").check_all(pictures);
}

#[test]
fn still_life_has_a_blue_vase_and_a_red_cushion_and_shades_the_ground_beside_its_tray() {
    let pictures = check("still_life", &[], |[picture]| {
        assert!(count(&picture, |[r, g, b]| b > 60 && b / 2 > r.max(g)) > 10_000);
        assert!(count(&picture, |[r, g, b]| r > 100 && r / 3 > g && b > g) > 5000);
        // The sky has the background's colour, and the ground just to the right of the tray is in its shadow.
        assert_eq!(picture[(5, 5)].0, [226, 224, 220]);
        assert!(picture[(624, 360)][1] < 200, "{:?}", picture[(624, 360)]);
    });
    snapshot("still_life").check_all(pictures);
}

#[test]
fn port_from_gl_prints_the_zero_to_one_row_and_the_state() {
    let text = String::from_utf8(
        example("port_from_gl").env("WGPU_BACKEND", "none").output().unwrap().stdout,
    )
    .unwrap();
    // −f/(f − n) and −fn/(f − n).
    for part in
        ["-1.1111  -1.1111", "depth_compare: Less", "depth_compare: Greater", "[1.0, 1.0, 0.0]"]
    {
        assert!(text.contains(part), "{text}");
    }
}

#[test]
fn every_example_that_draws_says_what_is_wrong_in_one_line_with_status_2() {
    for name in ["obj_viewer", "depth_buffer", "z_fighting", "frustum", "mistakes", "mandelbrot"] {
        for (variable, arguments, reason) in [
            ("WGPU_BACKEND", &[][..], "\"glide\" is not a backend"),
            ("WGPU_ADAPTER_NAME", &["-o", "unwritten.png"], "no adapter has \"glide\""),
            ("WGPU_ADAPTER_NAME", &["-o", "model.obj"], "the name must end in .png"),
            ("WGPU_ADAPTER_NAME", &["-o", "nowhere/out.png"], "its folder does not exist"),
        ] {
            let mut command = example(name);
            command.args(arguments).env(variable, "glide").env_remove("XDG_RUNTIME_DIR");
            let run = command.output().unwrap();
            let stderr = String::from_utf8_lossy(&run.stderr);
            assert_eq!(
                (run.status.code(), stderr.lines().count()),
                (Some(2), 1),
                "{name}: {stderr}"
            );
            assert!(stderr.starts_with("error: ") && stderr.contains(reason), "{name}: {stderr}");
        }
    }
}

#[test]
fn obj_viewer_does_not_overwrite_its_models_texture() {
    let folder = tempfile::tempdir().unwrap();
    let [model, library, texture] =
        ["a.obj", "a.mtl", "a.png"].map(|name| folder.path().join(name));
    std::fs::write(
        &model,
        "mtllib a.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n",
    )
    .unwrap();
    std::fs::write(library, "newmtl a\nmap_Kd a.png\n").unwrap();
    RgbImage::new(2, 2).save(&texture).unwrap();
    let run = example("obj_viewer").arg(model).arg("-o").arg(&texture).output().unwrap();
    assert!(String::from_utf8_lossy(&run.stderr).contains("would be overwritten"));
    assert_eq!((run.status.code(), image::open(texture).unwrap().width()), (Some(2), 2));
}

/// Chaotic pixels differ from driver to driver, so it has no snapshot.
#[test]
fn mandelbrot_has_no_blocks_at_its_depth() {
    check("mandelbrot", &[], |[picture]| {
        let changes = picture.pixels().zip(picture.pixels().skip(1)).filter(|(a, b)| a != b);
        assert!(3 * changes.count() > picture.pixels().len());
    });
}

#[test]
fn cube_shows_its_three_near_faces_as_it_always_has() {
    snapshot("cube").with_size(512, 384).with_shader_check().draw(|device, queue, target| {
        cube::draw(device, queue, target).unwrap();
    });
    let pictures = check("cube", &[], |[picture]| {
        // From +X, +Y and +Z: red is on the right, yellow on top and blue on the left.
        let [right, top, left] = [(330, 230), (256, 100), (200, 230)].map(|place| picture[place].0);
        assert!(
            is_red(right) && top[1] > 2 * top[2] && left[2] > 2 * left[0],
            "{right:?} {top:?} {left:?}"
        );
    });
    snapshot("cube").check_all(pictures);
}

#[test]
fn compare_runs_an_example_of_ours_and_one_in_plain_wgpu_on_every_adapter() {
    for name in ["cube", "obj_viewer"] {
        let Some((status, answer)) = compare(&[], name, &["-o", "{}/picture.png"]) else { return };
        // The verdict would be `identical` if the same rasteriser had drawn them all.
        assert!(status == 0 && answer["verdict"] == "equivalent", "{answer}");
        assert!(
            answer["scenes"][0]["id"] == "picture" && answer["warnings"][0].is_null(),
            "{answer}"
        );
    }
}

/// The references are the snapshots of what the examples write into a file, so this also shows that a capture has
/// the window's pixels and no others.
#[test]
fn compare_captures_the_window_of_an_example_and_judges_it_by_its_snapshot() {
    let Some(_display) = clipspace_testkit::Display::start() else { return };
    let snapshots = concat!(env!("CARGO_MANIFEST_DIR"), "/snapshots");
    let flags = ["--window", "--scene", "shadows", "--reference", snapshots];
    let Some((status, answer)) = compare(&flags, "shadows", &[]) else { return };
    let results = answer["scenes"][0]["results"].as_array().unwrap();
    assert!(status == 0 && results.len() >= 2, "{answer}");

    // This example is an animation, and its picture is another.
    let flags = [&flags[..], &["--backend", "gl", "--capture-after", "0.5"]].concat();
    let Some((status, answer)) = compare(&flags, "instances", &[]) else { return };
    assert!(status == 1 && answer["verdict"] == "different", "{answer}");
}

#[test]
fn shadows_has_the_red_blocks_shadow_beside_it_in_every_convention() {
    let view =
        View::look_at(dvec3(5.0, 6.0, 12.5), dvec3(0.0, 1.0, -1.0), DVec3::Y, Handedness::Right)
            .unwrap();
    let size = Size::new(960, 540).unwrap();
    let lens = Lens::vertical_fov(Angle::degrees(42.0), size.aspect(), 1.0, 99.0).unwrap();
    let camera = Camera::new(view, Projection::new(lens, Convention::WGPU));
    // The block's top is 1.4 high, and the light goes −0.8 along X and −0.1 along Z as it falls 0.7.
    let places = [dvec3(-1.6, 0.0, -0.2), dvec3(0.6, 0.0, 1.6)]
        .map(|point| camera.project(point, size).unwrap());
    for convention in
        ["wgpu,reversed", "opengl", "vulkan,opencv", "d3d,lh,reversed", "unity-gpu-texture"]
    {
        let pictures = check("shadows", &["--convention", convention], |[picture]| {
            let [shaded, lit] = places.map(|place| picture[(place.x as u32, place.y as u32)][0]);
            assert!(shaded < 110 && lit > 170, "{convention}: {shaded} and {lit}");
        });
        snapshot("shadows").check_all(pictures);
    }
}

#[test]
fn instances_has_a_moving_ring_that_passes_in_front_of_its_planet_and_behind_it() {
    let view =
        View::look_at(dvec3(0.0, 1.7, 6.0), DVec3::ZERO, dvec3(0.2, 1.0, 0.0), Handedness::Right)
            .unwrap();
    let size = Size::new(960, 540).unwrap();
    let lens = Lens::vertical_fov(Angle::degrees(30.0), size.aspect(), 1.0, 99.0).unwrap();
    let camera = Camera::new(view, Projection::new(lens, Convention::WGPU));
    // The planet is blue, and no rock is. Both places are on the ring, and in line with the planet.
    let is_rock = |[r, _, b]: [u8; 3]| r > b;
    let [first, later] = ["0", "2"].map(|time| {
        check("instances", &["--time", time], |[picture]| {
            let [front, back] = [1.9, -1.9].map(|z| {
                let center = camera.project(dvec3(0.0, 0.0, z), size).unwrap();
                count(
                    &picture.view(center.x as u32 - 20, center.y as u32 - 10, 40, 20).to_image(),
                    is_rock,
                )
            });
            assert!(front > 100 && back == 0, "{front} in front, and {back} behind");
        })
    });
    for ((_, first), (_, later)) in first.iter().zip(&later) {
        let moved = first.pixels().zip(later.pixels()).filter(|(a, b)| is_rock(a.0) && a != b);
        assert!(10 * moved.count() > 9 * count(first, is_rock));
    }
}

#[test]
fn the_examples_own_shaders_are_clean() {
    for name in ["shadows", "instances"] {
        let flags = ["--shaders", "--backend", "gl"];
        let Some((status, answer)) = compare(&flags, name, &["-o", "{}/picture.png"]) else {
            return;
        };
        assert!(status == 0 && answer["expressions"].as_u64() > Some(0), "{answer}");
    }
}
