//! Reads the camera poses of a dataset from a file or a folder.
//!
//! The parsers are in the crate `clipspace-poses`, whose items this module re-exports. [`read`] finds the
//! files behind a path, and chooses the parser for them.

use std::{
    collections::BTreeSet,
    fmt::Display,
    fs::{self, File},
    io::BufReader,
    path::{Path, PathBuf},
};

use clipspace_files::{extension, read_array, read_text};
pub use clipspace_poses::{
    Advice, Error, Format, Frame, ObjectPose, Order, Poses, ReadOptions, pinhole,
};
use convention::Size;

use crate::{
    bop,
    paths::{candidate_paths, names_in},
};

/// The poses, and the files that they were read from.
type Read = Result<(Poses, Vec<PathBuf>), crate::Error>;

/// Reads a file or a folder of poses in any format. Returns the poses, and the files that were
/// read.
///
/// # Errors
/// If it cannot be read, contains no poses, or is ambiguous.
pub fn read(path: &Path, options: ReadOptions) -> Result<(Poses, Vec<PathBuf>), crate::Error> {
    let folder = path.parent().unwrap_or(Path::new(""));
    let has_colmap_name =
        ["images", "cameras"].iter().any(|&stem| path.file_stem() == Some(stem.as_ref()));
    if let Some(objects) =
        bop::objects_file(folder, &path.file_name().unwrap_or_default().to_string_lossy())
    {
        return bop::read(&objects, options);
    }
    let poses = match &*extension(path) {
        _ if path.is_dir() => return read_folder(path, options),
        suffix @ ("txt" | "bin") if has_colmap_name && has_colmap(folder, suffix) => {
            return read_colmap(folder, suffix, options);
        }
        "npy" => {
            let (shape, numbers) = read_array(path)?;
            Poses::from_array(&shape, &numbers, options).map(|poses| with_folder(folder, poses))
        }
        _ => parse(&read_text_file(path)?, folder, options),
    };
    Ok((poses.map_err(unparsable(path))?, vec![path.to_owned()]))
}

/// Parses a text of poses in any format. The pictures that it refers to are looked for in `folder`.
///
/// # Errors
/// If it contains no poses, or is ambiguous.
pub fn parse(text: &str, folder: &Path, options: ReadOptions) -> Result<Poses, Error> {
    let size_of = |name: &str| {
        let paths = candidate_paths(name).map(|path| folder.join(path));
        let (width, height) =
            image::image_dimensions(paths.iter().find(|path| path.is_file())?).ok()?;
        Size::new(width, height).ok()
    };
    let poses = match Poses::is_transforms(text) {
        true => Poses::from_transforms(text, options, size_of),
        false => Poses::parse(text, options),
    };
    Ok(with_folder(folder, poses?))
}

fn with_folder(folder: &Path, mut poses: Poses) -> Poses {
    poses.folder = Some(folder.to_owned());
    poses
}

fn unreadable<E: Display>(path: &Path) -> impl Fn(E) -> crate::Error {
    move |cause| crate::Error::Poses(path.to_owned(), cause.to_string())
}

pub(crate) fn unparsable(path: &Path) -> impl Fn(Error) -> crate::Error {
    move |cause| crate::Error::ParsePoses { path: path.to_owned(), cause }
}

pub(crate) fn read_text_file(path: &Path) -> Result<String, crate::Error> {
    File::open(path).and_then(read_text).map_err(unreadable(path))
}

fn colmap_files(folder: &Path, suffix: &str) -> [PathBuf; 2] {
    ["cameras", "images"].map(|stem| folder.join(stem).with_extension(suffix))
}

fn has_colmap(folder: &Path, suffix: &str) -> bool {
    colmap_files(folder, suffix).iter().all(|file| file.is_file())
}

fn read_colmap(folder: &Path, suffix: &str, options: ReadOptions) -> Read {
    let files = colmap_files(folder, suffix);
    let [cameras, images] =
        files.each_ref().map(|file| File::open(file).map(BufReader::new).map_err(unreadable(file)));
    let read = if suffix == "bin" { Poses::from_colmap_binary } else { Poses::from_colmap_text };
    let poses = read(cameras?, images?, options).map_err(unparsable(folder))?;
    Ok((with_folder(folder, poses), files.into()))
}

