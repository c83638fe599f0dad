//! The sun of a viewer's controls, which place it by two angles.

use clipspace_model::{Light, LightKind};
use clipspace_renderer::Lighting;
use convention::Angle;
use glam::{DQuat, DVec3};

/// The first of a [`Lighting`]'s own lights, if that is directional.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sun {
    /// Its angle about the up axis, counter-clockwise from +Z in a world with Y up.
    pub azimuth: Angle,
    /// Its angle above the horizon.
    pub elevation: Angle,
}

impl Sun {
    /// A sun at these angles.
    #[must_use]
    pub const fn new(azimuth: Angle, elevation: Angle) -> Self {
        Self { azimuth, elevation }
    }

    /// The sun that a lighting has.
    #[must_use]
    pub fn of(lighting: &Lighting) -> Option<Self> {
        let LightKind::Directional { direction } = lighting.lights.first()?.kind else {
            return None;
        };
        let toward = tilt(lighting).inverse() * -direction;
        let (azimuth, elevation) =
            (toward.x.atan2(toward.z), toward.y.atan2(toward.x.hypot(toward.z)));
        Some(Self::new(Angle::radians(azimuth), Angle::radians(elevation)))
    }

    /// Moves, adds or removes the sun of a lighting. One that is added is white, with 3 lux.
    pub fn set(lighting: &mut Lighting, sun: Option<Self>) {
        let old = Self::of(lighting).map(|_| lighting.lights.remove(0));
        let Some(Self { azimuth, elevation }) = sun else { return };
        let turn = DQuat::from_rotation_y(azimuth.to_radians())
            * DQuat::from_rotation_x(-elevation.to_radians());
        let new = Light::directional(tilt(lighting) * turn * DVec3::NEG_Z, 3.0);
        let light =
            old.map_or(new.clone(), |old| new.with_color(old.color).with_intensity(old.intensity));
        lighting.lights.insert(0, light);
    }
}

/// From a world with Y up to the lighting's.
fn tilt(lighting: &Lighting) -> DQuat {
    DQuat::from_rotation_arc(DVec3::Y, lighting.up.normalize_or(DVec3::Y))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sun_shines_from_its_angles_about_the_up_axis_and_keeps_its_intensity() {
        let mut lighting = Lighting::default()
            .with_up(DVec3::Z)
            .with_lights(vec![Light::directional(DVec3::X, 7.0)]);
        Sun::set(&mut lighting, Some(Sun::new(Angle::degrees(90.0), Angle::degrees(30.0))));
        let [Light { kind: LightKind::Directional { direction }, intensity: 7.0, .. }] =
            lighting.lights[..]
        else {
            panic!("{lighting:?}")
        };
        assert!(
            direction.abs_diff_eq(DVec3::new(-0.75_f64.sqrt(), 0.0, -0.5), 1e-12),
            "{direction}"
        );
        let Sun { azimuth, elevation } = Sun::of(&lighting).unwrap();
        assert!((azimuth.to_degrees() - 90.0).abs() + (elevation.to_degrees() - 30.0).abs() < 1e-9);
        Sun::set(&mut lighting, None);
        assert_eq!(lighting.lights, []);
    }
}
