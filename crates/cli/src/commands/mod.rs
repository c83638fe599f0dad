//! The commands, one a file.

mod adapters;
mod compare;
mod info;
mod render;

use anyhow::Result;

use crate::output::Answer;

#[derive(Debug, clap::Subcommand)]
pub enum Command {
    /// List the adapters that this machine can draw with
    Adapters(adapters::Adapters),
    /// Show what a model holds, and what was repaired to load it
    Info(info::Info),
    /// Draw a model into a PNG, and its distances into a file
    Render(render::Render),
    /// Draw a model on every adapter, judge the pictures, and write a report
    Compare(compare::Compare),
}

impl Command {
    pub fn run(&self) -> Result<Answer> {
        match self {
            Self::Adapters(command) => command.run(),
            Self::Info(command) => command.run(),
            Self::Render(command) => command.run(),
            Self::Compare(command) => command.run(),
        }
    }
}
