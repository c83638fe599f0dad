//! Groups of flags that several commands share. Each group converts itself to the types that the libraries
//! take.

mod adapter;
mod camera;
mod criteria;
mod expectations;
mod lens;
mod lighting;
mod look;
mod matrix;
mod model;
mod outputs;
#[cfg(feature = "window")]
pub mod printed;
mod report;
mod subject;
pub mod values;

pub use self::{
    adapter::AdapterFlags,
    camera::CameraFlags,
    criteria::CriteriaFlags,
    expectations::ExpectationFlags,
    lens::LensFlags,
    look::LookFlags,
    matrix::MatrixFlags,
    model::ModelFlags,
    outputs::OutputFlags,
    report::{ReportFiles, ReportFlags},
    subject::{Subject, SubjectFlags},
};

/// Whether a group of flags has the values that it would have if none of them were given.
pub fn are_defaults<Flags: clap::Args + std::fmt::Debug>(flags: &Flags) -> bool {
    let defaults = Flags::augment_args(clap::Command::new("")).try_get_matches_from([""]);
    defaults
        .and_then(|defaults| Flags::from_arg_matches(&defaults))
        .is_ok_and(|defaults| format!("{defaults:?}") == format!("{flags:?}"))
}
