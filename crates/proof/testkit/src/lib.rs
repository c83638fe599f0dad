//! Helpers for the tests of several crates: skipping a test that the machine cannot run, listing
//! the GPU adapters, starting a virtual display, and running a script in a page. It also has
//! reference implementations that share no code with the product: a ray caster, the BRDFs of glTF, and
//! exact Mandelbrot iteration counts.

#[cfg(feature = "browser")]
mod browser;
mod display;
mod escape;
#[cfg(feature = "gpu")]
mod gpu;
pub mod lighting;
mod rays;
mod swiftshader;

use std::io::Write;

#[cfg(feature = "browser")]
pub use crate::browser::run_in_page;
#[cfg(feature = "gpu")]
pub use crate::gpu::{adapters, logged_errors};
pub use crate::{
    display::Display,
    escape::{Exact, minibrot_near_i},
    rays::{Hit, Sight, Triangle},
    swiftshader::{swiftshader, with_swiftshader},
};

/// Returns `present`, which says whether the machine has the thing called `what`. If it does not,
/// the skip is reported on standard error, or the test fails if the comma-separated list in
/// `CLIPSPACE_REQUIRE` names `what`.
pub fn available(what: &str, present: bool) -> bool {
    if !present {
        let required = std::env::var("CLIPSPACE_REQUIRE").unwrap_or_default();
        assert!(
            !required.split(',').any(|name| name == what),
            "{what} is required, and is missing"
        );
        // The test harness would capture and hide the output of `eprintln!`.
        let _ = writeln!(std::io::stderr(), "left out, as this machine lacks it: {what}");
    }
    present
}
