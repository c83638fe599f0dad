//! `explain`, `convert` and `matrix` on what people really paste and type, and with engines by name.

use serde_json::{Value, json};

use crate::{
    matrices::{assert_numbers, numbers},
    support::*,
};

const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/matrices");

/// Each line of `expected.jsonl` has a command, and what is right.
#[test]
fn every_case_has_the_right_answer() {
    let folder = Folder::with(&[]);
    for line in include_str!("../matrices/expected.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let words: Vec<&str> =
            case["args"].as_array().unwrap().iter().map(|word| word.as_str().unwrap()).collect();
        let run =
            |flags: &str| Run::of(folder.command(&(words.join(" ") + flags)).current_dir(CASES));
        let (answer, text) = (run(" --json").json(), run("").stdout);
        let (first, warnings) = (&answer["readings"][0], answer["warnings"].to_string());
        // Four decimals under a factor of 1000 leave two digits.
        let tolerance = if line.contains("matlab") { 0.03 } else { 1e-3 };
        for (key, right) in case["right"].as_object().unwrap() {
            let is_right = match &**key {
                "kind" | "convention" => {
                    first[key] == *right && text.contains(right.as_str().unwrap())
                }
                "inverse" | "includes_view" | "clip_rotation_degrees" => answer[key] == *right,
                "front_face" => answer["state"][key] == *right,
                "far" if right.is_null() => first[key].is_null(),
                "far" => {
                    let range =
                        [0, 1].map(|end| first["far_range"][end].as_f64().unwrap_or(f64::INFINITY));
                    (range[0]..=range[1]).contains(&right.as_f64().unwrap())
                }
                "near" | "fovy" | "aspect" | "bounds" => numbers(&first[key])
                    .iter()
                    .zip(numbers(right))
                    .all(|(a, b)| (a / b - 1.0).abs() < tolerance),
                "rows" => numbers(&answer[key])
                    .iter()
                    .zip(numbers(right))
                    .all(|(a, b)| (a - b).abs() < 2e-5),
                "eye" => warnings.contains("stands at 3,2,5"),
                "warning" => {
                    warnings.contains("upside down") || warnings.contains("look like radians")
                }
                "fovy_if_radians" => warnings.contains(&right.to_string()),
                "note" if line.contains("zero_depth") => warnings.contains("the depth row is zero"),
                "note" if line.contains("bias") => warnings.contains("texture (bias) matrix"),
                // These are for the reader.
                "note" | "alternative" | "rows_if_unswapped" => continue,
                other => panic!("{other} is not checked"),
            };
            assert!(is_right, "{key} in {line}: {answer:#}");
        }
    }
}

#[test]
fn an_ambiguous_matrix_shows_both_and_a_flag_settles_it() {
    let folder = Folder::with(&[]);
    // The inverse of glOrtho(-400, 400, -300, 300, 1, 101), and the box of ±1/400 too.
    let ortho = "400,0,0,0,0,300,0,0,0,0,-50,-51,0,0,0,1";
    let answer = folder.json(&format!("explain {ortho}"));
    assert_eq!([&answer["inverse"], &answer["alternative"]["inverse"]], [true, false]);
    assert_numbers(&answer["readings"][0]["bounds"], json!([-400, 400, -300, 300]), 1e-9);
    assert!(
        folder
            .run(&format!("explain {ortho}"))
            .stdout
            .contains("Or else: An orthographic projection")
    );
    assert!(
        folder.json("explain 1,0,0,0,0,2,0,0,0,0,-11/9,-20/9,0,0,-1,0")["alternative"].is_null()
    );

    let depth_row = |flag: &str| {
        folder.json(&format!("convert {ortho} --from gl --to d3d{flag}"))["rows"][2].clone()
    };
    assert_numbers(&depth_row(""), json!([0, 0, -100, -1]), 0.0);
    assert_numbers(&depth_row(" --inverse=false"), json!([0, 0, -25, -25]), 0.0);

    // A sun's lookup matrix keeps its depth, and its v runs the other way.
    let sun = "0.03,0,0.04,0.2,0,0.05,0,0.3,0.008,0,-0.006,0.4,0,0,0,1 --from gl --to d3d";
    assert!(folder.run(&format!("convert {sun}")).stderr.contains("give --bias"));
    let expected = json!([0.03, 0, 0.04, 0.2, 0, -0.05, 0, 0.7, 0.008, 0, -0.006, 0.4, 0, 0, 0, 1]);
    assert_numbers(&folder.json(&format!("convert {sun} --bias"))["rows"], expected, 1e-12);
    folder.refuses(
        "convert 1,0,0,0,0,2,0,0,0,0,0,0,0,0,-1,0 --from gl --to d3d",
        "the depth row is zero",
    );
}

#[test]
fn unreals_matrix_is_a_projection_in_either_order_unless_the_text_says_otherwise() {
    let folder = Folder::with(&[]);
    // Near 10 and no far plane. Each order is also the inverse of a lens with near 0.1 in the other.
    let [in_rows, as_unreal] =
        ["1,0,0,0,0,2,0,0,0,0,0,10,0,0,1,0", "1,0,0,0,0,2,0,0,0,0,0,1,0,0,10,0"];
    let convert = |text: &str| {
        folder.write("m.txt", text);
        folder.json("convert m.txt --from unreal --to wgpu,reversed")
    };
    let printed =
        folder.run("matrix --convention unreal --fovx 90 --aspect 2 --near 10 --far inf").stdout;
    for text in [in_rows, as_unreal, &printed] {
        assert_numbers(
            &convert(text)["rows"],
            json!([1, 0, 0, 0, 0, 2, 0, 0, 0, 0, 0, 10, 0, 0, -1, 0]),
            1e-9,
        );
    }
    assert_eq!(
        convert("# unreal, in rows\n1 0 0 0\n0 0.5 0 0\n0 0 0 1\n0 0 0.1 0")["inverse"],
        true
    );
}

