//! Complex numbers of `f64`'s digits and any size.

use std::ops::{Add, Mul};

use glam::{DVec2, Vec2};

/// `m · 2^e`, where the larger part of `m` is from 1 to 2.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Wide {
    pub m: DVec2,
    pub e: i32,
}

impl Wide {
    /// Its exponent is that of wide.wgsl.
    pub const ZERO: Self = Self { m: DVec2::ZERO, e: -0x1000_0000 };
    pub const ONE: Self = Self { m: DVec2::X, e: 0 };

    pub fn new(m: DVec2, e: i32) -> Self {
        let shift = (m.abs().max_element().to_bits() >> 52) as i32 - 1023;
        if shift == -1023 || e < Self::ZERO.e {
            return Self::ZERO;
        }
        Self { m: m * power_of_two(-shift), e: e + shift }
    }

    pub fn real(value: f64) -> Self {
        Self::new(DVec2::new(value, 0.0), 0)
    }

    /// Times `2^exponent`.
    pub fn scaled(self, exponent: i32) -> Self {
        Self::new(self.m, self.e + exponent)
    }

    pub fn abs(self) -> Self {
        Self::new(DVec2::new(self.m.length(), 0.0), self.e)
    }

    /// Of anything but zero.
    pub fn inverse(self) -> Self {
        Self::new(DVec2::new(self.m.x, -self.m.y) / self.m.length_squared(), -self.e)
    }

    /// 1/|self|, of anything but zero.
    pub fn inverse_abs(self) -> Self {
        Self::new(DVec2::new(self.m.length_recip(), 0.0), -self.e)
    }

    /// Of two real numbers that are not negative.
    pub fn is_below(self, other: Self) -> bool {
        (self.e, self.m.x) < (other.e, other.m.x)
    }

    /// Zero if it is too small.
    pub fn narrowed(self) -> DVec2 {
        self.m * power_of_two(self.e)
    }

    /// As an `f32` no smaller than `2^floor`, and the exponent that is left.
    pub fn split(self, floor: i32) -> (Vec2, i32) {
        let rest = if self == Self::ZERO { 0 } else { (self.e - floor).min(0) };
        (self.scaled(-rest).narrowed().as_vec2(), rest)
    }
}

fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent + 1023).clamp(0, 2046) as u64) << 52)
}

impl Add for Wide {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let e = self.e.max(other.e);
        Self::new(self.m * power_of_two(self.e - e) + other.m * power_of_two(other.e - e), e)
    }
}

impl Mul for Wide {
    type Output = Self;

    #[expect(clippy::suspicious_arithmetic_impl, reason = "exponents add")]
    fn mul(self, other: Self) -> Self {
        Self::new(self.m.rotate(other.m), self.e + other.e)
    }
}
