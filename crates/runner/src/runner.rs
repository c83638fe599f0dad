//! Lists adapters and renders on them. Each driver is loaded only in a worker process, never in this one.

use std::{thread, time::Duration};

use clipspace_compare::{Adapter, Capture, CapturedScene, Captures};
use clipspace_renderer::{
    GpuError, Selection,
    wgpu::{AdapterInfo, Backend, DeviceType, Instance},
};
use clipspace_suite::TestCase;
use clipspace_text::Wording;

use crate::{
    error::{Advice, Error},
    job::{ListAdapters, Render},
    shaders::Exchange,
    work::{Description, Work},
    worker::{Worker, WorkerResult},
};

/// Which adapters to use, and how long each may take.
#[derive(Clone, Debug, derive_setters::Setters)]
#[setters(prefix = "with_")]
#[non_exhaustive]
pub struct Runner {
    /// The adapters to use. The default is all of them.
    pub selection: Selection,
    /// Whether it is an error if a selected backend has no adapter. Set this so that a comparison of two
    /// named backends does not keep passing after one driver disappears. The default is `false`.
    pub needs_every_backend: bool,
    /// The limit for all the test cases on one adapter, or for one run of a program. The default is two
    /// minutes.
    pub time_limit: Duration,
    /// The words in which an adapter's failure gives advice.
    pub wording: Wording<Advice>,
    /// Whether a comparison of a program or a page also checks its WGSL shaders. That runs it again many
    /// times, with rewritten shaders. The default is `false`.
    pub checks_shaders: bool,
}

impl Default for Runner {
    fn default() -> Self {
        Self {
            selection: Selection::default(),
            needs_every_backend: false,
            time_limit: Duration::from_secs(120),
            wording: Wording::default(),
            checks_shaders: false,
        }
    }
}

impl Runner {
    /// The adapters that match the selection. A backend whose driver crashes or hangs while it is queried
    /// is listed as an adapter with a `failure`.
    ///
    /// # Errors
    /// If no adapter matches, or a worker cannot be started.
    pub fn adapters(&self) -> Result<Vec<Adapter>, Error> {
        self.filter_by_name(self.adapters_of_backends()?)
    }

    /// Every adapter of the selected backends, whatever its name, grouped by backend.
    pub(crate) fn adapters_of_backends(&self) -> Result<Vec<Adapter>, Error> {
        let mut all = Vec::new();
        let mut missing = self.selection.backends - Instance::enabled_backend_features();
        let enabled = self.selection.backends - missing;
        for backend in Backend::ALL.into_iter().filter(|&backend| enabled.contains(backend.into()))
        {
            let request = ListAdapters { backend: backend.to_string() };
            match Worker::new()?.run(request, self.time_limit)? {
                WorkerResult::Done(adapters) => all.extend(adapters),
                WorkerResult::Failed(_) => missing |= backend.into(),
                WorkerResult::Died(failure) => {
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

    /// A failed adapter is kept, because its name is unknown.
    pub(crate) fn filter_by_name(&self, all: Vec<Adapter>) -> Result<Vec<Adapter>, Error> {
        let backend_and_name = |adapter: &Adapter| {
            adapter.failure.is_none().then(|| [adapter.backend.clone(), adapter.name.clone()])
        };
        Ok(self.selection.named(all, backend_and_name)?)
    }

    /// Renders all of the work on each of the [`adapters`](Self::adapters) in turn. An adapter that fails
    /// gets a `failure`, and keeps the captures that it had finished.
    ///
    /// # Errors
    /// If a worker cannot be started.
    pub fn draw(&self, mut adapters: Vec<Adapter>, work: &Work) -> Result<Captures, Error> {
        let cases = work.test_cases();
        thread::scope(|scope| {
            // The suite's references are computed while the adapters render. That of a user's model is
            // not: it can take minutes, and would slow a software driver past its time limit.
            let compute = || Vec::from_iter(cases.iter().map(TestCase::reference_scene));
            let background = matches!(work.description, Description::Suite)
                .then(|| thread::Builder::new().spawn_scoped(scope, compute).ok());
            let rows = self.capture_all(&mut adapters, work)?;
            let references = background.flatten().and_then(|thread| thread.join().ok());
            let mut references = references.into_iter().flatten();
            let scene = |(case, row): (&TestCase, Vec<Option<Capture>>)| -> CapturedScene {
                match references.next() {
                    Some(scene) if row.iter().any(Option::is_some) => scene.with_captures(row),
                    _ => case.captured_scene(row),
                }
            };
            Ok(Captures::new(adapters, cases.iter().zip(rows).map(scene).collect()))
        })
    }

    /// The captures, indexed by test case and then by adapter.
    fn capture_all(
        &self,
        adapters: &mut [Adapter],
        work: &Work,
    ) -> Result<Vec<Vec<Option<Capture>>>, Error> {
        let mut rows = vec![Vec::new(); work.test_cases().len()];
        for column in 0..adapters.len() {
            let (captures, adapter) = self.capture(adapters, column, work, None)?;
            adapters[column] = adapter;
            rows.iter_mut().zip(captures).for_each(|(row, capture)| row.push(capture));
        }
        Ok(rows)
    }

    /// The capture of each test case on the adapter in one column, and that adapter with its failure and the
    /// cases that it left out.
    pub(crate) fn capture(
        &self,
        adapters: &[Adapter],
        column: usize,
        work: &Work,
        shaders: Option<&Exchange>,
    ) -> Result<(Vec<Option<Capture>>, Adapter), Error> {
        let mut adapter = adapters[column].clone();
        let (backend, name) = (adapter.backend.clone(), adapter.name.clone());
        let is_identical = |other: &&Adapter| other.backend == backend && other.name == name;
        let index = adapters[..column].iter().filter(is_identical).count();
        let worker = Worker::new()?.with_shaders(shaders);
        let request = Render { backend, name, index, work: work.description.clone() };
        if adapter.failure.is_none() {
            match worker.run(request, self.time_limit)? {
                WorkerResult::Done(left_out) => adapter.left_out = left_out,
                WorkerResult::Failed(reason) | WorkerResult::Died(reason) => {
                    adapter.failure = Some(reason);
                }
            }
        }
        let open = |case: &TestCase| Capture::open(&worker.folder().join(case.id())).ok();
        Ok((work.test_cases().iter().map(open).collect(), adapter))
    }
}
