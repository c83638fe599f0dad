//! The labels of PLY files, and the indices that triangles have in their file.

use clipspace_model::{Error, Loaded, Loader};

use crate::support::*;

/// A quad and a triangle. Each vertex has a `Class`, and each face a `segment` and a colour of its own.
const PLY: &str = "ply\nformat ascii 1.0\nelement vertex 5\nproperty float x\nproperty float y\nproperty float z\n\
    property int Class\nproperty float quality\nelement face 2\nproperty list uchar int vertex_indices\n\
    property uchar red\nproperty uchar green\nproperty uchar blue\nproperty int64 segment\nend_header\n\
    0 0 0 10 0.5\n1 0 0 11 0.5\n1 1 0 -12 0.5\n0 1 0 16777217 0.5\n2 0 1 14 0.5\n\
    4 0 1 2 3 255 0 0 7\n3 1 4 2 0 255 0 0\n";

fn labelled(property: &str) -> Result<Loaded, Error> {
    Loader::new()
        .label_property(property.to_owned())
        .load_from_memory("m.ply", &[("m.ply", PLY.as_bytes())])
}

#[test]
fn every_triangle_of_a_face_has_its_label() {
    let loaded = labelled("segment").unwrap();
    assert_eq!(
        [0, 1, 2, 3].map(|triangle| loaded.model.meshes()[0].label(triangle, 0)),
        [Some(7), Some(7), Some(0), None]
    );
}

#[test]
fn a_vertex_keeps_every_digit_of_its_label_when_it_is_split() {
    let loaded = labelled("CLASS").unwrap();
    let (mesh, origin) = (&loaded.model.meshes()[0], loaded.model.origin().as_vec3());
    for (at, &vertex) in mesh.indices().iter().enumerate() {
        let expected = match (mesh.vertices()[vertex as usize].position + origin)
            .to_array()
            .map(|value| value as i32)
        {
            [0, 0, _] => 10,
            [1, 0, _] => 11,
            [1, 1, _] => -12,
            [0, 1, _] => 16_777_217,
            _ => 14,
        };
        assert_eq!(mesh.label(at / 3, at % 3), Some(expected));
    }
}

#[test]
fn a_property_that_is_missing_or_fractional_is_an_error() {
    assert_eq!(
        labelled("label").unwrap_err().to_string(),
        r#"m.ply: has no label property "label"; it has "class", "quality", "segment""#
    );
    assert_eq!(
        labelled("quality").unwrap_err().to_string(),
        "m.ply:16: the label 0.5 is not a signed integer of 32 bits"
    );
}

#[test]
fn triangles_are_counted_in_the_files_order_across_materials_polygons_and_dropped_faces() {
    let obj = format!(
        "mtllib m.mtl\n{TRIANGLE}v 1 1 0\nv nan 0 0\nusemtl a\nf 1 2 3\nusemtl b\nf 1 2 4 3\nl 1 2\nusemtl a\nf 1 2 5\nf 2 4 3\n"
    );
    let loaded = try_load(obj, &[("m.mtl", b"newmtl a\nnewmtl b\n")]).unwrap();
    let in_file =
        |mesh: usize| [0, 1].map(|triangle| loaded.model.meshes()[mesh].triangle_in_file(triangle));
    assert_eq!([in_file(0), in_file(1)], [[0, 4], [1, 2]]);
}
