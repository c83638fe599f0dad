//! Many small lists in few buffers. Dropping a buffer costs wgpu a look at every other one, so with
//! one for each mesh the time would grow as the square of their number.

use std::ops::Range;

use bytemuck::Pod;
use wgpu::BufferUsages;

/// Where a list lies. It can be used once its [`Packer`] is dropped.
#[derive(Clone, Debug)]
pub(crate) struct Stored {
    buffer: wgpu::Buffer,
    bytes: Range<u64>,
}

impl Stored {
    /// All but its first `skipped` bytes.
    pub fn slice(&self, skipped: u64) -> wgpu::BufferSlice<'_> {
        self.buffer.slice(self.bytes.start + skipped..self.bytes.end)
    }

    pub fn binding(&self) -> wgpu::BindingResource<'_> {
        let size = wgpu::BufferSize::new(self.bytes.end - self.bytes.start);
        let offset = self.bytes.start;
        wgpu::BindingResource::Buffer(wgpu::BufferBinding { buffer: &self.buffer, offset, size })
    }
}

pub(crate) struct Packer<'a> {
    device: &'a wgpu::Device,
    usage: BufferUsages,
    alignment: u64,
    /// The latest list, whose buffer is still mapped.
    last: Option<Stored>,
}

impl<'a> Packer<'a> {
    pub fn new(device: &'a wgpu::Device, usage: BufferUsages) -> Self {
        let alignment = match usage {
            BufferUsages::UNIFORM => device.limits().min_uniform_buffer_offset_alignment.into(),
            _ => wgpu::MAP_ALIGNMENT,
        };
        // A caller's GPU may have the feature too, and would read such a buffer slowly.
        let fills_in_place = device.features().contains(wgpu::Features::MAPPABLE_PRIMARY_BUFFERS)
            && device.adapter_info().device_type == wgpu::DeviceType::Cpu;
        let usage = if fills_in_place { usage | BufferUsages::MAP_WRITE } else { usage };
        Self { device, usage, alignment, last: None }
    }

    pub fn store(&mut self, list: &[impl Pod]) -> Stored {
        let contents: &[u8] = bytemuck::cast_slice(list);
        let length = contents.len() as u64;
        let after = |last: &Stored| {
            let start = last.bytes.end.next_multiple_of(self.alignment);
            let fits = start + length <= last.buffer.size();
            fits.then(|| Stored { buffer: last.buffer.clone(), bytes: start..start + length })
        };
        let stored = self.last.as_ref().and_then(after).unwrap_or_else(|| self.begin(length));
        // Why there is no memory to map goes to `guarded`.
        if let Ok(mut view) = stored.buffer.get_mapped_range_mut(stored.bytes.clone()) {
            view.copy_from_slice(contents);
        }
        self.last.insert(stored).clone()
    }

    /// Each buffer is twice the one before, up to a size at which their number does not matter.
    fn begin(&mut self, length: u64) -> Stored {
        let roomy = self.last.as_ref().map_or(0, |last| 2 * last.buffer.size()).min(4 << 20);
        let size = roomy.min(self.device.limits().max_buffer_size & !3).max(length);
        self.end();
        let descriptor = wgpu::BufferDescriptor {
            label: None,
            size,
            usage: self.usage,
            mapped_at_creation: true,
        };
        Stored { buffer: self.device.create_buffer(&descriptor), bytes: 0..length }
    }

    fn end(&mut self) {
        if let Some(last) = self.last.take() {
            last.buffer.unmap();
        }
    }
}

impl Drop for Packer<'_> {
    fn drop(&mut self) {
        self.end();
    }
}
