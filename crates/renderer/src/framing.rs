//! Automatic framing: places a camera and chooses its planes so that the whole of a model is in view.

use std::{f64::consts::TAU, ops::Range};

use clipspace_model::{Aabb, Assembly, Model};
use convention::{
    Angle, Camera, Convention, Error, EyeSpace, Handedness, Lens, LensKind, Projection, View,
};
use glam::{DAffine3, DMat4, DVec2, DVec3, DVec4, Vec3Swizzles};

use crate::view_direction::{ViewDirection, front};

/// The fraction of the picture's width or height that a framed model takes.
const FILL: f64 = 0.88;
/// The eye space whose axes are right, up and forward.
const RIGHT_UP_FORWARD: EyeSpace = EyeSpace::LeftHanded;

/// The parts of a camera that the caller fixes, in the model file's coordinates. The rest is chosen so
/// that the whole model shows, from the front, a little to the right and a little above.
#[derive(Clone, Copy, Debug, Default, PartialEq, derive_setters::Setters)]
#[setters(prefix = "with_")]
#[non_exhaustive]
pub struct Framing {
    /// The camera's position.
    #[setters(into)]
    pub eye: Option<DVec3>,
    /// The point that the camera looks at.
    #[setters(into)]
    pub target: Option<DVec3>,
    /// Which way is up: +Y unless the camera looks along it. With +Z, the front is −Y.
    #[setters(into)]
    pub up: Option<DVec3>,
    /// The distance to the near plane.
    #[setters(into)]
    pub near: Option<f64>,
    /// The distance to the far plane.
    #[setters(into)]
    pub far: Option<f64>,
}

impl Framing {
    /// A perspective camera with this vertical field of view and aspect ratio (width over height).
    ///
    /// # Errors
    /// If `fovy` or `aspect` is out of range, or the fixed parts make no valid camera.
    pub fn perspective(
        &self,
        model: &Model,
        fovy: Angle,
        aspect: f64,
        convention: Convention,
    ) -> Result<Camera, Error> {
        self.camera(model, Lens::vertical_fov(fovy, aspect, 1.0, f64::INFINITY)?, convention)
    }

    /// A camera with the field of view of `lens`. The lens's near and far planes are replaced.
    ///
    /// # Errors
    /// If the fixed parts make no valid camera, as when `eye` equals `target` or `near` exceeds `far`.
    pub fn camera(
        &self,
        model: &Model,
        lens: Lens,
        convention: Convention,
    ) -> Result<Camera, Error> {
        let view = self.view(model, lens)?;
        Ok(Camera::new(view, Projection::new(self.lens(model, &view, lens)?, convention)))
    }

    /// The position and orientation that [`camera`](Self::camera) chooses.
    ///
    /// # Errors
    /// If `eye`, `target` and `up` make no view.
    pub fn view(&self, model: &Model, lens: Lens) -> Result<View, Error> {
        self.view_of(model.framing_points(), lens)
    }

    /// Like [`view`](Self::view), for any points, such as [`Assembly::framing_points`].
    ///
    /// # Errors
    /// If `eye`, `target` and `up` make no view.
    pub fn view_of(
        &self,
        points: impl Iterator<Item = DVec3> + Clone,
        lens: Lens,
    ) -> Result<View, Error> {
        let center = Aabb::around(points.clone()).map_or(DVec3::ZERO, Aabb::center);
        let anchor = self.target.unwrap_or(center);
        let up = self.up.unwrap_or(DVec3::Y);
        if let Some(eye) = self.eye {
            let target =
                if self.target.is_none() && eye == center { eye - front(up) } else { anchor };
            return match View::look_at(eye, target, up, Handedness::Right) {
                Err(Error::UpAlongView) if self.up.is_none() => View::look_at(
                    eye,
                    target,
                    DVec3::Z * (target - eye).y.signum(),
                    Handedness::Right,
                ),
                view => view,
            };
        }

        // The orientation comes first and from the origin, so that it does not depend on where the model lies.
        let top = up.try_normalize().ok_or(Error::UpAlongView)?;
        let backward = front(top) + 0.5 * top.cross(front(top)) + 0.42 * top;
        let mut pose = View::look_at(DVec3::ZERO, -backward, up, Handedness::Right)?
            .pose_f64(RIGHT_UP_FORWARD);
        let to_axes = pose.transpose();
        let points = points.map(|point| to_axes.transform_vector3(point - anchor));
        let offset = eye_position(points, lens, self.target.is_some(), self.near.unwrap_or(0.0));
        pose.w_axis = (anchor + pose.transform_vector3(offset)).extend(1.0);
        View::from_pose(pose, RIGHT_UP_FORWARD)
    }

