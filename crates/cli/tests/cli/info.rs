//! The output, exit status and flags of `info`. The loader itself is tested in clipspace-model.

use std::fs;

use serde_json::json;

use crate::support::*;

const TRIANGLE: &str = "v 0 0 0\nv 2 0 0\nv 2 3 0\nf 1 2 3\n";

#[test]
fn info_prints_the_summary_and_the_repairs_and_sends_warnings_to_standard_error() {
    let obj = format!("mtllib m.mtl\nusemtl oak\n{TRIANGLE}");
    let folder = Folder::with(&[("m.obj", &*obj), ("m.mtl", "newmtl oak\nmap_Kd oak.png\n")]);
    let warning = "m.mtl:2: the texture \"oak.png\" was not found";
    let repair = "m.obj:6: a face's missing, zero or NaN normals were replaced by generated ones";
    assert_eq!(
        folder.json("info m.obj"),
        json!({
            "triangles": 1, "lines": 0, "points": 0, "area": 3.0,
            "min": [0.0, 0.0, 0.0], "max": [2.0, 3.0, 0.0],
            "materials": ["oak"], "line_materials": [], "textures": 0, "objects": 1, "cameras": [],
            "lights": 0, "material_variants": [], "animations": [], "label_properties": [], "normalization": null,
            "warnings": [warning], "repairs": [repair],
        })
    );

    let run = folder.run("info m.obj");
    assert_eq!(run.stderr, format!("warning: {warning}\n"));
    assert!(run.stdout.contains(repair), "{run:#?}");
}

#[test]
fn a_file_that_cannot_be_loaded_fails_with_the_loaders_message() {
    let folder = Folder::with(&[("bad.obj", "v 0 0 0\nf 1 2 3\n")]);
    for command in ["info bad.obj", "render bad.obj -o out.png"] {
        folder.refuses(command, "bad.obj:2: vertex index 2 is out of range");
    }
}

#[test]
fn confine_keeps_a_model_to_its_folder() {
    let folder = Folder::with(&[("outside.mtl", "newmtl red\n")]);
    fs::create_dir(folder.path("upload")).unwrap();
    let obj = format!("mtllib ../outside.mtl\nusemtl red\n{TRIANGLE}");
    fs::write(folder.path("upload/m.obj"), obj).unwrap();
    assert_eq!(folder.json("info upload/m.obj")["materials"], json!(["red"]));
    assert_eq!(folder.json("info upload/m.obj --confine")["materials"], json!([]));
}
