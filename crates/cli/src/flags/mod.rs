//! The flags that several commands share, and what they stand for.

mod adapter;
mod camera;
mod lens;
mod look;
mod matrix;
mod model;
mod poses;
pub mod values;

pub use self::{
    adapter::AdapterFlags,
    camera::CameraFlags,
    lens::{LensDefaults, LensFlags},
    look::LookFlags,
    matrix::{Layout, MatrixFlags},
    model::ModelFlags,
};
