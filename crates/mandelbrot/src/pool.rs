//! Sweeps a grid of samples in short rounds. Each round resumes the pixels that the last one kept, and
//! starts as many new ones as there is room for, so the GPU is never left with a few slow ones.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use clipspace_gpu::{bind_group, guarded, guarded_async, mapped_async};
use glam::{DVec2, Vec2};
use wgpu::{Buffer, BufferUsages, Device, Queue};

use crate::{
    Error,
    fixed::Plane,
    kernel::Kernel,
    reference::{PAGE, Reference},
};

/// The count of a sample that is not finished.
pub(crate) const PENDING: u32 = u32::MAX;
/// The most samples whose results the GPU holds at once.
const TILE: usize = 1 << 21;
/// Far below llvmpipe's 65,535, which counts the turns of all lanes and all loops together.
const MOST_TURNS: u32 = 4096;
/// Of the larger `Pixel`.
const PIXEL_BYTES: u64 = 40;
const TALLY_BYTES: u64 = 16;

/// As pool.wgsl describes it.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
struct Job {
    origin: Vec2,
    stride: Vec2,
    center: Vec2,
    pixel: f32,
    pixel_exponent: i32,
    columns: u32,
    limit: u32,
    tile: u32,
    fractions: u32,
    first_fresh: u32,
    fresh: u32,
    fresh_turns: u32,
    live: u32,
    live_turns: u32,
    read_from: u32,
    write_to: u32,
    page_start: u32,
    page_length: u32,
    last_place: u32,
    unused: [u32; 2],
}

/// Samples in rows, and what is known of each.
#[derive(Debug)]
pub(crate) struct Field {
    /// From the job's centre to the first sample, and from one to the next, in pixels.
    origin: DVec2,
    stride: DVec2,
    pub columns: u32,
    pub counts: Vec<u32>,
    /// What makes each count continuous; empty unless the method smooths.
    pub fractions: Vec<f32>,
    /// The samples before this one have been started.
    started: usize,
}

impl Field {
    /// The samples from this one on are not even `PENDING`.
    pub const fn started(&self) -> usize {
        self.started
    }

    fn tile(&self, start: u32) -> Range<usize> {
        start as usize..self.counts.len().min(start as usize + TILE)
    }
}

#[derive(Debug)]
pub(crate) struct Pool {
    device: Device,
    queue: Queue,
    kernel: Kernel,
    reference: Option<Reference>,
    /// From the point of the reference to the centre, in pixels.
    shift: DVec2,
    /// The turns of one round, over all of its pixels.
    budget: u32,
    /// Of each half.
    capacity: u32,
    job: Job,
    highest_n: u32,
    /// The lowest and the highest place of a pixel in the orbit.
    places: [u32; 2],
    uniform: Buffer,
    pixels: Buffer,
    results: Buffer,
    read_back: Buffer,
}

fn empty_buffer(device: &Device, label: &str, size: u64, usage: BufferUsages) -> Buffer {
    let descriptor =
        wgpu::BufferDescriptor { label: Some(label), size, usage, mapped_at_creation: false };
    device.create_buffer(&descriptor)
}

