//! What clipspace's renderers share: choosing an adapter, opening its device, and returning that device's
//! failures as a `Result` where wgpu would panic.
//!
//! Every function that waits for a device has an `_async` form and a blocking form. A browser allows only
//! the `_async` form. On native backends wgpu completes work only when it is polled, so both forms block
//! the calling thread while the device is busy.

mod backends;
mod device;
mod error;
mod platform;
mod quirks;
mod resources;
mod selection;

pub use wgpu;

// These are shared among clipspace's crates, and are not part of the public API.
#[doc(hidden)]
pub use crate::{
    backends::{backend_name, is_webgl},
    device::{guarded, guarded_async, mapped, mapped_async, open_device, open_device_async},
    platform::wait,
    quirks::{is_old_gl, lacks_msaa, quiet_wayland, with_bindings},
    resources::{
        bind_group, buffer, copy_to_buffer, padded_row, shader_module, srgb_decode,
        texture_descriptor,
    },
};
pub use crate::{error::Error, selection::Selection};
