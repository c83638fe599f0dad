//! Animations, with values from the formulas in appendix C of the glTF specification.

use std::{f32::consts::FRAC_1_SQRT_2, sync::Arc};

use clipspace_model::{Assembly, Loaded, Loader, NoteKind, Timeline};
use glam::{DVec3, dvec3};
use serde_json::{Value, json};

use crate::support::*;

/// Its second vertex, at +X, is the one that the tests follow.
const TRIANGLE: [[f32; 3]; 3] = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];

/// An animation of one property of node 0, with keyframes at 1 and 3 seconds.
fn animation<const N: usize>(
    file: &mut Gltf,
    path: &str,
    interpolation: &str,
    values: &[[f32; N]],
) -> Value {
    let sampler = json!({"input": file.floats(&[[1.0], [3.0]]), "output": file.floats(values), "interpolation": interpolation});
    json!({"name": path, "samplers": [sampler], "channels": [{"sampler": 0, "target": {"node": 0, "path": path}}]})
}

fn scene(file: &mut Gltf, animations: Value) -> Value {
    let targets = [[0.0, 0.0, 4.0], [0.0, 8.0, 0.0]]
        .map(|offset| json!({"POSITION": file.floats(&[offset; 3])}));
    let primitive = json!({"attributes": {"POSITION": file.floats(&TRIANGLE)}, "targets": targets});
    json!({"meshes": [{"primitives": [primitive]}], "nodes": [{"mesh": 0}], "animations": animations})
}

fn playing(name: &str) -> Loader<'static> {
    Loader::new().animation(name.to_owned())
}

#[track_caller]
fn assert_tip(assembly: &Assembly, expected: DVec3) {
    let found = assembly.positions().nth(1).unwrap();
    assert!(found.abs_diff_eq(expected, 1e-6), "{found} is not {expected}");
}

/// Checks the vertex at each time, both in the pose that is loaded and in the animator's.
#[track_caller]
fn assert_motion<const N: usize>(
    path: &str,
    interpolation: &str,
    values: &[[f32; N]],
    expected: &[(f64, [f64; 3])],
) {
    let mut file = Gltf::default();
    let animations = json!([animation(&mut file, path, interpolation, values)]);
    let root = scene(&mut file, animations);
    let animator = file.assemble(root.clone(), playing("0")).unwrap().animator.unwrap();
    for &(seconds, tip) in expected {
        let loaded = file.assemble(root.clone(), Loader::new().time(seconds)).unwrap();
        assert_eq!(loaded.warnings, []);
        assert_tip(&loaded.model, tip.into());
        assert_tip(&animator.pose(seconds).unwrap().assembly, tip.into());
    }
}

#[test]
fn step_and_linear_hold_their_first_and_last_keyframes() {
    let values = [[0.0, 2.0, 0.0], [0.0, 6.0, 0.0]];
    let at = |heights: [f64; 4]| {
        Vec::from_iter([0.0, 1.5, 3.0, 9.0].into_iter().zip(heights.map(|y| [1.0, y, 0.0])))
    };
    assert_motion("translation", "STEP", &values, &at([2.0, 2.0, 6.0, 6.0]));
    assert_motion("translation", "LINEAR", &values, &at([2.0, 3.0, 6.0, 6.0]));
    assert_motion("scale", "LINEAR", &[[1.0; 3], [5.0; 3]], &[(2.0, [3.0, 0.0, 0.0])]);
}

#[test]
fn a_cubic_spline_scales_its_tangents_by_the_time_between_keyframes() {
    // The tangents of 99 are those before the first keyframe and after the last, which are never used.
    let values = [99.0, 2.0, 3.0, -1.0, 6.0, 99.0].map(|y| [0.0, y, 0.0]);
    // Halfway, the Hermite basis is 1/2, 1/8, 1/2 and −1/8.
    let halfway = 2.0 / 2.0 + 2.0 * 3.0 / 8.0 + 6.0 / 2.0 + 2.0 / 8.0;
    assert_motion(
        "translation",
        "CUBICSPLINE",
        &values,
        &[(0.0, [1.0, 2.0, 0.0]), (2.0, [1.0, halfway, 0.0]), (4.0, [1.0, 6.0, 0.0])],
    );
}

#[test]
fn a_rotation_turns_at_a_constant_rate_and_the_short_way_round() {
    // A quarter of the way through a quarter turn. Interpolating the components would be 0.9° short.
    let (sin, cos) = 22.5_f64.to_radians().sin_cos();
    for sign in [1.0, -1.0] {
        let quarter_turn = [0.0, 0.0, FRAC_1_SQRT_2, FRAC_1_SQRT_2].map(|part| sign * part);
        assert_motion(
            "rotation",
            "LINEAR",
            &[[0.0, 0.0, 0.0, 1.0], quarter_turn],
            &[(1.5, [cos, sin, 0.0])],
        );
    }
}

#[test]
fn morph_weights_are_listed_target_by_target_within_a_keyframe() {
    assert_motion("weights", "LINEAR", &[[0.0], [1.0], [1.0], [0.5]], &[(2.0, [1.0, 6.0, 2.0])]);
    // Each keyframe has both in-tangents, then both values, then both out-tangents.
    let values =
        [0.0, 0.0, 0.0, 1.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.5, 0.0, 0.0].map(|weight| [weight]);
    assert_motion("weights", "CUBICSPLINE", &values, &[(2.0, [1.0, 6.0, 4.0 * (0.5 + 2.0 / 8.0)])]);
}

