//! NumPy's `.npy` arrays of numbers, in versions 1 to 3 of the format.
//!
//! A file is the signature `\x93NUMPY`, two version bytes, the length of the header, the header, and then
//! the raw elements. The header is a Python dictionary with exactly three keys:
//! `{'descr': '<f4', 'fortran_order': False, 'shape': (480, 640), }`.

use std::io::{Read, Write};

use anyhow::{Context, Result, bail, ensure};
use bytemuck::Pod;
use clipspace_text::printable;
use image::{Rgba, Rgba32FImage, RgbaImage};

use crate::{
    error::Error,
    input::InputFile,
    pixels::{Colors, Floats, Integers, check_pixels},
};

const SIGNATURE: &[u8] = b"\x93NUMPY";

/// A type that is written to arrays.
pub(crate) trait Element: Pod {
    /// Its `descr`, without the byte order.
    const CODE: &str;
}

impl Element for f32 {
    const CODE: &str = "f4";
}

impl Element for i32 {
    const CODE: &str = "i4";
}

impl Element for u32 {
    const CODE: &str = "u4";
}

/// Writes an array in row-major (C) order.
pub(crate) fn write<T: Element>(mut writer: impl Write, shape: &[u32], values: &[T]) -> Result<()> {
    let count: u64 = shape.iter().copied().map(u64::from).product();
    ensure!(
        count == values.len() as u64,
        "{} values do not fill the shape {shape:?}",
        values.len()
    );
    let byte_order = if cfg!(target_endian = "big") { '>' } else { '<' };
    let shape: String = shape.iter().map(|length| format!("{length}, ")).collect();
    let header = format!(
        "{{'descr': '{byte_order}{}', 'fortran_order': False, 'shape': ({shape}), }}",
        T::CODE
    );
    // The header ends in a newline, and is padded so that the elements start at a multiple of 64 bytes.
    let prefix = SIGNATURE.len() + 4;
    let length = (prefix + header.len() + 1).next_multiple_of(64) - prefix;
    writer.write_all(&[SIGNATURE, &[1, 0], &u16::try_from(length)?.to_le_bytes()].concat())?;
    writeln!(writer, "{header:0$}", length - 1)?;
    Ok(writer.write_all(bytemuck::cast_slice(values))?)
}

/// Encodes a depth map as the bytes of a `.npy` file.
#[must_use]
pub fn depth_array(distances: &Floats) -> Vec<u8> {
    let (mut bytes, (width, height)) = (Vec::new(), distances.dimensions());
    let values = &distances.as_raw()[..width as usize * height as usize];
    write(&mut bytes, &[height, width], values).expect("the values fill their shape");
    bytes
}

/// Reads a `.npy` array of floats, integers or booleans. Returns its shape, and its values in row-major
/// order.
///
/// # Errors
/// If the file is not such an array, or has more than 2²⁸ elements.
pub fn read_array(file: impl Into<InputFile>) -> Result<(Vec<usize>, Vec<f64>), Error> {
    let file = file.into();
    let read = || {
        let mut reader = file.open()?;
        let header = Header::read(&mut reader)?;
        let shape = &header.shape;
        ensure!(
            check_pixels(shape).is_ok(),
            "its shape is {shape:?}, which is more than the limit of 2^28 numbers"
        );
        Ok((shape.iter().map(|&length| length as usize).collect(), header.read_values(reader)?))
    };
    read().map_err(Error::reading(file.path()))
}

/// Reads a depth map from a `.npy` array of floats or integers.
///
/// # Errors
/// If the array's shape is not (height, width) or (height, width, 1), or it exceeds 2²⁸ pixels.
pub fn read_depth_array(file: impl Into<InputFile>) -> Result<Floats, Error> {
    let file = file.into();
    let read = || {
        let mut reader = file.open()?;
        let header = Header::read(&mut reader)?;
        let values = header.read_values(reader)?;
        let ([height, width] | [height, width, 1]) = header.shape[..] else {
            bail!("its shape is {:?}, and a depth map's is (height, width)", header.shape)
        };
        let values = values.into_iter().map(|value| value as f32).collect();
        Floats::from_raw(width.try_into()?, height.try_into()?, values)
            .filter(|map| !map.is_empty())
            .context("it has no pixels")
    };
    read().map_err(Error::reading(file.path()))
}

