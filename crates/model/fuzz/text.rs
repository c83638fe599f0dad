//! Any bytes as an OBJ file and its library: an error, or a model that is safe to draw.

#![no_main]

use clipspace_model::{ErrorKind, Loader, Mesh};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // What follows the first byte 1 is the library.
    let (obj, mtl) =
        bytes.split_at(bytes.iter().position(|&byte| byte == 1).unwrap_or(bytes.len()));
    let files = [("m.obj", obj), ("m.mtl", mtl.get(1..).unwrap_or_default())];
    let printable = |text: String| assert!(!text.contains(char::is_control), "{text:?}");

    match Loader::new().load_from_memory("m.obj", &files) {
        // Memory cannot fail to be read, so this would be tobj refusing the tidied text.
        Err(error) if matches!(error.kind, ErrorKind::Io(_)) => panic!("{error}"),
        Err(error) => printable(error.to_string()),
        Ok(loaded) => {
            assert!(loaded.summary.area.is_finite() && loaded.model.origin().is_finite());
            loaded
                .warnings
                .iter()
                .chain(&loaded.repairs)
                .for_each(|note| printable(note.to_string()));
            for mesh in loaded.model.meshes() {
                let (vertices, indices) = (mesh.vertices().into(), mesh.indices().into());
                Mesh::new(mesh.primitive(), vertices, indices, mesh.material().clone()).unwrap();
            }
        }
    }
});
