//! What can be chosen about a picture, beside its region and its size.

use std::fmt;

use crate::{Error, Region};

/// How a point is coloured. The set itself is black.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Style {
    /// White outside.
    Set,
    /// One colour for each count, repeating after sixteen.
    Bands,
    /// A continuous gradient, fitted to the counts that the picture has.
    #[default]
    Smooth,
}

impl fmt::Display for Style {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["set", "bands", "smooth"][*self as usize])
    }
}

/// How a region is drawn.
#[derive(Clone, Debug, PartialEq, Eq, derive_setters::Setters)]
#[setters(prefix = "with_")]
#[non_exhaustive]
pub struct Settings {
    /// Smooth, by default.
    pub style: Style,
    /// From 1 to 100 million. By default it is [`Region::suitable_iterations`].
    #[setters(into)]
    pub iterations: Option<u32>,
    /// Samples a pixel, from 1, the default, to 256. The first is at its centre.
    pub samples: u32,
    /// Whether a picture of fewer pixels is drawn first, to stand in for those not yet finished.
    pub previews: bool,
    /// Whether steps are skipped, as they are by default.
    pub skips: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self { style: Style::Smooth, iterations: None, samples: 1, previews: false, skips: true }
    }
}

impl Settings {
    /// The highest iteration limit.
    pub const MOST_ITERATIONS: u32 = 100_000_000;

    /// The iteration limit for a region.
    ///
    /// # Errors
    /// If a setting is out of range.
    pub fn limit(&self, region: &Region) -> Result<u32, Error> {
        match self.iterations.unwrap_or_else(|| region.suitable_iterations()) {
            _ if !(1..=256).contains(&self.samples) => {
                Err(Error::Range { field: "samples", rule: "from 1 to 256" })
            }
            limit @ 1..=Self::MOST_ITERATIONS => Ok(limit),
            _ => Err(Error::Range { field: "iterations", rule: "from 1 to 100000000" }),
        }
    }
}