/// Reads the one COLMAP model, `transforms.json` or BOP scene in a project's folder, or else a folder of
/// matrices.
fn read_folder(folder: &Path, options: ReadOptions) -> Read {
    fs::read_dir(folder).map_err(unreadable(folder))?;
    // If a model exists in both forms, COLMAP itself reads the binary one.
    let colmap_suffix =
        |folder: &Path| ["bin", "txt"].into_iter().find(|suffix| has_colmap(folder, suffix));
    let mut found: Vec<(Format, PathBuf)> = Vec::new();
    for sparse in [folder.to_owned(), folder.join("sparse"), folder.join("colmap/sparse")] {
        let numbered = names_in(&sparse).into_iter().filter(|name| name.parse::<u32>().is_ok());
        let models = [sparse.clone()].into_iter().chain(numbered.map(|name| sparse.join(name)));
        found.extend(
            models
                .filter(|model| colmap_suffix(model).is_some())
                .map(|model| (Format::Colmap, model)),
        );
    }
    let is_transforms = |name: &String| name.starts_with("transforms") && name.ends_with(".json");
    found.extend(
        names_in(folder)
            .into_iter()
            .filter(is_transforms)
            .map(|name| (Format::Nerf, folder.join(name))),
    );
    let scenes = names_in(folder).into_iter().filter_map(|name| bop::objects_file(folder, &name));
    found.extend(BTreeSet::from_iter(scenes).into_iter().map(|path| (Format::Bop, path)));
    found.retain(|(format, _)| options.format.is_none_or(|asked| asked == *format));
    if found.first().is_some_and(|(_, path)| path == folder) {
        found.truncate(1);
    }
    match &found[..] {
        [] => read_matrices(
            &["pose", "poses"]
                .map(|name| folder.join(name))
                .into_iter()
                .find(|one| one.is_dir())
                .unwrap_or(folder.to_owned()),
            options,
        ),
        [(Format::Colmap, model)] => {
            read_colmap(model, colmap_suffix(model).unwrap_or_default(), options)
        }
        [(_, file)] => read(file, options),
        several => {
            let names: Vec<String> = several
                .iter()
                .map(|(format, path)| format!("{} ({format})", path.display()))
                .collect();
            Err(unreadable(folder)(format!(
                "it holds {}; name the one that is meant",
                names.join(" and ")
            )))
        }
    }
}

/// Reads a folder with one matrix in each file. Datasets keep a calibration file in the same
/// folder, so a file without a number in its name is skipped if others have one.
fn read_matrices(folder: &Path, options: ReadOptions) -> Read {
    let mut names = names_in(folder);
    names.retain(|name| {
        matches!(&*extension(name.as_ref()), "txt" | "npy" | "csv" | "pose")
            && folder.join(name).is_file()
    });
    let is_numbered = |name: &String| name.contains(|c: char| c.is_ascii_digit());
    let has_numbered = names.iter().any(is_numbered);
    let (names, others): (Vec<_>, Vec<_>) =
        names.into_iter().partition(|name| is_numbered(name) || !has_numbered);
    if names.is_empty() {
        let cause = "it holds no COLMAP model (cameras and images), no transforms.json, no scene_gt.json, and no .txt or .npy files of matrices";
        let scene = names_in(folder)
            .into_iter()
            .map(|name| folder.join(name))
            .find(|one| one.join("scene_gt.json").is_file());
        let cause = scene.map_or(cause.to_owned(), |scene| {
            format!("it holds BOP scenes; name one, such as {}", scene.display())
        });
        return Err(unreadable(folder)(cause));
    }
    let paths: Vec<PathBuf> = names.iter().map(|name| folder.join(name)).collect();
    let text = |path: &PathBuf| match &*extension(path) {
        "npy" => Ok(read_array(path)?.1.iter().map(|value| format!("{value} ")).collect()),
        _ => read_text_file(path),
    };
    let texts = paths.iter().map(text).collect::<Result<Vec<String>, crate::Error>>()?;
    let files: Vec<(String, String)> = names.into_iter().zip(texts).collect();
    let mut poses = Poses::from_files(&files, options).map_err(unparsable(folder))?;
    poses.warnings.extend(
        others
            .iter()
            .map(|name| format!("{name:?} has no number in its name, and is not read as a pose")),
    );
    Ok((poses, paths))
}
