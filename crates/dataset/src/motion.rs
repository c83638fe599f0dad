//! Scenes that change from frame to frame: the poses of an animation, and the objects of a BOP scene.

use clipspace_model::{
    Aabb, Animator, Assembly, Instance, Loaded, Material, Mesh, Model, Primitive, Timeline, Vertex,
    Viewpoint,
};
use clipspace_poses::{Frame, Poses};
use glam::{DVec3, Vec2, Vec3};
use rayon::prelude::*;

use crate::Error;

/// The most frames that one job may have.
pub(crate) const MAX_FRAMES: usize = 1_000_000;
/// About how many points stand for all the poses of an animation, when a camera is fitted to them.
const MAX_SWEPT_POINTS: usize = 1 << 20;

/// What the cameras of an animation must show.
pub(crate) struct Sweep {
    /// Points whose convex hull holds the scene at every time.
    pub points: Assembly,
    /// Each time in seconds, with the files' cameras at that time.
    pub steps: Vec<(f64, Vec<Viewpoint>)>,
}

impl Sweep {
    pub fn new(animator: &Animator, timeline: Timeline) -> Result<Self, Error> {
        let times = timeline.times(animator).ok_or_else(|| {
            Error::Request("an animation is drawn in from 1 to a million frames".into())
        })?;
        let at = |&seconds: &f64| {
            let pose = animator.pose(seconds)?;
            Ok((
                hull_points(&pose.assembly, MAX_SWEPT_POINTS / times.len()),
                (seconds, pose.cameras),
            ))
        };
        let (points, steps): (Vec<Vec<DVec3>>, _) =
            times.par_iter().map(at).collect::<Result<_, Error>>()?;
        let origin =
            Aabb::around(points.iter().flatten().copied()).map_or(DVec3::ZERO, Aabb::center);
        let vertex =
            |point: &DVec3| Vertex::new((point - origin).as_vec3(), Vec3::ZERO, Vec2::ZERO);
        let vertices = points.iter().flatten().map(vertex).collect();
        let mesh = Mesh::new(Primitive::Points, vertices, Vec::new(), Material::default());
        Ok(Self { points: Model::new(origin, Vec::from_iter(mesh)).into(), steps })
    }
}

/// The framing points of a scene. If there are more than `limit`, runs of consecutive ones are replaced by the
/// corners of their bounding boxes.
fn hull_points(scene: &Assembly, limit: usize) -> Vec<DVec3> {
    let (mut points, count) = (scene.framing_points(), scene.framing_points().count());
    if count <= limit {
        return points.collect();
    }
    let run = count.div_ceil((limit / 8).max(1));
    std::iter::from_fn(|| Aabb::around(points.by_ref().take(run))).flat_map(Aabb::corners).collect()
}

/// The objects of one frame of a BOP scene.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Placement {
    pub instances: Vec<Instance>,
    /// Each instance's `obj_id`.
    pub models: Vec<u32>,
}

/// The models that the frames of a BOP scene place, by their `obj_id`, each with its bounding box.
pub(crate) struct ModelCatalog<'a>(Vec<(u32, &'a Instance, Option<Aabb>)>);

impl<'a> ModelCatalog<'a> {
    pub fn new(poses: &Poses, loaded: &'a Loaded<Assembly>) -> Result<Self, Error> {
        let (ids, instances) = (poses.models(), loaded.model.instances());
        if ids.len() != instances.len()
            || instances.iter().any(|one| !one.model.objects().is_empty())
        {
            return Err(Error::Request(
                "a BOP scene needs each of its models loaded as one object".into(),
            ));
        }
        let entry = |(id, instance): (u32, &'a Instance)| (id, instance, instance.model.bounds());
        Ok(Self(ids.into_iter().zip(instances).map(entry).collect()))
    }

    /// A frame's objects, and the corners of their bounding boxes.
    pub fn place(&self, frame: &Frame) -> (Placement, Vec<DVec3>) {
        let (mut placement, mut corners) =
            (Placement { instances: Vec::new(), models: Vec::new() }, Vec::new());
        for object in &frame.objects {
            let (id, instance, bounds) =
                self.0[self.0.partition_point(|&(id, ..)| id < object.model)];
            let transform = object.transform * instance.transform;
            corners.extend(
                bounds
                    .into_iter()
                    .flat_map(Aabb::corners)
                    .map(|corner| transform.transform_point3(corner)),
            );
            placement.instances.push(instance.clone().with_transform(transform));
            placement.models.push(id);
        }
        (placement, corners)
    }
}
