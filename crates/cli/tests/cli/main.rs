//! The command, run as a user runs it.

#![expect(clippy::unwrap_used, reason = "the helpers of tests may panic too")]

mod compare;
mod info;
mod matrices;
mod render;
mod support;
