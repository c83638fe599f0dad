//! Loading from text, and looking at what came of it.

use std::io::Cursor;

use clipspace_model::{Error, Loaded, Loader, Material, Note, NoteKind, Primitive, Vertex};
use image::{ImageFormat, Rgb, RgbImage};

pub const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";

pub fn try_load(obj: impl AsRef<[u8]>, others: &[(&str, &[u8])]) -> Result<Loaded, Error> {
    Loader::new().load_from_memory("m.obj", &[&[("m.obj", obj.as_ref())], others].concat())
}

#[track_caller]
pub fn load(obj: impl AsRef<[u8]>) -> Loaded {
    try_load(obj, &[]).unwrap()
}

/// A triangle in the material `a`, whose definition is `lines`. `t.png` is there to be named.
#[track_caller]
pub fn with_material(lines: &str) -> (Material, Loaded) {
    let (obj, mtl) =
        (format!("mtllib m.mtl\nusemtl a\n{TRIANGLE}f 1 2 3\n"), format!("newmtl a\n{lines}\n"));
    let png = picture(ImageFormat::Png);
    let loaded =
        try_load(obj, &[("m.mtl", mtl.as_bytes()), ("t.png", &png), ("two words.png", &png)])
            .unwrap();
    (loaded.model.meshes()[0].material().clone(), loaded)
}

/// 16×16, red above and blue below.
pub fn picture(format: ImageFormat) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    let image =
        RgbImage::from_fn(16, 16, |_, y| Rgb(if y < 8 { [255, 0, 0] } else { [0, 0, 255] }));
    image.write_to(&mut file, format).unwrap();
    file.into_inner()
}

/// The corners of every primitive of a kind, in order, in the file's coordinates.
pub fn corners(loaded: &Loaded, primitive: Primitive) -> Vec<Vertex> {
    let meshes = loaded.model.meshes().iter().filter(|mesh| mesh.primitive() == primitive);
    let mut all: Vec<Vertex> = meshes
        .flat_map(|mesh| mesh.indices().iter().map(|&i| mesh.vertices()[i as usize]))
        .collect();
    all.iter_mut().for_each(|corner| corner.position += loaded.model.origin().as_vec3());
    all
}

/// Each note as its kind, line and count.
pub fn brief(notes: &[Note]) -> Vec<(NoteKind, u64, u64)> {
    notes.iter().map(|note| (note.kind, note.line.unwrap_or(0), note.count)).collect()
}

pub fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes_of).collect()
}
