//! The crate's errors.

/// Why a shader could not be checked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text is not valid WGSL. This is naga's diagnostic, with the source line.
    #[error("{0}")]
    Invalid(String),
    /// The [`Host`](crate::Host) could not draw, for this reason.
    #[error("{0}")]
    Draw(String),
}
