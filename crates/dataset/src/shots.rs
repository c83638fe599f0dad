//! The complete camera and the pose of each frame, and their description as JSON.

use std::path::PathBuf;

use clipspace_model::{Animator, Assembly, Normalization, Object};
use clipspace_notation::{Dialect, text::rows};
use clipspace_renderer::{Framing, ViewDirection};
use convention::{Camera, Lens, Size};
use serde_json::{Value, json};

use crate::{Error, motion::Placement, referenced_files::ReferencedFiles};

/// One frame to draw: a camera and a picture size.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shot {
    /// The frame's index, from 0. Frames that a dataset skips keep their index, so there may be
    /// gaps.
    pub number: usize,
    /// The frame's name, if its dataset or the scene's file gives one.
    pub name: Option<String>,
    /// The camera, in the convention of the [`CameraSetup`](crate::CameraSetup).
    pub camera: Camera,
    /// The size of the picture in pixels.
    pub size: Size,
    /// The time in seconds, if the frame is one of an animation's.
    pub time: Option<f64>,
    /// The direction that the camera was placed in, if it was placed by one.
    pub direction: Option<ViewDirection>,
    /// The objects, if the frame is one of a BOP scene's.
    pub(crate) placement: Option<Placement>,
}

/// The frames that a [`CameraSetup`](crate::CameraSetup) gives for a scene.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shots {
    /// The frames to draw. There is at least one.
    pub all: Vec<Shot>,
    /// The number of frames, including those that the dataset skips.
    pub count: usize,
    /// Likely mistakes, such as a camera that does not see the scene. Show these to the user.
    pub warnings: Vec<String>,
    /// The setup's framing. If the setup overrides the projection, it has that projection's planes.
    pub framing: Framing,
    pub(crate) dialect: Dialect,
    pub(crate) referenced_files: ReferencedFiles,
    pub(crate) scene: SceneInfo,
}

/// What the frames need of the files that were loaded.
#[derive(Clone, Debug)]
pub(crate) struct SceneInfo {
    pub assembly: Assembly,
    pub object_count: u32,
    /// Points around all the poses of an animation that is stepped through.
    pub swept: Option<Assembly>,
    pub paths: Vec<PathBuf>,
    pub animator: Option<Animator>,
    pub normalization: Option<Normalization>,
    /// How the dataset's poses were read, as JSON.
    pub poses: Option<Value>,
}

impl Shots {
    /// The only shot, for a caller that draws a single picture.
    ///
    /// # Errors
    /// [`Error::SeveralCameras`] if there is more than one.
    pub fn only(&self) -> Result<&Shot, Error> {
        match &self.all[..] {
            [Shot { placement: Some(_), .. }] => {
                Err(Error::Request("a BOP scene is drawn only to files".into()))
            }
            [only] => Ok(only),
            all => Err(Error::SeveralCameras(all.len())),
        }
    }

    /// What a frame shows in place of the assembly that was loaded, if anything.
    pub(crate) fn pose(&self, shot: &Shot) -> Result<Option<Assembly>, Error> {
        Ok(match (&shot.placement, shot.time.zip(self.scene.animator.as_ref())) {
            (Some(placement), _) => Some(placement.instances.iter().cloned().collect()),
            (_, Some((seconds, animator))) if seconds != animator.loaded_time() => {
                Some(animator.pose(seconds)?.assembly)
            }
            _ => None,
        })
    }

    pub(crate) fn object_count(&self, shot: &Shot) -> u32 {
        shot.placement
            .as_ref()
            .map_or(self.scene.object_count, |placement| placement.models.len() as u32)
    }

    pub(crate) fn max_object_count(&self) -> u32 {
        self.all.iter().map(|shot| self.object_count(shot)).max().unwrap_or(0)
    }

    /// A frame's list of objects. It has one if its objects are its own, or else if it `has_masks`.
    pub(crate) fn objects_json(&self, shot: &Shot, has_masks: bool) -> Option<Vec<Value>> {
        let Some(Placement { instances, models }) = &shot.placement else {
            return has_masks.then(|| self.list_objects(&self.scene.assembly));
        };
        let mut objects = self.list_objects(&instances.iter().cloned().collect());
        objects.iter_mut().zip(models).for_each(|(object, &id)| object["obj_id"] = id.into());
        Some(objects)
    }

    fn list_objects(&self, assembly: &Assembly) -> Vec<Value> {
        let describe = |Object { id, name, instance, .. }| {
            let file = self.scene.paths.get(instance.file).map(|path| path.to_string_lossy());
            json!({ "id": id, "name": name, "file": file })
        };
        assembly.objects().map(describe).collect()
    }

    /// See [`Job::describe`](crate::Job::describe).
    pub(crate) fn describe(&self, frames: Vec<Value>, lists_objects: bool) -> Value {
        let SceneInfo { assembly, animator, normalization, poses, .. } = &self.scene;
        let mut json = json!({ "camera": frames.first().map(|first| &first["camera"]) });
        json["frames"] = frames.into();
        if let Some(poses) = poses {
            json["poses"] = poses.clone();
        }
        if lists_objects && self.all.iter().all(|shot| shot.placement.is_none()) {
            json["objects"] = self.list_objects(assembly).into();
        }
        if let Some(normalization) = normalization {
            json["normalization"] = normalization_json(*normalization);
        }
        if let Some(animator) = animator.as_ref().filter(|animator| !animator.playing().is_empty())
        {
            let playing = animator.playing().iter().map(|&index| &animator.animations()[index]);
            json["animations"] =
                playing.map(|one| json!({ "name": one.name, "duration": one.duration })).collect();
        }
        json
    }

    /// Everything that another renderer needs to draw the same picture. An infinite far plane is
    /// `null`.
    pub(crate) fn camera_json(&self, camera: &Camera, size: Size) -> Value {
        let eye_space = camera.convention().eye_space();
        let (pose, lens) = (camera.view.pose_f64(eye_space), camera.projection.lens());
        let ahead = lens.map_or(1.0, |lens| lens.near().abs().max(1.0));
        // A camera that was passed unconverted to another API is described in that API's
        // convention.
        let is_own = camera.convention() == self.dialect.convention;
        let dialect = if is_own { self.dialect } else { camera.convention().into() };
        let (eye, clip) =
            (dialect.eye_matrix(), dialect.clip_matrix(size.aspect()).unwrap_or_default());
        json!({
            "convention": dialect.to_string(),
            "size": [size.width(), size.height()],
            "eye": camera.view.position(),
            "target": self.framing.target.unwrap_or(pose.transform_point3(eye_space.forward() * ahead)),
            "up": pose.transform_vector3(eye_space.up()),
            "near": lens.map(Lens::near),
            "far": lens.map(Lens::far),
            "bounds": lens.map(|lens| lens.bounds().to_array()),
            "pose": rows(pose * eye),
            "view": rows(eye * camera.view_matrix_f64()),
            "projection": rows(clip * camera.projection.matrix_f64() * eye),
        })
    }
}

/// The `center`, the `scale` and the `matrix`, row by row, that take a file's coordinates to the normalised ones.
#[must_use]
pub fn normalization_json(normalization: Normalization) -> Value {
    json!({
        "center": normalization.center,
        "scale": normalization.scale,
        "matrix": rows(normalization.transform().into()),
    })
}
