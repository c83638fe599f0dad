//! The direction from which a model is seen, as an azimuth and an elevation.

use convention::Angle;
use glam::{DMat3, DVec3};

/// The direction from a target to the camera that looks at it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ViewDirection {
    /// The angle about the up axis: 0 is the model's front, and 90° is to the right of one who faces that. With
    /// +Y up those are +Z and +X, and with +Z up they are −Y and +X.
    pub azimuth: Angle,
    /// The angle above the horizon. At 90° the camera looks straight down.
    pub elevation: Angle,
}

impl ViewDirection {
    /// Every azimuth at every elevation, one elevation after another. Each azimuth is repeated in `steps` equal steps
    /// around the circle, so with 1 it stands for itself alone.
    pub fn grid<'a>(
        azimuths: &'a [Angle],
        elevations: &'a [Angle],
        steps: u32,
    ) -> impl Iterator<Item = Self> + 'a {
        let circle = move |first: &Angle| {
            let first = first.to_degrees();
            (0..steps)
                .map(move |step| Angle::degrees(first + 360.0 * f64::from(step) / f64::from(steps)))
        };
        elevations.iter().flat_map(move |&elevation| {
            azimuths.iter().flat_map(circle).map(move |azimuth| Self { azimuth, elevation })
        })
    }

    /// `count` directions that are spread evenly over a sphere, from the top down: a Fibonacci lattice, in which
    /// each has a band of the same area and is turned from the last by the golden angle.
    pub fn over_sphere(count: u32) -> impl Iterator<Item = Self> {
        let golden_angle = 180.0 * (3.0 - 5.0_f64.sqrt());
        (0..count).map(f64::from).map(move |index| Self {
            azimuth: Angle::degrees(index * golden_angle % 360.0),
            elevation: Angle::radians((1.0 - (2.0 * index + 1.0) / f64::from(count)).asin()),
        })
    }

    /// The camera's right, up and forward axes in a world with this unit `up` vector. They are defined at the
    /// poles too.
    pub(crate) fn axes(self, up: DVec3) -> DMat3 {
        let level = DMat3::from_axis_angle(up, self.azimuth.to_radians()) * front(up);
        let (sin, cos) = self.elevation.to_radians().sin_cos();
        DMat3::from_cols(up.cross(level), cos * up - sin * level, -(cos * level + sin * up))
    }
}

/// The horizontal direction from which a model is seen from the front.
pub(crate) fn front(up: DVec3) -> DVec3 {
    let up = up.normalize_or(DVec3::Y);
    let front = if up.z.abs() > 0.9 { DVec3::NEG_Y * up.z } else { DVec3::Z };
    front.reject_from_normalized(up).normalize()
}
