//! What can keep a picture from being drawn.

use convention::{Rect, Size};

/// Why there is no renderer, or no picture.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A backend's name is not known.
    #[error("{0:?} is not a backend; the backends are vulkan, metal, dx12 and gl")]
    UnknownBackend(String),
    /// None of the backends that were asked for has an adapter. The message says what to install.
    #[error("{}", crate::adapter::advice(*.0))]
    NoAdapter(wgpu::Backends),
    /// There are adapters, but none has this in its name.
    #[error("no adapter has {name:?} in its name; there are: {}", .available.join(", "))]
    NoSuchAdapter {
        /// What was asked for.
        name: String,
        /// The adapters that there are, each as `backend: name`.
        available: Vec<String>,
    },
    /// An adapter is listed but cannot be used.
    #[error("the adapter {adapter:?} cannot be used: {reason}")]
    UnusableAdapter {
        /// Its name.
        adapter: String,
        /// What the driver said, or what it lacks.
        reason: String,
    },
    /// The device ran out of memory, was lost, or refused a command.
    #[error("the graphics device failed: {0}")]
    Device(String),
    /// A picture is beyond the limit of 2³⁰ pixels, or beyond the memory that there is.
    #[error("a picture of {0} is too large: the limit is 2^30 pixels, and it must fit in memory")]
    TooLarge(Size),
    /// A viewport reaches outside its target.
    #[error("the viewport {0:?} does not lie within its target")]
    Viewport(Rect),
    /// A setting or an argument has a value that it cannot have.
    #[error("{field} must be {rule}")]
    Setting {
        /// The argument, or the field of [`Settings`](crate::Settings).
        field: &'static str,
        /// What it must be.
        rule: &'static str,
    },
    /// The camera has no matrix.
    #[error(transparent)]
    Camera(#[from] convention::Error),
}

/// Runs `work`, and returns as an error whatever the device reports on the way. Left alone, wgpu
/// would panic.
pub(crate) fn guarded<T>(
    device: &wgpu::Device,
    work: impl FnOnce() -> Result<T, Error>,
) -> Result<T, Error> {
    use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};

    let scopes = [Validation, Internal, OutOfMemory].map(|filter| device.push_error_scope(filter));
    let result = work();
    // Every scope is popped, innermost first, so exhausted memory hides the errors that it causes.
    let errors: Vec<wgpu::Error> =
        scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())).collect();
    errors.first().map_or(result, |error| Err(Error::Device(error.to_string())))
}
