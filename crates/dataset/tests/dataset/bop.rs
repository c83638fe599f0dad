//! BOP scenes. Expected pixels come from `cam_K · (cam_R_m2c · p + cam_t_m2c)`.

use clipspace_dataset::{CameraSetup, Error, Outputs, bop, poses};
use clipspace_model::Loader;
use serde_json::{Value, json};

use crate::support::*;

const IDENTITY: [i32; 9] = [1, 0, 0, 0, 1, 0, 0, 0, 1];
/// It takes +X to +Y.
const QUARTER_TURN: [i32; 9] = [0, -1, 0, 1, 0, 0, 0, 0, 1];

/// Model 2 is a rectangle of 100 by 50 mm with a corner at its origin. Model 10 is a square of 100 mm in two objects.
fn dataset() -> Folder {
    let ply = "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\nelement face 1\n\
        property list uchar int vertex_indices\nend_header\n0 0 0\n100 0 0\n100 50 0\n0 50 0\n4 0 1 2 3\n";
    let obj = "v 0 0 0\nv 100 0 0\nv 100 100 0\nv 0 100 0\no a\nf 1 2 3\no b\nf 1 3 4\n";
    let mut folder = Folder::with(&[
        ("models/obj_000002.ply", ply),
        ("models/obj_000010.obj", obj),
        ("models/obj_000003.ply", "unused"),
    ]);
    let object = |id: u32, rotation: [i32; 9], at: [i32; 3]| json!({"obj_id": id, "cam_R_m2c": rotation, "cam_t_m2c": at});
    let objects = json!({
        "12": [object(2, QUARTER_TURN, [0, 0, 1000]), object(2, IDENTITY, [100, -200, 2000])],
        "3": [object(10, IDENTITY, [0, 0, 1000]), object(2, IDENTITY, [0, 0, 500])],
        "20": [],
    });
    let camera =
        |k: [f64; 4]| json!({"cam_K": [k[0], 0, k[2], 0, k[1], k[3], 0, 0, 1], "depth_scale": 0.1});
    let mut cameras = json!({"3": camera([100.0, 100.0, 9.5, 4.5]), "12": camera([200.0, 400.0, 29.5, 45.5]), "20": camera([9.0; 4])});
    (cameras["12"]["cam_R_w2c"], cameras["12"]["cam_t_w2c"]) =
        (json!(QUARTER_TURN), json!([5, 6, 700]));
    folder.write("test/000001/scene_gt.json", objects.to_string());
    folder.write("test/000001/scene_camera.json", cameras.to_string());
    folder.write("test/000001/scene_gt_info.json", "{}");
    folder.write("camera.json", r#"{"width": 64, "height": 96}"#);
    folder.loader = || Loader::new().one_object_per_file(true);
    folder
}

fn setup(folder: &mut Folder) -> Result<CameraSetup, Error> {
    let (poses, _) = poses::read(&folder.path("test/000001"), options("webgpu"))?;
    let files = bop::model_files(&poses, &[folder.path("models")])?;
    folder.models = files.iter().map(|path| path.to_str().unwrap().to_owned()).collect();
    Ok(from_poses(poses, "webgpu,reversed"))
}

#[test]
fn each_frame_has_its_own_objects_poses_and_intrinsics() {
    let mut folder = dataset();
    let setup = setup(&mut folder).unwrap();
    // For each frame: its objects in order, each with its model, its box in pixels and its depth.
    let expected = [
        ("000003", vec![(10, [10, 5, 10, 10], 1000.0), (2, [10, 5, 20, 10], 500.0)]),
        ("000012", vec![(2, [20, 46, 10, 40], 1000.0), (2, [40, 6, 10, 10], 2000.0)]),
        ("000020", vec![]),
    ];
    on_every_adapter_and_swiftshader(|renderer| {
        let outputs = (folder.outputs("out/{name}.png").with_depth(folder.path("out/{name}.npy")))
            .with_ids(folder.path("out/ids{name}.npy"))
            .with_masks(folder.path("out/{name}_{object}.png"));
        let frames = folder.render(renderer, &setup, &outputs).unwrap();
        assert_eq!(frames.len(), 3);
        for (frame, (name, objects)) in frames.iter().zip(&expected) {
            let listed = frame["objects"]
                .as_array()
                .unwrap()
                .iter()
                .map(|one| json!([one["obj_id"], one["bbox_obj"]]));
            assert_eq!(
                Value::from_iter(listed),
                Value::from_iter(objects.iter().map(|(id, bounds, _)| json!([id, bounds])))
            );
            let (ids, depths) = (
                folder.array::<u32>(&format!("out/ids{name}.npy")),
                folder.array::<f32>(&format!("out/{name}.npy")),
            );
            assert_eq!(ids.len(), 64 * 96);
            for (pixel, (id, depth)) in (0..).zip(ids.into_iter().zip(depths)) {
                let covers = |[x, y, width, height]: [i32; 4]| {
                    (x..x + width).contains(&(pixel % 64))
                        && (y..y + height).contains(&(pixel / 64))
                };
                let hits = (1..)
                    .zip(objects)
                    .filter(|(_, one)| covers(one.1))
                    .map(|(id, one)| (id, one.2));
                let nearest: (u32, f32) =
                    hits.min_by(|a, b| f32::total_cmp(&a.1, &b.1)).unwrap_or_default();
                assert!(
                    id == nearest.0 && (depth - nearest.1).abs() < 1e-3,
                    "{name}, pixel {pixel}: {id} at {depth}"
                );
            }
        }
        assert_eq!(
            json!([frames[0]["objects"][0]["visib_fract"], frames[0]["objects"][1]["visib_fract"]]),
            json!([0.0, 1.0])
        );
        // The camera is at −Rᵀt in the world that the scene gives.
        let eye = frames[1]["camera"]["eye"]
            .as_array()
            .unwrap()
            .iter()
            .map(|value| value.as_f64().unwrap().round());
        assert_eq!(Vec::from_iter(eye), [-6.0, 5.0, -700.0]);
    });
}

#[test]
fn the_size_is_that_of_a_frames_picture_or_else_of_the_dataset_or_else_must_be_given() {
    let folder = dataset();
    folder.write("test/000001/gray/keep", "");
    image::GrayImage::new(30, 20).save(folder.path("test/000001/gray/000012.png")).unwrap();
    let poses = folder.read_poses("test/000001/scene_camera.json", "webgpu");
    assert_eq!(
        [0, 1].map(|frame| poses.frames[frame].intrinsics.unwrap().size),
        [size(64, 96), size(30, 20)]
    );
    assert_eq!(poses.depth_scale, Some(10.0));

    std::fs::remove_file(folder.path("camera.json")).unwrap();
    let read = |size| poses::read(&folder.path("test/000001"), options("webgpu").with_size(size));
    let Err(Error::ParsePoses { cause, .. }) = read(None) else { panic!("a size was guessed") };
    assert_eq!(cause.advice(), Some(poses::Advice::SetSize));
    assert_eq!(read(Some(size(8, 8))).unwrap().0.frames[0].intrinsics.unwrap().size, size(8, 8));
}

#[test]
fn a_damaged_scene_is_an_error_that_names_the_place() {
    for (file, text, cause) in [
        ("scene_gt", "[]", "its scene_gt is not a JSON object"),
        ("scene_gt", r#"{"first": []}"#, r#"the key "first""#),
        ("scene_gt", r#"{"4": []}"#, "lacks image 4"),
        ("scene_gt", r#"{"3": [{"obj_id": 2}]}"#, "object 1 of image 3 needs"),
        (
            "scene_gt",
            r#"{"3": [{"obj_id": 7, "cam_R_m2c": [[1,0,0],[0,1,0],[0,0,1]], "cam_t_m2c": [0,0,9]}]}"#,
            "no obj_000007.ply",
        ),
        ("scene_gt", "{}", "no poses"),
        (
            "scene_camera",
            r#"{"3": {"cam_K": [1,0,0,0,1,0,5,5,1]}, "12": {}, "20": {}}"#,
            "image 3 has no cam_K",
        ),
    ] {
        let mut folder = dataset();
        folder.write(&format!("test/000001/{file}.json"), text);
        let error = setup(&mut folder).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn the_datasets_own_pictures_and_masks_are_not_overwritten() {
    let mut folder = dataset();
    let setup = setup(&mut folder).unwrap();
    for name in ["rgb/000003.jpg", "mask/000012_2.png"] {
        folder.write(&format!("test/000001/{name}"), "the dataset's");
    }
    let shots = folder.shots(&setup);
    let masks = Outputs::default().with_masks(folder.path("test/000001/mask/{name}_{object}.png"));
    for outputs in [folder.outputs("test/000001/rgb/{name}.jpg"), masks] {
        assert!(
            outputs.reserve(&shots, &[]).unwrap_err().to_string().contains("would be overwritten")
        );
    }
}