    /// `count` views that orbit the axis `up` through the target, counter-clockwise from above. The first
    /// is from `eye`. Without an `eye`, all are at the least distance at which each shows every point.
    ///
    /// # Errors
    /// If `eye`, `target` and `up` make no view.
    pub fn turntable(
        &self,
        points: impl Iterator<Item = DVec3> + Clone,
        lens: Lens,
        count: u32,
    ) -> Result<Vec<View>, Error> {
        let center = || Aabb::around(points.clone()).map_or(DVec3::ZERO, Aabb::center);
        let (target, up) = (self.target.unwrap_or_else(center), self.up.unwrap_or(DVec3::Y));
        let mut first =
            self.with_target(target).view_of(points.clone(), lens)?.pose_f64(RIGHT_UP_FORWARD);
        let axis = up.try_normalize().ok_or(Error::UpAlongView)?;
        let turn =
            |step: u32| DMat4::from_axis_angle(axis, TAU * f64::from(step) / f64::from(count));
        first.w_axis -= target.extend(0.0);
        if self.eye.is_none() {
            let needed = |step: u32| {
                let to_axes = (turn(step) * first).transpose();
                let points = points.clone().map(|point| to_axes.transform_vector3(point - target));
                eye_position(points, lens, true, self.near.unwrap_or(0.0)).z
            };
            first.w_axis = (first.z_axis * (0..count).map(needed).fold(0.0, f64::min)).with_w(1.0);
        }
        let view = |step| {
            View::from_pose(DMat4::from_translation(target) * turn(step) * first, RIGHT_UP_FORWARD)
        };
        (0..count).map(view).collect()
    }

    /// Views of the target from each of some directions, all from the same `distance`. By default that is the
    /// least at which each view shows every point. `eye` is not used.
    ///
    /// # Errors
    /// If `up` is zero, or a number is not finite.
    pub fn orbit(
        &self,
        points: impl Iterator<Item = DVec3> + Clone,
        lens: Lens,
        directions: &[ViewDirection],
        distance: Option<f64>,
    ) -> Result<Vec<View>, Error> {
        let center = || Aabb::around(points.clone()).map_or(DVec3::ZERO, Aabb::center);
        let target = self.target.unwrap_or_else(center);
        let up = self.up.unwrap_or(DVec3::Y).try_normalize().ok_or(Error::UpAlongView)?;
        let needed = |direction: &ViewDirection| {
            let to_axes = direction.axes(up).transpose();
            let points = points.clone().map(|point| to_axes * (point - target));
            -eye_position(points, lens, true, self.near.unwrap_or(0.0)).z
        };
        let distance =
            distance.unwrap_or_else(|| directions.iter().map(needed).fold(0.0, f64::max));
        let view = |direction: &ViewDirection| {
            let axes = direction.axes(up);
            let pose = DAffine3::from_mat3_translation(axes, target - distance * axes.z_axis);
            View::from_pose(DMat4::from(pose), RIGHT_UP_FORWARD)
        };
        directions.iter().map(view).collect()
    }

    /// The lens that [`camera`](Self::camera) chooses: `lens` with near and far planes that enclose the
    /// model as it is seen from `view`.
    ///
    /// # Errors
    /// If the lens cannot have `near` and `far`.
    pub fn lens(&self, model: &Model, view: &View, lens: Lens) -> Result<Lens, Error> {
        self.lens_for(model.positions(), view, lens)
    }

    /// The nearest and the farthest vertex, which are all that [`lens_for`](Self::lens_for) needs of an
    /// assembly. They are found without visiting the others, so this suits a camera that moves.
    pub fn outermost(assembly: &Assembly, view: &View) -> impl Iterator<Item = DVec3> + use<> {
        let forward = distance_plane(view).truncate();
        [-forward, forward].map(|direction| assembly.farthest(direction)).into_iter().flatten()
    }

    /// Like [`lens`](Self::lens), for any points.
    ///
    /// # Errors
    /// If the lens cannot have `near` and `far`.
    pub fn lens_for(
        &self,
        points: impl Iterator<Item = DVec3>,
        view: &View,
        lens: Lens,
    ) -> Result<Lens, Error> {
        let span = distance_span(view, points);
        let (near, far) = match span {
            _ if span.end <= 0.0 => (0.1, 100.0),
            Range { start, end } if start > 0.0 => (0.9 * start, 1.1 * end),
            // The camera is inside the model's extent, so the nearest surface may be at any distance.
            Range { end, .. } => (1e-4 * end, 1.1 * end),
        };
        let (near, far) = match (self.near, self.far) {
            (Some(near), None) if near >= far => (near, 2.0 * near),
            (None, Some(far)) if near >= far && far > 0.0 => (far / 2.0, far),
            (given_near, given_far) => (given_near.unwrap_or(near), given_far.unwrap_or(far)),
        };
        lens.with_planes(near, far)
    }
}

