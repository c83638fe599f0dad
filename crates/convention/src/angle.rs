//! An angle that knows its unit.

use core::ops::Neg;

use glam::DVec2;

/// An angle. Naming the unit at the call keeps 60 radians from passing for a field of view.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Angle {
    radians: f64,
}

impl Angle {
    /// An angle of so many degrees.
    #[inline]
    #[must_use]
    pub const fn degrees(degrees: f64) -> Self {
        Self::radians(degrees.to_radians())
    }

    /// An angle of so many radians.
    #[inline]
    #[must_use]
    pub const fn radians(radians: f64) -> Self {
        Self { radians }
    }

    /// The angle in degrees.
    #[must_use]
    pub const fn to_degrees(self) -> f64 {
        self.radians.to_degrees()
    }

    /// The angle in radians.
    #[inline]
    #[must_use]
    pub const fn to_radians(self) -> f64 {
        self.radians
    }

    /// `core` has no trigonometry, so it comes through glam, which picks `std` or `libm`.
    pub(crate) fn atan(slope: f64) -> Self {
        Self::radians(DVec2::new(1.0, slope).to_angle())
    }
}

impl Neg for Angle {
    type Output = Self;

    fn neg(self) -> Self {
        Self::radians(-self.radians)
    }
}