/// Reads an array of the shape (height, width) or (height, width, 1). Returns `None` unless its type is
/// an integer or a boolean.
pub(crate) fn read_integers(file: &InputFile) -> Result<Option<Integers>> {
    let mut reader = file.open()?;
    let header = Header::read(&mut reader)?;
    match header.shape[..] {
        [height, width] | [height, width, 1] if !header.type_code().starts_with('f') => Ok(
            Integers::from_raw(width.try_into()?, height.try_into()?, header.read_values(reader)?),
        ),
        _ => Ok(None),
    }
}

/// Reads an array of the shape (height, width, 3 or 4), such as a normal map, as a picture. Returns `None`
/// for any other shape. `uint8` is taken to be sRGB-encoded, and floats to be linear, as in an EXR file.
pub(crate) fn read_colors(file: &InputFile) -> Result<Option<Colors>> {
    let mut reader = file.open()?;
    let header = Header::read(&mut reader)?;
    let [height @ (1..), width @ (1..), channels @ (3 | 4)] = header.shape[..] else {
        return Ok(None);
    };
    let is_8_bit = header.type_code() == "u1";
    ensure!(
        is_8_bit || header.type_code().starts_with('f'),
        "it holds {}, and a picture must hold floats or uint8",
        printable(&header.descr)
    );
    let values = header.read_values(reader)?;
    let [width, height, channels] = [width, height, channels].map(|length| length as u32);
    let pixel = |x: u32, y: u32, opaque: f64| {
        let stored = &values[((y * width + x) * channels) as usize..][..channels as usize];
        [stored[0], stored[1], stored[2], *stored.get(3).unwrap_or(&opaque)]
    };
    Ok(Some(if is_8_bit {
        let encoded = |x, y| Rgba(pixel(x, y, 255.0).map(|value| value as u8));
        Colors::Levels(RgbaImage::from_fn(width, height, encoded).into())
    } else {
        let linear = |x, y| Rgba(pixel(x, y, 1.0).map(|value| value as f32));
        Colors::Light { light: Rgba32FImage::from_fn(width, height, linear), was_rounded: false }
    }))
}

pub(crate) struct Header {
    pub shape: Vec<u64>,
    /// The element type as byte order, kind and size in bytes: `<f4` is a little-endian `f32`.
    descr: String,
    /// Whether the array is column-major, which is how NumPy saves a transposed array.
    fortran_order: bool,
}

impl Header {
    /// Leaves `reader` at the first element.
    pub fn read(reader: &mut impl Read) -> Result<Self> {
        const NOT_AN_ARRAY: &str = "it is not a NumPy array";

        let text = Self::read_text(reader).context(NOT_AN_ARRAY)?;
        let value_of = |key: &str| {
            let (_, rest) = text.split_once(&format!("'{key}'"))?;
            Some(rest.trim_start().strip_prefix(':')?.trim_start())
        };
        let has_records = value_of("descr").is_some_and(|value| value.starts_with('['));
        ensure!(!has_records, "it holds records, and must hold floats or integers");
        let parse = || {
            let (descr, _) = value_of("descr")?.strip_prefix('\'')?.split_once('\'')?;
            let fortran_order = match value_of("fortran_order")? {
                value if value.starts_with("True") => true,
                value if value.starts_with("False") => false,
                _ => return None,
            };
            let shape = value_of("shape")?.strip_prefix(['(', '['])?.split_once([')', ']'])?.0;
            // Python 2 writes long integers as `3L`.
            let lengths = shape.trim_end().split_terminator(',');
            let shape = lengths.map(|length| length.trim().trim_end_matches('L').parse().ok());
            Some(Self { shape: shape.collect::<Option<_>>()?, descr: descr.into(), fortran_order })
        };
        parse().context("its header is malformed").context(NOT_AN_ARRAY)
    }

