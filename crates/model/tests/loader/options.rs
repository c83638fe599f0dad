//! The loader's options that change a whole scene: normalisation, a default colour, and one object for each file.

use clipspace_model::{Assembly, Light, Loaded, Loader};
use glam::{DVec3, Vec3, dvec3};
use serde_json::json;

use crate::support::*;

fn assemble(loader: Loader<'_>, files: &[(&str, &str)]) -> Loaded<Assembly> {
    let contents = Vec::from_iter(files.iter().map(|&(name, text)| (name, text.as_bytes())));
    let names = files.iter().map(|&(name, _)| name).filter(|name| name.ends_with(".obj"));
    loader.assemble_from_memory(names, &contents).unwrap()
}

#[test]
fn normalizing_puts_all_files_together_into_a_unit_box_and_records_how() {
    let files = [
        ("a.obj", "v 1e6 0 0\nv 1000002 0 0\nv 1e6 2 0\nf 1 2 3\n"),
        ("b.obj", "v 1000008 0 4\nv 1000006 0 4\nv 1000008 2 4\nf 1 2 3\n"),
    ];
    let Loaded { model, summary, normalization, .. } =
        assemble(Loader::new().normalize(true), &files);
    let corner = dvec3(0.5, 0.125, 0.25);
    for bounds in [model.bounds().unwrap(), summary.bounds.unwrap()] {
        assert!(
            bounds.max.abs_diff_eq(corner, 1e-9) && bounds.min.abs_diff_eq(-corner, 1e-9),
            "{bounds:?}"
        );
    }
    assert_eq!(summary.area, 4.0 / 64.0);
    assert_eq!(
        normalization.unwrap().transform().transform_point3(dvec3(1_000_008.0, 2.0, 4.0)),
        corner
    );
}

#[test]
fn a_single_point_is_only_centred() {
    let normalization = assemble(Loader::new().normalize(true), &[("a.obj", "v 1 2 3\np 1\n")])
        .normalization
        .unwrap();
    assert_eq!((normalization.center, normalization.scale), (dvec3(1.0, 2.0, 3.0), 1.0));
}

#[test]
fn a_normalized_scene_keeps_its_cameras_view_and_its_lights_illuminance() {
    let mut file = Gltf::default();
    let root = json!({
        "meshes": [{"primitives": [{"attributes": {"POSITION": file.floats(&[[0.0; 3], [4.0, 0.0, 0.0], [0.0, 4.0, 0.0]])}}]}],
        "cameras": [{"type": "orthographic", "orthographic": {"xmag": 2, "ymag": 2, "znear": 1, "zfar": 20}}],
        "extensions": {"KHR_lights_punctual": {"lights": [{"type": "point", "intensity": 64}]}},
        "nodes": [{"mesh": 0}, {"camera": 0, "translation": [2, 2, 8], "extensions": {"KHR_lights_punctual": {"light": 0}}}],
    });
    let loaded = file.assemble(root, Loader::new().normalize(true)).unwrap();
    let (camera, above) = (&loaded.cameras[0], 2.0 * DVec3::Z);
    assert_eq!(
        (camera.view.position(), camera.lens.bounds().right, camera.lens.far()),
        (above, 0.5, 5.0)
    );
    assert_eq!(loaded.model.lights(), [Light::point(above, 4.0)]);
}

#[test]
fn the_default_color_is_only_for_geometry_that_has_none() {
    let (plain, painted) =
        (format!("{TRIANGLE}f 1 2 3\n"), format!("mtllib m.mtl\nusemtl a\n{TRIANGLE}f 1 2 3\n"));
    let colored = "v 0 0 0 0 0 1\nv 1 0 0 0 0 1\nv 0 1 0 0 0 1\nf 1 2 3\n";
    let files = [
        ("a.obj", &*plain),
        ("b.obj", &painted),
        ("c.obj", colored),
        ("m.mtl", "newmtl a\nKd 0 1 0\n"),
    ];
    let diffuse = |loaded: Loaded<Assembly>| {
        Vec::from_iter(
            loaded.model.instances().iter().map(|one| one.model.meshes()[0].material().diffuse),
        )
    };
    assert_eq!(
        diffuse(assemble(Loader::new().default_color(Vec3::X), &files)),
        [Vec3::X, Vec3::Y, Vec3::ONE]
    );

    let mut file = Gltf::default();
    let attributes =
        json!({"POSITION": file.floats(&[[0.0; 3], [4.0, 0.0, 0.0], [0.0, 4.0, 0.0]])});
    let meshes = json!([{"primitives": [{"attributes": attributes}]}, {"primitives": [{"attributes": attributes, "material": 0}]}]);
    let root = json!({"meshes": meshes, "materials": [{}], "nodes": [{"mesh": 0}, {"mesh": 1}]});
    assert_eq!(
        diffuse(file.assemble(root, Loader::new().default_color(Vec3::X)).unwrap()),
        [Vec3::X, Vec3::ONE]
    );
}

#[test]
fn a_file_of_several_objects_can_be_loaded_as_one() {
    let obj = format!("{TRIANGLE}o lid\nf 1 2 3\no pot\nf 3 2 1\n");
    let loaded =
        assemble(Loader::new().one_object_per_file(true), &[("a.obj", &obj), ("b.obj", &obj)]);
    assert_eq!(
        Vec::from_iter(loaded.model.objects().map(|object| (object.id, object.name))),
        [(1, "a.obj"), (2, "b.obj")]
    );
    assert!(loaded.model.instances()[0].model.meshes()[0].runs().eq([(0..6, 0)]));
}
