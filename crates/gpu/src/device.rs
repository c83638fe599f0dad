//! Opening a device, and the calls on it that every renderer makes.

use futures_channel::oneshot;
use wgpu::{Adapter, Device, Queue};

use crate::{
    Error,
    platform::{answers_later, drive, has_lost_context, has_room, wait},
};

/// A device with all of the adapter's limits, and with these features.
///
/// On GL the devices of one `wgpu::Instance` share a context, and dropping one breaks the rest.
/// For a second device, ask a [`Selection`](crate::Selection) for its adapters again.
///
/// # Errors
/// If the adapter gives no such device.
pub async fn open_device_async(
    adapter: &Adapter,
    features: wgpu::Features,
) -> Result<(Device, Queue), Error> {
    // lavapipe starts two threads a core, and hangs if one finds no room for its stack.
    let cores = std::thread::available_parallelism().map_or(1, usize::from).min(32);
    if adapter.get_info().device_type == wgpu::DeviceType::Cpu && !has_room(64 + 16 * cores) {
        return Err(Error::OutOfMemory);
    }
    let descriptor = wgpu::DeviceDescriptor {
        label: Some("clipspace"),
        required_features: features,
        required_limits: adapter.limits(),
        memory_hints: wgpu::MemoryHints::MemoryUsage,
        ..Default::default()
    };
    adapter.request_device(&descriptor).await.map_err(|error| Error::UnusableAdapter {
        adapter: adapter.get_info().name,
        reason: error.to_string(),
    })
}

/// [`open_device_async`] with no features, waited for.
///
/// # Errors
/// As that.
pub fn open_device(adapter: &Adapter) -> Result<(Device, Queue), Error> {
    wait(open_device_async(adapter, wgpu::Features::empty()))
}

/// Runs `work` at once, and catches what the device reports on the way.
///
/// # Errors
/// What the device reports, or that it is lost; or else what `work` returns.
pub async fn guarded_async<T, E: From<Error>>(
    device: &Device,
    work: impl FnOnce() -> Result<T, E>,
) -> Result<T, E> {
    use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};

    let (result, answers, probe) = {
        let scopes = [Validation, Internal, OutOfMemory].map(|kind| device.push_error_scope(kind));
        let result = work();
        // Innermost first, so exhausted memory hides the errors that it causes.
        let answers: Vec<_> = scopes.into_iter().rev().map(|scope| scope.pop()).collect();
        (result, answers, mistake(device))
    };
    let mut first = None;
    for answer in answers {
        first = first.or(answer.await);
    }
    let is_lost = probe.await.is_none() || has_lost_context(device);
    match first {
        Some(wgpu::Error::OutOfMemory { .. }) => Err(Error::OutOfMemory.into()),
        _ if is_lost => Err(Error::Lost.into()),
        Some(other) => Err(Error::Device(other.to_string()).into()),
        None => result,
    }
}

/// The same with no wait. A browser's WebGPU answers only later, so there what goes wrong is left to
/// the device's own handler, and to the next [`guarded_async`] that uses what `work` has made.
///
/// # Errors
/// As [`guarded_async`].
pub fn guarded<T, E: From<Error>>(
    device: &Device,
    work: impl FnOnce() -> Result<T, E>,
) -> Result<T, E> {
    if answers_later(device) { work() } else { wait(guarded_async(device, work)) }
}

/// wgpu tells of a loss only through one callback, which belongs to the device's owner. But a lost
/// device reports no errors, not even for a buffer without a use.
fn mistake(device: &Device) -> impl Future<Output = Option<wgpu::Error>> {
    let scope = device.push_error_scope(wgpu::ErrorFilter::Validation);
    let _ = device.create_buffer(&wgpu::BufferDescriptor {
        label: Some("probe"),
        size: 0,
        usage: wgpu::BufferUsages::empty(),
        mapped_at_creation: false,
    });
    scope.pop()
}

/// Lends a part of a `MAP_READ` buffer, once all that has been submitted is done.
///
/// # Errors
/// If the device fails.
pub async fn mapped_async(
    device: &Device,
    part: wgpu::BufferSlice<'_>,
) -> Result<wgpu::BufferView, Error> {
    let (sender, answer) = oneshot::channel();
    let ask = || {
        part.map_async(wgpu::MapMode::Read, move |result| drop(sender.send(result)));
        Ok::<_, Error>(())
    };
    guarded_async(device, ask).await?;
    let answer = drive(device, answer).await;
    let lend = || {
        answer?.map_err(Error::unread)?.map_err(Error::unread)?;
        part.get_mapped_range().map_err(Error::unread)
    };
    // The buffer of a lost device is not mapped either, and the loss is the better reason.
    guarded_async(device, lend).await
}

/// [`mapped_async`], waited for.
///
/// # Errors
/// As that.
pub fn mapped(device: &Device, part: wgpu::BufferSlice<'_>) -> Result<wgpu::BufferView, Error> {
    wait(mapped_async(device, part))
}
