#![doc = include_str!("../README.md")]

mod bop;
mod calibration;
mod colmap;
mod error;
mod headerless;
mod nerf;
mod normalize;
mod pattern;
mod poses;
mod rows;
mod table;
#[cfg(test)]
mod tests;

pub use clipspace_numbers::Order;

pub use crate::{
    calibration::pinhole,
    error::{Advice, Error},
    poses::{Format, Frame, ObjectPose, Poses, ReadOptions},
};
