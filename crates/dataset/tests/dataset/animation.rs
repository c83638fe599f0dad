//! Stepping through an animation.

use clipspace_dataset::{CameraSetup, CameraSource, Outputs, Timeline};
use clipspace_model::Loader;
use serde_json::json;

use crate::support::*;

/// A large triangle at z = 1 that recedes in one second: by 2 as its node moves, and by 4 more as it morphs. The second
/// node is a camera that moves in the same way.
fn receding() -> Folder {
    let numbers: [&[f32]; 5] = [
        &[0.0, 0.0, 1.0, 0.0, 99.0, 1.0, 99.0, 0.0, 1.0],
        &[0.0, 0.0, 4.0, 0.0, 0.0, 4.0, 0.0, 0.0, 4.0],
        &[0.0, 1.0],
        &[0.0, 0.0, 0.0, 0.0, 0.0, 2.0],
        &[0.0, 1.0],
    ];
    let accessors = [(0, 3, "VEC3"), (36, 3, "VEC3"), (72, 2, "SCALAR"), (80, 2, "VEC3"), (104, 2, "SCALAR")].map(
        |(offset, count, kind)| json!({"bufferView": 0, "byteOffset": offset, "componentType": 5126, "count": count, "type": kind}),
    );
    let channel = |sampler: u32, node: u32, path: &str| json!({"sampler": sampler, "target": {"node": node, "path": path}});
    let gltf = json!({
        "asset": {"version": "2.0"},
        "buffers": [{"uri": "m.bin", "byteLength": 112}],
        "bufferViews": [{"buffer": 0, "byteLength": 112}],
        "accessors": accessors,
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "targets": [{"POSITION": 1}]}]}],
        "cameras": [{"type": "perspective", "perspective": {"yfov": 1, "znear": 1}}],
        "nodes": [{"mesh": 0}, {"camera": 0}],
        "animations": [{
            "samplers": [{"input": 2, "output": 3}, {"input": 2, "output": 4}],
            "channels": [channel(0, 0, "translation"), channel(1, 0, "weights"), channel(0, 1, "translation")],
        }],
    });
    let mut folder = Folder::with(&[("m.gltf", &gltf.to_string())]);
    folder.write("m.bin", Vec::from_iter(numbers.concat().into_iter().flat_map(f32::to_le_bytes)));
    folder.loader = || Loader::new().time(0.0);
    folder
}

#[test]
fn depth_and_ids_follow_the_pose_on_every_device_of_the_pool() {
    let folder = receding();
    on_every_adapter(|renderer| {
        let outputs =
            Outputs::default().with_depth(folder.path("z{}.npy")).with_ids(folder.path("i{}.npy"));
        let frames = folder
            .render(renderer, &corner_camera().with_timeline(Timeline::FrameRate(20.0)), &outputs)
            .unwrap();
        assert_eq!(frames.len(), 21);
        for (number, frame) in (0..).zip(frames) {
            let seconds = f64::from(number) / 20.0;
            assert_eq!(frame["time"], seconds);
            let is_right =
                |depth: &f32| (f64::from(*depth) / (1.0 + 6.0 * seconds) - 1.0).abs() < 1e-5;
            assert!(
                folder.array::<f32>(&format!("z{number:04}.npy")).iter().all(is_right),
                "frame {number}"
            );
            assert!(folder.array::<u32>(&format!("i{number:04}.npy")).iter().all(|&id| id == 1));
        }
    });
}

#[test]
fn one_camera_frames_every_pose_and_a_files_camera_moves() {
    let (folder, setup) =
        (receding(), CameraSetup::new(dialect("webgpu")).with_timeline(Timeline::Frames(4)));
    let (animator, shots) = (folder.load().animator.unwrap(), folder.shots(&setup));
    for shot in &shots.all {
        assert_eq!(shot.camera, shots.all[0].camera);
        let pose = animator.pose(shot.time.unwrap()).unwrap().assembly;
        assert!(pose.positions().all(|point| shot.camera.frustum().contains(point)));
    }
    let shots = folder.shots(&setup.with_source(CameraSource::Scene("0".into())));
    assert_eq!(
        Vec::from_iter(shots.all.iter().map(|shot| shot.camera.view.position().z)),
        [0.0, 0.5, 1.0, 1.5]
    );
}

#[test]
fn each_time_is_drawn_from_every_camera() {
    let setup = CameraSetup::new(dialect("webgpu")).with_source(CameraSource::Turntable(2));
    let shots = receding().shots(&setup.clone().with_timeline(Timeline::Frames(2)));
    assert_eq!(
        Vec::from_iter(shots.all.iter().map(|shot| (shot.number, shot.time.unwrap()))),
        [(0, 0.0), (1, 0.0), (2, 0.5), (3, 0.5)]
    );
    for timeline in [Timeline::Frames(0), Timeline::FrameRate(1e300), Timeline::FrameRate(f64::NAN)]
    {
        assert!(setup.clone().with_timeline(timeline).shots(&receding().load()).is_err());
    }
}
