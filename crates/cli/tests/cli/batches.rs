//! The flags of `render` for many models, for BOP scenes, and for outputs without a picture.

use serde_json::{Value, json};

use crate::support::*;

/// A rectangle of 4 by 2 that faces +Z, whose face has the label 7.
const PLY: &str = "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\nelement face 1\n\
    property list uchar int vertex_indices\nproperty int class\nend_header\n0 0 0\n4 0 0\n4 2 0\n0 2 0\n4 0 1 2 3 7\n";

#[test]
fn each_prints_one_object_and_exits_with_2_if_a_model_fails() {
    let folder = Folder::with(&[]);
    [("in/a.ply", PLY), ("in/b.ply", "ply\n"), ("in/c.ply", PLY)]
        .iter()
        .for_each(|(name, text)| folder.write(name, text));
    let line = "render in --each --normalize --azimuth 0,180 --size 32x32 --view unlit --default-color #ff8000 \
                -o out/{model}.webp --json-out out/{model}.json --skip-existing --json";
    let statuses = |run: &Run| {
        let answer: Value = serde_json::from_str(&run.stdout).unwrap();
        json!([
            run.status,
            answer["failed"],
            Vec::from_iter(answer["models"].as_array().unwrap().iter().map(|one| &one["status"]))
        ])
    };
    let first = folder.run(line);
    assert_eq!(statuses(&first), json!([2, 1, ["rendered", "failed", "rendered"]]));
    assert!(first.stderr.contains("b.ply: its PLY header has no `end_header`"), "{first:?}");
    assert_eq!(
        statuses(&folder.run(&format!("{line} --shard 0/2"))),
        json!([0, 0, ["skipped", "skipped"]])
    );
    assert_eq!(statuses(&folder.run(&format!("{line} --shard 7/8"))), json!([0, 0, []]));

    assert_eq!(folder.picture("out/c-0001.webp")[(16, 16)].0, [255, 128, 0, 255]);
    let record: Value = serde_json::from_str(&folder.text("out/a.json")).unwrap();
    let found = json!([
        record["normalization"]["center"],
        record["normalization"]["scale"],
        record["frames"][1]["azimuth"]
    ]);
    assert_eq!(found, json!([[2.0, 1.0, 0.0], 0.25, 180.0]));

    folder.refuses("render in --each -o out.png", "put {model} in it");
    folder.refuses("render in -o out.png", "--each");
    folder.refuses(
        "render out --each -o {model}.png",
        "no OBJ, PLY, STL, glTF or GLB file was found",
    );
    folder.refuses("render in --each -o {model}.png --shard 2/2", "shards count from 0");
}

#[test]
fn a_bop_scene_writes_depth_in_its_own_unit() {
    let folder = Folder::with(&[]);
    folder.write("models/obj_000004.ply", PLY);
    folder.write(
        "scene/scene_gt.json",
        r#"{"7": [{"obj_id": 4, "cam_R_m2c": [1,0,0,0,1,0,0,0,1], "cam_t_m2c": [0,0,100]}]}"#,
    );
    folder.write(
        "scene/scene_camera.json",
        r#"{"7": {"cam_K": [100,0,1.5,0,100,0.5,0,0,1], "depth_scale": 0.25}}"#,
    );
    let line = "render models --poses scene --depth-out {name}.png --masks-out {name}_{object}.png";
    folder.refuses(line, "give --size");
    let answer = folder.json(&format!("{line} --size 8x4"));
    assert_eq!(answer["frames"][0]["objects"][0]["bbox_obj"], json!([2, 1, 4, 2]));
    assert_eq!(image::open(folder.path("000007.png")).unwrap().into_luma16()[(3, 1)][0], 400);
    assert!(folder.path("000007_1.png").exists());
    folder.refuses(&format!("{line} --size 8x4 --normalize"), "no --normalize");
}

#[test]
fn an_output_is_needed_and_need_not_be_a_picture() {
    let folder = Folder::with(&[("m.ply", PLY)]);
    folder.refuses("render m.ply", "--output");
    folder.refuses("render m.ply --labels-out l.png", r#"it has "class"; choose one with --label"#);
    let answer = folder.json("render m.ply --size 16x16 --labels-out l.png --label class");
    assert_eq!((&answer["frames"][0]["picture"], folder.contents().len()), (&Value::Null, 2));
    assert_eq!(image::open(folder.path("l.png")).unwrap().into_luma16()[(8, 8)][0], 7);
}
