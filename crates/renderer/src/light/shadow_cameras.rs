//! Fits the cameras of shadow maps to a scene, with `convention::shadow`. They are in the convention of the view's
//! camera, so they share its depth direction.

use clipspace_model::{Aabb, Light, LightKind};
use convention::{
    Bounds, Camera, Error, Handedness, Lens, Projection, Size, View,
    cube::Face,
    shadow::{Fit, PointLight, ShadowMap, Sun},
};
use glam::DVec3;

use crate::framing::distance_span;

/// The side of each shadow map of the environment. Their many directions blur each other's texels.
pub(crate) const ENVIRONMENT_MAP_SIDE: u32 = 512;

/// A spot light with a wider half-angle than this gets a cube of maps, whose texels are then smaller.
const WIDEST_HALF_ANGLE: f64 = 1.05;

pub(super) struct ShadowFitter {
    /// Around all that casts a shadow.
    bounds: Aabb,
    camera: Camera,
    /// Whether the ground, which reaches beyond `bounds`, receives shadows too.
    has_ground: bool,
}

impl ShadowFitter {
    pub fn new(bounds: Aabb, camera: Camera, has_ground: bool) -> Self {
        // A flat scene still needs a box with a volume.
        let margin = 1e-3 * bounds.min.distance(bounds.max).max(1e-30);
        let bounds = Aabb::around([bounds.min - margin, bounds.max + margin]).unwrap_or(bounds);
        Self { bounds, camera, has_ground }
    }

    /// The maps of each light. All have one size, which is lower if there are many.
    pub fn maps_of_lights(&self, lights: &[Light]) -> Result<Vec<Vec<ShadowMap>>, Error> {
        let fit = |side| -> Result<Vec<_>, Error> {
            lights.iter().map(|light| self.maps_of_light(light, Size::new(side, side)?)).collect()
        };
        match fit(2048)?.iter().map(Vec::len).sum() {
            0..=3 => fit(2048),
            4..=12 => fit(1024),
            13..=48 => fit(512),
            _ => fit(256),
        }
    }

    /// The map for light that travels in one direction. It covers the whole scene, or only the part in view if
    /// that gives smaller texels.
    pub fn directional(&self, direction: DVec3, size: Size) -> Result<ShadowMap, Error> {
        let sun = Sun::new(direction, size).with_fit(Fit::Tight);
        let (center, half) = (self.bounds.center(), (self.bounds.max - self.bounds.min) / 2.0);
        let view = View::look_to(center, DVec3::NEG_Z, DVec3::Y, Handedness::Right)?;
        let lens =
            Lens::orthographic(Bounds::new(-half.x, half.x, -half.y, half.y), -half.z, half.z)?;
        let around_scene = Camera::new(view, Projection::new(lens, self.camera.convention()));
        let whole = sun.fit(&around_scene, -half.z..=half.z)?;

        let in_view = self.camera.projection.lens().filter(|_| !self.has_ground).and_then(|lens| {
            let span = distance_span(&self.camera.view, self.bounds.corners().into_iter());
            let distances = span.start.max(lens.near())..=span.end.min(lens.far());
            sun.with_reach(2.0 * half.length()).fit(&self.camera, distances).ok()
        });
        Ok(in_view.filter(|map| map.texel_size(1.0) < whole.texel_size(1.0)).unwrap_or(whole))
    }

    fn maps_of_light(&self, light: &Light, size: Size) -> Result<Vec<ShadowMap>, Error> {
        let (position, cone) = match light.kind {
            LightKind::Directional { direction } => {
                return Ok(vec![self.directional(direction, size)?]);
            }
            LightKind::Spot { position, direction, outer_angle, .. } => {
                (position, Some((direction.normalize(), outer_angle)))
            }
            LightKind::Point { position } => (position, None),
            _ => return Ok(Vec::new()),
        };
        let (to_center, radius) =
            (self.bounds.center() - position, self.bounds.min.distance(self.bounds.max) / 2.0);
        let far = to_center.length() + radius;
        // No face of a cube sees a point nearer along its axis than 1/√3 of that point's distance.
        let nearest = position.distance(position.clamp(self.bounds.min, self.bounds.max));
        let (near, convention) = ((0.45 * nearest).max(1e-3 * far), self.camera.convention());

        let around_scene = (radius < to_center.length())
            .then(|| (to_center.normalize(), (radius / to_center.length()).asin()));
        let narrowest = cone.into_iter().chain(around_scene).min_by(|a, b| a.1.total_cmp(&b.1));
        let Some((axis, half_angle)) = narrowest.filter(|cone| cone.1 < WIDEST_HALF_ANGLE) else {
            let cube = PointLight::new(position, near, far, convention)?;
            return Ok(Face::ALL.map(|face| ShadowMap::new(cube.camera(face), size)).into());
        };
        let view = View::look_to(position, axis, axis.any_orthonormal_vector(), Handedness::Right)?;
        let tangent = 1.01 * half_angle.tan();
        let lens =
            Lens::from_tangents(Bounds::new(-tangent, tangent, -tangent, tangent), near, far)?;
        Ok(vec![ShadowMap::new(Camera::new(view, Projection::new(lens, convention)), size)])
    }
}