/// The eye position from which all the points are in view. It and they are given as (right, up, forward). With
/// `stays_on_axis`, the eye moves only along the forward axis, so that it keeps looking at the origin.
fn eye_position(
    points: impl Iterator<Item = DVec3> + Clone,
    lens: Lens,
    stays_on_axis: bool,
    near: f64,
) -> DVec3 {
    // The sides of the frustum, narrowed by the margin: slopes, or offsets for an orthographic lens.
    let sides = lens.bounds_at(1.0);
    let (a, b) = (DVec2::new(sides.left, sides.bottom), DVec2::new(sides.right, sides.top));
    let (middle, half) = (a.midpoint(b), (b - a).abs() / 2.0 * FILL);
    let (low, high) = match lens.kind() {
        LensKind::Perspective => (middle - half, middle + half),
        LensKind::Orthographic => (DVec2::ZERO, DVec2::ZERO),
    };

    // Find the supporting plane of the points for each slope. The eye may be where opposite planes meet.
    let (mut low_plane, mut high_plane) = (DVec2::INFINITY, DVec2::NEG_INFINITY);
    let (mut nearest, mut reach) = (f64::INFINITY, 0.0_f64);
    points.clone().for_each(|point| {
        low_plane = low_plane.min(point.xy() - low * point.z);
        high_plane = high_plane.max(point.xy() - high * point.z);
        nearest = nearest.min(point.z);
        reach = reach.max(point.length_squared());
    });
    if reach == 0.0 {
        return DVec3::NEG_Z * (2.0 * near).max(1.0);
    }
    let clear_of_model = nearest - (0.25 * reach.sqrt()).max(1.01 * near);
    match lens.kind() {
        LensKind::Orthographic if stays_on_axis => DVec3::Z * clear_of_model,
        LensKind::Orthographic => (low_plane.midpoint(high_plane) - middle).extend(clear_of_model),
        LensKind::Perspective
            if stays_on_axis && low.max_element() < 0.0 && high.min_element() > 0.0 =>
        {
            DVec3::Z * (-low_plane / low).min(-high_plane / high).min_element().min(clear_of_model)
        }
        LensKind::Perspective => {
            let z = ((low_plane - high_plane) / (high - low)).min_element().min(clear_of_model);
            if stays_on_axis {
                return DVec3::Z * z;
            }
            let (least, most) = (high_plane + high * z, low_plane + low * z);
            let center = |eye: DVec3, _| {
                centered(points.clone(), eye, middle).max(least).min(most).extend(z)
            };
            (0..2).fold(least.midpoint(most).extend(z), center)
        }
    }
}

/// One Newton step toward the eye position from which the outermost points are symmetric about the slope `middle`.
fn centered(points: impl Iterator<Item = DVec3>, eye: DVec3, middle: DVec2) -> DVec2 {
    // For each axis, the slope of the outermost point and the reciprocal of its distance.
    let (mut low, mut high) = ([(f64::INFINITY, 0.0); 2], [(f64::NEG_INFINITY, 0.0); 2]);
    points.for_each(|point| {
        let nearness = (point.z - eye.z).recip();
        for axis in 0..2 {
            let seen = ((point[axis] - eye[axis]) * nearness, nearness);
            low[axis] = if seen.0 < low[axis].0 { seen } else { low[axis] };
            high[axis] = if seen.0 > high[axis].0 { seen } else { high[axis] };
        }
    });
    let step = |axis: usize| {
        (low[axis].0 + high[axis].0 - 2.0 * middle[axis]) / (low[axis].1 + high[axis].1)
    };
    eye.xy() + DVec2::new(step(0), step(1))
}

/// The plane through the eye whose signed distance from a point is that point's distance along the view axis.
pub(crate) fn distance_plane(view: &View) -> DVec4 {
    view.matrix_f64(RIGHT_UP_FORWARD).row(2)
}

/// The least and the greatest distance of some points along the view axis; `∞..−∞` for none.
pub(crate) fn distance_span(view: &View, points: impl Iterator<Item = DVec3>) -> Range<f64> {
    let forward = distance_plane(view);
    points
        .map(|point| forward.dot(point.extend(1.0)))
        .fold(f64::INFINITY..f64::NEG_INFINITY, |span, distance| {
            span.start.min(distance)..span.end.max(distance)
        })
}
