//! Warnings about cameras that are probably a mistake.

use clipspace_model::{Aabb, Assembly};
use clipspace_poses::Format;
use convention::{Containment, Size};

use crate::{Advice, CameraSetup, CameraSource, LensOverride, Shot};

impl CameraSetup {
    /// Warns if the size that is asked for stretches pictures of one of these sizes.
    pub(crate) fn aspect_warning(
        &self,
        own_sizes: impl IntoIterator<Item = Size>,
    ) -> Option<String> {
        let size = self.size.filter(|_| matches!(self.lens, LensOverride::None))?;
        let own =
            own_sizes.into_iter().find(|own| (size.aspect() / own.aspect() - 1.0).abs() > 0.01)?;
        Some(format!(
            "{size} has a different aspect ratio from the dataset's {own}, so the pictures are stretched"
        ))
    }

    /// Warns if the poses of a real camera are drawn with the default lens, which will not match its
    /// photographs.
    pub(crate) fn intrinsics_warning(&self) -> Option<String> {
        let (LensOverride::None, CameraSource::Poses(poses)) = (self.lens, &self.source) else {
            return None;
        };
        let lacks_intrinsics = poses.frames.iter().any(|frame| frame.intrinsics.is_none());
        let finding = "the poses have no intrinsics, so the vertical field of view is 30°";
        (poses.format != Format::Matrices && lacks_intrinsics)
            .then(|| self.wording.advise(finding, Advice::SetIntrinsics))
    }

    /// Warns if the scene is outside a camera's frustum, or if the caller's lens or planes crop a scene
    /// that was meant to be framed. `bounds` has the box that each shot should see.
    pub(crate) fn visibility_warning(
        &self,
        scene: &Assembly,
        shots: &[Shot],
        bounds: &[Option<Aabb>],
    ) -> Option<String> {
        let first = shots.first()?.camera.frustum();
        let misses_scene = |(shot, bounds): &(&Shot, &Option<Aabb>)| {
            bounds.is_some_and(|Aabb { min, max }| {
                shot.camera.frustum().test_box(min, max) == Containment::Outside
            })
        };
        let is_framed = matches!(
            self.source,
            CameraSource::Framed
                | CameraSource::Turntable(_)
                | CameraSource::Orbit { distance: None, .. }
        ) && self.framing.eye.is_none();
        // A lens and planes that were fitted to the scene cannot crop it.
        let is_fitted = matches!(self.lens, LensOverride::None)
            && self.framing.near.or(self.framing.far).is_none();
        let may_crop = is_framed && !is_fitted;
        let outside = "the model is outside the camera's view";
        Some(
            match (shots.iter().zip(bounds).filter(misses_scene).count(), shots.len(), &self.source)
            {
                (0, ..)
                    if !may_crop || scene.framing_points().all(|point| first.contains(point)) =>
                {
                    return None;
                }
                (0, ..) => {
                    "some or all of the model lies outside the lens or the planes that were given"
                        .to_owned()
                }
                (missed, all, CameraSource::Poses(poses)) => {
                    format!(
                        "{outside} in {missed} of {all} poses; they are read as {}",
                        poses.interpretation
                    )
                }
                (_, 1, _) => format!("{outside}, so the picture is empty"),
                (missed, all, _) => format!("{outside} in {missed} of {all} frames"),
            },
        )
    }
}

/// Warns if no object of a BOP scene spans a pixel, as when its models are in metres.
pub(crate) fn scale_warning(object_pixels: impl Iterator<Item = f64>) -> Option<String> {
    let warning = "every object is smaller than a pixel; BOP's models and translations are both in millimetres";
    (object_pixels.reduce(f64::max)? < 1.0).then(|| warning.to_owned())
}
