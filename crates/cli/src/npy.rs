//! NumPy's arrays.

use std::io::{Read, Write};

use anyhow::{Context, Result};
use npyz::{AutoSerialize, NpyFile, Order, WriterBuilder};

use crate::files::check_pixels;

const CUT_SHORT: &str = "it ends before its shape is filled";

/// Writes rows of `width` values.
pub fn write<T: AutoSerialize + Copy>(writer: impl Write, width: u32, values: &[T]) -> Result<()> {
    let shape = [values.len() as u64 / u64::from(width), width.into()];
    let mut array =
        npyz::WriteOptions::new().default_dtype().shape(&shape).writer(writer).begin_nd()?;
    array.extend(values.iter().copied())?;
    Ok(array.finish()?)
}

/// The shape of an array of floats, and its values with the last index running fastest.
pub fn read(source: impl Read) -> Result<(Vec<usize>, Vec<f64>)> {
    let file = NpyFile::new(source).context("it is not a NumPy array")?;
    check_pixels(file.shape())?;
    let shape: Vec<usize> =
        file.shape().iter().map(|&length| length.try_into()).collect::<Result<_, _>>()?;
    let order = file.order();
    let stored: Vec<f64> = match file.try_data::<f64>() {
        Ok(doubles) => doubles.collect::<Result<_, _>>().context(CUT_SHORT)?,
        Err(file) => {
            let singles = file.data::<f32>().context("it must hold float32 or float64")?;
            singles
                .map(|value| value.map(f64::from))
                .collect::<Result<_, _>>()
                .context(CUT_SHORT)?
        }
    };
    if order == Order::C {
        return Ok((shape, stored));
    }
    // NumPy saves a transposed array as it lies in memory, with the first index running fastest.
    let place = |index: usize| {
        shape
            .iter()
            .rev()
            .fold((0, index), |(place, rest), length| {
                (place * length + rest % length, rest / length)
            })
            .0
    };
    let values = (0..stored.len()).map(|index| stored[place(index)]).collect();
    Ok((shape, values))
}
