//! NumPy's arrays.

use std::io::{Read, Write};

use anyhow::{Context, Result, anyhow, bail, ensure};
use bytemuck::Pod;
use image::{Rgba, Rgba32FImage, RgbaImage};
use npyz::{
    AutoSerialize, DType, Deserialize, NpyFile, Order,
    TypeChar::{Bool, Float, Int, Uint},
    WriterBuilder,
    half::f16,
};

use crate::{Colors, Draft, Error, InputFile, OutputFile, check_pixels, failure};

impl OutputFile {
    /// Rows of `width` whole numbers, as a `.npy` array.
    ///
    /// # Errors
    /// If the file cannot be written, or the values make no whole rows.
    pub fn draft_counts(&self, width: u32, counts: &[u32]) -> Result<Draft, Error> {
        self.draft(|writer| write(writer, &[counts.len() as u32 / width.max(1), width], counts))
    }
}

/// Writes an array whose last index runs fastest.
pub(crate) fn write<T: AutoSerialize + Pod>(
    mut writer: impl Write,
    shape: &[u32],
    values: &[T],
) -> Result<()> {
    let shape = shape.iter().copied().map(u64::from).collect::<Vec<_>>();
    ensure!(shape.iter().product::<u64>() == values.len() as u64, "the values make no whole rows");
    // Only the header. npyz would write the values one by one, in as long as a PNG takes.
    let options = npyz::WriteOptions::<T>::new().default_dtype().shape(&shape);
    drop(options.writer(&mut writer).begin_nd()?);
    Ok(writer.write_all(bytemuck::cast_slice(values))?)
}

/// The shape of a `.npy` array of numbers, and its values with the last index running fastest.
///
/// # Errors
/// If it is no such array, or too large.
pub fn read_array(file: impl Into<InputFile>) -> Result<(Vec<usize>, Vec<f64>), Error> {
    let file = file.into();
    let check = |shape: &[u64]| {
        let words =
            || anyhow!("its shape is {shape:?}, which is more than the limit of 2^28 numbers");
        check_pixels(shape).map_err(|_| words())
    };
    read(&file, check).map_err(failure(Error::Read, file.path()))
}

/// An array of the shape (height, width, 3 or 4), such as normals, as a picture; `None` for any other.
/// Bytes are levels, and floats are light, as in an EXR file.
pub(crate) fn read_colors(file: &InputFile) -> Result<Option<Colors>> {
    let Ok(header) = NpyFile::new(file.open()?) else { return Ok(None) };
    let (&[height @ (1..), width @ (1..), channels @ (3 | 4)], DType::Plain(kind)) =
        (header.shape(), header.dtype())
    else {
        return Ok(None);
    };
    let are_bytes = (kind.type_char(), kind.size_field()) == (Uint, 1);
    ensure!(
        are_bytes || kind.type_char() == Float,
        "it holds {kind}, and a picture must hold floats or uint8"
    );
    let (_, values) = read(file, |shape| Ok(check_pixels(shape)?))?;
    let [width, height, channels] = [width, height, channels].map(|side| side as u32);
    let pixel = |x: u32, y: u32, opaque: f64| {
        let own = &values[((y * width + x) * channels) as usize..][..channels as usize];
        [own[0], own[1], own[2], *own.get(3).unwrap_or(&opaque)]
    };
    Ok(Some(if are_bytes {
        let levels = |x, y| Rgba(pixel(x, y, 255.0).map(|one| one as u8));
        Colors::Levels(RgbaImage::from_fn(width, height, levels).into())
    } else {
        let light = |x, y| Rgba(pixel(x, y, 1.0).map(|one| one as f32));
        Colors::Light { light: Rgba32FImage::from_fn(width, height, light), was_rounded: false }
    }))
}

/// Once its shape has passed a check.
pub(crate) fn read(
    file: &InputFile,
    check: impl Fn(&[u64]) -> Result<()>,
) -> Result<(Vec<usize>, Vec<f64>)> {
    let file = NpyFile::new(file.open()?).context("it is not a NumPy array")?;
    check(file.shape())?;
    let shape: Vec<usize> =
        file.shape().iter().map(|&length| length.try_into()).collect::<Result<_, _>>()?;
    let order = file.order();
    let stored = match file.dtype() {
        DType::Plain(kind) => match (kind.type_char(), kind.size_field()) {
            (Float, 2) => all(file, f16::to_f64),
            (Float, 4) => all::<f32>(file, f64::from),
            (Float, 8) => all::<f64>(file, f64::from),
            (Int, 1) => all::<i8>(file, f64::from),
            (Int, 2) => all::<i16>(file, f64::from),
            (Int, 4) => all::<i32>(file, f64::from),
            (Int, 8) => all(file, |value: i64| value as f64),
            (Uint, 1) => all::<u8>(file, f64::from),
            (Uint, 2) => all::<u16>(file, f64::from),
            (Uint, 4) => all::<u32>(file, f64::from),
            (Uint, 8) => all(file, |value: u64| value as f64),
            (Bool, _) => all::<bool>(file, f64::from),
            _ => bail!("it holds {kind}, and must hold floats or integers"),
        },
        _ => bail!("it holds records, and must hold floats or integers"),
    }?;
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

fn all<T: Deserialize>(file: NpyFile<impl Read>, widen: fn(T) -> f64) -> Result<Vec<f64>> {
    let values = file.data()?.map(|value| value.map(widen));
    values.collect::<Result<_, _>>().context("it ends before its shape is filled")
}
