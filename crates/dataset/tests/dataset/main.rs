//! Tests of the public API. Expected values come from the pinhole formula, or from rays cast on the CPU.

#![expect(clippy::unwrap_used, reason = "the helpers of tests may panic too")]

mod animation;
mod batch;
mod bop;
mod cameras;
mod deprecated;
mod formats;
mod labels;
mod masks;
mod orbit;
mod outputs;
mod picture_formats;
mod referenced_files;
mod support;
