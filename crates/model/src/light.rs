//! Punctual lights, as glTF's `KHR_lights_punctual` defines them.

use convention::Angle;
use glam::{DVec3, Vec3};

/// A light that is fixed in the world.
///
/// The units are glTF's, with a luminance of 1 cd/m² as the linear value 1. So a white Lambertian surface that
/// faces a directional light of π lux has the value 1.
#[derive(Clone, Debug, PartialEq, derive_setters::Setters)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[setters(prefix = "with_")]
#[non_exhaustive]
pub struct Light {
    /// Where it is, and where it shines.
    #[setters(skip)]
    pub kind: LightKind,
    /// The linear colour, which multiplies the intensity.
    pub color: Vec3,
    /// The illuminance of a directional light in lux, or the luminous intensity of another in candela.
    pub intensity: f32,
    /// The distance at which a point or spot light has faded to nothing. Without one it follows the
    /// inverse-square law at every distance.
    #[setters(into)]
    pub range: Option<f64>,
}

/// The geometry of a [`Light`]. A `direction` is the one in which the light travels.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant explains its fields")]
pub enum LightKind {
    /// Parallel rays, as from the sun.
    Directional { direction: DVec3 },
    /// Rays in every direction from a position.
    Point { position: DVec3 },
    /// A cone of rays, which fades between two angles from its axis, in radians.
    Spot { position: DVec3, direction: DVec3, inner_angle: f64, outer_angle: f64 },
}

impl Light {
    /// How many lights a picture can have. Of more, the first are used.
    pub const MAX_COUNT: usize = 32;

    /// White light that travels in one direction, with an illuminance in lux.
    #[must_use]
    pub const fn directional(direction: DVec3, lux: f32) -> Self {
        Self::white(LightKind::Directional { direction }, lux)
    }

    /// White light from a point, with a luminous intensity in candela.
    #[must_use]
    pub const fn point(position: DVec3, candela: f32) -> Self {
        Self::white(LightKind::Point { position }, candela)
    }

    /// A white spot light, which fades between the inner and the outer angle from its axis.
    #[must_use]
    pub fn spot(position: DVec3, direction: DVec3, cone: [Angle; 2], candela: f32) -> Self {
        let [inner_angle, outer_angle] = cone.map(Angle::to_radians);
        Self::white(LightKind::Spot { position, direction, inner_angle, outer_angle }, candela)
    }

    const fn white(kind: LightKind, intensity: f32) -> Self {
        Self { kind, color: Vec3::ONE, intensity, range: None }
    }

    /// Whether it can be drawn: its numbers are finite and not negative, its direction is not zero, and its
    /// cone is within a hemisphere.
    #[must_use]
    pub fn is_valid(&self) -> bool {
        let is_placed = match self.kind {
            LightKind::Directional { direction } => direction.try_normalize().is_some(),
            LightKind::Point { position } => position.is_finite(),
            LightKind::Spot { position, direction, inner_angle, outer_angle } => {
                position.is_finite()
                    && direction.try_normalize().is_some()
                    && (0.0..=outer_angle).contains(&inner_angle)
                    // Files round π/2 up.
                    && outer_angle > 0.0
                    && outer_angle < 1.571
            }
        };
        is_placed
            && (self.color * self.intensity).is_finite()
            && self.color.min_element().min(self.intensity) >= 0.0
            && self.range.is_none_or(|range| range > 0.0)
    }
}