#[test]
fn with_a_size_the_readings_have_the_intrinsics_that_made_the_matrix() {
    let folder = Folder::with(&[]);
    let made =
        folder.json("matrix --intrinsics 500,510,300,250 --size 640x480 --convention colmap");
    let answer = folder.json(&format!("explain {} --size 640x480", made["rows"]));
    let readings = answer["readings"].as_array().unwrap();
    let own = readings
        .iter()
        .find(|one| one["engines"] == json!(["colmap", "gaussian-splatting"]))
        .unwrap();
    assert_numbers(&own["intrinsics"], json!([500, 510, 300, 250]), 1e-9);
    assert!(readings.iter().all(|one| numbers(&one["intrinsics"]).len() == 4));
}

#[test]
fn engines_work_wherever_a_convention_is_typed() {
    let folder = Folder::with(&crate::render::CARD);
    let unity = folder.json("matrix --convention UNITY");
    assert_eq!(
        (&unity["rows"], &unity["state"]["front_face"]),
        (&folder.json("matrix --convention gl")["rows"], &json!("clockwise"))
    );
    folder.json("depth --convention pytorch3d");
    // Godot's meshes are clockwise in a right-handed world, with a view or without.
    for matrix in ["1,0,0,0,0,1,0,0,0,0,-2,-3,0,0,-1,0", "1,0,0,-4,0,1,0,0,0,0,-2,-3,0,0,-1,0"] {
        let front = |from| {
            folder.json(&format!("convert {matrix} --from {from} --to vulkan"))["state"]["front_face"].clone()
        };
        assert_eq!([front("godot"), front("three.js")], ["clockwise", "counter-clockwise"]);
    }

    // In Unreal's world +Y is to the right of one who looks along +X, and +Z is up.
    let traced =
        folder.json("trace 4,2,1 --target 1,0,0 --fovy 90 --size 100x100 --convention unreal");
    assert_numbers(&json!([traced["eye"], traced["pixel"]]), json!([2, 1, 4, 75, 37]), 1e-12);
    // PyTorch3D's +X is to the left, and its NDC reach 2 on the side that is twice as long.
    let traced = folder.json("trace 6,1,4 --fovy 90 --size 200x100 --convention pytorch3d");
    assert_numbers(
        &json!([traced["eye"], traced["ndc"][0], traced["pixel"]]),
        json!([6, 1, 4, 1.5, 25, 37]),
        1e-12,
    );

    let (lens, size) = ("--frustum -1,3,-1,1 --near 1 --far 10", "--size 64x32");
    let [gl, torch] = ["gl", "pytorch3d"]
        .map(|name| folder.json(&format!("matrix {lens} --convention {name}"))["rows"].clone());
    assert_numbers(&torch[0], json!([1, 0, 1, 0]), 1e-12);
    assert_numbers(
        &folder.json(&format!("convert {gl} --from gl --to pytorch3d"))["rows"],
        torch.clone(),
        1e-12,
    );
    assert_numbers(
        &folder.json(&format!("convert {torch} --from pytorch3d --to gl {size}"))["rows"],
        gl.clone(),
        1e-12,
    );
    // Half a turn about Y makes its camera OpenGL's.
    for (name, matrix, sign) in [("gl", gl, 1), ("pytorch3d", torch, -1)] {
        let pose = format!("{sign},0,0,0,0,1,0,0,0,0,{sign},0");
        folder.json(&format!("render card.obj {size} --convention {name} --matrix {matrix} --pose {pose} -o {name}.png"));
    }
    assert_eq!(folder.json("diff gl.png pytorch3d.png")["verdict"], "identical");
    assert!(!clipspace_compare::Picture::from(&folder.picture("gl.png")).is_blank());
}

#[test]
fn tangents_are_a_lens_and_sides_that_look_swapped_are_warned_of() {
    let folder = Folder::with(&[]);
    let openvr =
        folder.json("matrix --tangents -1.4,1.1,-1.25,1.05 --near 1 --far 1000 --convention d3d");
    assert_numbers(&openvr["rows"][1], json!([0, 0.869565, -0.086957, 0]), 1e-6);
    assert_eq!(openvr["warnings"], json!([]));
    assert!(
        folder
            .run("matrix --half-angles -50,45,48,-52")
            .stderr
            .contains("OpenXR's order is left, right, up, down")
    );
    assert!(
        folder.run("trace 0,0,-1 --fovy 1.0472").stderr.contains("As radians it is 60 degrees")
    );
    assert!(folder.run("matrix --ortho 0,800,600,0").stderr.is_empty());
}

#[test]
fn unproject_prints_the_matrix_or_a_function() {
    let folder = Folder::with(&[]);
    let line = "matrix --fovy 90 --near 0.5 --far inf --unproject";
    assert_numbers(
        &folder.json(line)["rows"],
        json!([2, 0, 0, -1, 0, -2, 0, 1, 0, 0, 0, -1, 0, 0, 2, 0]),
        1e-12,
    );
    for language in ["wgsl", "glsl", "hlsl", "msl"] {
        let code = folder.run(&format!("{line} --code {language}")).stdout;
        assert!(code.contains(" position_from_depth(") && code.contains("top left"), "{code}");
    }
    assert!(
        folder
            .run(&format!("{line} --code rust --convention gl"))
            .stdout
            .contains("const EYE_FROM_TEXTURE")
    );
}
