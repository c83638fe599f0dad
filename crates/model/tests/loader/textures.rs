//! The limits on all the textures of a model.

use clipspace_model::{Assembly, Error, Loaded, Loader, NoteKind};
use image::ImageFormat;
use serde_json::json;

use crate::support::*;

/// The same scene as OBJ, PLY and glTF: a triangle for each of `count` copies of an image file.
fn in_each_format(image: &[u8], count: usize, budget: u64) -> [Result<Loaded<Assembly>, Error>; 3] {
    let each = |line: &dyn Fn(usize) -> String| (0..count).map(line).collect::<String>();
    let obj = format!("mtllib m.mtl\n{TRIANGLE}{}", each(&|i| format!("usemtl m{i}\nf 1 2 3\n")));
    let mtl = each(&|i| format!("newmtl m{i}\nmap_Kd {i}.tga\n"));
    let ply = format!(
        "ply\nformat ascii 1.0\n{}element vertex 3\n{}element face {count}\nproperty list uchar int vertex_indices\n\
         property int texnumber\nend_header\n0 0 0 0 0\n1 0 0 1 0\n0 1 0 0 1\n{}",
        each(&|i| format!("comment TextureFile {i}.tga\n")),
        ["x", "y", "z", "s", "t"].map(|name| format!("property float {name}\n")).concat(),
        each(&|i| format!("3 0 1 2 {i}\n")),
    );
    let names: Vec<String> = (0..count).map(|i| format!("{i}.tga")).collect();
    let mut files =
        vec![("m.obj", obj.as_bytes()), ("m.mtl", mtl.as_bytes()), ("m.ply", ply.as_bytes())];
    files.extend(names.iter().map(|name| (&**name, image)));
    let loader = || Loader::new().texture_memory(budget);

    let mut file = Gltf::default();
    let attributes = json!({"POSITION": file.floats(&[[0., 0., 0.], [1., 0., 0.], [0., 1., 0.]]), "TEXCOORD_0": file.floats(&[[0.0; 2]; 3])});
    let list = |item: &dyn Fn(usize) -> serde_json::Value| (0..count).map(item).collect::<Vec<_>>();
    let view = file.view(image);
    let gltf = json!({
        "images": list(&|_| json!({"bufferView": view})),
        "textures": list(&|i| json!({"source": i})),
        "materials": list(&|i| json!({"pbrMetallicRoughness": {"baseColorTexture": {"index": i}}})),
        "meshes": [{"primitives": list(&|i| json!({"attributes": attributes, "material": i}))}],
        "nodes": [{"mesh": 0}],
    });
    let [obj, ply] = ["m.obj", "m.ply"].map(|name| loader().assemble_from_memory([name], &files));
    [obj, ply, file.assemble(gltf, loader())]
}

#[test]
fn textures_past_the_budget_are_all_scaled_down_alike_with_a_warning() {
    // Five of 16×16 take 5120 bytes, of 8×8 1280, and of 4×4 320.
    for (budget, side) in [(5120, 16), (5119, 8), (1279, 4)] {
        for loaded in
            in_each_format(&encoded_image(ImageFormat::Png), 5, budget).map(Result::unwrap)
        {
            let meshes = loaded.model.instances()[0].model.meshes();
            assert_eq!(meshes.len(), 5);
            for image in
                meshes.iter().map(|mesh| &mesh.material().color_map.as_ref().unwrap().image)
            {
                assert_eq!(image.dimensions(), (side, side));
                assert_eq!(
                    [image[(0, 0)].0, image[(0, side - 1)].0],
                    [[255, 0, 0, 255], [0, 0, 255, 255]]
                );
            }
            let kinds: Vec<_> = loaded.warnings.iter().map(|note| note.kind).collect();
            assert_eq!(kinds, if side < 16 { &[NoteKind::Texture][..] } else { &[] });
        }
    }
}

#[test]
fn too_many_texels_are_refused_from_the_headers_alone() {
    // The header of a TGA file of 8192×8192, with no texels after it.
    let header = [0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 32, 0, 32, 24, 0];
    for loaded in in_each_format(&header, 40, u64::MAX) {
        assert!(loaded.unwrap_err().to_string().contains("limit of 2^31 texels"));
    }
}

#[test]
fn a_map_that_is_not_drawn_is_a_warning_unless_it_is_ambient() {
    for keyword in ["map_Ks", "map_Ns", "map_RMA", "disp"] {
        let (_, loaded) = with_material(&format!("map_Ka t.png\n{keyword} t.png"));
        assert_eq!(kinds_lines_counts(&loaded.warnings), [(NoteKind::Unused, 3, 1)]);
        assert!(loaded.warnings[0].message.contains(&keyword.to_lowercase()));
    }
}

#[test]
fn an_image_that_is_named_and_not_drawn_is_among_the_models_files() {
    let (_, loaded) = with_material("map_Ks -s 2 2 two words.png\nnewmtl unused\nmap_Kd t.png");
    assert_eq!(
        loaded.files,
        ["m.obj", "m.mtl", "t.png", "two words.png"].map(std::path::Path::new)
    );
    let gltf = json!({"asset": {"version": "2.0"}, "images": [{"uri": "my%20roughness.png"}]});
    let loaded = try_load(gltf.to_string(), &[("my roughness.png", b"")]).unwrap();
    assert_eq!(loaded.files.last().unwrap().to_str(), Some("my roughness.png"));
}
