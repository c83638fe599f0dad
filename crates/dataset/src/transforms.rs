//! Writes cameras as the `transforms.json` of NeRF and nerfstudio.
//!
//! In that format a pose is camera to world in OpenGL's eye space, and the centre of the first pixel
//! is at (0.5, 0.5).

use std::path::MAIN_SEPARATOR;

use clipspace_files::OutputFile;
use clipspace_notation::text::rows;
use convention::{EyeSpace, LensKind};
use serde_json::{Map, Value, json};

use crate::{Error, Shot};

/// A frame's camera, and the files that its entry refers to.
pub(crate) struct Entry<'a> {
    pub shot: &'a Shot,
    pub picture: Option<&'a OutputFile>,
    pub depth: Option<&'a OutputFile>,
}

/// The contents of `file`, with paths that are relative to its folder. The intrinsics are written once
/// if all frames share them, and otherwise in each frame.
pub(crate) fn to_json(
    file: &OutputFile,
    entries: &[Entry<'_>],
    depth_unit_scale_factor: Option<f64>,
) -> Result<Value, Error> {
    let folder = file.identity().with_file_name("");
    let path = |file: &OutputFile| {
        let relative = pathdiff::diff_paths(file.identity(), &folder).unwrap_or(file.identity());
        Value::from(relative.to_string_lossy().replace(MAIN_SEPARATOR, "/"))
    };
    let lenses: Vec<_> =
        entries.iter().map(|entry| intrinsics(entry.shot)).collect::<Result<_, _>>()?;
    // Each frame has its own clip planes, so equal intrinsics come back with different rounding errors.
    let is_close = |(a, b): (&Value, &Value)| {
        a.as_f64().zip(b.as_f64()).is_some_and(|(a, b)| (a - b).abs() < 1e-9)
    };
    let is_shared = lenses.iter().all(|lens| lens.values().zip(lenses[0].values()).all(is_close));
    let mut root = if is_shared { lenses[0].clone() } else { Map::new() };
    let frames = entries.iter().zip(lenses).map(|(entry, lens)| {
        let mut frame =
            Map::from_iter(entry.picture.map(|file| ("file_path".to_owned(), path(file))));
        frame.extend(entry.depth.map(|file| ("depth_file_path".to_owned(), path(file))));
        frame.extend(lens.into_iter().filter(|_| !is_shared));
        frame.extend(entry.shot.time.map(|seconds| ("time".to_owned(), seconds.into())));
        let pose = entry.shot.camera.view.pose_f64(EyeSpace::RightHanded);
        frame.insert("transform_matrix".to_owned(), json!(rows(pose)));
        Value::from(frame)
    });
    root.insert("camera_model".to_owned(), "OPENCV".into());
    if let Some(factor) = depth_unit_scale_factor {
        root.insert("depth_unit_scale_factor".to_owned(), factor.into());
    }
    root.insert("frames".to_owned(), frames.collect());
    Ok(root.into())
}

/// The fields that give a shot's intrinsics and picture size.
pub(crate) fn intrinsics(shot: &Shot) -> Result<Map<String, Value>, Error> {
    let lens = shot.camera.projection.lens().filter(|lens| lens.kind() == LensKind::Perspective);
    let Some(lens) = lens else {
        let reason = "a transforms.json holds only pinhole cameras, and this lens is not one";
        return Err(Error::Request(reason.into()));
    };
    let (sides, width, height) = (lens.bounds_at(1.0), shot.size.width(), shot.size.height());
    let fx = f64::from(width) / (sides.right - sides.left);
    let fy = f64::from(height) / (sides.top - sides.bottom);
    let fields = [
        ("w", json!(width)),
        ("h", json!(height)),
        ("fl_x", json!(fx)),
        ("fl_y", json!(fy)),
        ("cx", json!(-sides.left * fx)),
        ("cy", json!(sides.top * fy)),
        ("camera_angle_x", json!(2.0 * (f64::from(width) / 2.0 / fx.abs()).atan())),
    ];
    Ok(fields.into_iter().map(|(name, value)| (name.to_owned(), value)).collect())
}
