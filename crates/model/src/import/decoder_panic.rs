//! Catches the panics of other crates' decoders, and returns them as errors.

use std::panic::{AssertUnwindSafe, catch_unwind};

/// Runs a decoder on a user's bytes. If it panics, the result is an error like any other for damaged data.
pub(crate) fn decode_untrusted<T>(decode: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(decode)).unwrap_or_else(|_| Err("it is damaged".to_owned()))
}
