//! Splits a picture that is too large for a device into overlapping tiles.

use std::ops::Range;

use clipspace_gpu::padded_row;
use convention::{Rect, Size};

/// With MSAA, the attachments of a tile with this side take 250 MB.
const LARGEST_SIDE: u32 = 2048;

/// A part of a picture. Rows count from the top.
pub(crate) struct Tile {
    columns: Span,
    rows: Span,
}

/// The columns or the rows of a tile.
#[derive(Clone)]
struct Span {
    drawn: Range<usize>,
    /// What is drawn, without the margin that overlaps the next tile.
    kept: Range<usize>,
}

/// The tiles of a picture whose largest attachment has `pixel_size` bytes for each pixel.
pub(crate) fn tiles(
    size: Size,
    limits: &wgpu::Limits,
    pixel_size: usize,
) -> impl Iterator<Item = Tile> + use<> {
    let side = tile_side(limits, pixel_size as u32);
    spans(size.height() as usize, side).flat_map(move |rows| {
        spans(size.width() as usize, side).map(move |columns| Tile { columns, rows: rows.clone() })
    })
}

impl Tile {
    pub fn drawn(&self) -> Rect {
        let (x, y) = (&self.columns.drawn, &self.rows.drawn);
        Rect::new(x.start as i32, y.start as i32, x.len() as u32, y.len() as u32)
    }

    pub fn drawn_size(&self) -> Result<Size, convention::Error> {
        Size::new(self.columns.drawn.len() as u32, self.rows.drawn.len() as u32)
    }

    /// Copies the kept pixels from the tile's padded rows into the whole image, which has this size.
    pub fn copy_into(&self, image: &mut [u8], size: Size, padded_rows: &[u8]) {
        let pixel_size = image.len() / size.height() as usize / size.width() as usize;
        for (destination, source) in self.kept_rows(image, size, padded_rows, pixel_size) {
            destination.copy_from_slice(source);
        }
    }

    /// Like [`copy_into`](Self::copy_into), for `LEN` bytes from `START` of each of the tile's 16-byte pixels. It does
    /// nothing for an image without pixels.
    pub fn copy_channels_into<const START: usize, const LEN: usize>(
        &self,
        image: &mut [u8],
        size: Size,
        padded_rows: &[u8],
    ) {
        if image.is_empty() {
            return;
        }
        for (destination, source) in self.kept_rows(image, size, padded_rows, 16) {
            for (to, from) in
                destination.as_chunks_mut::<LEN>().0.iter_mut().zip(source.as_chunks::<16>().0)
            {
                to.copy_from_slice(&from[START..START + LEN]);
            }
        }
    }

    /// The kept part of each row, in the whole image and in the tile, whose pixels have `source_pixel_size` bytes.
    fn kept_rows<'a>(
        &'a self,
        image: &'a mut [u8],
        size: Size,
        padded_rows: &'a [u8],
        source_pixel_size: usize,
    ) -> impl Iterator<Item = (&'a mut [u8], &'a [u8])> {
        let Self { columns, rows } = self;
        let row_size = image.len() / size.height() as usize;
        let bytes = |first: usize, pixel_size: usize| {
            first * pixel_size..(first + columns.kept.len()) * pixel_size
        };
        let to = bytes(columns.kept.start, row_size / size.width() as usize);
        let from = bytes(columns.kept.start - columns.drawn.start, source_pixel_size);
        let padded_size = padded_row((columns.drawn.len() * source_pixel_size / 4) as u32) as usize;
        let sources = padded_rows.chunks(padded_size).skip(rows.kept.start - rows.drawn.start);
        let destinations = image.chunks_mut(row_size).skip(rows.kept.start).take(rows.kept.len());
        destinations
            .zip(sources)
            .map(move |(destination, source)| (&mut destination[to.clone()], &source[from.clone()]))
    }
}

/// A power of two, so that every tile starts at an even pixel: derivatives are taken over quads of 2×2
/// pixels, which a tile must not shift.
fn tile_side(limits: &wgpu::Limits, pixel_size: u32) -> usize {
    let fits = |side: u32| {
        side <= limits.max_texture_dimension_2d
            && u64::from(padded_row(side * pixel_size / 4) * side) <= limits.max_buffer_size
    };
    let mut side = LARGEST_SIDE;
    while side > 8 && !fits(side) {
        side /= 2;
    }
    side as usize
}

/// A triangle that a tile's edge clips is drawn as several, which shade a little differently under MSAA.
/// That shows only in small triangles, so tiles overlap by enough to keep those whole.
fn spans(length: usize, side: usize) -> impl Iterator<Item = Span> {
    let margin = if length <= side { 0 } else { (side / 4).min(32) };
    let step = side - 2 * margin;
    (0..length).step_by(step).map(move |start| Span {
        drawn: start.saturating_sub(margin)..length.min(start + step + margin),
        kept: start..length.min(start + step),
    })
}
