//! `--animation`, `--time`, `--fps` and `--frames`.

use serde_json::json;

use crate::support::*;

/// A red square of side 2 around the origin. The animation `rise` lifts it by 4 in two seconds.
pub fn rising() -> Folder {
    let folder = Folder::with(&[]);
    let square = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]
        .map(|[x, y]| [x, y, 0.0]);
    let red = json!({"pbrMetallicRoughness": {"baseColorFactor": [1, 0, 0, 1]}});
    folder.write_gltf("m.gltf", &square, json!({"materials": [red], "nodes": [{"mesh": 0}]}));

    let keyframes = [0.0_f32, 2.0, 0.0, 0.0, 0.0, 0.0, 4.0, 0.0];
    folder.write("keys.bin", bytemuck::cast_slice(&keyframes));
    let mut root: serde_json::Value = serde_json::from_str(&folder.text("m.gltf")).unwrap();
    for (list, item) in [
        ("buffers", json!({"uri": "keys.bin", "byteLength": 32})),
        ("bufferViews", json!({"buffer": 1, "byteLength": 32})),
        (
            "accessors",
            json!({"bufferView": 1, "componentType": 5126, "count": 2, "type": "SCALAR"}),
        ),
        (
            "accessors",
            json!({"bufferView": 1, "byteOffset": 8, "componentType": 5126, "count": 2, "type": "VEC3"}),
        ),
    ] {
        root[list].as_array_mut().unwrap().push(item);
    }
    let channel = json!({"sampler": 0, "target": {"node": 0, "path": "translation"}});
    root["animations"] =
        json!([{"name": "rise", "samplers": [{"input": 2, "output": 3}], "channels": [channel]}]);
    folder.write("m.gltf", root.to_string());
    folder
}

#[test]
fn info_lists_the_animations_and_describes_the_pose() {
    let folder = rising();
    let info = folder.json("info m.gltf --animation rise --time 0.5");
    assert_eq!(
        json!([info["animations"], info["min"], info["warnings"]]),
        json!([[{"name": "rise", "duration": 2.0}], [-1.0, 0.0, 0.0], []])
    );
    assert!(folder.run("info m.gltf --time 3").stderr.contains("after the animation's end at 2 s"));
    folder.refuses("info m.gltf --animation fall", r#"has no animation "fall"; it has "rise""#);
    folder.refuses("info --animation 0", "it has none");
}

#[test]
fn a_frame_of_a_run_is_the_picture_of_its_time() {
    let (folder, camera) = (rising(), "--size 40x80 --ortho -2,2,-4,4 --eye 0,2,5 --target 0,2,0");
    let answer = folder.json(&format!("render m.gltf {camera} --time 1 --fps 2 -o run/{{}}.png"));
    assert_eq!(
        Vec::from_iter(answer["frames"].as_array().unwrap().iter().map(|frame| &frame["time"])),
        [1.0, 1.5, 2.0]
    );
    folder.json(&format!("render m.gltf {camera} --time 1.5 -o still.png --depth-out z.npy"));
    assert_eq!(folder.picture("run/0001.png"), folder.picture("still.png"));
    // The square spans y = 2 to 4, at ten pixels to a unit below y = 6.
    for (pixel, depth) in folder.array("z.npy").into_iter().enumerate() {
        assert_eq!(
            depth > 0.0,
            (20..40).contains(&(pixel / 40)) && (10..30).contains(&(pixel % 40))
        );
    }
}

#[test]
fn the_ground_stays_under_the_lowest_pose() {
    // Seen from above, at eight pixels to a unit. Under a sun at 45°, a point's shadow is as far behind it as it is high.
    let flags = "--size 32x64 --ortho -2,2,-4,4 --eye 0,9,-3 --target 0,0,-3 --up 0,0,-1 --sun 0,1,1 --environment none";
    let folder = rising();
    folder.json(&format!(
        "render m.gltf {flags} --ground --samples 1 --background transparent --frames 2 -o {{}}.png"
    ));
    let is_shadowed = |frame: &str| [48, 32].map(|row| folder.picture(frame)[(16, row)][3] > 128);
    assert_eq!([is_shadowed("0000.png"), is_shadowed("0001.png")], [[true, false], [false, true]]);
}

#[test]
fn every_adapter_and_the_ray_caster_draw_the_same_pose() {
    let folder = rising();
    let answer =
        folder.json("compare m.gltf --time 2 --normalize --size 64x64 --eye 0,0,3 --target 0,0,0");
    assert_ne!(answer["verdict"], "different");
    // Were a worker or the ray caster at rest, this camera would show it nothing.
    let answer =
        folder.json("compare m.gltf --time 2 --size 64x64 --eye 0,4,9 --target 0,4,0 -o posed");
    assert_ne!(answer["verdict"], "different");
    let backend = folder.backends()[0];
    assert!(folder.picture(&format!("posed/model.{backend}.png"))[(32, 32)][0] > 100);
}
