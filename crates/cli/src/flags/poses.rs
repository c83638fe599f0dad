//! One camera pose or many, from text or from a NumPy array.

use anyhow::{Context, Result, bail};
use convention::{EyeSpace, View};
use glam::DVec4;

use super::{Layout, matrix::read_numbers};
use crate::{files::open_regular, npy};

/// At least one pose.
pub fn read(argument: &str, layout: Option<Layout>, eye_space: EyeSpace) -> Result<Vec<View>> {
    let (numbers, layout, size) = if argument.to_lowercase().ends_with(".npy") {
        let (numbers, size) =
            array(argument).with_context(|| format!("{argument} cannot be read"))?;
        (numbers, layout.unwrap_or(Layout::Rows), size)
    } else {
        let is_whole =
            |count: usize| count > 0 && (count.is_multiple_of(16) || count.is_multiple_of(12));
        let pasted = read_numbers(argument, "a pose has 16 or 12", is_whole)?;
        let (layout, numbers) = (Layout::of(&pasted, layout), pasted.numbers);
        // 48 numbers are three poses or four. Only 4×4 ones have a 1 as every 16th.
        let ends_in_one = |pose: &[f64]| (pose[15] - 1.0).abs() < 1e-3;
        let is_square = !numbers.len().is_multiple_of(12)
            || numbers.len().is_multiple_of(16) && numbers.chunks(16).all(ends_in_one);
        (numbers, layout, if is_square { 16 } else { 12 })
    };
    let view = |(index, pose): (usize, &[f64])| {
        let matrix = match (size, layout) {
            (16, _) => layout.matrix(pose),
            (_, Layout::Rows) => layout.matrix(&[pose, &DVec4::W.to_array()].concat()),
            (_, Layout::Columns) => glam::DAffine3::from_cols_slice(pose).into(),
        };
        View::from_pose(matrix, eye_space)
            .with_context(|| format!("pose {index}, read as --layout {}", layout.name()))
    };
    numbers.chunks(size).enumerate().map(view).collect()
}

/// The numbers of an array of poses, and how many each has.
fn array(path: &str) -> Result<(Vec<f64>, usize)> {
    let (shape, numbers) = npy::read(open_regular(path.as_ref())?)?;
    match shape[..] {
        [rows @ (3 | 4), 4] | [(1..), rows @ (3 | 4), 4] => Ok((numbers, 4 * rows)),
        _ => bail!("its shape is {shape:?}, and poses are (4, 4), (3, 4), (N, 4, 4) or (N, 3, 4)"),
    }
}
