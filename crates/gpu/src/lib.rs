//! What clipspace's renderers share: choosing an adapter, opening its device, and having that
//! device's failures as a `Result` where wgpu would panic.

mod device;
mod error;
mod selection;

pub use wgpu;

// Shared among clipspace's crates, and no part of the API.
#[doc(hidden)]
pub use crate::device::{bind_group, buffer, guarded, mapped, open_device};
pub use crate::{error::Error, selection::Selection};
