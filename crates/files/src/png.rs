//! Writing PNG files. Each gets a `Software` text chunk that names clipspace, so that an earlier output can
//! be told from a user's own picture. A `Source` text chunk can say what drew a picture.

use std::{
    fs::File,
    io::{Read, Write},
    path::Path,
};

use image::{
    GrayImage, ImageBuffer, ImageResult, Luma, RgbImage, RgbaImage,
    codecs::png::{CompressionType, FilterType, PngEncoder},
};
use png::{
    BitDepth, ColorType, Compression, Decoder, Encoder, EncodingError, Filter,
    text_metadata::{EncodableTextChunk, ITXtChunk},
};

use crate::input::InputFile;

pub(crate) type Grey16Image = ImageBuffer<Luma<u16>, Vec<u16>>;

/// The keyword and the text of the `tEXt` chunk.
const SOFTWARE: [&str; 2] = ["Software", "clipspace"];
/// The PNG specification's keyword for the device that created an image.
const SOURCE: &str = "Source";

pub(crate) fn write_rgba(writer: impl Write, picture: &RgbaImage) -> Result<(), EncodingError> {
    let bytes = &picture.as_raw()[..4 * picture.pixels().len()];
    write(writer, picture.dimensions(), (ColorType::Rgba, BitDepth::Eight), Filter::Adaptive, bytes)
}

pub(crate) fn write_grey16(writer: impl Write, values: &Grey16Image) -> Result<(), EncodingError> {
    let bytes: Vec<u8> = values.iter().flat_map(|value| value.to_be_bytes()).collect();
    write(
        writer,
        values.dimensions(),
        (ColorType::Grayscale, BitDepth::Sixteen),
        Filter::Up,
        &bytes,
    )
}

pub(crate) fn write_grey8(writer: impl Write, values: &GrayImage) -> Result<(), EncodingError> {
    write(writer, values.dimensions(), (ColorType::Grayscale, BitDepth::Eight), Filter::Up, values)
}

pub(crate) fn write_rgb(writer: impl Write, picture: &RgbImage) -> Result<(), EncodingError> {
    write(
        writer,
        picture.dimensions(),
        (ColorType::Rgb, BitDepth::Eight),
        Filter::Adaptive,
        picture,
    )
}

fn write(
    writer: impl Write,
    (width, height): (u32, u32),
    (color, depth): (ColorType, BitDepth),
    filter: Filter,
    bytes: &[u8],
) -> Result<(), EncodingError> {
    let mut encoder = Encoder::new(writer, width, height);
    encoder.set_color(color);
    encoder.set_depth(depth);
    encoder.set_compression(Compression::Fast);
    encoder.set_filter(filter);
    let [keyword, text] = SOFTWARE.map(str::to_owned);
    encoder.add_text_chunk(keyword, text)?;
    let mut writer = encoder.write_header()?;
    writer.write_image_data(bytes)?;
    writer.finish()
}

/// Encodes a picture as a PNG with the best and slowest compression.
///
/// # Errors
/// If the picture is empty.
pub fn small_png(picture: &RgbaImage) -> ImageResult<Vec<u8>> {
    let mut bytes = Vec::new();
    let encoder =
        PngEncoder::new_with_quality(&mut bytes, CompressionType::Best, FilterType::Adaptive);
    picture.write_with_encoder(encoder).map(|()| bytes)
}

/// Adds a text chunk with the keyword `Source` to the bytes of a PNG. Other bytes are returned unchanged.
#[must_use]
pub fn with_png_source(mut bytes: Vec<u8>, text: &str) -> Vec<u8> {
    /// The signature and the `IHDR` chunk, which must come first.
    const HEADER_BYTES: usize = 33;

    let mut chunk = Vec::new();
    let is_png = bytes.starts_with(b"\x89PNG") && bytes.len() > HEADER_BYTES;
    if is_png && ITXtChunk::new(SOURCE, text).encode(&mut chunk).is_ok() {
        bytes.splice(HEADER_BYTES..HEADER_BYTES, chunk);
    }
    bytes
}

/// The text that [`with_png_source`] added to a file, if it is a PNG that has one.
#[must_use]
pub fn png_source(file: &InputFile) -> Option<String> {
    let reader = Decoder::new(file.open().ok()?).read_info().ok()?;
    let is_source = |chunk: &&ITXtChunk| chunk.keyword == SOURCE && !chunk.compressed;
    reader.info().utf8_text.iter().find(is_source)?.get_text().ok()
}

/// Whether a file is a PNG that [`write_png`](crate::OutputFile::write_png),
/// [`write_depth`](crate::OutputFile::write_depth) or [`write_ids`](crate::OutputFile::write_ids) wrote.
///
/// Earlier releases wrote no `Software` text. Their files are recognized by the fixed Huffman code of the `png`
/// crate's fast compression, so a file that another Rust program wrote with it counts too.
#[must_use]
pub fn is_own_png(path: &Path) -> bool {
    /// The offset of the type of the chunk that follows `IHDR`.
    const SECOND_CHUNK: usize = 37;
    const WITHOUT_TEXT: &[u8] = b"IDAT\x78\x01\xed\xc0\x03\xa0\x24\x59";

    let mut head = [0; 64];
    let is_read =
        path.is_file() && File::open(path).and_then(|mut file| file.read_exact(&mut head)).is_ok();
    let (chunk, text) = (&head[SECOND_CHUNK..], format!("tEXt{}", SOFTWARE.join("\0")));
    is_read && (chunk.starts_with(text.as_bytes()) || chunk.starts_with(WITHOUT_TEXT))
}
