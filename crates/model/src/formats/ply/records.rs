//! Decodes the body of a PLY file, one record (a vertex, a face, an edge) at a time.

use std::io::{self, BufRead, Read};

use glam::DVec3;

use super::layout::{ElementLayout, Encoding, PropertyType, ScalarType, slot};
use crate::{
    ErrorKind, NoteKind,
    escape::quoted,
    import::{FileDiagnostics, ReadError, text::number},
};

/// The values of the properties that the loader uses. One is reused for all records of an element.
#[derive(Default)]
pub(super) struct Record {
    /// Indexed by [`slot`]. A slot that no property fills is zero.
    pub scalars: [f64; slot::SCALAR_COUNT],
    /// As written, so they may be negative, fractional or out of range.
    pub vertex_indices: Vec<f64>,
    pub face_uvs: Vec<f64>,
}

impl Record {
    /// The three scalars from the slot `first` on.
    pub fn vector(&self, first: usize) -> DVec3 {
        DVec3::from_slice(&self.scalars[first..])
    }

    /// The label, if the element has that property.
    #[inline]
    pub fn label(&self, element: &ElementLayout) -> Result<Option<i32>, ErrorKind> {
        match self.scalars[slot::LABEL] {
            _ if !element.has(slot::LABEL, 1) => Ok(None),
            value if f64::from(value as i32) == value => Ok(Some(value as i32)),
            value => Err(ErrorKind::malformed(format!(
                "the label {value} is not a signed integer of 32 bits"
            ))),
        }
    }

    /// Fills the record from `next`, which gives the next number of the file in its declared type.
    #[inline]
    fn decode(
        &mut self,
        element: &ElementLayout,
        mut next: impl FnMut(ScalarType) -> io::Result<f64>,
    ) -> io::Result<()> {
        for property in &element.properties {
            match property.kind {
                PropertyType::Scalar(kind) => match (next(kind)?, property.slot) {
                    // Positions, indices and labels need every digit. The other attributes are `f32`.
                    (value, Some(slot @ (..slot::NORMAL | slot::LABEL))) => {
                        self.scalars[slot] = value;
                    }
                    (value, Some(slot)) => self.scalars[slot] = f64::from(value as f32),
                    (_, None) => {}
                },
                PropertyType::List { length, item } => {
                    let length = next(length)?;
                    if f64::from(length as u32) != length {
                        return Err(io::Error::other(format!("a list has the length {length}")));
                    }
                    let list = match property.slot {
                        Some(slot::VERTEX_INDICES) => &mut self.vertex_indices,
                        Some(slot::FACE_UVS) => &mut self.face_uvs,
                        _ => {
                            (0..length as u32).try_for_each(|_| next(item).map(drop))?;
                            continue;
                        }
                    };
                    // The list grows as its items arrive, since the file may not hold its length.
                    list.clear();
                    for _ in 0..length as u32 {
                        list.push(next(item)?);
                    }
                }
            }
        }
        Ok(())
    }
}

/// Reads the records that follow the header.
pub(super) struct RecordReader<R> {
    source: R,
    encoding: Encoding,
    /// The number of the last line that was read, in an ASCII file.
    line: u64,
    /// Scratch space for one ASCII line, and for its numbers.
    text: Vec<u8>,
    numbers: Vec<f64>,
}

impl<R: BufRead> RecordReader<R> {
    pub fn new(source: R, encoding: Encoding, header_lines: u64) -> Self {
        Self { source, encoding, line: header_lines, text: Vec::new(), numbers: Vec::new() }
    }

    /// The line of the last record, if the file is ASCII.
    pub fn line(&self) -> Option<u64> {
        (self.encoding == Encoding::Ascii).then_some(self.line)
    }

