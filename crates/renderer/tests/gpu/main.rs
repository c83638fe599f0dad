//! Pictures on every adapter of this machine, checked against what geometry says they must show.

#![expect(clippy::unwrap_used, reason = "the helpers of tests may panic too")]

mod cameras;
mod depth;
mod framing;
mod lighting;
mod limits;
mod materials;
mod modes;
mod readback;
mod scenes;
mod shared_depth;
mod support;
mod ties;
