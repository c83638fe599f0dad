//! What one run of a program or one visit to a page is asked for, and what comes back from it.

use std::{path::Path, process::ExitStatus};

use clipspace_compare::Adapter;

use crate::{error::Advice, shaders::Exchange};

pub(crate) struct Request<'a> {
    /// The empty folder for the pictures.
    pub folder: &'a Path,
    /// The adapter to use. It has no backend if it stands for the value of a variant.
    pub adapter: &'a Adapter,
    /// Whether its backend has other adapters, so that only the name can select this one.
    pub shares_backend: bool,
    /// The ids of the scenes that are wanted, or none if all are.
    pub scenes: &'a [&'a str],
    /// If the shaders are checked, where they are recorded and their replacements are found.
    pub shaders: Option<&'a Exchange>,
}

/// How a run ended.
#[derive(Debug, PartialEq)]
pub(crate) enum Ending {
    /// It exited with status 0, or its picture was captured.
    Succeeded,
    /// It failed for this reason, and there may be advice.
    Failed(String, Option<Advice>),
    /// It died in a way that its driver is known to cause.
    #[cfg_attr(not(target_os = "linux"), expect(dead_code))]
    DriverCrashed(String),
    /// It was stopped at the time limit, before what the text says had happened.
    TimedOut(Option<String>),
}

impl From<ExitStatus> for Ending {
    fn from(status: ExitStatus) -> Self {
        match status.code() {
            Some(0) => Self::Succeeded,
            Some(_) => Self::Failed(format!("it ended with {status}"), None),
            None => Self::Failed(format!("it crashed ({status})"), None),
        }
    }
}

pub(crate) struct Launched {
    pub ending: Ending,
    /// All that it printed, within the bound of a [`Log`](crate::log::Log).
    pub log: String,
    /// The adapter that it really used, if that can be observed.
    pub adapter: Option<Adapter>,
    pub warning: Option<String>,
}

impl From<(Ending, String)> for Launched {
    fn from((ending, log): (Ending, String)) -> Self {
        Self { ending, log, adapter: None, warning: None }
    }
}
