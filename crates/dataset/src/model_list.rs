//! Lists the model files in some folders. It reads them as it goes, so a list of any length takes little memory.

use std::{
    ffi::OsStr,
    fmt,
    io::BufRead,
    path::{Component, Path, PathBuf},
    str::FromStr,
};

use clipspace_files::{InputFile, extension};
use walkdir::{DirEntry, WalkDir};

use crate::{Error, path_pattern::ModelNames};

/// The extensions by which a model is recognised in a folder.
pub(crate) const MODEL_EXTENSIONS: [&str; 5] = ["ply", "glb", "gltf", "obj", "stl"];

/// One of several equal parts of a list, so that each process of a job array can take its own. It is written and
/// parsed as `INDEX/COUNT`, and has every item whose position leaves that remainder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    /// The whole list.
    pub const ALL: Self = Self { index: 0, count: 1 };

    /// The shard with this index, from 0, of `count`.
    ///
    /// # Errors
    /// Unless `index` is less than `count`.
    pub fn new(index: usize, count: usize) -> Result<Self, Error> {
        match index < count {
            true => Ok(Self { index, count }),
            false => Err(Error::Request(format!(
                "shards count from 0, so {index} must be less than {count}"
            ))),
        }
    }

    pub(crate) const fn has(self, position: usize) -> bool {
        position % self.count == self.index
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let numbers = text
            .split_once('/')
            .and_then(|(index, count)| index.trim().parse().ok().zip(count.trim().parse().ok()));
        let (index, count) =
            numbers.ok_or_else(|| Error::Request("a shard is INDEX/COUNT, as in 0/8".into()))?;
        Self::new(index, count)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

/// Model files, and folders that are searched for them at any depth, in the order of their names.
///
/// In a folder, a model is a file whose extension is `obj`, `ply`, `stl`, `gltf` or `glb`. Hidden files and folders
/// are passed over, and symbolic links are followed.
#[derive(Clone, Debug)]
pub struct ModelList {
    paths: Vec<PathBuf>,
    list_file: Option<PathBuf>,
}

/// A file of a [`ModelList`], or a path that cannot be read.
pub(crate) struct Entry {
    pub path: PathBuf,
    /// The folder that was searched, if the file was found in one.
    pub root: Option<PathBuf>,
    pub names: Result<ModelNames, Error>,
}

impl ModelList {
    /// The list of these files and folders. Nothing is read yet.
    pub fn new(paths: impl IntoIterator<Item: Into<PathBuf>>) -> Self {
        Self { paths: paths.into_iter().map(Into::into).collect(), list_file: None }
    }

    /// Appends the files and folders that a text file names, one on each line, relative to the current folder.
    #[must_use]
    pub fn with_list_file(self, path: impl Into<Option<PathBuf>>) -> Self {
        Self { list_file: path.into(), ..self }
    }

    pub(crate) fn entries(&self) -> Result<impl Iterator<Item = Entry> + Send + '_, Error> {
        // A single folder's own name would be the same in every `{path}`.
        let is_only_root = self.paths.len() == 1 && self.list_file.is_none();
        let listed = self.list_file.as_deref().map(lines_of).transpose()?.into_iter().flatten();
        Ok(self.paths.iter().cloned().chain(listed).flat_map(move |root| {
            let is_shown = |entry: &DirEntry| {
                entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
            };
            let walk = WalkDir::new(&root).follow_links(true).sort_by_file_name().into_iter();
            walk.filter_entry(is_shown)
                .filter_map(move |entry| to_entry(&root, is_only_root, entry))
        }))
    }
}

/// The lines that are not blank. The file is read twice, so it cannot be a pipe.
fn lines_of(path: &Path) -> Result<impl Iterator<Item = PathBuf> + Send + use<>, Error> {
    let reader = InputFile::from(path).open();
    let reader = reader
        .map_err(|cause| Error::Request(format!("{} cannot be read: {cause}", path.display())))?;
    let lines = reader.split(b'\n').map_while(Result::ok);
    let trimmed = lines.map(|line| {
        String::from_utf8_lossy(&line).trim_start_matches('\u{feff}').trim().to_owned()
    });
    Ok(trimmed.filter(|line| !line.is_empty()).map(PathBuf::from))
}

fn to_entry(root: &Path, is_only_root: bool, entry: walkdir::Result<DirEntry>) -> Option<Entry> {
    let is_model = |path: &Path| MODEL_EXTENSIONS.contains(&&*extension(path));
    match entry {
        Ok(entry) if entry.file_type().is_dir() || entry.depth() > 0 && !is_model(entry.path()) => {
            None
        }
        Ok(entry) => {
            let searched = (entry.depth() > 0).then(|| root.to_owned());
            let below =
                entry.path().strip_prefix(root).ok().filter(|_| is_only_root && searched.is_some());
            Some(Entry {
                names: Ok(names(below.unwrap_or(entry.path()))),
                root: searched,
                path: entry.into_path(),
            })
        }
        Err(error) => {
            // A link to a folder above it leads to no further model, and neither does a broken link to a texture.
            let (path, cause) = (error.path().unwrap_or(root), error.io_error()?);
            let message = format!("{}: cannot be read: {cause}", path.display());
            (error.depth() == 0 || is_model(path) || path.is_dir()).then(|| Entry {
                path: path.to_owned(),
                root: None,
                names: Err(Error::Model(message)),
            })
        }
    }
}

/// The path keeps only its names, so that it cannot lead out of the folder of the outputs.
fn names(path: &Path) -> ModelNames {
    let stem = text(path.file_stem().unwrap_or_default());
    let stem = if stem.trim_matches('.').is_empty() { "_".to_owned() } else { stem };
    let folders =
        path.parent().into_iter().flat_map(Path::components).filter_map(|part| match part {
            Component::Normal(name) => Some(text(name) + "/"),
            _ => None,
        });
    ModelNames {
        path: folders.collect::<String>() + &stem,
        stem,
        extension: text(path.extension().unwrap_or_default()),
    }
}

/// Bytes that are not UTF-8 are percent-encoded, so that distinct names stay distinct.
fn text(name: &OsStr) -> String {
    let mut text = String::new();
    for chunk in name.as_encoded_bytes().utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|byte| format!("%{byte:02X}")));
    }
    text
}
