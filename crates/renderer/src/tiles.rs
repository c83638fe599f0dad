//! Pictures of any size, drawn in tiles that a device can hold, and read back.

use std::ops::Range;

use clipspace_gpu::{copy_to_buffer, guarded_async, mapped_async, padded_row};
use convention::{Camera, Rect, Size, WindowOrigin};

use crate::{Error, pass::Shot};

/// A tile of this side takes 250 MB with MSAA.
const LARGEST_TILE: u32 = 2048;

/// Keeps its buffers from one read to the next. With new ones, a software driver spends a tenth of a small
/// frame on page faults.
#[derive(Debug, Default)]
pub(crate) struct Reader(Vec<wgpu::Buffer>);

impl Reader {
    /// Calls `record` for each tile, and gathers each texture that it returns into one of the `images`.
    pub async fn in_tiles(
        &mut self,
        device: &wgpu::Device,
        whole: Shot<'_>,
        images: &mut [&mut [u8]],
        mut record: impl FnMut(&mut wgpu::CommandEncoder, Shot<'_>) -> Vec<wgpu::Texture>,
    ) -> Result<(), Error> {
        // Tiles are counted from the top, as the rows of an image are.
        let convention = whole.camera.convention().with_window_origin(WindowOrigin::TopLeft);
        let [width, height] = [whole.size.width(), whole.size.height()].map(|side| side as usize);
        let bytes_a_pixel = |image: &[u8]| image.len() / (width * height);
        let widest = images.iter().map(|image| bytes_a_pixel(image)).max().unwrap_or(4);
        let side = tile_side(&device.limits(), widest as u32 / 4);
        for rows in spans(height, side) {
            for columns in spans(width, side) {
                let size = Size::new(columns.drawn.len() as u32, rows.drawn.len() as u32)?;
                let tile = Rect {
                    x: columns.drawn.start as i32,
                    y: rows.drawn.start as i32,
                    ..size.into()
                };
                let projection = whole.camera.projection.to(convention).tile(tile, whole.size)?;
                let shot =
                    Shot { camera: Camera::new(whole.camera.view, projection), size, ..whole };
                let read = self.draw_and_read(device, |encoder| record(encoder, shot)).await?;

                for (image, bytes) in images.iter_mut().zip(read) {
                    let pixel = bytes_a_pixel(image);
                    let in_bytes = |pixels: Range<usize>| pixels.start * pixel..pixels.end * pixel;
                    let sources =
                        bytes.chunks(padded_row(size.width() * pixel as u32 / 4) as usize);
                    let kept =
                        image.chunks_mut(width * pixel).take(rows.kept.end).skip(rows.kept.start);
                    for (row, source) in kept.zip(sources.skip(rows.within().start)) {
                        row[in_bytes(columns.kept.clone())]
                            .copy_from_slice(&source[in_bytes(columns.within())]);
                    }
                }
            }
        }
        Ok(())
    }

    /// The textures that `record` returns, after its commands, in padded rows. They must be dropped
    /// before the next call.
    pub async fn draw_and_read(
        &mut self,
        device: &wgpu::Device,
        record: impl FnOnce(&mut wgpu::CommandEncoder) -> Vec<wgpu::Texture>,
    ) -> Result<Vec<wgpu::BufferView>, Error> {
        let submit = || {
            let mut encoder = device.create_command_encoder(&Default::default());
            let textures = record(&mut encoder);
            let mut spare = self.0.drain(..).inspect(wgpu::Buffer::unmap);
            let buffers = textures
                .iter()
                .map(|texture| copy_to_buffer(device, &mut encoder, texture, spare.next()));
            let buffers: Vec<wgpu::Buffer> = buffers.collect();
            device.queue().submit([encoder.finish()]);
            Ok::<_, Error>(buffers)
        };
        self.0 = guarded_async(device, submit).await?;
        let mut views = Vec::new();
        for buffer in &self.0 {
            views.push(mapped_async(device, buffer.slice(..)).await?);
        }
        Ok(views)
    }
}

/// A power of two, so that every tile starts at an even pixel: derivatives are taken over squares
/// of 2×2 pixels, which a tile must not shift.
fn tile_side(limits: &wgpu::Limits, words_a_pixel: u32) -> usize {
    let fits = |side: u32| {
        side <= limits.max_texture_dimension_2d
            && u64::from(padded_row(side * words_a_pixel) * side) <= limits.max_buffer_size
    };
    let mut side = LARGEST_TILE;
    while side > 8 && !fits(side) {
        side /= 2;
    }
    side as usize
}

/// The columns or the rows of a tile.
struct Span {
    drawn: Range<usize>,
    kept: Range<usize>,
}

impl Span {
    /// What is kept, counted from the start of what is drawn.
    const fn within(&self) -> Range<usize> {
        self.kept.start - self.drawn.start..self.kept.end - self.drawn.start
    }
}

/// A triangle that a tile's edge cuts is drawn as several, which shade a little differently under
/// MSAA. That shows only in small ones, so tiles overlap by enough to keep those whole.
fn spans(length: usize, side: usize) -> impl Iterator<Item = Span> {
    let margin = if length <= side { 0 } else { (side / 4).min(32) };
    let step = side - 2 * margin;
    (0..length).step_by(step).map(move |start| Span {
        drawn: start.saturating_sub(margin)..length.min(start + step + margin),
        kept: start..length.min(start + step),
    })
}
