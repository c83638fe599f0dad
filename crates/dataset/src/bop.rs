//! Finds the files of a BOP dataset: a scene's poses, the size of its pictures, and its models.

use std::{
    fs::File,
    path::{Path, PathBuf},
};

use clipspace_files::{extension, read_text};
use clipspace_poses::{Poses, ReadOptions};
use convention::Size;
use serde_json::Value;

use crate::{
    Error,
    model_list::MODEL_EXTENSIONS,
    paths::names_in,
    poses::{read_text_file, unparsable},
};

/// The file of each of the [models](Poses::models) that a BOP scene uses, in their order. Load them together with
/// `Loader::one_object_per_file`.
///
/// Each of `paths` is a model's file or a folder of them. A model's name ends in its `obj_id`, as in `obj_000005.ply`.
///
/// # Errors
/// If a model has no file.
pub fn model_files(poses: &Poses, paths: &[PathBuf]) -> Result<Vec<PathBuf>, Error> {
    let in_folder = |path: &PathBuf| match path.is_dir() {
        true => names_in(path).iter().map(|name| path.join(name)).collect(),
        false => vec![path.clone()],
    };
    let rank = |path: &Path| MODEL_EXTENSIONS.iter().position(|&known| known == extension(path));
    let numbered = |path: PathBuf| Some((number_in_name(&path)?, rank(&path)?, path));
    let mut files: Vec<(u32, usize, PathBuf)> =
        paths.iter().flat_map(in_folder).filter_map(numbered).collect();
    // Some datasets have each model in several formats, of which PLY is BOP's own.
    files.sort_by_key(|&(id, rank, _)| (id, rank));
    let find = |id: u32| match files.get(files.partition_point(|&(other, ..)| other < id)) {
        Some((found, _, path)) if *found == id => Ok(path.clone()),
        _ if paths.is_empty() => {
            Err(Error::Request("a BOP scene needs the folder of its models".into()))
        }
        _ => {
            let paths =
                Vec::from_iter(paths.iter().map(|path| path.display().to_string())).join(", ");
            Err(Error::Request(format!(
                "the scene has an object with obj_id {id}, and there is no obj_{id:06}.ply in {paths}"
            )))
        }
    };
    poses.models().into_iter().map(find).collect()
}

fn number_in_name(path: &Path) -> Option<u32> {
    let stem = path.file_stem()?.to_str()?;
    stem[stem.trim_end_matches(|c: char| c.is_ascii_digit()).len()..].parse().ok()
}

/// The `scene_gt` file of a scene, if `name` is that of either of its two files. A dataset with several sensors
/// has a pair for each, such as `scene_gt_cam1.json` and `scene_camera_cam1.json`.
pub(crate) fn objects_file(folder: &Path, name: &str) -> Option<PathBuf> {
    let suffix = name.strip_prefix("scene_gt").or_else(|| name.strip_prefix("scene_camera"))?;
    let is_other = ["_info", "_coco"].iter().any(|other| suffix.starts_with(other));
    (suffix.ends_with(".json") && !is_other).then(|| folder.join(format!("scene_gt{suffix}")))
}

/// Reads a `scene_gt` file, and the `scene_camera` file beside it.
pub(crate) fn read(objects: &Path, options: ReadOptions) -> Result<(Poses, Vec<PathBuf>), Error> {
    let folder = objects.parent().unwrap_or(Path::new(""));
    let name = objects.file_stem().unwrap_or_default().to_string_lossy();
    let sensor = name.strip_prefix("scene_gt").unwrap_or_default();
    let cameras = folder.join(format!("scene_camera{sensor}.json"));
    let of_dataset = std::cell::LazyCell::new(|| dataset_size(folder, sensor));
    let size_of = |name: &str| picture_size(folder, sensor, name).or_else(|| *of_dataset);
    let poses =
        Poses::from_bop(&read_text_file(objects)?, &read_text_file(&cameras)?, options, size_of);
    let mut poses = poses.map_err(unparsable(objects))?;
    poses.folder = Some(folder.to_owned());
    let mut files = vec![objects.to_owned(), cameras];
    files.extend(["info", "coco"].map(|kind| folder.join(format!("scene_gt_{kind}{sensor}.json"))));
    Ok((poses, files))
}

/// The size of a frame's own picture.
fn picture_size(folder: &Path, sensor: &str, name: &str) -> Option<Size> {
    let path =
        |kind: &str, extension: &str| folder.join(format!("{kind}{sensor}/{name}.{extension}"));
    let mut paths = ["rgb", "gray", "depth"]
        .into_iter()
        .flat_map(|kind| ["png", "jpg", "tif"].map(|one| path(kind, one)));
    let (width, height) =
        paths.find_map(|path| path.is_file().then(|| image::image_dimensions(path).ok())?)?;
    Size::new(width, height).ok()
}

/// The size in the dataset's `camera.json`, which is usually two folders above a scene.
fn dataset_size(folder: &Path, sensor: &str) -> Option<Size> {
    let folder = Path::new(".").join(folder).canonicalize().ok()?;
    folder.ancestors().take(3).find_map(|folder| {
        let path =
            Some(folder.join(format!("camera{sensor}.json"))).filter(|path| path.is_file())?;
        let json: Value = serde_json::from_str(&File::open(path).and_then(read_text).ok()?).ok()?;
        let side = |name: &str| json[name].as_u64()?.try_into().ok();
        Size::new(side("width")?, side("height")?).ok()
    })
}
