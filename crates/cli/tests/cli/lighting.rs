//! The flags for light, shadows, exposure and `.exr` output.

use std::f32::consts::PI;

use serde_json::json;

use crate::support::*;

/// A radiance of 1 on the half of the sphere with z < 0, and of 4 on the other.
pub const SKY: &[u8] = b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 4\n\
    \x80\x80\x80\x81\x80\x80\x80\x81\x80\x80\x80\x83\x80\x80\x80\x83\x80\x80\x80\x81\x80\x80\x80\x81\x80\x80\x80\x83\x80\x80\x80\x83";
const CAMERA: &str = "--eye 0,0,4 --target 0,0,0 --fovy 5 --size 16x16";

/// `wall.gltf` is matte, faces +Z, has an albedo of 0.5, and has a point light of 8 cd at z = 2.
fn folder() -> Folder {
    let folder = Folder::with(&[("wall.obj", "v -9 -9 0\nv 9 -9 0\nv 0 9 0\nf 1 2 3\n")]);
    let matte = json!({"pbrMetallicRoughness": {"baseColorFactor": [0.5, 0.5, 0.5, 1], "metallicFactor": 0},
        "extensions": {"KHR_materials_specular": {"specularFactor": 0}}});
    let lamp =
        json!({"translation": [0, 0, 2], "extensions": {"KHR_lights_punctual": {"light": 0}}});
    let root = json!({"materials": [matte], "nodes": [{"mesh": 0}, lamp],
        "extensions": {"KHR_lights_punctual": {"lights": [{"type": "point", "intensity": 8}]}}});
    folder.write_gltf("wall.gltf", &[[-9.0, -9.0, 0.0], [9.0, -9.0, 0.0], [0.0, 9.0, 0.0]], root);
    folder.write("sky.hdr", SKY);
    folder
}

#[test]
fn each_flag_scales_the_radiance_in_an_exr_file_as_it_says() {
    let folder = folder();
    let (wall, sky) =
        (format!("wall.gltf {CAMERA}"), "--environment sky.hdr --background environment");
    // This camera looks away from the model, at the middle of a texel.
    let sky =
        format!("{sky} --eye 0,0,4 --target 1,0,5 --fovy 0.1 --size 16x16 --near 0.1 --far 9");
    let lamp = 0.5 / PI * 8.0 / 4.0;
    for (flags, expected) in [
        (format!("{wall} --lights file"), lamp),
        (format!("{wall} --lights file --exposure -2 --shadows"), lamp / 4.0),
        (
            format!("{wall} --environment none --sun 0,3,4 --sun-intensity 10 --sun-color 0.5,1,1"),
            0.5 / PI * 4.0,
        ),
        (sky.clone(), 4.0),
        (format!("{sky} --environment-rotation 180 --environment-intensity 3"), 3.0),
    ] {
        folder.json(&format!("render -o out.exr {flags}"));
        let found = image::open(folder.path("out.exr")).unwrap().into_rgba32f()[(8, 8)][0];
        assert!((found / expected - 1.0).abs() < 0.005, "{flags}: {found}, not {expected}");
    }
}

#[test]
fn gltf_has_the_studio_by_default_and_obj_keeps_its_shading_until_a_flag_asks() {
    let folder = folder();
    let picture = |flags: &str| {
        let run = folder.run(&format!("render {CAMERA} -o out.png {flags}"));
        (folder.picture("out.png"), run.stderr)
    };
    let (default, note) = picture("wall.gltf");
    assert!(note.contains("--lights file"), "{note}");
    assert_eq!(
        default,
        picture("wall.gltf --environment studio --lights none --tone-map neutral").0
    );
    assert_ne!(default, picture("wall.gltf --tone-map none").0);

    let default = picture("wall.obj").0;
    assert_eq!(default, picture("wall.obj --lights camera --tone-map none").0);
    assert_ne!(default, picture("wall.obj --lights none").0);
    assert!(picture("wall.obj --lights file").1.contains("the model has no lights"));
}

#[test]
fn the_ground_of_a_z_up_model_lies_under_it_on_a_transparent_background() {
    let folder =
        Folder::with(&[("roof.obj", "v -1 -1 1\nv 1 -1 1\nv 0 1 1\nv 0 0 0\nf 1 2 3\np 4\n")]);
    let camera = "--eye 0,-8,3 --target 0,0,0 --up z --size 64x64";
    folder.json(&format!("render roof.obj {camera} --environment none --sun z --ground --background transparent -o out.png"));
    let picture = folder.picture("out.png");
    // The middle of the picture is the point at the origin, and the shadow lies around it.
    assert_eq!([picture[(35, 34)].0, picture[(60, 34)].0], [[0, 0, 0, 255], [0; 4]]);
}

#[test]
fn every_adapter_is_given_the_environment_in_a_comparison() {
    let folder = folder();
    // The wall's edges are in view, as a picture of one colour is judged blank.
    let camera = CAMERA.replace("--fovy 5", "--fovy 120");
    let answer = folder.json(&format!(
        "compare wall.gltf {camera} --environment sky.hdr --tone-map none --exposure -2"
    ));
    assert_eq!(answer["verdict"], "equivalent");
    for backend in folder.backends() {
        // 0.5 × a little less than 4, as the image is filtered, is 2 stops below 2.
        let red = folder.picture(&format!("clipspace-report/model.{backend}.png"))[(8, 8)][0];
        assert!((175..188).contains(&red), "{red} on {backend}");
    }
}

#[test]
fn bad_lighting_is_refused_with_its_cause() {
    let folder = folder();
    std::fs::rename(folder.path("sky.hdr"), folder.path("sky.exr")).unwrap();
    for (flags, cause) in [
        ("-o a.png --environment nothing.hdr", "nothing.hdr: cannot be read"),
        ("-o a.png --environment wall.obj", "is not a Radiance .hdr or an OpenEXR image"),
        ("-o sky.exr --environment sky.exr", "sky.exr"),
        ("-o a.png --sun 0,0,0", "must not be zero"),
        ("-o a.png --exposure 100", "from -40 to 40"),
        ("-o a.png --samples 0", "1..=64"),
        ("-o a.png --material-variant red", "has no material variant \"red\"; it has none"),
        ("-o a.exr --view depth", "one with colour"),
    ] {
        folder.refuses(&format!("render wall.gltf --lights none {flags}"), cause);
    }
    assert_eq!(std::fs::read(folder.path("sky.exr")).unwrap(), SKY);
}
