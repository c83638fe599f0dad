//! Opening a device, and the calls on it that every renderer makes.

use std::sync::mpsc;

use wgpu::{Adapter, Buffer, Device, Queue, util::DeviceExt};

use crate::Error;

/// A device with all of the adapter's limits.
///
/// On GL the devices of one `wgpu::Instance` share a context, and dropping one breaks the rest.
/// For a second device, ask a [`Selection`](crate::Selection) for its adapters again.
///
/// # Errors
/// If the adapter gives no device.
pub fn open_device(adapter: &Adapter) -> Result<(Device, Queue), Error> {
    let descriptor = wgpu::DeviceDescriptor {
        label: Some("clipspace"),
        required_limits: adapter.limits(),
        memory_hints: wgpu::MemoryHints::MemoryUsage,
        ..Default::default()
    };
    pollster::block_on(adapter.request_device(&descriptor)).map_err(|error| {
        Error::UnusableAdapter { adapter: adapter.get_info().name, reason: error.to_string() }
    })
}

/// Runs `work`, and catches what the device reports on the way.
///
/// # Errors
/// What the device reports, or else what `work` returns.
pub fn guarded<T, E: From<Error>>(
    device: &Device,
    work: impl FnOnce() -> Result<T, E>,
) -> Result<T, E> {
    use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};

    let scopes = [Validation, Internal, OutOfMemory].map(|filter| device.push_error_scope(filter));
    let result = work();
    // Every scope is popped, innermost first, so exhausted memory hides the errors that it causes.
    let errors: Vec<wgpu::Error> =
        scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())).collect();
    errors.first().map_or(result, |error| Err(Error::Device(error.to_string()).into()))
}

/// Waits for all that has been submitted, and lends a part of a `MAP_READ` buffer.
///
/// # Errors
/// If the device fails.
pub fn mapped(device: &Device, part: wgpu::BufferSlice<'_>) -> Result<wgpu::BufferView, Error> {
    fn failed(error: impl std::fmt::Display) -> Error {
        Error::Device(format!("its result cannot be read back: {error}"))
    }

    guarded(device, || {
        let (sender, receiver) = mpsc::channel();
        part.map_async(wgpu::MapMode::Read, move |result| drop(sender.send(result)));
        device.poll(wgpu::PollType::wait_indefinitely()).map_err(failed)?;
        receiver.recv().map_err(failed)?.map_err(failed)?;
        part.get_mapped_range().map_err(failed)
    })
}

/// A buffer that holds `contents`.
#[must_use]
pub fn buffer(device: &Device, label: &str, contents: &[u8], usage: wgpu::BufferUsages) -> Buffer {
    device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
        label: Some(label),
        contents,
        usage,
    })
}

/// A bind group whose bindings count up from 0.
pub fn bind_group<'a>(
    device: &Device,
    layout: &wgpu::BindGroupLayout,
    resources: impl IntoIterator<Item = wgpu::BindingResource<'a>>,
) -> wgpu::BindGroup {
    let entry = |(binding, resource)| wgpu::BindGroupEntry { binding, resource };
    let entries: Vec<_> = (0..).zip(resources).map(entry).collect();
    device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
}
