//! What can keep the set from being drawn.

use convention::Size;

/// Why there is no region, no plotter or no picture.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Text is not a decimal number.
    #[error("{field} is {text:?}, which is not a decimal number such as -0.75 or 2.5e-300")]
    Number {
        /// Which number it was to be.
        field: &'static str,
        /// Its start.
        text: String,
    },
    /// A number has a value that it cannot have.
    #[error("{field} must be {rule}")]
    Range {
        /// Which number.
        field: &'static str,
        /// What it must be.
        rule: &'static str,
    },
    /// A picture is beyond the limits, or beyond the memory that there is.
    #[error(
        "a picture of {0} is too large: the limits are 65536 pixels a side and 2^28 in all, and it must fit in memory"
    )]
    TooLarge(Size),
    /// There is no adapter with compute shaders, or its device failed.
    #[error(transparent)]
    Gpu(#[from] clipspace_gpu::Error),
    /// A PNG cannot be written.
    #[error(transparent)]
    Write(#[from] std::io::Error),
}