impl Pool {
    /// A method that perturbs takes a reference, with its shift.
    pub fn new(
        device: &Device,
        queue: &Queue,
        kernel: Kernel,
        plane: &Plane,
        limit: u32,
        reference: Option<(Reference, DVec2)>,
    ) -> Self {
        use BufferUsages as Usage;

        // A round takes some tens of milliseconds: short for a watchdog, and for someone at a window.
        let is_software = device.adapter_info().device_type == wgpu::DeviceType::Cpu;
        let budget: u32 = if is_software { 1 << 22 } else { 1 << 26 };
        // Most pixels of a shallow view are finished in their first few steps.
        let fresh_turns = if kernel.method.perturbs { 256 } else { 16 };
        let samples = TILE.min(plane.size.width() as usize * plane.size.height() as usize) as u32;
        let capacity = (budget / fresh_turns).min(samples).min(1 << 18);
        let result_bytes = u64::from(samples) * if kernel.method.smooths { 8 } else { 4 };
        let pixel = plane.pixel_width();
        let (reference, shift) = reference.unzip();
        let shift = shift.unwrap_or_default();
        let job = Job {
            center: (plane.wide(&plane.center).narrowed() - shift * pixel.narrowed().x).as_vec2(),
            pixel: pixel.m.x as f32,
            pixel_exponent: pixel.e,
            limit,
            fractions: samples,
            fresh_turns,
            write_to: capacity,
            ..Job::default()
        };
        let pool_bytes = TALLY_BYTES + 2 * u64::from(capacity) * PIXEL_BYTES;
        let storage = Usage::STORAGE | Usage::COPY_SRC | Usage::COPY_DST;
        Self {
            reference,
            shift,
            uniform: empty_buffer(
                device,
                "job",
                size_of::<Job>() as u64,
                Usage::UNIFORM | Usage::COPY_DST,
            ),
            pixels: empty_buffer(device, "pool", pool_bytes, storage),
            results: empty_buffer(device, "results", result_bytes, storage),
            read_back: empty_buffer(
                device,
                "read-back",
                (4 * u64::from(samples)).max(TALLY_BYTES),
                Usage::MAP_READ | Usage::COPY_DST,
            ),
            device: device.clone(),
            queue: queue.clone(),
            kernel,
            budget,
            capacity,
            job,
            highest_n: 0,
            places: [0; 2],
        }
    }

    /// If it has one, and that is on this device.
    pub fn into_reference(self, device: &Device) -> Option<Reference> {
        self.reference.filter(|_| self.device == *device)
    }

    /// A sample at `place` within each square of `side` pixels.
    pub fn field(&self, plane: &Plane, side: u32, place: DVec2) -> Result<Field, Error> {
        let [columns, rows] =
            [plane.size.width(), plane.size.height()].map(|length| length.div_ceil(side));
        let count = columns as usize * rows as usize;
        let too_large = |()| Error::TooLarge(plane.size);
        // Exact, once the rounding of NDC is taken out.
        let snapped = |offset: DVec2| (offset * 256.0).round() / 256.0;
        Ok(Field {
            origin: snapped(plane.offset(place)) + self.shift,
            stride: snapped(plane.offset(DVec2::splat(side.into())) - plane.offset(DVec2::ZERO)),
            columns,
            counts: bytemuck::try_zeroed_vec(count).map_err(too_large)?,
            fractions: bytemuck::try_zeroed_vec(if self.kernel.method.smooths { count } else { 0 })
                .map_err(too_large)?,
            started: 0,
        })
    }

    /// How much of a field is done, from 0 to 1.
    pub fn progress(&self, field: &Field) -> f64 {
        let ahead = 1.0 - (f64::from(self.highest_n) / f64::from(self.job.limit)).min(1.0);
        (field.started as f64 - f64::from(self.job.live) * ahead) / field.counts.len() as f64
    }

    /// Does one round, and tells whether the field is complete. Then another may follow.
    pub async fn advance(&mut self, field: &mut Field) -> Result<bool, Error> {
        let device = self.device.clone();
        if let Some(reference) =
            self.reference.as_mut().filter(|reference| self.places[1] >= reference.known)
        {
            return guarded(&device, || {
                reference.extend(&device, &self.queue);
                Ok(false)
            });
        }
        let tile = field.tile(self.job.tile);
        let job = &mut self.job;
        (job.origin, job.stride, job.columns) =
            (field.origin.as_vec2(), field.stride.as_vec2(), field.columns);
        job.first_fresh = (field.started - tile.start) as u32;
        job.fresh = (self.capacity - job.live).min((tile.end - field.started) as u32);
        job.live_turns = (self.budget / (job.live + job.fresh)).min(MOST_TURNS);
        field.started += job.fresh as usize;

        let mut tally = [0; 4];
        self.turn_page();
        self.read(|encoder| self.dispatch(encoder), &self.pixels, 0, &mut tally).await?;
        let job = &mut self.job;
        (job.read_from, job.write_to) = (job.write_to, job.read_from);
        (job.live, self.highest_n) = (tally[0], tally[1]);
        self.places = [(!tally[3]).min(tally[2]), tally[2]];
        if job.live > 0 || field.started < tile.end {
            return Ok(false);
        }
        self.peek(field).await?;
        let is_complete = tile.end == field.counts.len();
        self.job.tile = if is_complete { 0 } else { tile.end as u32 };
        Ok(is_complete)
    }

