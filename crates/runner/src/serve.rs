//! The worker's side of the [protocol](crate::job): reads a job, performs it, and exits.

use std::{
    collections::BTreeMap,
    env, fs,
    io::{self, Write},
    path::Path,
    process, thread,
};

use anyhow::{Context, Result};
use clipspace_compare::Adapter;
use clipspace_renderer::{Renderer, Selection};

use crate::job::{
    FOLDER_VARIABLE, JOB_FILE, Job, ListAdapters, RESULT_FILE, Render, Request, SERVE_CALLED,
};

/// If this process was started as a worker, performs its job and exits. Otherwise returns at once.
///
/// A program that uses a [`Runner`](crate::Runner) must call this before it parses its arguments.
pub fn serve() {
    let Some(folder) = env::var_os(FOLDER_VARIABLE) else { return SERVE_CALLED.call_once(|| ()) };
    if let Err(error) = perform(Path::new(&folder)) {
        let _ = writeln!(io::stderr(), "error: {FOLDER_VARIABLE}: {error}");
        process::exit(2);
    }
    process::exit(0);
}

fn perform(folder: &Path) -> Result<()> {
    match serde_json::from_slice(&fs::read(folder.join(JOB_FILE))?)? {
        Job::ListAdapters(request) => respond(request, folder, list_adapters),
        Job::Render(request) => respond(request, folder, |request| render(request, folder)),
        Job::CheckShader(request) => respond(request, folder, crate::shaders::check_file),
        #[cfg(unix)]
        Job::Reap => Ok(crate::process_tree::reap(folder)?),
    }
}

fn respond<R: Request>(
    request: R,
    folder: &Path,
    handle: impl FnOnce(R) -> Result<R::Response>,
) -> Result<()> {
    exit_with_parent(folder)?;
    let result = handle(request).map_err(|error| format!("{error:#}"));
    Ok(fs::write(folder.join(RESULT_FILE), serde_json::to_vec(&result)?)?)
}

fn list_adapters(request: ListAdapters) -> Result<Vec<Adapter>> {
    let adapters = Selection::parse(&request.backend, "")?.adapters()?;
    Ok(adapters.iter().map(|adapter| clipspace_suite::describe(&adapter.get_info())).collect())
}

/// Saves each capture as soon as it is rendered, so that a driver crash does not lose the earlier ones.
fn render(request: Render, folder: &Path) -> Result<BTreeMap<String, String>> {
    let work = request.work.load()?;
    let adapters = Selection::parse(&request.backend, "")?.adapters()?;
    let mut named = adapters.iter().filter(|adapter| adapter.get_info().name == request.name);
    let adapter = named.nth(request.index).context("the adapter is no longer available")?;
    let mut renderer = Renderer::new(adapter)?;
    let mut left_out = BTreeMap::new();
    for case in work.test_cases() {
        match case.reason_to_leave_out(renderer.device()) {
            Some(reason) => drop(left_out.insert(case.id().into(), reason.into())),
            None => case.capture(&mut renderer)?.save(&folder.join(case.id()))?,
        }
    }
    Ok(left_out)
}

/// Starts a thread that removes the folder and kills this worker when its parent dies, since only the parent
/// enforces the time limit. The parent holds the write end of standard input, so its death is an end of file.
fn exit_with_parent(folder: &Path) -> io::Result<()> {
    // A worker that SIGSTOP has suspended must be resumed to notice the end of file.
    #[cfg(target_os = "linux")]
    rustix::process::set_parent_process_death_signal(Some(rustix::process::Signal::CONT))?;
    let folder = folder.to_owned();
    let watch = move || {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        // Removal is retried, because the main thread may be saving a capture in the folder.
        let _ = fs::remove_dir_all(&folder).or_else(|_| fs::remove_dir_all(&folder));
        // `exit` would run the driver's exit handlers, which may wait for pending GPU work.
        #[cfg(unix)]
        let _ =
            rustix::process::kill_process(rustix::process::getpid(), rustix::process::Signal::KILL);
        process::exit(2);
    };
    thread::Builder::new().stack_size(128 << 10).spawn(watch).map(drop)
}
