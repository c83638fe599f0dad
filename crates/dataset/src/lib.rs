#![doc = include_str!("../README.md")]

mod advice;
mod batch;
pub mod bop;
mod camera_warnings;
mod cameras;
mod deprecated;
mod error;
mod frame;
mod job;
mod labels;
mod masks;
mod model_list;
mod motion;
mod outputs;
mod parallel;
mod path_pattern;
mod paths;
pub mod poses;
mod quirks;
mod referenced_files;
mod reserve;
mod shots;
mod transforms;
mod workers;

pub use clipspace_model::Timeline;
pub use clipspace_text::Wording;

#[expect(deprecated, reason = "released items stay available")]
pub use crate::deprecated::{Optics, Rig, Stations, parse_poses, read_poses};
pub use crate::{
    advice::{Advice, OutputKind},
    batch::{Batch, Outcome, Status},
    cameras::{CameraSetup, CameraSource, LensOverride, size_for},
    error::Error,
    job::Job,
    model_list::{ModelList, Shard},
    outputs::Outputs,
    shots::{Shot, Shots, normalization_json},
};