#[test]
fn a_time_reaches_the_keyframe_that_it_rounds_to() {
    let mut file = Gltf::default();
    // As `f32`, 0.3 is a little more than 0.3.
    let sampler = json!({"input": file.floats(&[[0.0], [0.3], [1.0]]), "output": file.floats(&[[1.0; 3], [2.0; 3], [3.0; 3]]), "interpolation": "STEP"});
    let root = scene(
        &mut file,
        json!([{"samplers": [sampler], "channels": [{"sampler": 0, "target": {"node": 0, "path": "scale"}}]}]),
    );
    assert_tip(&file.assemble(root, Loader::new().time(0.3)).unwrap().model, dvec3(2.0, 0.0, 0.0));
}

#[test]
fn a_skin_a_camera_and_a_light_follow_their_node_and_a_rigid_mesh_is_shared() {
    let mut file = Gltf::default();
    let attributes = json!({"POSITION": file.floats(&TRIANGLE), "JOINTS_0": file.bytes(&[[0; 4]; 3]), "WEIGHTS_0": file.bytes(&[[255, 0, 0, 0]; 3])});
    let root = json!({
        "meshes": [{"primitives": [{"attributes": attributes}]}],
        "skins": [{"joints": [0]}],
        "cameras": [{"type": "perspective", "perspective": {"yfov": 1, "znear": 1}}],
        "extensions": {"KHR_lights_punctual": {"lights": [{"type": "point"}]}},
        "nodes": [{"camera": 0, "extensions": {"KHR_lights_punctual": {"light": 0}}}, {"mesh": 0, "skin": 0}, {"mesh": 0}],
        "animations": [animation(&mut file, "translation", "LINEAR", &[[0.0; 3], [0.0, 0.0, 8.0]])],
    });
    let Loaded { model, animator, .. } = file.assemble(root, playing("translation")).unwrap();
    let pose = animator.unwrap().pose(2.0).unwrap();
    assert_tip(&pose.assembly, dvec3(1.0, 0.0, 4.0));
    assert_eq!(pose.cameras[0].view.position(), dvec3(0.0, 0.0, 4.0));
    assert_eq!(pose.assembly.lights(), [clipspace_model::Light::point(dvec3(0.0, 0.0, 4.0), 1.0)]);
    let is_shared = |index: usize| {
        Arc::ptr_eq(&model.instances()[index].model, &pose.assembly.instances()[index].model)
    };
    assert_eq!([is_shared(0), is_shared(1)], [false, true]);
}

#[test]
fn an_animation_is_chosen_by_name_or_number_or_all_play_together() {
    let mut file = Gltf::default();
    let animations = json!([
        animation(&mut file, "translation", "LINEAR", &[[0.0, 5.0, 0.0]; 2]),
        animation(&mut file, "scale", "LINEAR", &[[2.0; 3]; 2]),
    ]);
    let root = scene(&mut file, animations);
    for (name, tip) in
        [("translation", [1.0, 5.0, 0.0]), ("1", [2.0, 0.0, 0.0]), ("all", [2.0, 5.0, 0.0])]
    {
        assert_tip(&file.assemble(root.clone(), playing(name)).unwrap().model, tip.into());
    }
    let at_rest = file.load(root.clone());
    assert_tip(&at_rest.model, DVec3::X);
    assert_eq!(
        (at_rest.warnings[0].kind, at_rest.animator.unwrap().animations()[1].duration),
        (NoteKind::AtRest, 3.0)
    );
    assert_eq!(
        file.assemble(root, playing("2")).unwrap_err().to_string(),
        r#"m.gltf: has no animation "2"; it has "translation", "scale""#
    );
}

#[test]
fn an_invalid_channel_is_a_warning_and_the_others_play() {
    for (pointer, value, cause) in [
        ("/channels/0/target/node", json!(7), "no node 7"),
        ("/channels/0/target/path", json!("colour"), "something other"),
        ("/channels/0/sampler", json!(1), "sampler is missing"),
        ("/samplers/0/interpolation", json!("CUBICSPLINE"), "do not match"),
        ("/samplers/0/interpolation", json!("BEZIER"), "unknown"),
        ("/samplers/0/output", json!(99), "out of range"),
    ] {
        let mut file = Gltf::default();
        let mut broken = animation(&mut file, "scale", "LINEAR", &[[2.0; 3]; 2]);
        *broken.pointer_mut(pointer).unwrap() = value;
        let animations =
            json!([broken, animation(&mut file, "translation", "LINEAR", &[[0.0, 5.0, 0.0]; 2])]);
        let root = scene(&mut file, animations);
        let loaded = file.assemble(root, playing("all")).unwrap();
        assert!(
            loaded.warnings.len() == 1 && loaded.warnings[0].message.contains(cause),
            "{:?}",
            loaded.warnings
        );
        assert_tip(&loaded.model, dvec3(1.0, 5.0, 0.0));
    }
}

#[test]
fn every_pose_shares_one_normalization() {
    let mut file = Gltf::default();
    let animations = json!([animation(&mut file, "scale", "LINEAR", &[[4.0; 3], [8.0; 3]])]);
    let root = scene(&mut file, animations);
    let loaded = file.assemble(root.clone(), playing("scale").normalize(true)).unwrap();
    assert_tip(&loaded.model, dvec3(0.5, -0.5, 0.0));
    assert_tip(&loaded.animator.unwrap().pose(3.0).unwrap().assembly, dvec3(1.5, -0.5, 0.0));

    let loader = playing("scale").normalize(true).normalized_times(Timeline::FrameRate(1.0));
    let loaded = file.assemble(root, loader).unwrap();
    assert_tip(&loaded.model, dvec3(0.0, -0.5, 0.0));
    assert_tip(&loaded.animator.unwrap().pose(3.0).unwrap().assembly, dvec3(0.5, -0.5, 0.0));
}
