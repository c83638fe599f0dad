//! The flags, exit status and worker processes of `compare`, on the suite and on models.

use std::{
    fs,
    process::{Command, Stdio},
};

use clipspace_testkit::available;
use serde_json::{Value, json};

use crate::{render::CARD, support::*};

/// Each result as its scene, its adapter, and `passes`, `different` or `known`.
fn results(answer: &Value) -> Vec<[String; 3]> {
    let of_scene = |scene: &Value| {
        let word =
            |result: &Value| match (result["known"] == true, result["verdict"] == "different") {
                (true, _) => json!("known"),
                (_, true) => json!("different"),
                _ => json!("passes"),
            };
        let texts = |result: &Value| {
            [&scene["id"], &result["adapter"], &word(result)]
                .map(|text| text.as_str().unwrap().to_owned())
        };
        scene["results"].as_array().unwrap().iter().map(texts).collect::<Vec<_>>()
    };
    answer["scenes"].as_array().unwrap().iter().flat_map(of_scene).collect()
}

#[test]
fn the_suite_passes_everywhere_but_for_gls_known_difference() {
    let folder = Folder::with(&[]);
    let mut command = folder.command("compare -o new/report --json");
    command.envs(swiftshader().map(|manifest| ("VK_ADD_DRIVER_FILES", manifest)));
    let answer = Run::of(&mut command).json();
    let adapters = answer["adapters"].as_array().unwrap();
    assert!(
        swiftshader().is_none()
            || adapters.iter().any(|one| one["name"].as_str().unwrap().contains("SwiftShader")),
        "{adapters:?}"
    );
    assert_eq!(
        (&answer["verdict"], results(&answer).len()),
        (&json!("equivalent"), 16 * adapters.len())
    );
    for [scene, adapter, word] in results(&answer) {
        assert_eq!(
            word == "known",
            scene == "depth-precision-plain" && adapter == "gl",
            "{scene} on {adapter}"
        );
        assert!(folder.path(&format!("new/report/{scene}.{adapter}.png")).exists());
    }

    // The strict rule is for one driver. Two rasterisers meet it too, except in the steep highlights of a cube map.
    let strict = folder.run("compare new/report --strict --json").answer();
    assert_eq!(strict["rule"], "strict");
    for [scene, adapter, word] in results(&strict) {
        let has_highlights = ["image-based-light", "transmission"].contains(&&*scene);
        let may_differ = has_highlights && swiftshader().is_some();
        assert!(word != "different" || may_differ, "{scene} on {adapter}");
    }

    // The tolerance of the chaotic pixels does not hide a Mandelbrot set that is upside down.
    let first = adapters[0]["id"].as_str().unwrap();
    for scene in ["mandelbrot", "mandelbrot-deep"] {
        let name = format!("new/report/{scene}.{first}.png");
        image::imageops::flip_vertical(&folder.picture(&name)).save(folder.path(&name)).unwrap();
    }
    let wrong = results(&folder.run("compare new/report --json").answer())
        .into_iter()
        .filter(|[.., word]| word == "different");
    assert_eq!(
        wrong.collect::<Vec<_>>(),
        [["mandelbrot", first, "different"], ["mandelbrot-deep", first, "different"]]
    );
}

#[test]
fn blank_frames_never_pass() {
    let run = Folder::with(&CARD).run("compare card.obj --size 64x48 --eye 0,0,0 --target 0,0,1");
    assert!(run.status == 1 && run.stdout.contains("different (blank)"), "{run:#?}");
}

#[test]
fn a_backend_that_is_named_must_be_there() {
    let folder = Folder::with(&[]);
    let (present, absent) = (folder.backends()[0], if cfg!(windows) { "metal" } else { "dx12" });
    folder.refuses(
        &format!("compare --backend {present},{absent}"),
        &format!("no graphics adapter for {absent}"),
    );
}

#[test]
fn a_merge_takes_the_flags_of_the_verdict_and_refuses_those_that_draw() {
    let folder = Folder::with(&CARD);
    let backend = folder.backends()[0];
    for (name, flags) in
        [("here", "60"), ("there", "60 --convention vulkan,lh,reversed"), ("wider", "61")]
    {
        folder.json(&format!("compare card.obj --backend {backend} --view unlit --size 80x60 --eye 0,0,0 --target 0,0,-1 --fovy {flags} -o {name}"));
    }
    let name = format!("here/model.{backend}.png");
    let mut picture = folder.picture(&name);
    image::imageops::replace(&mut picture, &ramp(6, 6), 10, 40);
    picture.save(folder.path(&name)).unwrap();
    let run = folder.run("compare here there");
    assert!(run.status == 1 && run.stdout.contains("  blot: "), "{run:#?}");
    assert_eq!(rows(&folder.json("compare here there --ignore 10,40,6,6")), ["model: ok ok"]);

    folder.refuses(
        "compare there wider",
        "different scenes: \"card.obj\" in there, and \"card.obj\" in wider",
    );
    folder.refuses("compare here there -o here", "one of the folders to merge");
    folder.refuses("compare here --fovy 9", "merging draws nothing");
}

