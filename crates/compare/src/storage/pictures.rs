//! Treats a plain folder of pictures and depth maps as the captures of one adapter.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

use clipspace_files::{InputFile, Source, extension, looks_like_picture};
use unicode_normalization::UnicodeNormalization;
use walkdir::{DirEntry, WalkDir};

use super::manifest::{MANIFEST, has_report};
use crate::{
    Adapter, Capture, CapturedScene, Captures, Error, Rule,
    stored::{FORMATS, FileSet, Stored},
};

/// A listing of the pictures and depth maps in a folder and its subfolders. None is decoded yet.
///
/// Each file is a scene, whose id is its relative path without the extension. A picture and a depth
/// map with the same stem form one scene. A second picture with that stem keeps its extension in
/// its id.
#[derive(Clone, Debug, Default)]
pub struct Pictures {
    scenes: BTreeMap<String, FileSet>,
    /// The relative paths of the other files that look like pictures.
    unjudged: Vec<String>,
}

impl Pictures {
    /// Lists a folder. Hidden subfolders are skipped, and so are those that hold a report.
    ///
    /// # Errors
    /// If a folder cannot be listed.
    pub fn list(folder: &Path) -> Result<Self, Error> {
        let is_wanted = |entry: &DirEntry| {
            let name = entry.file_name().as_encoded_bytes();
            match entry.file_type().is_dir() {
                true => !name.starts_with(b".") && !has_report(entry.path()),
                // macOS adds a `._` file for each file that it archives.
                false => !name.starts_with(b"._"),
            }
        };
        let mut found = Vec::new();
        for entry in
            WalkDir::new(folder).min_depth(1).follow_links(true).into_iter().filter_entry(is_wanted)
        {
            let path = match entry {
                Ok(entry) if entry.file_type().is_dir() => continue,
                Ok(entry) => entry.into_path(),
                Err(error) if error.loop_ancestor().is_some() => continue,
                // A dangling link is listed, and is later reported as unreadable.
                Err(error) => match error.path().filter(|path| !path.is_dir() && *path != folder) {
                    Some(link) => link.to_owned(),
                    None => return Err(Error::Captures(folder.into(), error.to_string())),
                },
            };
            found.push((path.strip_prefix(folder).unwrap_or(&path).to_owned(), path.into()));
        }
        Ok(Self::from_files(found))
    }

    /// Groups files into scenes, and drops those of other formats. Each file comes with its path
    /// relative to the folder.
    pub(super) fn from_files(files: impl IntoIterator<Item = (PathBuf, InputFile)>) -> Self {
        let (mut found, mut unjudged) = (BTreeMap::new(), Vec::new());
        for (relative, file) in files {
            match FORMATS.iter().position(|format| *format == extension(&relative)) {
                Some(format) => found.extend([((format, relative), file)]),
                None => unjudged.extend(looks_like_picture(&file).then(|| as_text(&relative))),
            }
        }
        unjudged.sort_unstable();

        let mut scenes = BTreeMap::<String, FileSet>::new();
        for ((format, relative), file) in found {
            let (stem, whole) = (as_text(&relative.with_extension("")), as_text(&relative));
            let ids =
                [stem, whole.clone()].into_iter().chain((2..).map(|n| format!("{whole} ({n})")));
            for id in ids {
                let files = &mut scenes.entry(id).or_default().0;
                if !files.contains_key(FORMATS[format])
                    && files.values().all(|one| are_color_and_depth(one, &file))
                {
                    files.insert(FORMATS[format], file);
                    break;
                }
            }
        }
        Self { scenes, unjudged }
    }

    /// The ids of the scenes.
    pub fn ids(&self) -> impl ExactSizeIterator<Item = &str> {
        self.scenes.keys().map(String::as_str)
    }

    /// Reads and decodes each scene in turn, and gives it with its id.
    pub fn read(&self) -> impl Iterator<Item = (&str, Result<Capture, Error>)> {
        let read = |files: &FileSet| Ok(files.capture(Rule::default())?.0);
        self.scenes.iter().map(move |(id, files)| (&**id, read(files)))
    }

    /// Whether two folders hold the same files, byte for byte.
    #[must_use]
    pub fn is_copy_of(&self, other: &Self) -> bool {
        fn contents(pictures: &Pictures) -> impl Iterator<Item = Option<Vec<u8>>> {
            pictures.scenes.values().flat_map(|files| files.0.values()).map(|file| file.read().ok())
        }
        self.ids().eq(other.ids()) && contents(self).eq(contents(other))
    }

    /// The pictures as the captures of one adapter.
    #[must_use]
    pub fn drawn_by(&self, adapter: Adapter) -> Captures {
        let scene = |(id, files): (&String, &FileSet)| CapturedScene {
            stored: Some(Stored { reference: None, captures: vec![Some(files.clone())] }),
            ..CapturedScene::of_pictures(id)
        };
        let adapter = adapter.with_unjudged_files(self.unjudged.clone());
        Captures::new(vec![adapter], self.scenes.iter().map(scene).collect())
    }

    /// The captures of an adapter that is named after the `folder`, which must have a picture.
    pub(super) fn to_captures(&self, folder: &Path) -> Result<Captures, Error> {
        if self.ids().len() == 0 {
            let mut reason =
                format!("it has no {MANIFEST} of saved captures, and no picture or depth map");
            reason.extend(
                self.unjudged
                    .first()
                    .map(|name| format!(" that can be judged; {name:?} is in another format")),
            );
            return Err(Error::Captures(folder.into(), reason));
        }
        Ok(self.drawn_by(Adapter::default().with_name(folder.to_string_lossy())))
    }

    pub(crate) fn into_files(self) -> impl Iterator<Item = (String, FileSet)> {
        self.scenes.into_iter()
    }

    pub(crate) fn files(&self, id: &str) -> Option<&FileSet> {
        self.scenes.get(id)
    }
}

/// Whether one file is a picture and the other a depth map.
fn are_color_and_depth(a: &InputFile, b: &InputFile) -> bool {
    let color_and_depth = |file: &InputFile| match &*extension(file.path()) {
        suffix @ ("exr" | "npy") => Source::open(file, None)
            .map_or([suffix == "exr", true], |one| [one.has_color(), one.has_depth()]),
        _ => [true, false],
    };
    matches!(
        [a, b].map(color_and_depth),
        [[true, false], [false, true]] | [[false, true], [true, false]]
    )
}

/// A path as a scene's id, which must be the same on every system: with `/` as the separator, in
/// Unicode NFC, and with invalid UTF-8 escaped as `\xFF`.
fn as_text(path: &Path) -> String {
    let mut text = String::new();
    for part in path {
        text.extend((!text.is_empty()).then_some('/'));
        for chunk in part.as_encoded_bytes().utf8_chunks() {
            text.extend(chunk.valid().nfc());
            chunk.invalid().iter().for_each(|byte| text += &format!("\\x{byte:02X}"));
        }
    }
    text
}
