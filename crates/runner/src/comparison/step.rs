//! Progress reports from a comparison of a user's program.

use std::fmt;

use clipspace_compare::Adapter;

/// What [`Runner::compare`](crate::Runner::compare) is about to do. `Display` gives a progress message.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Step<'a> {
    /// Run the program on this adapter.
    Run(&'a Adapter),
    /// Run the program with this environment variable set to something that does not exist. It should fail.
    Probe(&'static str),
    /// Continue comparing the pictures, of which this fraction is done.
    Judge(f64),
    /// Run the program again on this adapter, which alone drew some failing pictures.
    Repeat(&'a Adapter),
    /// Run the program with rewritten shaders, for the time with this number.
    CheckShaders(usize),
}

impl fmt::Display for Step<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Run(on) => write!(f, "running on {}", label(on)),
            Self::Probe(variable) => write!(f, "running to check that it respects {variable}"),
            Self::CheckShaders(run) => write!(f, "checking the shaders, run {run}"),
            Self::Judge(_) => f.write_str("judging"),
            Self::Repeat(on) => write!(f, "running again on {}", label(on)),
        }
    }
}

/// The column of a variant has no backend, and has the variable and its value in place of a driver.
fn label(adapter: &Adapter) -> String {
    match adapter.backend.is_empty() {
        true => adapter.driver.clone(),
        false => format!("{}: {}", adapter.stable_name(), adapter.name),
    }
}
