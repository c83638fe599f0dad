//! What a picture asks of a reference orbit.

use glam::DVec2;

use crate::{fixed::Plane, wide::Wide};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Demands {
    /// No pixel is narrower.
    pub pixel: Wide,
    /// No δc is larger.
    pub farthest: Wide,
    /// Nor is one more pixels long.
    radius: f64,
    pub limit: u32,
}

impl Demands {
    /// Of a picture whose centre is `shift` pixels from the orbit's.
    pub fn new(plane: &Plane, shift: DVec2, limit: u32) -> Self {
        // A preview's samples can lie a little outside the picture.
        let radius = plane.offset(DVec2::splat(-4.0)).length() + shift.length();
        let pixel = plane.pixel_width();
        Self { pixel, farthest: pixel * Wide::real(radius), radius, limit }
    }

    /// With room to drag by some widths, and to zoom eight times either way.
    pub fn widened(self) -> Self {
        Self {
            pixel: self.pixel.scaled(-3),
            farthest: self.farthest.scaled(3),
            radius: 8.0 * self.radius,
            limit: 2 * self.limit,
        }
    }

    pub fn cover(&self, other: &Self) -> bool {
        !other.pixel.is_below(self.pixel)
            && !self.farthest.is_below(other.farthest)
            && other.radius <= self.radius
            && other.limit <= self.limit
    }

    /// The relative error that one skip may leave in δ. That moves a pixel by the same share of its
    /// distance, and so none by more than 1/256 of its width.
    pub fn tolerance(&self) -> f64 {
        1.0 / (256.0 * self.radius.max(256.0))
    }
}
