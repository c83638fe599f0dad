//! The subcommands, each in its own file. The doc comments of [`Command`] are their summaries in `--help`.

mod adapters;
mod compare;
mod completions;
mod convert;
mod depth;
mod diff;
mod doctor;
mod explain;
mod info;
mod mandelbrot;
mod matrix;
mod render;
mod shader;
mod trace;
#[cfg(feature = "window")]
mod view;

use anyhow::Result;

use crate::output::Answer;

#[derive(Debug, clap::Subcommand)]
pub enum Command {
    /// List the adapters that this machine can render with
    Adapters(adapters::Adapters),
    /// Describe a model, and list the repairs that were needed to load it
    Info(info::Info),
    /// Render a model, an animation or a dataset to pictures, depth maps, ids and masks
    Render(Box<render::Render>),
    /// Show a model in a window
    #[cfg(feature = "window")]
    View(Box<view::View>),
    /// Compare the test suite, a model or your own program across adapters, and write a report
    Compare(Box<compare::Compare>),
    /// Find the lines of a WGSL shader that can look different on another GPU, and their pixels
    Shader(shader::Shader),
    /// Compare two pictures, depth maps or maps of ids, and say where and why they differ
    Diff(diff::Diff),
    /// Diagnose the mistakes in another engine's picture of the calibration scene
    Doctor(doctor::Doctor),
    /// Build a projection matrix, with the pipeline state that goes with it
    Matrix(matrix::Matrix),
    /// Rewrite a matrix so that it draws the same picture in another convention
    Convert(convert::Convert),
    /// Identify an unknown matrix: its kind, convention and parameters
    Explain(explain::Explain),
    /// Follow a point from object space to its pixel
    Trace(trace::Trace),
    /// Show depth and its precision by distance, as a table and a chart
    Depth(depth::Depth),
    /// Render the Mandelbrot set at any zoom depth, to a PNG or in a window
    Mandelbrot(mandelbrot::Mandelbrot),
    /// Print a script that completes commands and flags in a shell
    Completions(completions::Completions),
}

impl Command {
    /// `definition` builds the whole command line, which `completions` needs.
    pub fn run(self, definition: fn() -> clap::Command) -> Result<Answer> {
        match self {
            Self::Adapters(command) => command.run(),
            Self::Info(command) => command.run(),
            Self::Render(command) => command.run(),
            #[cfg(feature = "window")]
            Self::View(command) => command.run(),
            Self::Compare(command) => command.run(),
            Self::Shader(command) => command.run(),
            Self::Diff(command) => command.run(),
            Self::Doctor(command) => command.run(),
            Self::Matrix(command) => command.run(),
            Self::Convert(command) => command.run(),
            Self::Explain(command) => command.run(),
            Self::Trace(command) => command.run(),
            Self::Depth(command) => command.run(),
            Self::Mandelbrot(command) => command.run(),
            Self::Completions(command) => command.run(definition()),
        }
    }
}
