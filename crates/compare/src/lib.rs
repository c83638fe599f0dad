//! Judges whether two renders differ by more than the graphics specifications allow, and shows
//! them side by side. No GPU.
//!
//! ```
//! use clipspace_compare::{Tolerance, Verdict, judge};
//! use image::{Rgba, RgbaImage};
//!
//! let ramp = |step: u32| RgbaImage::from_fn(64, 64, |x, _| Rgba([(3 * x + step) as u8, 0, 0, 255]));
//! let verdict = |step| judge(&ramp(0), &ramp(step), Tolerance::default()).map(|j| j.verdict);
//! assert_eq!(verdict(1)?, Verdict::Equivalent);
//! assert_eq!(verdict(9)?, Verdict::Different);
//! # Ok::<(), clipspace_compare::Error>(())
//! ```

mod judge;
mod report;

pub use crate::{
    judge::{Judgement, Tolerance, Verdict, judge},
    report::{Outcome, Report, Row},
};

/// Why there is no verdict, or no page.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Two pictures are not of one size.
    #[error("the pictures differ in size: {}x{} and {}x{}", .0.0, .0.1, .1.0, .1.1)]
    Sizes((u32, u32), (u32, u32)),
    /// A picture or the page cannot be encoded.
    #[error("the report cannot be written: {0}")]
    Report(String),
}
