//! The `clipspace` command: flags in, library calls, text out.

mod commands;
mod depth_file;
mod files;
mod flags;
mod npy;
mod output;
mod pasted;
mod progress;
mod source_text;

use std::process::ExitCode;

use clap::Parser;

/// Draws the same picture on Vulkan, Metal, DX12 and GL, and converts between their clip
/// conventions.
#[derive(Debug, Parser)]
#[command(version, max_term_width = 100)]
#[command(after_help = "Exit status: 0 fine, 1 the pictures differ, 2 an error.")]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
    /// Print one JSON object on standard output, and nothing else there
    #[arg(long, global = true, display_order = 100)]
    json: bool,
}

fn main() -> ExitCode {
    hush_wayland();
    // wgpu logs an error for each backend that a machine lacks, so its log is for the asking.
    env_logger::init_from_env(env_logger::Env::new().default_filter_or("off"));
    match Cli::try_parse() {
        Ok(Cli { command, json }) => output::finish(command.run(), json),
        Err(usage) if usage.use_stderr() && std::env::args_os().any(|arg| arg == "--json") => {
            let message = usage.to_string();
            output::finish(
                Err(anyhow::anyhow!("{}", message.trim().trim_start_matches("error: "))),
                true,
            )
        }
        Err(usage) => usage.exit(),
    }
}

/// Mesa's Vulkan drivers look for a Wayland display. Where `XDG_RUNTIME_DIR` is not set, as in
/// containers, libwayland then prints two lines of "error" about a run that is fine. Given a place
/// with no socket in it, it fails in silence.
#[expect(unsafe_code, reason = "there is no safe way to set a variable for a C library")]
fn hush_wayland() {
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        // SAFETY: this is the first thing that `main` does, so there is no other thread.
        unsafe { std::env::set_var("XDG_RUNTIME_DIR", "/dev/null") };
    }
}