/// tests/captures-1 was saved in format 1, by the command line in this test. Do not regenerate it.
#[test]
fn a_folder_may_lack_only_the_scenes_that_a_later_suite_added() {
    let folder = Folder::with(&[]);
    let backend = folder.backends()[0];
    for name in ["old", "new"] {
        folder.json(&format!("compare --backend {backend} -o {name}"));
    }
    let whole = fs::read(folder.path("old/manifest.json")).unwrap();
    let drop_scenes = |ids: &[&str]| {
        let mut manifest: serde_json::Value = serde_json::from_slice(&whole).unwrap();
        let scenes = manifest["scenes"].as_array_mut().unwrap();
        scenes.retain(|scene| ids.iter().all(|&id| scene["id"] != id));
        folder.write("old/manifest.json", manifest.to_string());
    };
    drop_scenes(&["image-based-light", "shadows", "environment-shadows", "transmission"]);
    assert_eq!(folder.json("compare old new")["verdict"], "equivalent");
    drop_scenes(&["shadows"]);
    folder.differs("compare old new");
}

#[test]
fn captures_of_format_1_merge_with_a_run_of_today() {
    let folder = Folder::with(&CARD);
    fs::create_dir(folder.path("old")).unwrap();
    for file in
        fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/captures-1")).unwrap().flatten()
    {
        fs::copy(file.path(), folder.path("old").join(file.file_name())).unwrap();
    }
    let backend = folder.backends()[0];
    folder.json(&format!("compare card.obj --size 32x24 --fovy 60 --eye 0,0,0 --target 0,0,-1 --backend {backend} -o new"));
    let answer = folder.json("compare old new");
    assert_eq!(
        results(&answer).into_iter().map(|[.., word]| word).collect::<Vec<_>>(),
        ["passes"; 3]
    );
    assert!(answer["scenes"][0]["results"][1]["checks"].as_array().unwrap().len() >= 2);

    // Saving the merged report copies each capture byte for byte.
    for file in fs::read_dir(folder.path("old")).unwrap().flatten() {
        let again = folder.path("clipspace-report").join(file.file_name());
        if file.file_name() != "manifest.json"
            && !file.path().to_string_lossy().contains("reference")
        {
            assert!(fs::read(file.path()).unwrap() == fs::read(again).unwrap());
        }
    }
    folder.json("compare old -o again");
    assert_eq!(
        folder.json("compare again -o third")["scenes"],
        folder.json("compare old")["scenes"]
    );

    let manifest = fs::read_to_string(folder.path("old/manifest.json")).unwrap();
    fs::write(folder.path("old/manifest.json"), manifest.replace("\"model\"", "\"../model\""))
        .unwrap();
    folder.refuses("compare old", "is not a name");
}

#[test]
fn a_driver_that_hangs_or_crashes_is_a_column_and_the_others_go_on() {
    let folder = Folder::with(&CARD);
    if !(is_linux()
        && available("vulkan", folder.backends().contains(&"vulkan"))
        && available("gl", folder.backends().contains(&"gl")))
    {
        return;
    }
    // The driver's manifest is a named pipe, so the Vulkan loader blocks when it opens it.
    let pipe = folder.path("driver.json");
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let check = |output: std::process::Output, failure: &str| {
        let answer: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert!(answer["adapters"][0]["failure"].as_str().unwrap().contains(failure), "{answer}");
        assert_eq!(results(&answer), [["model", "gl", "passes"]]);
        assert!(
            fs::read_to_string(folder.path("clipspace-report/index.html"))
                .unwrap()
                .contains(failure)
        );
    };
    let start = |timeout: u32| {
        let mut command =
            folder.command(&format!("compare card.obj --size 64x48 --json --timeout {timeout}"));
        command
            .env("VK_ICD_FILENAMES", &pipe)
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap()
    };
    check(start(10).wait_with_output().unwrap(), "did not finish in 10 s");

    let parent = start(100);
    // Opening the other end waits until the worker is inside the loader.
    let _writer = fs::OpenOptions::new().write(true).open(&pipe).unwrap();
    let is_worker = |id: &String| {
        let status = fs::read_to_string(format!("/proc/{id}/status")).unwrap_or_default();
        status.contains(&format!("PPid:\t{}\n", parent.id()))
    };
    let worker = fs::read_dir("/proc")
        .unwrap()
        .map(|entry| entry.unwrap().file_name().to_string_lossy().into_owned())
        .find(is_worker)
        .unwrap();
    send_signal("ABRT", worker);
    check(parent.wait_with_output().unwrap(), "it crashed");
}
