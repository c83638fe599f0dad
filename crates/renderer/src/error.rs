//! What can keep a picture from being drawn.

use convention::{Rect, Size};

/// Why there is no renderer, or no picture.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There is no adapter, or its device failed.
    #[error(transparent)]
    Gpu(#[from] clipspace_gpu::Error),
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
