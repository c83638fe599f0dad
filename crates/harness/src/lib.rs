#![doc = include_str!("../README.md")]

mod buffers;
mod error;
mod harness;
mod interface;
mod options;
mod pipeline;
mod read_back;
mod switchable;
mod target;
mod textures;
mod vertex;

pub use crate::{
    error::Error,
    harness::Harness,
    options::{Options, Uniform},
};
