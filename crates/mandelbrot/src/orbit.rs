//! The reference orbit: the centre's own, in big numbers, for as long as it is of use.

use crate::{
    demands::Demands,
    fixed::{Plane, Point},
    wide::Wide,
};

/// One Z of the orbit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub z: Wide,
    /// 4 − |Z|².
    pub margin: Wide,
    /// A pixel that gets here starts again.
    pub is_last: bool,
}

impl Entry {
    /// As perturbed.wgsl reads it. Beside a δ that is a plain `f32`, 2⁻⁸⁰ is as good as zero.
    pub fn packed(&self, invitation: f32) -> [f32; 4] {
        let [(z, z_rest), (margin, margin_rest)] = [self.z, self.margin].map(|one| one.split(-80));
        let rest = z_rest + margin_rest;
        [z.x, z.y, margin.x, if rest < 0 { rest as f32 } else { invitation }]
    }
}

/// Yields Z₁ = C, Z₂ and so on.
#[derive(Debug)]
pub(crate) struct Orbit {
    pub plane: Plane,
    z: Point,
    /// dZ/dC.
    derivative: Wide,
    /// A thousand pixels.
    reach: Wide,
    left: u32,
}

impl Orbit {
    pub fn new(plane: Plane, demands: &Demands) -> Self {
        let (reach, left) = (demands.pixel.scaled(10), demands.limit);
        Self { z: plane.center.clone(), derivative: Wide::ONE, reach, left, plane }
    }
}

impl Iterator for Orbit {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        self.left = self.left.checked_sub(1)?;
        let z = self.plane.wide(&self.z);
        let margin = self.plane.margin(&self.z, z);
        // Starting again adds Z to δ in `f32`. Once a thousand pixels span as much as Z, that rounds
        // away 2⁻¹⁴ of a pixel, so the orbit may end: at a minibrot's period, for one.
        let is_spent = z.abs().is_below(self.reach * self.derivative.abs());
        // It goes on past 2, as pixels beside it may not have escaped yet.
        if is_spent || z.narrowed().length() > 4.5 {
            self.left = 0;
        }
        self.derivative = z.scaled(1) * self.derivative + Wide::ONE;
        self.z = self.plane.step(&self.z, &self.plane.center);
        Some(Entry { z, margin, is_last: self.left == 0 })
    }
}
