//! A system with threads that may wait, and drivers of its own.

use std::panic::{AssertUnwindSafe, catch_unwind};

use wgpu::{Adapter, Backends, Device};

use crate::Error;

pub(crate) const BACKENDS: Backends =
    Backends::VULKAN.union(Backends::METAL).union(Backends::DX12).union(Backends::GL);
pub(crate) const BACKEND_NAMES: &str = "vulkan, metal, dx12 and gl";

/// Never.
#[must_use]
pub const fn is_webgl(_: wgpu::Backend) -> bool {
    false
}

/// Waits for a future.
///
/// # Errors
/// Its own.
pub fn wait<T, E: From<Error>>(future: impl Future<Output = Result<T, E>>) -> Result<T, E> {
    pollster::block_on(future)
}

pub(crate) async fn adapters(backends: Backends) -> Vec<Adapter> {
    let descriptor = wgpu::InstanceDescriptor::new_without_display_handle().with_env();
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor { backends, ..descriptor });
    instance.enumerate_adapters(backends).await
}

/// wgpu's own backends report an error at once.
pub(crate) const fn answers_later(_: &Device) -> bool {
    false
}

/// Has the device do all that has been submitted, and gives the `answer` that this leads to.
pub(crate) async fn drive<T>(device: &Device, answer: impl Future<Output = T>) -> Result<T, Error> {
    // It panics if the device is lost during the wait.
    let wait = AssertUnwindSafe(|| device.poll(wgpu::PollType::wait_indefinitely()));
    catch_unwind(wait).or(Err(Error::Lost))?.map_err(Error::unread)?;
    Ok(answer.await)
}

/// A driver's loss shows in the device itself.
pub(crate) const fn has_lost_context(_: &Device) -> bool {
    false
}

/// Whether the process may have so many more addresses, which `ulimit -v` can deny.
pub(crate) fn has_room(megabytes: usize) -> bool {
    std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(megabytes << 20).is_ok()
}

/// What to tell someone who has no adapter on any of these backends.
pub(crate) fn remedy(backends: Backends) -> &'static str {
    if cfg!(target_vendor = "apple") {
        "On Apple's systems clipspace draws only on metal"
    } else if !backends.intersects(wgpu::Instance::enabled_backend_features()) {
        "Metal runs only on Apple's systems, and DX12 only on Windows. Choose another backend"
    } else if cfg!(windows) {
        "Install or update the graphics card's driver; dx12 works without one, on WARP"
    } else {
        "Install a graphics driver. Mesa's need neither a GPU nor a display; on Debian or Ubuntu:\n  \
         for vulkan: apt install mesa-vulkan-drivers libvulkan1\n  \
         for gl:     apt install libegl1 libegl-mesa0 libgl1-mesa-dri"
    }
}
