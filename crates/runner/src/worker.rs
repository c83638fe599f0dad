//! The runner's side of the [protocol](crate::job): starts a worker process, and interprets how it ended.

use std::{
    env, fs,
    io::{self, Write},
    path::Path,
    process::{Command, ExitStatus, Stdio},
    time::Duration,
};

use clipspace_files::ScratchFolder;

use crate::{
    error::Error,
    job::{FOLDER_VARIABLE, JOB_FILE, Job, RESULT_FILE, Request, SERVE_CALLED},
    shaders::Exchange,
    timeout::{timeout_message, wait_or_kill},
};

/// How a worker ended.
#[derive(Debug, PartialEq)]
pub(crate) enum WorkerResult<T> {
    Done(T),
    /// The worker reported this error, and exited normally.
    Failed(String),
    /// The worker crashed, or was killed at the time limit.
    Died(String),
}

/// The temporary folder through which one worker process gets its job and returns its results.
#[derive(Debug)]
pub(crate) struct Worker {
    folder: ScratchFolder,
    shaders: Option<Exchange>,
    variables: Vec<(&'static str, &'static str)>,
}

impl Worker {
    pub fn new() -> Result<Self, Error> {
        if !SERVE_CALLED.is_completed() {
            return Err(Error::NotServing);
        }
        let folder = ScratchFolder::new().map_err(Error::Scratch)?;
        Ok(Self { folder, shaders: None, variables: Vec::new() })
    }

    /// Sets environment variables for the worker, except those that this process has already.
    pub fn with_default_variables(
        mut self,
        variables: impl IntoIterator<Item = (&'static str, &'static str)>,
    ) -> Self {
        self.variables
            .extend(variables.into_iter().filter(|(name, _)| env::var_os(name).is_none()));
        self
    }

    /// Has the worker's shaders recorded, and replaced.
    pub fn with_shaders(self, shaders: Option<&Exchange>) -> Self {
        Self { shaders: shaders.cloned(), ..self }
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// Writes the job to the folder, and returns the command that starts this executable as its worker.
    pub fn command(&self, job: &Job) -> Result<Command, Error> {
        let write = || fs::write(self.folder().join(JOB_FILE), serde_json::to_vec(job)?);
        write().map_err(Error::Scratch)?;
        let mut command = Command::new(env::current_exe().map_err(Error::Process)?);
        command.env(FOLDER_VARIABLE, self.folder()).envs(self.variables.clone());
        self.shaders.iter().for_each(|exchange| exchange.attach(&mut command));
        Ok(command)
    }

    pub fn run<R: Request>(
        &self,
        request: R,
        limit: Duration,
    ) -> Result<WorkerResult<R::Response>, Error> {
        let [result, log] = [RESULT_FILE, "output.log"].map(|name| self.folder().join(name));
        let mut command = self.command(&request.into_job())?;
        // The output goes to a file, because a full pipe would block the worker while we wait for it.
        let file = fs::File::create(&log).map_err(Error::Scratch)?;
        let run = || {
            // The worker exits when its standard input closes, which happens however this process ends.
            command.stdin(Stdio::piped()).stdout(file.try_clone()?).stderr(file);
            wait_or_kill(&mut command.spawn()?, limit)
        };
        let Some(status) = run().map_err(Error::Process)? else {
            return Ok(WorkerResult::Died(timeout_message(limit)));
        };
        let [result, output] = [result, log].map(|path| fs::read(path).unwrap_or_default());
        Ok(match serde_json::from_slice::<Result<_, String>>(&result) {
            Ok(Ok(response)) if status.success() => {
                // Forward the messages of the driver and its validation layer.
                let _ = io::stderr().write_all(&output);
                WorkerResult::Done(response)
            }
            Ok(Err(reason)) => WorkerResult::Failed(reason),
            _ => from_exit_status(status, &String::from_utf8_lossy(&output)),
        })
    }
}

/// Interprets a worker that left no result. Exit status 2 means that it gave up with an error message, as
/// when it runs out of memory. Anything else is a crash.
fn from_exit_status<T>(status: ExitStatus, output: &str) -> WorkerResult<T> {
    // After a panic message, Rust prints a note about backtraces.
    let last_line = output.lines().rfind(|line| !line.starts_with("note: ")).unwrap_or_default();
    match status.code() {
        Some(2) => WorkerResult::Failed(last_line.trim_start_matches("error: ").to_owned()),
        _ => WorkerResult::Died(format!("it crashed ({status}) {last_line}").trim().to_owned()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_worker_is_started_unless_serve_was_called() {
        assert!(matches!(Worker::new(), Err(Error::NotServing)));
    }

    #[cfg(unix)]
    #[test]
    fn a_worker_without_a_result_is_described_by_its_status_and_last_line() {
        use std::os::unix::process::ExitStatusExt;

        let exited =
            |code: i32, output| from_exit_status::<()>(ExitStatus::from_raw(code << 8), output);
        assert_eq!(
            exited(2, "a warning\nerror: no memory\n"),
            WorkerResult::Failed("no memory".into())
        );
        assert_eq!(
            exited(101, "a panic\nnote: run with a backtrace\n"),
            WorkerResult::Died("it crashed (exit status: 101) a panic".into())
        );
    }
}
