#![doc = include_str!("../README.md")]

mod family;
mod job;
mod process;
mod program;
mod trial;
mod work;

use std::{ffi::OsString, thread, time::Duration};

use clipspace_compare::{Adapter, Capture, Captures, Scene};
use clipspace_renderer::{
    GpuError, Selection,
    wgpu::{AdapterInfo, Backend, DeviceType, Instance},
};
use clipspace_suite::Subject;

pub use crate::{
    job::serve,
    program::Program,
    trial::{Outcome, Step},
    work::{ModelFiles, Work},
};
use crate::{
    job::{Draw, List},
    process::{End, Worker},
    work::Recipe,
};

/// Why nothing was drawn. What goes wrong on one adapter is that adapter's `failure` instead.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There is no such adapter.
    #[error(transparent)]
    Gpu(#[from] GpuError),
    /// There is no place for a worker's files.
    #[error("the system's temporary folder cannot be written: {0}")]
    Scratch(std::io::Error),
    /// A process cannot be started or waited for.
    #[error("a worker process cannot be started: {0}")]
    Process(std::io::Error),
    /// The program would not know that it is a worker.
    #[error("this program must call clipspace_runner::serve() first in main")]
    NotServing,
    /// A [`Program`] with this name cannot be started.
    #[error("{:?} cannot be started: {}. It is a program and not a line for a shell, so each argument stands apart", .0, .1)]
    Program(OsString, std::io::Error),
    /// A [`Program`]'s pictures cannot be judged.
    #[error(transparent)]
    Compare(#[from] clipspace_compare::Error),
}

/// Which adapters draw, and how long each may take.
#[derive(Clone, Debug, derive_setters::Setters)]
#[setters(prefix = "with_")]
#[non_exhaustive]
pub struct Runner {
    /// All, by default.
    pub selection: Selection,
    /// Whether a selected backend with no adapter is an error, so that a comparison of two named
    /// backends does not go on passing after a driver is lost. By default it is not.
    pub needs_every_backend: bool,
    /// For all the scenes of one adapter, or one run of a program. The default is two minutes.
    pub time_limit: Duration,
}

impl Default for Runner {
    fn default() -> Self {
        Self {
            selection: Selection::default(),
            needs_every_backend: false,
            time_limit: Duration::from_secs(120),
        }
    }
}

impl Runner {
    /// The adapters of the selection. A backend that cannot even be asked is one with a failure.
    ///
    /// # Errors
    /// If there are none, or no process can be started.
    pub fn adapters(&self) -> Result<Vec<Adapter>, Error> {
        self.narrowed(self.all_adapters()?)
    }

    /// Of the selected backends, one backend after another, whatever their names.
    fn all_adapters(&self) -> Result<Vec<Adapter>, Error> {
        let (mut all, mut missing) =
            (Vec::new(), self.selection.backends - Instance::enabled_backend_features());
        let possible = self.selection.backends - missing;
        for backend in Backend::ALL.into_iter().filter(|&one| possible.contains(one.into())) {
            match Worker::new()?.run(List { backend: backend.to_string() }, self.time_limit)? {
                End::Done(adapters) => all.extend(adapters),
                End::Refused(_) => missing |= backend.into(),
                End::Died(failure) => {
                    let unknown = AdapterInfo::new(DeviceType::Other, backend);
                    all.push(clipspace_suite::describe(&unknown).with_failure(failure));
                }
            }
        }
        if all.is_empty() || self.needs_every_backend && !missing.is_empty() {
            return Err(GpuError::NoAdapter(missing).into());
        }
        Ok(all)
    }

    fn narrowed(&self, all: Vec<Adapter>) -> Result<Vec<Adapter>, Error> {
        let name =
            |one: &Adapter| one.failure.is_none().then(|| [one.backend.clone(), one.name.clone()]);
        Ok(self.selection.named(all, name)?)
    }

    /// Has each of the [`adapters`](Self::adapters) draw all of the work, one after another. One
    /// that fails is marked so, and keeps what it had drawn by then.
    ///
    /// # Errors
    /// If no process can be started.
    pub fn draw(&self, mut adapters: Vec<Adapter>, work: &Work) -> Result<Captures, Error> {
        let subjects = work.subjects();
        thread::scope(|scope| {
            // The reference of someone's model can take minutes, and would slow a driver past its limit.
            let expect = || subjects.iter().map(Subject::expectation).collect::<Vec<Scene>>();
            let ahead = matches!(work.recipe, Recipe::Suite)
                .then(|| thread::Builder::new().spawn_scoped(scope, expect).ok());
            let rows = self.captures(&mut adapters, work)?;
            let ready = ahead.flatten().and_then(|thread| thread.join().ok());
            let mut ready = ready.into_iter().flatten();
            let scene = |(subject, row): (&Subject, Vec<Option<Capture>>)| match ready.next() {
                Some(scene) if row.iter().any(Option::is_some) => scene.with_captures(row),
                _ => subject.scene(row),
            };
            Ok(Captures::new(adapters, subjects.iter().zip(rows).map(scene).collect()))
        })
    }

    /// By scene and then by adapter.
    fn captures(
        &self,
        adapters: &mut [Adapter],
        work: &Work,
    ) -> Result<Vec<Vec<Option<Capture>>>, Error> {
        let mut rows = vec![Vec::new(); work.subjects().len()];
        for place in 0..adapters.len() {
            let Adapter { backend, name, failure, .. } = adapters[place].clone();
            let is_twin = |one: &&Adapter| (&one.backend, &one.name) == (&backend, &name);
            let index = adapters[..place].iter().filter(is_twin).count();
            let (worker, job) =
                (Worker::new()?, Draw { backend, name, index, recipe: work.recipe.clone() });
            if failure.is_none()
                && let End::Refused(failure) | End::Died(failure) =
                    worker.run(job, self.time_limit)?
            {
                adapters[place].failure = Some(failure);
            }
            for (row, subject) in rows.iter_mut().zip(work.subjects()) {
                row.push(Capture::open(&worker.folder().join(subject.id())).ok());
            }
        }
        Ok(rows)
    }
}
