//! Advice about matrices, poses and datasets.

use std::error::Error;

use clipspace_dataset::{self as dataset, OutputKind, poses};
use clipspace_model::ErrorKind;
use clipspace_notation as notation;
use clipspace_text::Wording;

/// The command's words for the advice in an answer about a pasted matrix.
pub const MATRIX: Wording<notation::Advice> = Wording(|advice| {
    use notation::Advice::*;

    Some(match advice {
        SetLayout(layout) => format!("--layout {layout} chooses that order"),
        SetSize => "give --size".into(),
        SetInverse(true) => "if it is the inverse of one, give --inverse".into(),
        SetInverse(false) => "if it is a projection, give --inverse=false".into(),
        SetTextureMatrix(true) => "if it has one, give --bias".into(),
        SetTextureMatrix(false) => "if it has none, give --bias=false".into(),
        CheckSource => "is --from right?".into(),
        Explain => "`clipspace explain` says what it may be".into(),
        BuildFromLens => "`clipspace matrix` builds it exactly".into(),
        BuildFromIntrinsics => {
            "give it as --intrinsics FX,FY,CX,CY with --size, to `clipspace matrix` or `render`"
                .into()
        }
        ListReadings => "--json lists them".into(),
        other => other.to_string(),
    })
});

/// The command's words for the advice in a warning about cameras or outputs.
pub const DATASET: Wording<dataset::Advice> = Wording(|advice| {
    use dataset::Advice::*;

    Some(match advice {
        SetIntrinsics => "give the camera's own with --intrinsics and --size".into(),
        UseBatch => "--each fills it in".into(),
        CheckPath(kind) => format!("check {}", flag(kind)?),
        other => other.to_string(),
    })
});

/// The flag that deals with an error, if there is one.
pub fn for_error(error: &(dyn Error + 'static)) -> Option<String> {
    if let Some(error) = error.downcast_ref() {
        return for_poses(error);
    }
    if let Some(notation::Error::Unseen(..)) = error.downcast_ref() {
        return Some("check --at".into());
    }
    match error.downcast_ref().map(|error: &clipspace_model::Error| &error.kind) {
        Some(ErrorKind::NoSuchLabel { known, .. }) if !known.is_empty() => {
            return Some("choose one with --label".into());
        }
        Some(ErrorKind::NotAFile(what)) if what.contains("folder") => {
            return Some("`render --each` takes a folder of models".into());
        }
        _ => {}
    }
    match error.downcast_ref()? {
        dataset::Error::ParsePoses { cause, .. } => for_poses(cause),
        dataset::Error::SameFile { outputs: [(a, _), (b, _)], .. } if a == b => {
            Some(format!("use {{}} in {} to number the files", flag(*a)?))
        }
        dataset::Error::SameFile { outputs: [(a, _), (b, _)], .. } => {
            Some(format!("change {} or {}", flag(*a)?, flag(*b)?))
        }
        dataset::Error::SeveralCameras(_) => Some("only `render` takes more than one".into()),
        dataset::Error::SameModelName(_) => {
            Some("in an output's path, {path} tells folders apart, and {extension} formats".into())
        }
        _ => None,
    }
}

fn for_poses(error: &poses::Error) -> Option<String> {
    use poses::Advice::*;

    Some(match error.advice()? {
        ChooseFormat(a, b) => format!("choose with --pose-format {a} or {b}"),
        ConfirmFormat(poses::Format::Tum) => {
            "--pose-format tum reads it as TUM does, as camera to world".into()
        }
        ConfirmFormat(format) => format!("--pose-format {format} reads it as camera to world"),
        CheckOrder => "is --layout right?".into(),
        SetSize => "give --size".into(),
        other => other.to_string(),
    })
}

/// The flag of `render` that gives an output's path.
const fn flag(kind: OutputKind) -> Option<&'static str> {
    Some(match kind {
        OutputKind::Picture => "--output",
        OutputKind::Depth => "--depth-out",
        OutputKind::Ids => "--ids-out",
        OutputKind::Normals => "--normals-out",
        OutputKind::Poses => "--poses-out",
        OutputKind::Masks => "--masks-out",
        OutputKind::VisibleMasks => "--visible-masks-out",
        OutputKind::Labels => "--labels-out",
        OutputKind::Triangles => "--triangles-out",
        OutputKind::Json => "--json-out",
        _ => return None,
    })
}