    /// Takes the job to the next of the pages that pixels are waiting for.
    fn turn_page(&mut self) {
        let Some(reference) = &self.reference else { return };
        let [lowest, highest] = self.places.map(|place| place / PAGE);
        let page = Some(self.job.page_start / PAGE + 1)
            .filter(|next| (lowest..=highest).contains(next))
            .unwrap_or(lowest);
        self.job.page_start = page * PAGE;
        self.job.page_length = PAGE.min(reference.known - page * PAGE);
        self.job.last_place = reference.last_place;
    }

    fn dispatch(&self, encoder: &mut wgpu::CommandEncoder) {
        let page = (self.job.page_start / PAGE) as usize;
        let lists = self.reference.iter().flat_map(|reference| &reference.pages[page]);
        let buffers = [&self.uniform, &self.pixels, &self.results].map(Buffer::as_entire_binding);
        let resources = buffers.into_iter().chain(lists.map(wgpu::BindingResource::TextureView));
        self.queue.write_buffer(&self.uniform, 0, bytemuck::bytes_of(&self.job));
        let bindings = bind_group(&self.device, &self.kernel.layout, resources);

        encoder.clear_buffer(&self.pixels, 0, Some(TALLY_BYTES));
        let mut pass = encoder.begin_compute_pass(&Default::default());
        for (pipeline, threads) in
            [(&self.kernel.resume, self.job.live), (&self.kernel.start, self.job.fresh)]
        {
            if threads > 0 {
                pass.set_pipeline(pipeline);
                pass.set_bind_group(0, &bindings, &[]);
                pass.dispatch_workgroups(threads.div_ceil(64), 1, 1);
            }
        }
    }

    /// Brings a field up to date with the tile that is being drawn.
    pub async fn peek(&self, field: &mut Field) -> Result<(), Error> {
        let started = self.job.tile as usize..field.started;
        let fractions = field.fractions.get_mut(started.clone()).unwrap_or_default();
        let parts = [
            (0, &mut field.counts[started]),
            (self.job.fractions, bytemuck::cast_slice_mut(fractions)),
        ];
        for (start, words) in parts {
            if !words.is_empty() {
                self.read(|_| (), &self.results, start, words).await?;
            }
        }
        Ok(())
    }

    /// Submits what `record` records, and fills `words` from a buffer as that leaves it.
    async fn read(
        &self,
        record: impl FnOnce(&mut wgpu::CommandEncoder),
        source: &Buffer,
        start: u32,
        words: &mut [u32],
    ) -> Result<(), Error> {
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(words);
        let (start, length) = (4 * u64::from(start), bytes.len() as u64);
        let submit = || {
            let mut encoder = self.device.create_command_encoder(&Default::default());
            record(&mut encoder);
            encoder.copy_buffer_to_buffer(source, start, &self.read_back, 0, length);
            Ok::<_, Error>(self.queue.submit([encoder.finish()]))
        };
        guarded_async(&self.device, submit).await?;
        bytes.copy_from_slice(&mapped_async(&self.device, self.read_back.slice(..length)).await?);
        self.read_back.unmap();
        Ok(())
    }
}
