//! The entry points that compare a user's program or page.

use clipspace_compare::{Criteria, Expectations, Report};
use clipspace_wgsl::Findings;

use crate::{
    Error, Page, Program, Runner, Screenshot, Step,
    comparison::{Columns, Comparison},
    launch::{Launched, Request},
    page::Visitor,
    process_tree::{self, Reaper},
    shaders::Exchange,
    worker::Worker,
};

/// The result of a comparison. The report reads its pictures from a temporary folder, which is deleted
/// when this is dropped.
#[derive(Debug)]
pub struct Outcome {
    report: Report,
    findings: Option<Findings>,
    warnings: Vec<String>,
    /// Removes the folder if this process is killed.
    _reaper: Reaper,
    _folder: Worker,
}

impl Outcome {
    /// The verdict for each picture on each adapter.
    #[must_use]
    pub const fn report(&self) -> &Report {
        &self.report
    }

    /// What was found in the shaders, if the runner [checks them](Runner::checks_shaders).
    #[must_use]
    pub const fn findings(&self) -> Option<&Findings> {
        self.findings.as_ref()
    }

    /// Warnings about the runs, in addition to the report's own [warnings](Report::warnings).
    #[must_use]
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl Runner {
    /// Runs a program once for each adapter, and compares the pictures that it writes. `on_step` is called
    /// before each step.
    ///
    /// A program that ignores its environment variables would only be compared with itself. So it is also
    /// asked for a backend that does not exist and, where a backend has several adapters, for an adapter
    /// that does not exist. It is run a second time on each adapter that alone drew a failing picture, to
    /// tell a difference between backends from nondeterminism.
    ///
    /// # Errors
    /// If no adapter matches, or the program cannot be started. A run that fails, and a program that
    /// ignores the backend, are reported as the report's [error](Report::error) instead.
    pub fn compare(
        &self,
        program: &Program,
        criteria: &Criteria,
        on_step: impl FnMut(Step<'_>),
    ) -> Result<Outcome, Error> {
        self.compare_program(program, &criteria.clone().into(), on_step)
    }

    /// Like [`compare`](Self::compare), with stored references, known differences or a selection of
    /// scenes.
    ///
    /// # Errors
    /// The errors of [`compare`](Self::compare); and if a [window](Program::with_window) is to be
    /// captured and there is no Xvfb, or if a reference cannot be written.
    pub fn compare_program(
        &self,
        program: &Program,
        expectations: &Expectations,
        mut on_step: impl FnMut(Step<'_>),
    ) -> Result<Outcome, Error> {
        if program.window.is_some() && !cfg!(target_os = "linux") {
            return Err(Error::WindowNeedsLinux);
        }
        let expectations = &for_screenshot(expectations, program.window.as_ref())?;
        let variants = program.variant.as_ref().map(|variant| variant.columns());
        let adapters = variants.map_or_else(|| self.adapters_of_backends(), Ok)?;
        let columns = match program.variant {
            Some(_) => Columns::Given(&adapters),
            None => Columns::Adapters(&adapters),
        };
        let launch = |reaper: &mut Reaper, request: &Request<'_>| match &program.window {
            #[cfg(target_os = "linux")]
            Some(screenshot) => {
                let criteria = &expectations.criteria_for(&screenshot.scene, request.adapter);
                let limit = self.time_limit;
                crate::window::capture(reaper, program, screenshot, request, criteria, limit)
            }
            _ => process_tree::run(reaper, program.command(request), self.time_limit)
                .map(Launched::from)
                .map_err(|cause| program.start_error(cause)),
        };
        self.perform(program.to_string(), columns, expectations, launch, &mut on_step)
    }

    /// Loads a page once with WebGPU and once without, and compares its pictures. The runner's selection
    /// of adapters does not apply.
    ///
    /// # Errors
    /// If the page's file does not exist, there is no browser, or a reference cannot be written. A page
    /// that cannot be loaded or captured is reported as the report's [error](Report::error) instead.
    pub fn compare_page(
        &self,
        page: &Page,
        expectations: &Expectations,
        mut on_step: impl FnMut(Step<'_>),
    ) -> Result<Outcome, Error> {
        let expectations = &for_screenshot(expectations, Some(&page.screenshot))?;
        let visitor = Visitor::new(page, self.time_limit)?;
        let launch = |_: &mut Reaper, request: &Request<'_>| {
            visitor.capture(
                request,
                &expectations.criteria_for(&page.screenshot.scene, request.adapter),
            )
        };
        let columns = Columns::Given(&visitor.adapters);
        self.perform(page.location.clone(), columns, expectations, launch, &mut on_step)
    }

    fn perform(
        &self,
        subject: String,
        columns: Columns<'_>,
        expectations: &Expectations,
        mut launch: impl FnMut(&mut Reaper, &Request<'_>) -> Result<Launched, Error>,
        on_step: &mut dyn FnMut(Step<'_>),
    ) -> Result<Outcome, Error> {
        let worker = Worker::new()?;
        let mut reaper = Reaper::new(&worker)?;
        let exchange =
            self.checks_shaders.then(|| Exchange::create(worker.folder())).transpose()?;
        let mut comparison = Comparison {
            runner: self,
            subject,
            columns,
            expectations,
            folder: worker.folder(),
            launch: &mut |request| launch(&mut reaper, request),
            on_step,
            shaders: exchange.as_ref(),
            run_count: 0,
            warnings: Vec::new(),
        };
        let report = comparison.perform()?;
        let (findings, warnings) = (comparison.check_shaders(&report), comparison.warnings);
        Ok(Outcome { report, findings, warnings, _reaper: reaper, _folder: worker })
    }
}

/// A screenshot is one scene, so the other references in its folder belong to other commands.
fn for_screenshot(
    expectations: &Expectations,
    screenshot: Option<&Screenshot>,
) -> Result<Expectations, Error> {
    let mut expectations = expectations.clone();
    if let Some(screenshot) = screenshot {
        screenshot.check()?;
        expectations.references.iter_mut().for_each(|all| all.keep_only(&screenshot.scene));
    }
    Ok(expectations)
}
