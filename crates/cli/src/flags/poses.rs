//! One camera pose or many, from text or from a NumPy array.

use std::{fs::File, io::BufReader};

use anyhow::{Context, Result, ensure};
use convention::{EyeSpace, View};
use glam::DVec4;
use npyz::{NpyFile, Order};

use super::{Layout, matrix::read_numbers};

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
            .with_context(|| format!("pose {index}, read in {}", layout.name()))
    };
    numbers.chunks(size).enumerate().map(view).collect()
}

/// The numbers of an array of poses, and how many each has.
fn array(path: &str) -> Result<(Vec<f64>, usize)> {
    let file = NpyFile::new(BufReader::new(File::open(path)?))?;
    let shape = file.shape().to_vec();
    ensure!(
        matches!(shape[..], [3 | 4, 4] | [(1..), 3 | 4, 4]),
        "its shape is {shape:?}, and poses are (4, 4), (3, 4), (N, 4, 4) or (N, 3, 4)"
    );
    let order = file.order();
    let stored: Vec<f64> = match file.try_data::<f64>() {
        Ok(doubles) => doubles.collect::<Result<_, _>>()?,
        Err(file) => {
            let singles = file.data::<f32>().context("it must hold float32 or float64")?;
            singles.map(|value| value.map(f64::from)).collect::<Result<_, _>>()?
        }
    };
    let rows = shape[shape.len() - 2] as usize;
    let count = stored.len() / (4 * rows);
    // NumPy saves a transposed array as it lies in memory, with the first index running fastest.
    let place = |i: usize| {
        if order == Order::C { i } else { i / (4 * rows) + count * (i / 4 % rows + rows * (i % 4)) }
    };
    Ok(((0..stored.len()).map(|i| stored[place(i)]).collect(), 4 * rows))
}
