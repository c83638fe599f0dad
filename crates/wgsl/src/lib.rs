#![doc = include_str!("../README.md")]

mod error;
mod finding;
mod frame;
mod module;
mod names;
mod report;
mod rewrite;
mod rules;
mod search;
mod shader;
mod sites;
mod tokens;

pub use crate::{
    error::Error,
    finding::{AdapterDifference, Finding, Findings, Kind},
    frame::Frame,
    rewrite::Rewrite,
    search::{Host, Search},
    shader::Shader,
};
// These are for `clipspace-harness`, and are not part of the public API.
#[doc(hidden)]
pub use crate::{module::Module, rewrite::LoopGuard, rules::Family};
