//! Judges whether two renders differ by more than the graphics specifications allow, and names the
//! cause if they do. No GPU.
//!
//! ```
//! use clipspace_compare::{Cause, Picture, Tolerance, Verdict};
//! use image::{Rgba, RgbaImage, imageops::flip_vertical};
//!
//! let ramp = RgbaImage::from_fn(64, 64, |x, y| Rgba([3 * x as u8, 4 * y as u8, 0, 255]));
//! let judgement = Picture::from(&ramp).judge(&Picture::from(&flip_vertical(&ramp)), Tolerance::default())?;
//! assert_eq!((judgement.verdict, judgement.causes), (Verdict::Different, vec![Cause::FlippedY]));
//! # Ok::<(), clipspace_compare::Error>(())
//! ```
//!
//! | For | See |
//! |---|---|
//! | Two pictures, or two depth maps | [`Picture`], [`DepthMap`] |
//! | What a picture must show, by ray casting | [`Reference`] |
//! | Several scenes on several adapters, and their page | [`Report`] |
//! | Another engine's picture of the calibration scene | [`diagnose`] |

mod causes;
mod depth_map;
mod doctor;
mod grid;
mod judge;
mod opaque;
mod page;
mod picture;
mod reference;
mod report;

pub use image;

pub use crate::{
    causes::Cause,
    depth_map::{DepthMap, Floats},
    doctor::{Diagnosis, diagnose},
    judge::{Judgement, Tolerance, Verdict},
    picture::{Perceptual, Picture},
    reference::{Reference, Sight},
    report::{Adapter, Capture, Cell, Check, Report, Scene},
};

/// Why there is no verdict, or no page.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Two pictures are not of one size.
    #[error("they differ in size, {}x{} against {}x{}; draw both at one size", .0.0, .0.1, .1.0, .1.1)]
    Sizes((u32, u32), (u32, u32)),
    /// FLIP cannot take the pictures: they are empty, or too large.
    #[error("FLIP cannot measure the pictures: {0}")]
    Flip(String),
    /// A picture or the page cannot be encoded.
    #[error("the report cannot be written: {0}")]
    Report(String),
}
