//! The `clipspace` command. It parses flags, calls the libraries, and prints their results as text or JSON.

mod advice;
mod allocator;
mod arguments;
mod commands;
mod flags;
mod guards;
mod help;
mod interrupt;
mod output;
mod progress;
mod quirks;
mod threads;

use std::{process::ExitCode, sync::atomic::Ordering};

use clap::FromArgMatches;

use crate::arguments::Cli;

fn main() -> ExitCode {
    guards::install();
    // wgpu logs an error for each backend that a machine lacks, so logging is off unless `RUST_LOG` is set.
    env_logger::init_from_env(env_logger::Env::new().default_filter_or("off"));
    clipspace_runner::serve();
    interrupt::install_handler();
    match arguments::definition()
        .try_get_matches()
        .and_then(|matches| Cli::from_arg_matches(&matches))
    {
        Ok(Cli { command, json }) => {
            output::JSON_OUTPUT.store(json, Ordering::Relaxed);
            output::finish(command.run(arguments::definition), json)
        }
        Err(usage) if usage.use_stderr() && asks_for_json() => {
            let message = usage.to_string();
            output::finish(
                Err(anyhow::anyhow!("{}", message.trim().trim_start_matches("error: "))),
                true,
            )
        }
        Err(usage) => usage.exit(),
    }
}

/// Whether `--json` is among arguments that failed to parse. Those after `--run` belong to another program.
fn asks_for_json() -> bool {
    std::env::args_os().take_while(|arg| arg != "--run").any(|arg| arg == "--json")
}
