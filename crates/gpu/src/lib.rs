//! What clipspace's renderers share: choosing an adapter, opening its device, and having that
//! device's failures as a `Result` where wgpu would panic.
//!
//! What has to wait for a device has an `_async` form, and a blocking one that waits for that. A browser
//! allows only the first. Elsewhere wgpu wakes no task, so either blocks its thread while the device works.

#[cfg(any(windows, target_os = "linux"))]
mod desktop_gl;
mod device;
mod error;
/// Elsewhere there is no desktop OpenGL to mend.
#[cfg(not(any(windows, target_os = "linux")))]
mod desktop_gl {
    /// Never.
    pub const fn lacks_msaa(_: &wgpu::Device) -> bool {
        false
    }

    /// Never.
    pub const fn is_old_gl(_: &wgpu::Device) -> bool {
        false
    }

    /// Only runs `create`.
    pub fn with_bindings<T>(
        _: &wgpu::Device,
        _: &[&[wgpu::BindingType]],
        create: impl FnOnce() -> T,
    ) -> T {
        create()
    }
}
mod platform;
mod resources;
mod selection;
mod wayland;

pub use wgpu;

// Shared among clipspace's crates, and no part of the API.
#[doc(hidden)]
pub use crate::{
    desktop_gl::{is_old_gl, lacks_msaa, with_bindings},
    device::{guarded, guarded_async, mapped, mapped_async, open_device, open_device_async},
    platform::{is_webgl, wait},
    resources::{
        bind_group, buffer, copy_to_buffer, light_of, padded_row, shader_module, texture_descriptor,
    },
    wayland::quiet_wayland,
};
pub use crate::{error::Error, selection::Selection};
