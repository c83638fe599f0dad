//! The flags that several commands share, and what they stand for.

mod adapter;
mod lens;
mod matrix;
mod model;
mod shot;
pub mod values;

pub use self::{
    adapter::AdapterFlags,
    lens::{LensDefaults, LensFlags},
    matrix::{Layout, MatrixFlags},
    model::ModelFlags,
    shot::ShotFlags,
};
