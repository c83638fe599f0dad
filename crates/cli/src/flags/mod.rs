//! The flags that several commands share, and what they stand for.

mod adapter;
mod lens;
mod model;
mod shot;
pub mod values;

pub use self::{
    adapter::AdapterFlags,
    lens::{LensDefaults, LensFlags},
    model::ModelFlags,
    shot::ShotFlags,
};
