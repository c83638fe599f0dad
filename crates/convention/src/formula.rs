//! The one projection formula, and its inverse. The convention enters as data: four signs and
//! the NDC z of the two planes.

use glam::{DMat4, DVec4};

use crate::{Convention, Lens, LensKind, matrix::from_rows};

/// `(a, b)` such that clip z = a·distance + b takes the near plane to the convention's NDC z for
/// near, and the far plane to that for far.
///
/// The NDC values are −1, 0 or 1, so each numerator is exact or rounded once. Reversing a forward
/// matrix instead computes 1 − f/(f − n), which cancels most of the digits that reversed Z is for.
#[inline]
pub(crate) fn depth_terms(lens: Lens, convention: Convention) -> (f64, f64) {
    let (n, f) = (lens.near(), lens.far());
    let (z_near, z_far) = (convention.ndc_near(), convention.ndc_far());
    match lens.kind() {
        LensKind::Perspective if f == f64::INFINITY => (z_far, (z_near - z_far) * n),
        LensKind::Perspective => {
            ((z_far * f - z_near * n) / (f - n), (z_near - z_far) * n * (f / (f - n)))
        }
        LensKind::Orthographic => ((z_far - z_near) / (f - n), (z_near * f - z_far * n) / (f - n)),
    }
}

/// Eye space to clip space. With the eye's axes as (right, up, distance) and NDC Y up:
///
/// ```text
///     perspective         orthographic
/// | sx  0   ox  0 |    | sx  0   0  ox |
/// | 0   sy  oy  0 |    | 0   sy  0  oy |
/// | 0   0   a   b |    | 0   0   a  b  |
/// | 0   0   1   0 |    | 0   0   0  1  |
/// ```
///
/// Another eye space negates whole columns, and NDC Y down the whole second row.
#[inline]
pub(crate) fn clip_from_eye(lens: Lens, convention: Convention) -> DMat4 {
    let (a, b) = depth_terms(lens, convention);
    let (scale, offset, top) = (lens.scale, lens.offset, convention.ndc_top());
    let signs = convention.eye_space().signs();
    let w = DVec4::new(offset.x, offset.y * top, 0.0, 1.0);
    let (distance, constant) = match lens.kind() {
        LensKind::Perspective => (w.with_z(a), DVec4::ZERO.with_z(b)),
        LensKind::Orthographic => (DVec4::ZERO.with_z(a), w.with_z(b)),
    };
    DMat4::from_cols(
        DVec4::ZERO.with_x(scale.x),
        DVec4::ZERO.with_y(scale.y * top * signs.y),
        distance * signs.z + 0.0,
        constant + 0.0,
    )
}

/// Clip space to eye space: each row of [`clip_from_eye`] solved for its one unknown.
#[inline]
pub(crate) fn eye_from_clip(lens: Lens, convention: Convention) -> DMat4 {
    let (a, b) = depth_terms(lens, convention);
    let (scale, offset) = (lens.scale.recip(), lens.offset);
    let signs = convention.eye_space().signs();
    let right = DVec4::new(scale.x, 0.0, 0.0, -offset.x * scale.x);
    let up = DVec4::new(0.0, convention.ndc_top() * scale.y, 0.0, -offset.y * scale.y);
    let (distance, one) = match lens.kind() {
        LensKind::Perspective => (DVec4::W, DVec4::new(0.0, 0.0, 1.0 / b, -a / b)),
        LensKind::Orthographic => (DVec4::new(0.0, 0.0, 1.0 / a, -b / a), DVec4::W),
    };
    from_rows([right, up * signs.y, distance * signs.z, one])
}
