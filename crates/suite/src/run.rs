//! Renders test cases on several adapters within one process. A browser needs this, as it cannot start workers.

use std::fmt;

use clipspace_compare::{Adapter, Capture, Captures};
use clipspace_gpu::backend_name;
use clipspace_renderer::{Renderer, Selection, wgpu};

use crate::{adapter::describe, error::Error, test_case::TestCase};

/// What [`run`] is about to do. `Display` gives a progress message.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Step<'a> {
    /// The test case.
    pub subject: &'a TestCase,
    /// The adapter that renders it, or `None` while the CPU computes its reference.
    pub adapter: Option<&'a Adapter>,
    /// The fraction of the whole run that is done, from 0 to 1.
    pub done: f64,
}

impl fmt::Display for Step<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.adapter {
            Some(adapter) => write!(f, "drawing {} on {}", self.subject.id(), adapter.backend),
            None => write!(f, "computing the reference of {}", self.subject.id()),
        }
    }
}

/// Renders on each adapter the test cases that it supports, then computes their references. An adapter that
/// fails gets a `failure`, and keeps the captures that it had finished. `on_step` is awaited before each step,
/// so it can yield to a browser's event loop.
pub async fn run(
    cases: &[TestCase],
    adapters: &[wgpu::Adapter],
    mut on_step: impl AsyncFnMut(Step<'_>),
) -> Captures {
    let done = |column: usize, row: usize| {
        (column as f64 + row as f64 / cases.len() as f64) / (adapters.len() + 1) as f64
    };
    let mut columns: Vec<Adapter> =
        adapters.iter().map(|adapter| describe(&adapter.get_info())).collect();
    let mut rows: Vec<Vec<Option<Capture>>> = vec![vec![None; adapters.len()]; cases.len()];
    for (column, (adapter, description)) in adapters.iter().zip(&mut columns).enumerate() {
        let draw = async {
            let mut renderer = Renderer::new_async(adapter).await?;
            for (row, case) in cases.iter().enumerate() {
                if let Some(reason) = case.reason_to_leave_out(renderer.device()) {
                    description.left_out.insert(case.id().into(), reason.into());
                    continue;
                }
                let done = done(column, row);
                on_step(Step { subject: case, adapter: Some(description), done }).await;
                rows[row][column] = Some(case.capture_async(&mut renderer).await?);
            }
            Ok::<_, Error>(())
        };
        description.failure = draw.await.err().map(|error| error.to_string());
    }
    let mut scenes = Vec::new();
    for (row, (case, captures)) in cases.iter().zip(rows).enumerate() {
        on_step(Step { subject: case, adapter: None, done: done(adapters.len(), row) }).await;
        scenes.push(case.captured_scene(captures));
    }
    Captures::new(columns, scenes)
}

/// Calls [`run`] with every adapter of these backends. A backend that has no adapter still gets a column, marked
/// as failed, so that nobody takes the report for a successful test of that backend.
///
/// # Errors
/// If none of the backends has an adapter.
pub async fn run_on_backends(
    cases: &[TestCase],
    backends: wgpu::Backends,
    on_step: impl AsyncFnMut(Step<'_>),
) -> Result<Captures, Error> {
    let adapters = Selection::default().with_backends(backends).adapters_async().await?;
    let Captures { adapters: mut columns, mut scenes, .. } = run(cases, &adapters, on_step).await;
    for backend in
        wgpu::Backend::ALL.into_iter().filter(|&backend| backends.contains(backend.into()))
    {
        if adapters.iter().all(|adapter| adapter.get_info().backend != backend) {
            let failure = clipspace_gpu::Error::NoAdapter(backend.into()).to_string();
            columns.push(Adapter::from(backend_name(backend)).with_failure(failure));
            scenes.iter_mut().for_each(|scene| scene.captures.push(None));
        }
    }
    Ok(Captures::new(columns, scenes))
}
