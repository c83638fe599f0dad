//! How far one picture may have been moved from another.

use glam::{DMat2, DVec2};

use crate::grid::Grid;

/// For each axis, how much changes from each column or row to the next. That stays much the same
/// when colours are changed, and it slides along with the picture.
pub(super) fn profiles<const N: usize>(grid: &Grid<N>) -> [Vec<f64>; 2] {
    let mut profiles = [grid.width, grid.height].map(|length| vec![0.0; length.saturating_sub(1)]);
    for (index, pixel) in grid.pixels.iter().enumerate() {
        for (axis, (place, step)) in
            [(index % grid.width, 1), (index / grid.width, grid.width)].into_iter().enumerate()
        {
            if let Some(sum) = profiles[axis].get_mut(place) {
                let change: f32 =
                    (0..N).map(|c| (pixel[c] - grid.pixels[index + step][c]).abs()).sum();
                *sum += f64::from(change.sqrt());
            }
        }
    }
    profiles
}

/// No shift, and the few by which `a`, or `a` backward, correlates best with `b`.
pub(super) fn likely_shifts(a: &[f64], b: &[f64], flipped: bool) -> Vec<isize> {
    const KEPT: usize = 4;

    // Slopes, because the broad shape of a profile correlates at any small shift.
    let slopes =
        |profile: &[f64]| profile.windows(2).map(|pair| pair[1] - pair[0]).collect::<Vec<_>>();
    let mut a = a.to_vec();
    if flipped {
        a.reverse();
    }
    let (a, b) = (slopes(&a), slopes(b));
    let correlation = |shift: isize| -> f64 {
        let pairs = a[(-shift).max(0) as usize..].iter().zip(&b[shift.max(0) as usize..]);
        pairs.map(|(p, q)| p * q).sum()
    };
    let reach = a.len() as isize / 2;
    let mut all: Vec<(f64, isize)> = (-reach..=reach)
        .filter(|&shift| shift != 0)
        .map(|shift| (correlation(shift), shift))
        .collect();
    all.sort_by(|p, q| q.0.total_cmp(&p.0));
    std::iter::once(0).chain(all.into_iter().take(KEPT).map(|(_, shift)| shift)).collect()
}

/// Calls `visit` with the gradient, and with what `b` lacks of `a`, wherever there is a gradient.
fn for_each_slope<const N: usize>(a: &Grid<N>, b: &Grid<N>, mut visit: impl FnMut(DVec2, f64)) {
    for y in 1..a.height.saturating_sub(1) {
        for (index, c) in (y * a.width + 1..(y + 1) * a.width - 1)
            .flat_map(|index| (0..N).map(move |c| (index, c)))
        {
            let sum = |index: usize| f64::from(a.pixels[index][c] + b.pixels[index][c]);
            let gradient =
                DVec2::from([1, a.width].map(|step| (sum(index + step) - sum(index - step)) / 4.0));
            if gradient != DVec2::ZERO {
                visit(gradient, f64::from(a.pixels[index][c] - b.pixels[index][c]));
            }
        }
    }
}

/// The part of a pixel by which `b` lies to the right of `a` and below it: the shift whose product
/// with the gradient best gives the difference (Lucas and Kanade, 1981). Each pixel is weighted by
/// the gradient's direction and not its size, which makes it exact for hard edges too.
///
/// `None` unless nearly all of the difference points that way, which it does not after a zoom.
pub(super) fn fraction<const N: usize>(a: &Grid<N>, b: &Grid<N>) -> Option<[f64; 2]> {
    let (mut tensor, mut pull) = (DMat2::ZERO, DVec2::ZERO);
    for_each_slope(a, b, |gradient, loss| {
        let direction = gradient.normalize();
        tensor += DMat2::from_cols(direction * gradient.x, direction * gradient.y);
        pull += direction * loss;
    });
    // A picture of stripes says nothing about a shift along them.
    let damping = DMat2::IDENTITY * 1e-3 * (tensor.x_axis.x + tensor.y_axis.y);
    let shift = (tensor + damping).try_inverse()? * pull;

    let (mut agreeing, mut all) = (0.0, 0.0);
    for_each_slope(a, b, |gradient, loss| {
        let vote = loss * gradient.dot(shift);
        (agreeing, all) = (agreeing + vote.max(0.0), all + vote.abs());
    });
    (agreeing > 0.93 * all).then_some(shift.to_array())
}
