//! `shader`, and `compare --shaders` on a program, on a page and on our own shaders.

use serde_json::{Value, json};

use crate::{
    programs::{mesa_folder, python_folder},
    support::*,
};

/// The base is negative in the left quarter.
const BELL: &str = "@group(0) @binding(0) var<uniform> center: f32;
@fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    return vec4f(exp(-pow(uv.x - center, 2.0))); // <script>
}";

/// The line, the expression and the kind of each finding, in the order of the source.
fn findings(answer: &Value) -> Value {
    let mut all = answer["findings"].as_array().unwrap().clone();
    all.sort_by_key(|one| one["line"].as_u64());
    all.iter().map(|one| json!([one["line"], one["expression"], one["kind"]])).collect()
}

#[test]
fn a_finding_is_printed_as_a_compiler_would_and_is_in_the_json_and_the_report() {
    let folder = Folder::with(&[("bell.wgsl", BELL)]);
    let line = "shader bell.wgsl --size 40x10 --uniform center=0.25";
    let run = folder.run(line);
    let underlined = " --> bell.wgsl:3:23
  |
3 |     return vec4f(exp(-pow(uv.x - center, 2.0))); // <script>
  |                       ^^^^^^^^^^^^^^^^^^^^^^^ changes 100 pixels, within 10×10 at 0, 0
";
    assert!(run.status == 1 && run.stdout.contains(underlined), "{}", run.stdout);

    let answer = folder.differs(line);
    assert_eq!(findings(&answer), json!([[3, "pow(uv.x - center, 2.0)", "indeterminate-value"]]));
    let finding = &answer["findings"][0];
    assert!(finding["column"] == 23 && finding["pixels"] == 100, "{finding}");
    let report = folder.text(answer["report"].as_str().unwrap());
    assert!(report.contains(">pow(uv.x - center, 2.0)</mark>") && !report.contains("<script>"));

    let clean = folder.json("shader bell.wgsl");
    assert!(
        findings(&clean) == json!([]) && clean["warnings"][0] == "these uniforms are zero: center"
    );
}

#[test]
fn a_shader_that_cannot_be_checked_is_refused_with_the_cause() {
    let endless = "@fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
        var x = uv.x;
        while x < 2.0 { x = fract(x * 3.0); }
        return vec4f(x);
    }";
    let folder = Folder::with(&[("bell.wgsl", BELL), ("endless.wgsl", endless)]);
    folder.write("glsl.wgsl", "#version 300 es\nvoid main() {}");
    folder.write("deep.wgsl", format!("const a = {}1{};", "(".repeat(9999), ")".repeat(9999)));
    folder.write("mine/shader.html", "mine");
    for (arguments, cause) in [
        ("absent.wgsl", "absent.wgsl cannot be read"),
        ("glsl.wgsl", "glsl.wgsl is not valid WGSL"),
        ("deep.wgsl", "deep.wgsl is not valid WGSL"),
        ("endless.wgsl --size 8x8", "the loop at line 3, or one around it, may never end"),
        ("endless.wgsl --size 8x8", "--max-iterations"),
        ("bell.wgsl --uniform center", "NAME=NUMBER"),
        ("bell.wgsl -o mine", "not from an earlier report"),
    ] {
        folder.refuses(&format!("shader {arguments}"), cause);
    }
    assert_eq!(folder.text("mine/shader.html"), "mine");
}

#[test]
fn an_unchanged_python_program_has_findings_in_its_vertex_and_fragment_stages() {
    let Some(folder) = python_folder() else { return };
    let program = include_str!("triangle.py");
    let line =
        "compare --json --shaders --backend gl --run python3 triangle.py {}/triangle.tga log";
    folder.write("triangle.py", program);
    assert_eq!(findings(&folder.run(line).json()), json!([]));

    let faulty = program
        .replace("[i], 0, 1)", "[i] * cos(atan2(0.0, f32(i))), 0, 1)")
        .replace("fragment()", "fragment(@builtin(position) p: vec4f)")
        .replace("0.5, 0, 1)", "0.5, sqrt(p.x - 32), 1)");
    folder.write("triangle.py", faulty);
    let run = folder.run(line);
    let expected = json!([
        [3, "atan2(0.0, f32(i))", "indeterminate-value"],
        [5, "sqrt(p.x - 32)", "indeterminate-value"]
    ]);
    assert!(run.status == 1 && findings(&run.answer()) == expected, "{run:#?}");
    assert_eq!(run.answer()["findings"][0]["shader"], "<shader created at triangle.py:18>");
    assert!(folder.text("clipspace-report/index.html").contains(">sqrt(p.x - 32)</mark>"));
}

