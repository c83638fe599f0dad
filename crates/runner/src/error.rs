//! The crate's errors, and the advice that it adds to an adapter's failure.

use std::{ffi::OsString, fmt, io};

use clipspace_renderer::GpuError;

/// Why nothing was rendered. A problem on a single adapter is recorded as that adapter's `failure` instead.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No adapter matches the selection.
    #[error(transparent)]
    Gpu(#[from] GpuError),
    /// A temporary folder or file for a worker cannot be created.
    #[error("the system's temporary folder cannot be written: {0}")]
    Scratch(io::Error),
    /// A worker process cannot be started or waited for.
    #[error("a worker process cannot be started: {0}")]
    Process(io::Error),
    /// [`serve`](crate::serve()) was not called, so this executable cannot act as a worker.
    #[error("this program must call clipspace_runner::serve() first in main")]
    NotServing,
    /// The [`Program`](crate::Program) with this name cannot be started.
    #[error("{:?} cannot be started: {}. It is run without a shell, so pass the program and each argument separately", .0, .1)]
    Program(OsString, io::Error),
    /// The pictures that a [`Program`](crate::Program) wrote cannot be compared.
    #[error(transparent)]
    Compare(#[from] clipspace_compare::Error),
    /// A text is not a [`Variant`](crate::Variant). This is the rule that it breaks.
    #[error("a variant must {0}")]
    Variant(&'static str),
    /// The id of a [`Screenshot`](crate::Screenshot)'s scene, and the reason why it cannot be used.
    #[error("the scene cannot be called {0:?}: {1}")]
    Scene(String, String),
    /// A window is to be captured on another system than Linux.
    #[error("capturing a window needs Linux, where the program runs on a virtual X server")]
    WindowNeedsLinux,
    /// The virtual X server cannot be started, for this reason.
    #[error("Xvfb, the X server for the program's window, cannot be started: {0}")]
    Display(String),
    /// The location of a [`Page`](crate::Page), and the reason why it cannot be opened.
    #[error("{0:?} cannot be opened as a page: {1}")]
    Page(String, String),
    /// The browser cannot be found or started.
    #[error(transparent)]
    Browser(#[from] clipspace_browser::Error),
    /// A lone shader cannot be checked, for this reason.
    #[error("{0}")]
    Shader(String),
}

/// What a user can do about a failure. A front end names its own control for it through
/// [`Runner::wording`](crate::Runner::wording).
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum Advice {
    /// A program was killed at the [time limit](crate::Runner::time_limit).
    RaiseTimeLimit,
    /// A picture never became stable, so it can only be captured [after](crate::Screenshot::after) a
    /// given time.
    CaptureAfter,
    /// A program ignores the backend, and can still be judged against references on a single one.
    JudgeOneBackend,
    /// A shader's loop was stopped at [the limit](clipspace_harness::Options::max_iterations).
    RaiseIterationLimit,
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::RaiseTimeLimit => f.write_str("raise the time limit to give it longer"),
            Self::RaiseIterationLimit => {
                f.write_str("if it does end, raise the limit on iterations")
            }
            Self::CaptureAfter => {
                f.write_str("capture it after a given time, or ignore that region")
            }
            Self::JudgeOneBackend => f.write_str(
                "to test it unchanged, select one backend and judge it against references",
            ),
        }
    }
}
