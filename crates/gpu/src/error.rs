//! What can be wrong with an adapter or a device.

/// Why there is no device, or why it did not do its work.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A backend's name is not known.
    #[error("{0:?} is not a backend; the backends are {all}", all = crate::platform::BACKEND_NAMES)]
    UnknownBackend(String),
    /// None of the backends that were asked for has an adapter. The message says what to install.
    #[error("{}", crate::selection::advice(*.0))]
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
    /// The device's memory is exhausted.
    #[error("the graphics device is out of memory; try a smaller picture or model, or no MSAA")]
    OutOfMemory,
    /// The device is lost, and so is all that was made on it.
    #[error("the graphics device was lost: its driver was reset, or it was removed")]
    Lost,
    /// The device refused a command.
    #[error("the graphics device failed: {0}")]
    Device(String),
    /// A blocking call was made in a browser.
    #[error("a browser cannot wait for its graphics device; call the `_async` form")]
    WouldBlock,
}

impl Error {
    pub(crate) fn unread(cause: impl std::fmt::Display) -> Self {
        Self::Device(format!("its result cannot be read back: {cause}"))
    }
}