#[cfg(target_os = "linux")]
#[test]
fn an_unchanged_page_has_a_finding() {
    let Some(folder) = crate::pages::with_page() else { return };
    let page = include_str!("square.html")
        .replace("fragment()", "fragment(@builtin(position) p: vec4f)")
        .replace("vec4f(1, 1, 0, 1)", "vec4f(1, 1, sqrt(p.x - 30), 1)");
    folder.write("square.html", page);
    let answer = folder.differs("compare --shaders --backend webgpu --page square.html");
    assert_eq!(findings(&answer), json!([[5, "sqrt(p.x - 30)", "indeterminate-value"]]));
    // Columns 20 to 29 of the rectangle, which has 30 rows.
    assert_eq!(answer["findings"][0]["pixels"], 300);
}

#[cfg(target_os = "linux")]
#[test]
fn the_drawing_and_the_shaders_of_a_worker_are_seen() {
    let Some(folder) = crate::pages::with_page() else { return };
    folder.write("worker.html", include_str!("worker.html"));
    let answer = folder.json("compare --shaders --backend webgpu --page worker.html");
    let warnings = answer["warnings"].to_string();
    assert!(answer["expressions"] == 1 && !warnings.contains("drew nothing"), "{answer}");
}

#[test]
fn a_program_that_shows_no_shader_is_not_called_clean() {
    let Some(folder) = mesa_folder(false) else { return };
    folder.write("draw.sh", "[ $WGPU_BACKEND = gl ] && cp right.png $1");
    let run = folder.run("compare --shaders --backend gl --run sh draw.sh {}");
    assert!(run.status == 2 && run.stderr.contains("no WGSL shader was seen"), "{run:#?}");
}

/// This is the nearest that these tests come to running them on Metal, or on a GPU.
#[test]
fn our_own_shaders_are_clean() {
    let Some(folder) = mesa_folder(false) else { return };
    let texture = json!({"index": 0});
    let material = |alpha| {
        let pbr = json!({"baseColorTexture": texture, "baseColorFactor": [1, 1, 1, 0.7]});
        json!({"pbrMetallicRoughness": pbr, "alphaMode": alpha, "normalTexture": texture,
            "emissiveTexture": texture, "emissiveFactor": [0.1, 0.1, 0.1]})
    };
    let nodes = [0, 1].map(|mesh| json!({"mesh": mesh, "translation": [mesh, 0, mesh]}));
    let root = json!({"images": [{"uri": "right.png"}], "textures": [{"source": 0}], "nodes": nodes,
        "scenes": [{"nodes": [0, 1]}], "materials": [material("BLEND"), material("MASK")]});
    folder.write_gltf("mapped.gltf", &[[0.0; 3], [1.0, 0.0, 0.3], [0.2, 1.0, 0.0]], root);
    // The second line has no length.
    folder.write("lines.obj", "v 0 0 1\nv 2 1 0\nv 1 1 1\nl 1 2\nl 3 3\np 3\n");

    let views = ["normals", "uv", "wireframe", "depth", "linear-depth"];
    let teapots = views.map(|view| format!(" --size 96x72 --view {view}"));
    let still_life =
        " --size 96x72 still_life.glb --ground --sun 1,2,1 --samples 1 --background environment";
    folder.write("still_life.glb", include_bytes!("../../../../assets/still_life.glb"));
    let others =
        ["", " --size 96x72", " --size 96x72 mapped.gltf lines.obj", still_life].map(String::from);
    for arguments in others.iter().chain(&teapots) {
        let run = folder.run(&format!("compare --shaders --backend vulkan{arguments}"));
        assert!(run.status == 0 && run.stdout.contains("no finding among"), "{}", run.stdout);
    }
}
