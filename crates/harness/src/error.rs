//! The crate's errors.

/// Why a shader cannot be drawn.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The shader is not valid, or the search could not start.
    #[error(transparent)]
    Shader(#[from] clipspace_wgsl::Error),
    /// The adapter or its device failed.
    #[error(transparent)]
    Gpu(#[from] clipspace_gpu::Error),
    /// The adapter's compiler refused the shader, with this diagnostic.
    #[error("the shader does not compile on this adapter\n{0}")]
    Compile(String),
    /// No entry point draws a picture.
    #[error(
        "the shader has no fragment entry point with an output, and no compute entry point that writes \
         a 2D storage texture"
    )]
    NoEntryPoint,
    /// The entry point that was asked for, and those that draw a picture.
    #[error("no entry point named {0:?} draws a picture; these do: {names}", names = .1.join(", "))]
    UnknownEntryPoint(String, Vec<String>),
    /// The variable with this name is of a kind that the harness cannot supply.
    #[error("`{0}` cannot be supplied: only buffers, textures and samplers can")]
    Unsupported(String),
    /// A [`Uniform`](crate::Uniform), and what is wrong with it.
    #[error("the uniform {0:?} {1}")]
    Uniform(String, String),
    /// The picture's width and height, and the most that the adapter allows for each.
    #[error("the size is {0}×{1}, but each side must be from 1 to {2}")]
    Size(u32, u32, u32),
    /// A loop was ended at [`Options::max_iterations`](crate::Options::max_iterations).
    #[error(
        "the loop at line {line}, or one around it, may never end: one pixel made {limit} iterations"
    )]
    EndlessLoop {
        /// The line of the loop.
        line: u32,
        /// The limit.
        limit: u32,
    },
    /// [`Options::time_limit`](crate::Options::time_limit) has passed.
    #[error("the time limit was reached")]
    TimedOut,
}
