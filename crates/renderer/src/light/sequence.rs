//! The low-discrepancy sequence from which everything is sampled. No random number is used, so a picture is the
//! same in every run and on every backend.

use glam::Vec2;

/// A point of the first two dimensions of Sobol's sequence. Every aligned run of 2ⁿ points is stratified.
pub(crate) fn sobol(index: u32) -> Vec2 {
    let (mut second, mut direction) = (0, 1 << 31);
    for bit in 0..u32::BITS - index.leading_zeros() {
        second ^= direction * (index >> bit & 1);
        direction ^= direction >> 1;
    }
    Vec2::from([index.reverse_bits(), second].map(|bits| (bits >> 8) as f32)) / (1 << 24) as f32
}

/// One of the renderings that are averaged into a picture.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    pub index: u32,
    pub count: u32,
}

impl Sample {
    /// Its point in the unit square. The points of all samples have their mean at the square's centre if their
    /// count is a power of two.
    pub fn point(self) -> Vec2 {
        sobol(self.index) + 0.5 / self.count.next_power_of_two() as f32
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn each_run_of_sixteen_points_has_one_in_every_cell_of_any_grid_of_sixteen() {
        for first in [0, 16, 160] {
            for columns in [1.0, 2.0, 4.0, 8.0, 16.0] {
                let cell = |index| {
                    (sobol(index) * Vec2::new(columns, 16.0 / columns))
                        .to_array()
                        .map(|at| at as u8)
                };
                assert_eq!(HashSet::<[u8; 2]>::from_iter((first..first + 16).map(cell)).len(), 16);
            }
        }
    }
}
