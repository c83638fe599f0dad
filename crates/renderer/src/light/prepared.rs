//! The lighting of one view, which all of its samples and tiles share.

use std::sync::Arc;

use clipspace_model::{Aabb, Light};
use convention::{Camera, EyeSpace, Size, shadow::ShadowMap};
use glam::{DMat3, DMat4, DVec3};

use super::{
    directions::Direction,
    shadow_cameras::{ENVIRONMENT_MAP_SIDE, ShadowFitter},
};
use crate::{
    error::Error,
    plan::Plan,
    resources::GpuEnvironment,
    scene::{Instance, Scene},
    settings::Settings,
};

pub(crate) struct PreparedLighting {
    pub environment: Arc<GpuEnvironment>,
    /// From the environment's texels to exposed radiance.
    pub(super) environment_scale: f32,
    pub(super) world_from_environment: DMat3,
    pub world_from_eye: DMat4,
    pub(super) lights: Vec<Light>,
    /// The shadow maps of each light, or nothing if there are no shadows.
    pub light_maps: Vec<Vec<ShadowMap>>,
    /// Around the scene. Only shadows and transmission need it, and it is a unit box without them.
    pub bounds: Aabb,
    /// The point of the ground below the middle of the scene.
    pub ground_center: DVec3,
    fitter: ShadowFitter,
}

impl PreparedLighting {
    /// The camera is in wgpu's convention.
    pub fn new(
        scene: &Scene,
        camera: &Camera,
        settings: &Settings,
        plan: Plan,
        environment: Arc<GpuEnvironment>,
    ) -> Result<Self, Error> {
        let lighting = &settings.lighting;
        let needs_bounds = lighting.casts_shadows() || plan.transmission.is_some();
        let corners =
            scene.visible().take_while(|_| needs_bounds).flat_map(|(_, one)| corners(one));
        let bounds = Aabb::around(corners).filter(|all| all.min != all.max);
        let bounds = bounds.unwrap_or(Aabb { min: DVec3::ZERO, max: DVec3::ONE });

        let (center, up) = (bounds.center(), lighting.up.normalize());
        let lowest = || lighting.ground.then(|| scene.visible_assembly().farthest(-up)).flatten();
        let ground_height = lighting.ground_height.filter(|height| height.is_finite());
        let ground_height = ground_height.unwrap_or_else(|| up.dot(lowest().unwrap_or(center)));
        let fitter = ShadowFitter::new(bounds, *camera, lighting.ground);
        let lights = lighting.punctual_lights(scene.assembly().lights(), &camera.view);
        let intensity = lighting.environment_intensity * settings.exposure_factor();
        Ok(Self {
            environment_scale: (environment.scale * intensity).min(1e25),
            environment,
            world_from_environment: lighting.world_from_environment(),
            world_from_eye: camera.view.pose_f64(EyeSpace::RightHanded),
            light_maps: match plan.light_shadows {
                Some(_) => fitter.maps_of_lights(&lights)?,
                None => Vec::new(),
            },
            lights,
            bounds,
            ground_center: center + up * (ground_height - up.dot(center)),
            fitter,
        })
    }

    /// The directions in which the sample with this index tests the environment's visibility, each with its map.
    pub fn environment_maps(&self, sample: u32) -> Result<Vec<(Direction, ShadowMap)>, Error> {
        let size = Size::new(ENVIRONMENT_MAP_SIDE, ENVIRONMENT_MAP_SIDE)?;
        let with_map = |direction: Direction| {
            let toward = self.world_from_environment * direction.toward.as_dvec3();
            Ok((direction, self.fitter.directional(-toward, size)?))
        };
        self.environment.direction_sampler().directions(sample).map(with_map).collect()
    }

    pub fn radius(&self) -> f64 {
        self.bounds.min.distance(self.bounds.max) / 2.0
    }
}

/// The corners in the world of the box around an instance's model, unless that has no vertices.
fn corners(instance: &Instance) -> impl Iterator<Item = DVec3> + use<> {
    let (bounds, transform) = (instance.model().0.bounds, instance.source().world_from_vertex());
    let corners = Aabb { min: bounds.min.into(), max: bounds.max.into() }.corners().into_iter();
    corners.map(move |corner| transform.transform_point3(corner)).filter(|point| point.is_finite())
}
