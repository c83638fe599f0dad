//! Finds and decodes the textures of a material, each file once.

use std::{
    collections::HashMap,
    io::{Cursor, Read},
    path::{Path, PathBuf},
    sync::Arc,
};

use glam::Vec3;
use image::{ImageFormat, ImageReader, RgbaImage};

use super::{library::Definition, map::MapStatement, note_if_elsewhere};
use crate::{
    Material, NoteKind, TextureMap,
    folder::Folder,
    notes::Notes,
    text::{printable, quoted},
};

/// The most that a texture may take, as a file and decoded: 16384 × 16384 × 4.
const LARGEST: u64 = 1 << 30;

#[derive(Default)]
pub(crate) struct Textures {
    decoded: HashMap<PathBuf, Result<Arc<RgbaImage>, String>>,
}

impl Textures {
    /// A definition's material, with the maps that can be loaded.
    pub(super) fn dress(
        &mut self,
        definition: &Definition,
        folder: &mut Folder,
        notes: &mut Notes,
    ) -> Material {
        let [color_map, normal_map, alpha_map] =
            [&definition.color_map, &definition.normal_map, &definition.alpha_map]
                .map(|map| self.load(map.as_ref()?, definition, folder, notes));
        if definition.material.opacity == 0.0 {
            let message = "the material has `d 0`, so its faces cannot be seen";
            notes.about(&definition.file).add(NoteKind::Invisible, definition.line, message);
        }
        let plain = if color_map.is_some() { Vec3::ONE } else { definition.material.diffuse };
        let diffuse = match definition.diffuse {
            // Maya writes black for a colour that a texture replaces.
            Some(Vec3::ZERO) if definition.color_map.is_some() => {
                let message = "`Kd 0 0 0` was ignored, as it would black out the colour map";
                notes.about(&definition.file).add(
                    NoteKind::MaterialValue,
                    definition.line,
                    message,
                );
                plain
            }
            written => written.unwrap_or(plain),
        };
        Material { diffuse, color_map, normal_map, alpha_map, ..definition.material.clone() }
    }

    pub(super) fn into_files(self) -> impl Iterator<Item = PathBuf> {
        self.decoded.into_keys()
    }

    fn load(
        &mut self,
        map: &MapStatement,
        definition: &Definition,
        folder: &mut Folder<'_>,
        notes: &mut Notes,
    ) -> Option<TextureMap> {
        let shown = format!("the texture {}", quoted(map.file.bare().text(definition.code_page)));
        let found = folder.find(&map.file, definition.code_page, &definition.file);
        let image = found.map_err(|miss| miss.to_string()).and_then(|found| {
            note_if_elsewhere(&found, &shown, &definition.file, map.line, notes);
            let entry = self.decoded.entry(folder.identity(&found.path));
            entry.or_insert_with(|| decode(&found.path, folder).map(Arc::new)).clone()
        });
        match image {
            Ok(image) => {
                Some(TextureMap { image, scale: map.scale, offset: map.offset, clamp: map.clamp })
            }
            Err(trouble) => {
                let message = format!("{shown} {trouble}");
                notes.about(&definition.file).add(NoteKind::Texture, map.line, &message);
                None
            }
        }
    }
}

/// Decodes a picture by its content, whatever its name says.
fn decode(path: &Path, folder: &Folder<'_>) -> Result<RgbaImage, String> {
    const TOO_LARGE: &str = "is larger than the limit of 1 GiB";

    let (mut source, len) = folder.open(path).map_err(|error| error.to_string())?;
    if len > LARGEST {
        return Err(TOO_LARGE.to_owned());
    }
    let mut bytes = Vec::new();
    source.read_to_end(&mut bytes).map_err(|error| format!("cannot be read: {error}"))?;
    if bytes.starts_with(b"version https://git-lfs") {
        return Err("is a Git LFS pointer; fetch the real file with `git lfs pull`".to_owned());
    }
    // TGA has no signature, so it is what is left when no other format claims the file.
    let told = image::guess_format(&bytes).ok().filter(ImageFormat::reading_enabled);
    let reader = || {
        let mut reader =
            ImageReader::with_format(Cursor::new(&bytes), told.unwrap_or(ImageFormat::Tga));
        let mut limits = image::Limits::default();
        limits.max_alloc = Some(LARGEST);
        reader.limits(limits);
        reader
    };
    let fits = |(width, height)| u64::from(width) * u64::from(height) <= LARGEST / 4;
    let decoded = (reader().into_dimensions())
        .and_then(|size: (u32, u32)| fits(size).then(|| reader().decode()).transpose());
    match (decoded, told) {
        (Ok(Some(image)), _) if image.width() == 0 || image.height() == 0 => {
            Err("has no pixels".to_owned())
        }
        (Ok(Some(image)), _) => Ok(image.into_rgba8()),
        (Ok(None), _) | (Err(image::ImageError::Limits(_)), Some(_)) => Err(TOO_LARGE.to_owned()),
        (Err(error), Some(_)) => {
            Err(format!("cannot be decoded: {}", printable(&error.to_string())))
        }
        (Err(_), None) => Err("is not a PNG, JPEG, TGA, BMP, GIF, TIFF or WebP picture".to_owned()),
    }
}
