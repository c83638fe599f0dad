//! Every call into a driver is made by a process of its own, with a time limit. So a driver that
//! crashes or hangs spoils only its own column.

use std::{
    env, fs,
    io::{self, Write},
    path::PathBuf,
    process::{Command, Stdio},
    time::Duration,
};

use anyhow::{Context, Result, bail};
use clipspace_compare::{Adapter, Capture};
use clipspace_renderer::{
    GpuError, Renderer, Selection,
    wgpu::{Backends, Instance},
};
use convention::{Camera, Size};
use serde_json::{Value, json};
use wait_timeout::ChildExt;

use super::{captures, subject::Subject};
use crate::{flags::AdapterFlags, output::Answer, output_file::Draft};

/// A worker has its parent's arguments, and its job in this variable.
const VARIABLE: &str = "CLIPSPACE_JOB";

#[derive(Debug, serde::Serialize, serde::Deserialize)]
pub struct Job {
    backend: String,
    name: String,
    /// Among the adapters of that backend and name.
    index: usize,
    folder: PathBuf,
    pub camera: Option<(Camera, Size)>,
}

impl Job {
    pub fn of_this_process() -> Result<Option<Self>> {
        env::var(VARIABLE).ok().map(|job| serde_json::from_str(&job)).transpose().context(VARIABLE)
    }

    /// Saves each capture as soon as it is made, so that a later crash leaves the earlier ones.
    pub fn run(&self, subjects: &[Box<dyn Subject>]) -> Result<Answer> {
        let adapters = Selection::parse(&self.backend, "")?.adapters()?;
        let adapter =
            adapters.iter().filter(|one| one.get_info().name == self.name).nth(self.index);
        let mut renderer = Renderer::new(adapter.context("the adapter is gone")?)?;
        for subject in subjects {
            let (stem, capture) = (self.folder.join(subject.id()), subject.capture(&mut renderer)?);
            captures::draft_capture(&stem, &capture)?.into_iter().try_for_each(Draft::keep)?;
        }
        Ok(Answer::new(String::new(), json!({})))
    }
}

fn scratch_folder() -> Result<tempfile::TempDir> {
    let folder = tempfile::Builder::new().prefix("clipspace-").tempdir();
    folder.context("the system's temporary folder cannot be written")
}

/// How a process ended.
enum End {
    Answered(Value),
    Refused(String),
    Died(String),
}

fn run(command: &mut Command, limit: Duration) -> Result<End> {
    // Files, because a pipe that nobody reads would stop the process.
    let folder = scratch_folder()?;
    let [out, err] = ["out", "err"].map(|name| folder.path().join(name));
    let command = command
        .stdin(Stdio::null())
        .stdout(fs::File::create(&out)?)
        .stderr(fs::File::create(&err)?);
    let mut child = command.spawn().context("a worker process cannot be started")?;
    let Some(status) = child.wait_timeout(limit)? else {
        child.kill()?;
        child.wait()?;
        return Ok(End::Died(format!(
            "it did not finish in {} s, and was stopped",
            limit.as_secs_f64()
        )));
    };
    let [out, err] = [out, err]
        .map(|path| String::from_utf8_lossy(&fs::read(path).unwrap_or_default()).into_owned());
    // What a driver or its validation layer has printed.
    let is_ours = |line: &&str| {
        line.starts_with(['{', ' ']) || line.starts_with("warning: ") || line.starts_with("error: ")
    };
    for line in out.lines().chain(err.lines()).filter(|line| !is_ours(line) && status.success()) {
        let _ = writeln!(io::stderr(), "{line}");
    }
    let answer = out.lines().rev().find_map(|line| serde_json::from_str::<Value>(line).ok());
    let last_words = err
        .lines()
        .rev()
        .find(|line| !line.starts_with("note: ") && !line.starts_with("warning: "));
    Ok(match (status.code(), answer) {
        (Some(0), answer) => End::Answered(answer.unwrap_or_default()),
        (Some(2), Some(answer)) => {
            End::Refused(answer["error"].as_str().unwrap_or_default().to_owned())
        }
        (Some(2), None) => {
            End::Refused(last_words.unwrap_or_default().trim_start_matches("error: ").to_owned())
        }
        _ => End::Died(
            format!("it crashed ({status}) {}", last_words.unwrap_or_default()).trim().to_owned(),
        ),
    })
}

/// The adapters that the flags allow. A backend that cannot even be asked is one with a failure.
pub fn list(flags: &AdapterFlags, limit: Duration) -> Result<Vec<Adapter>> {
    let selection = flags.selection()?;
    let (mut all, mut missing) =
        (Vec::new(), selection.backends - Instance::enabled_backend_features());
    for (name, backend) in (selection.backends - missing).iter_names() {
        let mut blank = Adapter::default();
        (blank.backend, blank.system) =
            (name.to_lowercase(), format!("{} {}", env::consts::OS, env::consts::ARCH));
        let mut command = Command::new(env::current_exe()?);
        match run(
            command
                .args(["adapters", "--json", "--backend", &blank.backend])
                .env_remove("WGPU_ADAPTER_NAME"),
            limit,
        )? {
            End::Answered(answer) => {
                all.extend(answer["adapters"].as_array().into_iter().flatten().map(|one| {
                    let mut adapter = blank.clone();
                    [adapter.name, adapter.driver] = ["name", "driver"]
                        .map(|field| one[field].as_str().unwrap_or_default().to_owned());
                    adapter
                }));
            }
            End::Refused(_) => missing |= backend,
            End::Died(failure) => {
                blank.failure = Some(failure);
                all.push(blank);
            }
        }
    }
    // A comparison of two named backends must not go on passing after a driver is lost.
    if all.is_empty() || flags.named()?.is_some() && missing != Backends::empty() {
        bail!(GpuError::NoAdapter(missing));
    }
    if let Some(name) = selection.name {
        let available = all.iter().map(|one| format!("{}: {}", one.backend, one.name)).collect();
        all.retain(|one| {
            one.failure.is_some() || one.name.to_lowercase().contains(&name.to_lowercase())
        });
        if all.is_empty() {
            bail!(GpuError::NoSuchAdapter { name, available });
        }
    }
    all.sort_by_key(|one| one.backend == "gl");
    captures::assign_ids(&mut all);
    Ok(all)
}

/// For each adapter, its capture of each subject. An adapter that fails is marked so.
pub fn draw(
    adapters: &mut [Adapter],
    subjects: &[Box<dyn Subject>],
    limit: Duration,
) -> Result<Vec<Vec<Option<Capture>>>> {
    let mut columns = Vec::new();
    for place in 0..adapters.len() {
        let Adapter { backend, name, .. } = adapters[place].clone();
        let index = adapters[..place]
            .iter()
            .filter(|one| (&one.backend, &one.name) == (&backend, &name))
            .count();
        let folder = scratch_folder()?;
        if adapters[place].failure.is_none() {
            let camera = subjects.first().and_then(|first| first.camera());
            let job = serde_json::to_string(&Job {
                backend,
                name,
                index,
                folder: folder.path().to_owned(),
                camera,
            })?;
            let mut command = Command::new(env::current_exe()?);
            if let End::Refused(failure) | End::Died(failure) =
                run(command.args(env::args_os().skip(1)).env(VARIABLE, job), limit)?
            {
                adapters[place].failure = Some(failure);
            }
        }
        columns.push(
            subjects
                .iter()
                .map(|subject| captures::load_capture(&folder.path().join(subject.id())).ok())
                .collect(),
        );
    }
    Ok(columns)
}
