//! Runs two steps of a command at once.

use std::{panic::resume_unwind, thread};

/// Runs `other` on another thread while this one runs `own`; or afterwards, if no thread can be started.
pub fn both<A: Send, B>(other: impl Fn() -> A + Sync, own: impl FnOnce() -> B) -> (A, B) {
    thread::scope(|scope| {
        let (thread, own) = (thread::Builder::new().spawn_scoped(scope, &other), own());
        match thread {
            Ok(thread) => (thread.join().unwrap_or_else(|panic| resume_unwind(panic)), own),
            Err(_) => (other(), own),
        }
    })
}
