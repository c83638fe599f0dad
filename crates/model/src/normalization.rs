//! The transform that centres a scene and scales it to a unit box.

use convention::{Bounds, EyeSpace, Lens, LensKind, View};
use glam::{DAffine3, DMat3, DVec3};

use crate::{Aabb, Instance, Light, LightKind, Summary, Viewpoint};

/// Takes a point `p` in a file's coordinates to `scale * (p - center)`, so that the scene's bounding box is
/// centred on the origin and its longest side is 1.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Normalization {
    /// The centre of the bounding box, in the file's coordinates.
    pub center: DVec3,
    /// The reciprocal of the box's longest side, or 1 if the box is a point.
    pub scale: f64,
}

impl Normalization {
    pub(crate) fn of(bounds: Aabb) -> Self {
        let scale = (bounds.max - bounds.min).max_element().recip();
        Self { center: bounds.center(), scale: if scale.is_normal() { scale } else { 1.0 } }
    }

    /// The transform from the file's coordinates to the normalised ones.
    #[must_use]
    pub fn transform(self) -> DAffine3 {
        let scale = DMat3::from_diagonal(DVec3::splat(self.scale));
        DAffine3::from_mat3_translation(scale, self.point(DVec3::ZERO))
    }

    /// Transforms a scene so that it looks the same from its own cameras and under its own lights.
    pub(crate) fn apply(
        self,
        instances: &mut [Instance],
        lights: &mut [Light],
        cameras: &mut [Viewpoint],
    ) {
        for instance in instances {
            instance.transform = self.transform() * instance.transform;
        }
        for light in lights {
            if let LightKind::Point { position } | LightKind::Spot { position, .. } =
                &mut light.kind
            {
                *position = self.point(*position);
                // Illuminance falls with the square of the distance.
                let intensity = f64::from(light.intensity) * self.scale * self.scale;
                light.intensity = intensity.min(1e30) as f32;
                light.range = light.range.map(|range| range * self.scale);
            }
        }
        for camera in cameras {
            let mut pose = camera.view.pose_f64(EyeSpace::RightHanded);
            pose.w_axis = self.point(pose.w_axis.truncate()).extend(1.0);
            // These fail only if a number leaves the range of `f32`.
            camera.view = View::from_pose(pose, EyeSpace::RightHanded).unwrap_or(camera.view);
            camera.lens = self.lens(camera.lens).unwrap_or(camera.lens);
        }
    }

    pub(crate) fn apply_to_summary(self, summary: &mut Summary) {
        summary.area *= self.scale * self.scale;
        summary.bounds =
            summary.bounds.map(|old| Aabb { min: self.point(old.min), max: self.point(old.max) });
    }

    fn point(self, point: DVec3) -> DVec3 {
        self.scale * (point - self.center)
    }

    fn lens(self, lens: Lens) -> Result<Lens, convention::Error> {
        let (near, far) = (lens.near() * self.scale, lens.far() * self.scale);
        let [left, right, bottom, top] = lens.bounds().to_array().map(|side| side * self.scale);
        match lens.kind() {
            LensKind::Perspective => lens.with_planes(near, far),
            LensKind::Orthographic => {
                Lens::orthographic(Bounds::new(left, right, bottom, top), near, far)
            }
        }
    }
}
