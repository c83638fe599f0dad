//! The protocol between a runner and its worker processes.
//!
//! The runner writes a [`Job`] to [`JOB_FILE`] in a temporary folder, and starts its own executable with
//! [`FOLDER_VARIABLE`] set to that folder. The worker writes a `Result<Response, String>` to [`RESULT_FILE`].

use std::{collections::BTreeMap, sync::Once};

use clipspace_compare::Adapter;
use clipspace_harness::Options;
use clipspace_wgsl::Findings;
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use crate::{Advice, work::Description};

pub(crate) const FOLDER_VARIABLE: &str = "CLIPSPACE_JOB";
pub(crate) const JOB_FILE: &str = "job.json";
pub(crate) const RESULT_FILE: &str = "result.json";

/// Completed once [`serve`](crate::serve()) has returned, which shows that this executable can be a worker.
pub(crate) static SERVE_CALLED: Once = Once::new();

#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Job {
    ListAdapters(ListAdapters),
    Render(Render),
    CheckShader(CheckShader),
    /// Kills the process tree of a user's program if the runner dies. It writes no result.
    #[cfg(unix)]
    Reap,
}

/// A job that has a result.
pub(crate) trait Request {
    type Response: Serialize + DeserializeOwned;

    fn into_job(self) -> Job;
}

/// Lists the adapters of one backend.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct ListAdapters {
    pub backend: String,
}

impl Request for ListAdapters {
    type Response = Vec<Adapter>;

    fn into_job(self) -> Job {
        Job::ListAdapters(self)
    }
}

/// Renders every test case on one adapter, and saves each capture in the folder under the case's id.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Render {
    pub backend: String,
    pub name: String,
    /// The index among the adapters with this backend and name, for a machine with two identical cards.
    pub index: usize,
    pub work: Description,
}

impl Request for Render {
    /// The cases that the adapter does not support, each with the reason.
    type Response = BTreeMap<String, String>;

    fn into_job(self) -> Job {
        Job::Render(self)
    }
}

/// Checks a lone shader on the adapters that match.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct CheckShader {
    pub name: String,
    pub source: String,
    pub options: Options,
    /// Their names, separated by commas.
    pub backends: String,
    pub adapter_name: String,
}

impl Request for CheckShader {
    /// The error comes with any advice for it.
    type Response = Result<Findings, (String, Option<Advice>)>;

    fn into_job(self) -> Job {
        Job::CheckShader(self)
    }
}
