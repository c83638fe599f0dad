//! The plane in fixed-point big numbers, fine enough for one picture.

use convention::{Convention, Size};
use dashu_float::DBig;
use dashu_int::{IBig, ops::BitTest};
use glam::{DVec2, DVec3};

use crate::{Error, Region, wide::Wide};

/// In units of `2^-bits`.
pub(crate) type Point = [IBig; 2];

/// A region, as a picture of some size sees it.
#[derive(Clone, Debug)]
pub(crate) struct Plane {
    /// After the point: 64 more than tell two pixels apart.
    pub bits: usize,
    pub center: Point,
    /// The width of a pixel.
    pub pixel: IBig,
    pub size: Size,
}

impl Plane {
    pub fn of_picture(region: &Region, size: Size) -> Result<Self, Error> {
        check_size(size)?;
        let span = region.span.repr();
        let zeros = (1 - span.exponent() - span.digits() as isize).max(0) as f64;
        let bits = (zeros * 10_f64.log2() + f64::from(size.width()).log2()) as usize + 64;
        let fixed = |number: &DBig| {
            let (digits, exponent) = (number.repr().significand(), number.repr().exponent());
            let power = IBig::from(10).pow(exponent.unsigned_abs());
            if exponent < 0 { (digits << bits) / power } else { (digits << bits) * power }
        };
        let pixel = fixed(&region.span) / size.width();
        Ok(Self { bits, center: region.center.each_ref().map(fixed), pixel, size })
    }

    /// From the centre to a place in the picture, in pixels to the right and up: the plane is laid
    /// over NDC, which wgpu shows the same way up on every backend.
    pub fn offset(&self, place: DVec2) -> DVec2 {
        let ndc =
            Convention::WGPU.window_to_ndc(place.extend(0.0), self.size).unwrap_or(DVec3::ZERO);
        ndc.truncate() * DVec2::new(self.size.width().into(), self.size.height().into()) / 2.0
    }

    /// From the centre of another plane to this one's, in this one's pixels. It may be infinite.
    pub fn shift_from(&self, other: &Self) -> DVec2 {
        let way = [0, 1].map(|i| &self.center[i] - ((&other.center[i] << self.bits) >> other.bits));
        (self.wide(&way) * self.pixel_width().inverse()).narrowed()
    }

    /// z² + c.
    pub fn step(&self, [x, y]: &Point, c: &Point) -> Point {
        [(((x + y) * (x - y)) >> self.bits) + &c[0], ((x * y) >> (self.bits - 1)) + &c[1]]
    }

    /// 4 − |z|², to `f32`'s digits however near to zero. `rough` is z too.
    pub fn margin(&self, [x, y]: &Point, rough: Wide) -> Wide {
        let margin = 4.0 - rough.narrowed().length_squared();
        if margin.abs() > 1e-6 {
            return Wide::real(margin);
        }
        self.wide(&[(IBig::from(4) << self.bits) - ((x * x + y * y) >> self.bits), IBig::ZERO])
    }

    pub fn wide(&self, point: &Point) -> Wide {
        let shift = point[0].bit_len().max(point[1].bit_len()).saturating_sub(62);
        let leading = |part: &IBig| i64::try_from(part >> shift).unwrap_or_default() as f64;
        Wide::new(point.each_ref().map(leading).into(), shift as i32 - self.bits as i32)
    }

    pub fn pixel_width(&self) -> Wide {
        self.wide(&[self.pixel.clone(), IBig::ZERO])
    }
}

pub(crate) fn check_size(size: Size) -> Result<(), Error> {
    // Beyond such a side, `f32` could not tell the samples of a pixel apart.
    let [width, height] = [size.width(), size.height()].map(u64::from);
    let fits = width.max(height) <= 1 << 16 && width * height <= 1 << 28;
    if fits { Ok(()) } else { Err(Error::TooLarge(size)) }
}
