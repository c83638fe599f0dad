//! The orbit and its skips on the GPU. They are computed a block at a time, and only as far as some
//! pixel gets; and kept in pages, as 100 million steps are more than one texture holds.

use glam::DVec2;
use web_time::{Duration, Instant};
use wgpu::{Device, Queue, TextureUsages, TextureView};

use crate::{
    demands::Demands,
    fixed::Plane,
    orbit::{Entry, Orbit},
    skips::{self, BLOCK, Heap},
};

/// In places of the orbit.
pub(crate) const PAGE: u32 = 1 << 20;
/// Of the textures that hold them.
const ROW: u32 = 1024;
/// Of one block: of the orbit, and of its skips.
const TEXELS: [u32; 2] = [BLOCK as u32, skips::TEXELS as u32];

#[derive(Debug)]
pub(crate) struct Reference {
    orbit: Orbit,
    demands: Demands,
    /// The start of the next block.
    pending: Vec<Entry>,
    /// The orbit and its skips.
    pub pages: Vec<[TextureView; 2]>,
    /// How many places the pages hold.
    pub known: u32,
    /// `u32::MAX` until it is known.
    pub last_place: u32,
}

impl Reference {
    /// The orbit of a plane's centre.
    pub fn new(plane: &Plane, demands: Demands) -> Self {
        Self {
            orbit: Orbit::new(plane.clone(), &demands),
            demands,
            pending: Vec::new(),
            pages: Vec::new(),
            known: 0,
            last_place: u32::MAX,
        }
    }

    /// From its own point to the centre of a plane, in pixels, if it will do for that.
    pub fn shift_to(&self, plane: &Plane, limit: u32) -> Option<DVec2> {
        let shift = plane.shift_from(&self.orbit.plane);
        self.demands.cover(&Demands::new(plane, shift, limit)).then_some(shift)
    }

    /// Works on the next block for a moment, and uploads it if that completes it.
    pub fn extend(&mut self, device: &Device, queue: &Queue) {
        let deadline = Instant::now() + Duration::from_millis(10);
        for entry in self.orbit.by_ref() {
            self.pending.push(entry);
            if entry.is_last {
                self.last_place = self.known + self.pending.len() as u32 - 1;
            }
            if entry.is_last || self.pending.len() == BLOCK {
                return self.upload(device, queue);
            }
            if self.pending.len().is_multiple_of(16) && Instant::now() > deadline {
                return;
            }
        }
    }

    fn upload(&mut self, device: &Device, queue: &Queue) {
        let within = self.known % PAGE / BLOCK as u32;
        if within == 0 {
            let left = self.demands.limit.min(self.last_place.saturating_add(1)) - self.known;
            let blocks = left.min(PAGE).div_ceil(BLOCK as u32);
            self.pages.push(TEXELS.map(|texels| list(device, blocks * texels)));
        }
        let heap = Heap::new(&self.pending, &self.demands);
        let packed = |(place, entry): (usize, &Entry)| entry.packed(heap.invitation(place));
        let mut entries: Vec<[f32; 4]> = self.pending.iter().enumerate().map(packed).collect();
        entries.resize(BLOCK, [0.0; 4]);
        for (list, texels) in self.pages[self.pages.len() - 1].iter().zip([entries, heap.packed()])
        {
            let origin = wgpu::Origin3d { x: 0, y: within * texels.len() as u32 / ROW, z: 0 };
            queue.write_texture(
                wgpu::TexelCopyTextureInfo { origin, ..list.texture().as_image_copy() },
                bytemuck::cast_slice(&texels),
                wgpu::TexelCopyBufferLayout { bytes_per_row: Some(16 * ROW), ..Default::default() },
                rows(texels.len() as u32),
            );
        }
        self.known += self.pending.len() as u32;
        self.pending.clear();
    }
}

const fn rows(texels: u32) -> wgpu::Extent3d {
    wgpu::Extent3d { width: ROW, height: texels / ROW, depth_or_array_layers: 1 }
}

fn list(device: &Device, texels: u32) -> TextureView {
    let usage = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST;
    let descriptor = clipspace_gpu::texture_descriptor(
        "orbit",
        (ROW, texels / ROW),
        wgpu::TextureFormat::Rgba32Float,
        usage,
    );
    device.create_texture(&descriptor).create_view(&Default::default())
}