    /// Reads the next record, which is number `index` of its element.
    #[inline]
    pub fn read(
        &mut self,
        element: &ElementLayout,
        index: usize,
        record: &mut Record,
        diagnostics: &mut FileDiagnostics<'_>,
    ) -> Result<(), ReadError> {
        if self.encoding == Encoding::Ascii {
            return self.read_ascii(element, index, record, diagnostics);
        }
        let is_big_endian = self.encoding == Encoding::BigEndian;
        // Nearly every record lies wholly in the buffer, where it is decoded without a call for each number.
        if let Ok(buffered) = self.source.fill_buf() {
            let mut rest = buffered;
            if record
                .decode(
                    element,
                    #[inline(always)]
                    |kind| read_binary_scalar(&mut rest, kind, is_big_endian),
                )
                .is_ok()
            {
                let length = buffered.len() - rest.len();
                self.source.consume(length);
                return Ok(());
            }
        }
        let next = |kind| read_binary_scalar(&mut self.source, kind, is_big_endian);
        record.decode(element, next).map_err(|error| {
            ReadError::from(match error.kind() {
                io::ErrorKind::UnexpectedEof => element.truncated(Some(index)),
                _ => ErrorKind::malformed(format!(
                    "{} {index} cannot be read: {error}",
                    element.name
                )),
            })
        })
    }

    /// Whether anything but padding follows the records that were read.
    pub fn has_more(self) -> io::Result<bool> {
        let is_padding = |byte: &u8| byte.is_ascii_whitespace() || b"\0\x1a".contains(byte);
        let mut bytes = self.source.bytes();
        Ok(bytes.find(|byte| !byte.as_ref().is_ok_and(is_padding)).transpose()?.is_some())
    }

    fn read_ascii(
        &mut self,
        element: &ElementLayout,
        index: usize,
        record: &mut Record,
        diagnostics: &mut FileDiagnostics<'_>,
    ) -> Result<(), ReadError> {
        const MAX_LINE_LEN: u64 = 64 << 20;

        self.text.clear();
        while self.text.trim_ascii().is_empty() {
            self.text.clear();
            if self.source.by_ref().take(MAX_LINE_LEN).read_until(b'\n', &mut self.text)? == 0 {
                return Err(element.truncated(Some(index)).into());
            }
            self.line += 1;
        }
        let line = self.line;
        if self.text.len() as u64 == MAX_LINE_LEN {
            return Err(ErrorKind::TooLarge("the line is longer than the limit of 64 MiB").at(line));
        }
        self.numbers.clear();
        for word in self.text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()) {
            let number =
                number(word).ok_or_else(|| ErrorKind::NotANumber(quoted(word)).at(line))?;
            if let Some(repair) = number.repair {
                diagnostics.add(NoteKind::Number, line, repair);
            }
            self.numbers.push(if number.value.is_finite() { number.value } else { f64::INFINITY });
        }
        // The declared types are ignored, because exporters write "255.0" and "-1" under any of them.
        let mut numbers = self.numbers.iter().copied();
        let next = |_| numbers.next().ok_or_else(|| io::ErrorKind::UnexpectedEof.into());
        record.decode(element, next).map_err(|_| {
            let name = quoted(&element.name);
            let cause = format!("the line lacks numbers that the header declares for a {name}");
            ErrorKind::malformed(cause).at(line)
        })
    }
}

#[inline(always)]
fn read_binary_scalar(
    source: &mut impl Read,
    kind: ScalarType,
    is_big_endian: bool,
) -> io::Result<f64> {
    macro_rules! read {
        ($type:ty) => {{
            let mut bytes = [0; size_of::<$type>()];
            source.read_exact(&mut bytes)?;
            Ok(match is_big_endian {
                true => <$type>::from_be_bytes(bytes),
                false => <$type>::from_le_bytes(bytes),
            } as f64)
        }};
    }
    match kind {
        ScalarType::Char => read!(i8),
        ScalarType::UChar => read!(u8),
        ScalarType::Short => read!(i16),
        ScalarType::UShort => read!(u16),
        ScalarType::Int => read!(i32),
        ScalarType::UInt => read!(u32),
        ScalarType::Long => read!(i64),
        ScalarType::Float => read!(f32),
        ScalarType::Double => read!(f64),
    }
}
