#![doc = include_str!("../README.md")]

mod compare;
mod comparison;
mod error;
mod job;
mod launch;
mod log;
mod page;
mod process_tree;
mod program;
mod runner;
mod screenshot;
mod serve;
mod shaders;
mod timeout;
mod variant;
#[cfg(target_os = "linux")]
mod window;
mod work;
mod worker;

pub use clipspace_browser::Error as BrowserError;

pub use crate::{
    compare::Outcome,
    comparison::Step,
    error::{Advice, Error},
    page::{Page, WebBackend},
    program::Program,
    runner::Runner,
    screenshot::Screenshot,
    serve::serve,
    variant::Variant,
    work::{ModelFiles, Work},
};
