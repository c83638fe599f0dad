//! The top level of the command line.

use clap::{CommandFactory, Parser};

use crate::{commands::Command, help};

/// Draws the same picture on Vulkan, Metal, DX12 and GL, and converts between their clip
/// conventions.
#[derive(Debug, Parser)]
#[command(version, max_term_width = 100)]
#[command(after_help = "`clipspace help COMMAND` has examples.\n\
                        Exit status: 0 success, 1 the pictures differ, 2 an error.")]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Print one JSON object on standard output, and nothing else there
    #[arg(long, global = true, display_order = 100)]
    pub json: bool,
}

/// The complete definition of the command line, for parsing and for shell completion.
pub fn definition() -> clap::Command {
    help::with_examples(help::with_common_flags_first(Cli::command()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::help::EXAMPLES;

    #[test]
    fn every_example_is_a_valid_command_line() {
        for line in EXAMPLES {
            let words = ["clipspace"].into_iter().chain(line.split(' '));
            definition()
                .try_get_matches_from(words)
                .unwrap_or_else(|error| panic!("{line}: {error}"));
        }
    }

    #[test]
    fn no_example_is_wrapped() {
        assert!(EXAMPLES.iter().all(|line| "  clipspace ".len() + line.len() <= 100));
    }

    #[test]
    fn every_command_has_an_example() {
        for command in definition().get_subcommands() {
            let (name, help) = (command.get_name(), command.clone().render_help().to_string());
            assert!(help.contains(&format!("\n  clipspace {name}")), "{help}");
        }
    }
}
