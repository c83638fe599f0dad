//! Checks the shaders of something that runs in another process: a program, a page or our own worker.

use std::path::Path;

use clipspace_compare::{Adapter, Criteria, Report, Verdict};
use clipspace_files::ScratchFolder;
use clipspace_wgsl::{Findings, Frame, Host, Rewrite, Search};

use super::Exchange;
use crate::{Error, Runner, Step, Work};

/// The columns of a report to check on. The first that drew is searched. The others are needed only to
/// explain a difference, and WebGL has no WGSL.
fn columns_to_check(report: &Report) -> Vec<usize> {
    let has_drawn = |&column: &usize| {
        let adapter = &report.adapters[column];
        adapter.failure.is_none() && adapter.backend != "webgl"
    };
    let count = if report.verdict() == Some(Verdict::Different) { usize::MAX } else { 1 };
    (0..report.adapters.len()).filter(has_drawn).take(count).collect()
}

struct Processes<'a, F> {
    exchange: &'a Exchange,
    report: &'a Report,
    columns: Vec<usize>,
    run_count: usize,
    run: F,
}

impl<F: FnMut(usize, Step<'_>) -> Result<Vec<Frame>, String>> Host for Processes<'_, F> {
    fn adapters(&self) -> Vec<String> {
        let names = self.report.adapter_names();
        self.columns.iter().map(|&column| names[column].clone()).collect()
    }

    async fn draw(&mut self, adapter: usize, rewrite: &Rewrite<'_>) -> Result<Vec<Frame>, String> {
        self.exchange.offer(rewrite).map_err(|error| Error::Scratch(error).to_string())?;
        self.run_count += 1;
        let frames = (self.run)(self.columns[adapter], Step::CheckShaders(self.run_count))?;
        if frames.is_empty() { Err("a run wrote no picture".into()) } else { Ok(frames) }
    }
}

/// Searches the shaders that the exchange has seen. `run` draws on the adapter in one column of the report.
pub(crate) fn check_program(
    exchange: &Exchange,
    report: &Report,
    criteria: &Criteria,
    run: impl FnMut(usize, Step<'_>) -> Result<Vec<Frame>, String>,
) -> Findings {
    let (sources, columns) = (exchange.seen(), columns_to_check(report));
    if columns.is_empty() {
        return Findings::unchecked("no adapter that takes WGSL has drawn");
    }
    if sources.is_empty() {
        return Findings::unchecked(
            "no WGSL shader was seen. A Rust program must pass each one through `clipspace_hook::wgsl`, and \
             Python must not ignore PYTHONPATH",
        );
    }
    let host = &mut Processes { exchange, report, columns, run_count: 0, run };
    let search = Search::default().with_criteria(criteria.clone());
    pollster::block_on(search.run_on_sources(sources, Path::new("."), host))
        .unwrap_or_else(Findings::unchecked)
}

impl Runner {
    /// Checks the shaders with which clipspace itself draws `work`. The `report` is the one on its
    /// [captures](Self::draw). `on_step` is called before each draw of all the work.
    ///
    /// # Errors
    /// If a worker cannot be started.
    pub fn check_shaders_of(
        &self,
        work: &Work,
        report: &Report,
        mut on_step: impl FnMut(Step<'_>),
    ) -> Result<Findings, Error> {
        let folder = ScratchFolder::new().map_err(Error::Scratch)?;
        let exchange = &Exchange::create(folder.path())?;
        let capture = |column| self.capture(&report.adapters, column, work, Some(exchange));
        // This records the shaders, of which each backend may have variants of its own.
        columns_to_check(report).into_iter().try_for_each(|column| capture(column).map(drop))?;
        Ok(check_program(exchange, report, &Criteria::default(), |column, step| {
            on_step(step);
            let (captures, Adapter { failure, .. }) =
                capture(column).map_err(|error| error.to_string())?;
            let frames = work.test_cases().iter().zip(captures);
            let frames =
                frames.filter_map(|(case, capture)| Frame::from_capture(case.id(), &capture?));
            failure.map_or_else(|| Ok(frames.collect()), Err)
        }))
    }
}