    /// The dictionary, with its strings in single quotes.
    fn read_text(reader: &mut impl Read) -> Result<String> {
        const MAX_BYTES: u32 = 1 << 20;

        let (mut start, mut length) = ([0; 8], [0; 4]);
        reader.read_exact(&mut start)?;
        match start.strip_prefix(SIGNATURE).context("its signature is missing")? {
            [1, _] => reader.read_exact(&mut length[..2])?,
            [2 | 3, _] => reader.read_exact(&mut length)?,
            version => bail!("version {} of the format is unknown", version[0]),
        }
        let length = u32::from_le_bytes(length);
        ensure!(length <= MAX_BYTES, "its header is longer than the limit of 1 MiB");
        let mut text = vec![0; length as usize];
        reader.read_exact(&mut text)?;
        Ok(String::from_utf8_lossy(&text).replace('"', "'"))
    }

    fn type_code(&self) -> &str {
        self.descr.trim_start_matches(['<', '>', '|', '='])
    }

    /// Reads the elements, and returns them in row-major order.
    fn read_values(&self, reader: impl Read) -> Result<Vec<f64>> {
        check_pixels(&self.shape)?;
        let stored = match self.type_code() {
            "f2" => self.convert(reader, |bytes| half_to_f64(u16::from_le_bytes(bytes))),
            "f4" => self.convert(reader, |bytes| f32::from_le_bytes(bytes).into()),
            "f8" => self.convert(reader, f64::from_le_bytes),
            "i1" => self.convert(reader, |bytes| i8::from_le_bytes(bytes).into()),
            "i2" => self.convert(reader, |bytes| i16::from_le_bytes(bytes).into()),
            "i4" => self.convert(reader, |bytes| i32::from_le_bytes(bytes).into()),
            "i8" => self.convert(reader, |bytes| i64::from_le_bytes(bytes) as f64),
            "u1" => self.convert(reader, |[byte]| byte.into()),
            "u2" => self.convert(reader, |bytes| u16::from_le_bytes(bytes).into()),
            "u4" => self.convert(reader, |bytes| u32::from_le_bytes(bytes).into()),
            "u8" => self.convert(reader, |bytes| u64::from_le_bytes(bytes) as f64),
            "b1" => self.convert(reader, |[byte]| (byte != 0).into()),
            _ => bail!("it holds {}, and must hold floats or integers", printable(&self.descr)),
        }?;
        if !self.fortran_order {
            return Ok(stored);
        }
        // The offset in column-major order of the element at a row-major index.
        let offset = |index: usize| {
            let lengths = self.shape.iter().rev().map(|&length| length as usize);
            let step = |(offset, rest), length| (offset * length + rest % length, rest / length);
            lengths.fold((0, index), step).0
        };
        Ok((0..stored.len()).map(|index| stored[offset(index)]).collect())
    }

    /// Reads elements of `N` bytes each, in the order in which they are stored.
    fn convert<const N: usize>(
        &self,
        reader: impl Read,
        from_le_bytes: impl Fn([u8; N]) -> f64,
    ) -> Result<Vec<f64>> {
        let length = self.shape.iter().product::<u64>() * N as u64;
        // The buffer grows as data arrives, so a header alone cannot cause a large allocation.
        let mut bytes = Vec::new();
        reader.take(length).read_to_end(&mut bytes)?;
        ensure!(bytes.len() as u64 == length, "it ends before its shape is filled");
        let elements = bytes.as_chunks_mut::<N>().0;
        if self.descr.starts_with('>') {
            elements.iter_mut().for_each(|element| element.reverse());
        }
        Ok(elements.iter().copied().map(from_le_bytes).collect())
    }
}

/// Widens an IEEE 754 binary16 value: a sign bit, 5 exponent bits with a bias of 15, and 10 fraction bits.
fn half_to_f64(bits: u16) -> f64 {
    let (exponent, fraction) = (bits >> 10 & 0x1f, bits & 0x3ff);
    let multiple_of_smallest = match exponent {
        0 => f64::from(fraction),
        31 if fraction == 0 => f64::INFINITY,
        31 => f64::NAN,
        _ => (u64::from(0x400 + fraction) << (exponent - 1)) as f64,
    };
    let magnitude = multiple_of_smallest / f64::from(1 << 24);
    if bits & 0x8000 == 0 { magnitude } else { -magnitude }
}
