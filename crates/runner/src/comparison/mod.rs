//! The steps of comparing a user's program or page:
//!
//! 1. It runs once for each column: an adapter, a value of a variant, or a browser's API.
//! 2. A program that is told its adapter is [probed](probe), to see that it obeys.
//! 3. The pictures are judged, and the references updated if that is asked for.
//! 4. A nondeterministic program differs from itself, so it runs again where that may be the cause.
//! 5. If that is asked for, its [shaders] are checked.

mod probe;
mod run;
mod shaders;
mod step;
#[cfg(test)]
mod tests;

use std::{fs, path::Path};

use clipspace_compare::{Adapter, Captures, Cause, Expectations, Pictures, Report};

use self::run::Run;
pub use self::step::Step;
use crate::{
    error::{Advice, Error},
    launch::{Ending, Launched, Request},
    log,
    runner::Runner,
    shaders::Exchange,
    timeout::timeout_message,
};

/// What the columns of a comparison are.
pub(crate) enum Columns<'a> {
    /// Those of the machine's adapters that the runner selects.
    Adapters(&'a [Adapter]),
    /// These, which are not probed.
    Given(&'a [Adapter]),
}

pub(crate) struct Comparison<'a> {
    pub runner: &'a Runner,
    /// The command line or the address, for the report.
    pub subject: String,
    pub columns: Columns<'a>,
    pub expectations: &'a Expectations,
    /// Each run gets a numbered subfolder of this one.
    pub folder: &'a Path,
    pub launch: &'a mut dyn FnMut(&Request<'_>) -> Result<Launched, Error>,
    pub on_step: &'a mut dyn FnMut(Step<'_>),
    /// If the shaders are checked, the folder through which each run exchanges them.
    pub shaders: Option<&'a Exchange>,
    pub run_count: usize,
    pub warnings: Vec<String>,
}

impl Comparison<'_> {
    /// Performs all the steps but the last.
    pub fn perform(&mut self) -> Result<Report, Error> {
        let selected = match self.columns {
            Columns::Adapters(all) => {
                self.without_duplicates(self.runner.filter_by_name(all.to_vec())?)
            }
            Columns::Given(all) => all.to_vec(),
        };
        let (mut runs, wanted) = (Vec::new(), self.expectations.named_scenes().unwrap_or_default());
        for adapter in selected {
            (self.on_step)(Step::Run(&adapter));
            runs.push(self.run(adapter, &wanted)?);
        }
        if let Columns::Adapters(_) = self.columns {
            self.probe_backend(&mut runs)?;
            self.probe_adapter_names(&mut runs)?;
        }
        // Without a `program`, an adapter's failure is only a warning. That needs another adapter to
        // have drawn, or nothing would have been tested.
        if runs.iter().any(Run::succeeded) {
            runs.iter_mut()
                .filter(|run| run.is_drivers_failure)
                .for_each(|run| run.adapter.program = None);
        }

        let column = |run: &Run| (String::new(), run.pictures.drawn_by(run.adapter.clone()));
        let mut report = Captures::join(runs.iter().map(column))?
            .judge_against(self.expectations, |done| (self.on_step)(Step::Judge(done)))?;
        for (index, Run { adapter, .. }) in runs.into_iter().enumerate() {
            if adapter.failure.is_some() || lacks_pictures(&report, index) {
                report.adapters[index].output = tail(&adapter);
            }
            if adapter.failure.is_none() && report.suspects(index) {
                self.repeat(adapter, index, &mut report)?;
            }
        }
        Ok(report)
    }

    /// Runs the program once. It may leave out all but `scenes`, unless that is empty.
    fn run(&mut self, adapter: Adapter, scenes: &[&str]) -> Result<Run, Error> {
        let adapter = adapter.with_program(self.subject.clone());
        if adapter.failure.is_some() {
            return Ok(Run::without_pictures(adapter));
        }
        self.run_count += 1;
        let folder = &self.folder.join(self.run_count.to_string());
        fs::create_dir(folder).map_err(Error::Scratch)?;
        let shares_backend = self.shares_backend(&adapter);
        let launched = (self.launch)(&Request {
            folder,
            adapter: &adapter,
            shares_backend,
            scenes,
            shaders: self.shaders,
        })?;
        self.warnings.extend(launched.warning.filter(|warning| !self.warnings.contains(warning)));

        let wording = self.runner.wording;
        let failure = match &launched.ending {
            Ending::Succeeded => None,
            Ending::Failed(failure, None) | Ending::DriverCrashed(failure) => Some(failure.clone()),
            Ending::Failed(failure, Some(advice)) => Some(wording.advise(failure, *advice)),
            Ending::TimedOut(awaited) => {
                let awaited = awaited.as_ref().map(|event| format!(" before {event}"));
                let failure =
                    timeout_message(self.runner.time_limit) + &awaited.unwrap_or_default();
                Some(wording.advise(failure, Advice::RaiseTimeLimit))
            }
        };
        let pictures = Pictures::list(folder);
        let failure = failure.or(pictures.as_ref().err().map(ToString::to_string));
        Ok(Run {
            adapter: launched
                .adapter
                .unwrap_or(adapter)
                .with_log(launched.log)
                .with_failure(failure),
            pictures: pictures.unwrap_or_default(),
            timed_out: matches!(launched.ending, Ending::TimedOut(_)),
            is_drivers_failure: matches!(launched.ending, Ending::DriverCrashed(_)),
        })
    }

    /// Runs the program again on the adapter in column `index`, to see whether it agrees with itself.
    fn repeat(&mut self, adapter: Adapter, index: usize, report: &mut Report) -> Result<(), Error> {
        (self.on_step)(Step::Repeat(&adapter));
        let Run { adapter, pictures, .. } = self.run(adapter, &report.scenes_to_repeat(index))?;
        let Some(failure) = &adapter.failure else {
            return Ok(report.check_repeat(index, &pictures)?);
        };
        report.adapters[index].failure = Some(format!("when it ran again, {failure}"));
        report.adapters[index].output = tail(&adapter);
        Ok(())
    }

    fn shares_backend(&self, adapter: &Adapter) -> bool {
        let Columns::Adapters(all) = self.columns else { return false };
        all.iter().filter(|other| other.backend == adapter.backend).count() > 1
    }

    /// Keeps only the first of several identical cards, because their name cannot select the others.
    fn without_duplicates(&mut self, adapters: Vec<Adapter>) -> Vec<Adapter> {
        let mut unique: Vec<Adapter> = Vec::new();
        for adapter in adapters {
            let Adapter { backend, name, .. } = &adapter;
            match unique.iter().any(|other| (&other.backend, &other.name) == (backend, name)) {
                true => self.warnings.push(format!(
                    "a second {name:?} on {backend} is skipped, because its name selects the first"
                )),
                false => unique.push(adapter),
            }
        }
        unique
    }
}

/// The last lines of an adapter's log, if it has any.
fn tail(adapter: &Adapter) -> Option<String> {
    adapter.log.as_deref().map(log::tail).filter(|text| !text.is_empty())
}

/// Whether the adapter in column `index` wrote no picture at all, or has a missing or unreadable one.
fn lacks_pictures(report: &Report, index: usize) -> bool {
    let cells = report.cells.iter().filter_map(|row| row[index].as_ref());
    let mut causes = cells.filter(|cell| cell.fails()).flat_map(|cell| &cell.causes);
    report.scenes.is_empty()
        || causes.any(|cause| matches!(cause, Cause::Missing | Cause::Unreadable))
}
