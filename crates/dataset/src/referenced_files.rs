//! Protects the photographs, masks and depth maps that a dataset refers to. They are never read,
//! but no output may overwrite one.

use std::{
    cell::LazyCell,
    collections::HashSet,
    ffi::OsStr,
    fs::File,
    path::{Path, PathBuf},
};

use clipspace_files::{Inputs, OutputFile, extension, is_own_picture, read_text};
use clipspace_poses::{Format, Poses};

use crate::{
    Error,
    paths::{candidate_paths, names_in},
};

/// The files that a dataset refers to.
#[derive(Clone, Debug, Default)]
pub(crate) struct ReferencedFiles {
    /// The files that exist where the format usually keeps them.
    found: Inputs,
    /// The names of the files that were not found, in lower case.
    missing: HashSet<String>,
    /// The names of all those files and of all frames, in lower case and without folders or extensions.
    stems: HashSet<String>,
    /// The canonical paths of folders whose pictures are all protected, each with whether that includes its subfolders.
    folders: Vec<(PathBuf, bool)>,
}

impl ReferencedFiles {
    pub fn of(poses: &Poses) -> Self {
        let folder = poses.folder.as_deref().unwrap_or(Path::new("."));
        let mut names = poses.referenced_files.clone();
        if poses.format == Format::Tum {
            names.extend(listed_beside_trajectory(folder));
        }
        let roots = roots(folder, poses.format);
        let frames = poses.frames.iter().filter_map(|frame| frame.name.as_ref());
        let mut stems: HashSet<_> =
            frames.map(|name| lower_case(Path::new(name).file_name())).collect();
        let (mut found, mut missing) = (Vec::new(), HashSet::new());
        for name in HashSet::<String>::from_iter(names) {
            let (before, paths) = (found.len(), candidate_paths(&name));
            let candidates = roots.iter().flat_map(|root| paths.iter().map(|path| root.join(path)));
            found.extend(candidates.filter(|path| path.is_file()));
            stems.insert(lower_case(paths[0].file_stem()));
            if found.len() == before {
                missing.insert(lower_case(paths[0].file_name()));
            }
        }
        let mut files = Self { found: Inputs::new(found), missing, stems, folders: Vec::new() };
        if poses.format == Format::Bop {
            files.protect_pictures_in(folder, true);
        }
        files
    }

    /// Protects every picture in a folder, except those that this library wrote.
    pub fn protect_pictures_in(&mut self, folder: &Path, at_any_depth: bool) {
        self.folders
            .extend(Path::new(".").join(folder).canonicalize().map(|real| (real, at_any_depth)));
    }

    /// Checks that an output would not overwrite one of the files.
    ///
    /// A dataset often does not say where its pictures are, or gives their paths on another
    /// machine. So any existing file with the same name is protected too, unless it is a picture that
    /// this library wrote.
    pub fn check_output(&self, output: &Path) -> Result<(), Error> {
        self.found.check_output(output)?;
        let is_picture = OutputFile::COLOR_EXTENSIONS.contains(&&*extension(output));
        let is_foreign_picture = || is_picture && output.exists() && !is_own_picture(output);
        let may_be_named = match is_picture {
            true => self.stems.contains(&lower_case(output.file_stem())) && is_foreign_picture(),
            false => self.missing.contains(&lower_case(output.file_name())),
        };
        let is_in_folder = || {
            let real = LazyCell::new(|| output.canonicalize().unwrap_or_default());
            self.folders.iter().any(|(folder, at_any_depth)| {
                real.parent() == Some(folder) || *at_any_depth && real.starts_with(folder)
            })
        };
        if !may_be_named && is_in_folder() && is_foreign_picture() {
            return Err(Error::Request(format!(
                "{} is another program's picture among the input files, and would be overwritten; choose another name, or \
                 remove it",
                output.display()
            )));
        }
        if may_be_named && output.exists() {
            return Err(Error::Request(format!(
                "{} has the name of one of the dataset's files, and would be overwritten; choose another name, or \
                 remove it if it is not the dataset's",
                output.display()
            )));
        }
        Ok(())
    }
}

fn lower_case(name: Option<&OsStr>) -> String {
    name.unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The folders that a dataset's file names are relative to. A COLMAP model is usually in `sparse/0`
/// or `colmap/sparse/0` of a project folder that also contains `images`.
fn roots(folder: &Path, format: Format) -> Vec<PathBuf> {
    let folder = Path::new(".").join(folder);
    if format != Format::Colmap {
        return vec![folder];
    }
    let folder = folder.canonicalize().unwrap_or(folder);
    let is_in_project = |ancestor: &&Path| {
        let below = folder.strip_prefix(ancestor).unwrap_or(&folder);
        below.iter().all(|part| {
            part.to_str().is_some_and(|name| {
                name.parse::<u32>().is_ok() || ["sparse", "colmap", "distorted"].contains(&name)
            })
        })
    };
    let image_folders = |project: &Path| {
        let is_of_images = |name: &String| name.starts_with("images") || name == "input";
        names_in(project)
            .into_iter()
            .filter(is_of_images)
            .map(|name| project.join(name))
            .collect::<Vec<_>>()
    };
    folder
        .ancestors()
        .take_while(is_in_project)
        .flat_map(image_folders)
        .filter(|path| path.is_dir())
        .collect()
}

/// A TUM RGB-D sequence lists its pictures in files of their own, beside the trajectory.
fn listed_beside_trajectory(folder: &Path) -> Vec<String> {
    let lists = ["rgb.txt", "depth.txt"].map(|name| folder.join(name));
    let texts = lists
        .iter()
        .filter(|list| list.is_file())
        .filter_map(|list| File::open(list).and_then(read_text).ok());
    let names = |text: String| {
        let rows = text.lines().filter(|line| !line.starts_with('#'));
        rows.filter_map(|row| Some(row.split_once(' ')?.1.trim().to_owned())).collect::<Vec<_>>()
    };
    texts.flat_map(names).collect()
}
