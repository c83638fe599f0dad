//! `clipspace compare`, which gets its pictures in one of three ways: it renders the suite or a model on each
//! adapter, runs the user's program or page, or merges the folders of earlier runs.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clipspace_compare::{Captures, Expectations, Report, Verdict};
use clipspace_files::{Inputs, check_pixels, is_same};
use clipspace_model::Loader;
use clipspace_runner::{Runner, Step, Work};
use clipspace_text::printable;
use clipspace_wgsl::Findings;
use convention::Size;

use crate::{
    advice,
    flags::{
        AdapterFlags, CameraFlags, CriteriaFlags, ExpectationFlags, LookFlags, ModelFlags,
        ReportFiles, ReportFlags, Subject, SubjectFlags, are_defaults, values,
    },
    guards,
    output::{Answer, say, warn},
    progress::Progress,
};

#[derive(Debug, clap::Args)]
#[command(
    mut_arg("paths", |paths| paths.value_name("MODEL|FOLDER").help(
        "Models to render as one scene. Or folders to merge into one report: the output of earlier runs on any \
        machine, plain folders of pictures, or a .zip of either [default: the built-in suite, or the teapot if a \
        picture or camera flag is given]"
    ))
)]
pub struct Compare {
    #[command(flatten)]
    report: ReportFlags,
    /// The time limit for all the scenes on one adapter, or for one run of the program or the page
    #[arg(long, value_name = "SECONDS", default_value = "120", help_heading = "Adapter", value_parser = values::positive)]
    timeout: f64,
    /// Also find the lines of the WGSL shaders that can look different on another GPU. This draws again many
    /// times. A Python program and a page need no change; a Rust program passes its shaders through
    /// the crate clipspace-hook
    #[arg(long)]
    shaders: bool,
    #[command(flatten)]
    subject: SubjectFlags,
    #[command(flatten)]
    expectations: ExpectationFlags,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    look: LookFlags,
    #[command(flatten)]
    camera: CameraFlags,
    #[command(flatten)]
    adapter: AdapterFlags,
    #[command(flatten)]
    criteria: CriteriaFlags,
}

impl Compare {
    pub fn run(mut self) -> Result<Answer> {
        guards::start_threads()?;
        let is_force = |path: &PathBuf| path == "force" && !path.exists();
        ensure!(
            self.expectations.update.is_none() || !self.model.paths.iter().any(is_force),
            "--update takes its value after an equals sign: --update=force"
        );
        let expectations = &self.expectations.expectations(self.criteria.criteria()?)?;
        let size = self.subject.takes_screenshot().then(|| self.camera.take_size()).flatten();
        size.map(check_size).transpose()?;
        if let Some(subject) = self.subject.subject(&self.adapter, size)? {
            return self.run_subject(&subject, expectations);
        }
        let folders: Vec<&Path> = self.model.paths.iter().map(PathBuf::as_path).collect();
        let is_merge = folders.iter().any(|path| Captures::may_be_at(path))
            || folders.len() > 1 && !folders[0].is_file();
        let (captures, files, work) = match is_merge {
            true => self.merge(&folders, expectations).map(|(all, files)| (all, files, None))?,
            false => self.draw(expectations).map(|(all, files, work)| (all, files, Some(work)))?,
        };
        let mut progress = Progress::of("judging");
        let report = captures
            .judge_against(expectations, move |done| progress.set(done))?
            .with_wording(advice::pictures::WORDING);
        let findings = match work.filter(|_| self.shaders) {
            Some(work) => Some(self.runner()?.check_shaders_of(&work, &report, show_steps())?),
            None => None,
        };
        let report = with_findings(report, findings.as_ref());
        let (answer, page) = (answer(&report, findings.as_ref(), &files)?, files.page().display());

        let failed = report.adapters.iter().find(|adapter| adapter.failure.is_some());
        match (report.verdict(), failed) {
            _ if answer.status == 2 => Ok(answer),
            (None, _) if is_merge => {
                bail!(
                    "nothing was compared: a second folder, or --reference, is needed; see {page}"
                )
            }
            (None, _) => bail!(
                "nothing could be judged: it needs one working adapter, or two if the projection is an arbitrary matrix with no CPU reference; see {page}"
            ),
            (Some(verdict), Some(adapter)) if self.adapter.names_backends() && !is_merge => {
                bail!(
                    "{} was asked for and failed; the others are {verdict}, see {page}",
                    adapter.id
                )
            }
            _ => Ok(answer),
        }
    }

    fn run_subject(&self, subject: &Subject, expectations: &Expectations) -> Result<Answer> {
        let who = match subject {
            Subject::Program(_) => "with --run the program",
            Subject::Page(_) => "with --page the page",
        };
        ensure!(
            are_defaults(&self.model) && are_defaults(&self.look) && are_defaults(&self.camera),
            "{who} draws, so no model, folder, picture flag or camera flag may be given"
        );
        let files = self.reserve(expectations, &[])?;

        let on_step = show_steps();
        let outcome = match subject {
            Subject::Program(program) => {
                self.runner()?.compare_program(program, expectations, on_step)
            }
            Subject::Page(page) => {
                self.runner_for_any_adapter().compare_page(page, expectations, on_step)
            }
        }?;
        outcome.warnings().iter().for_each(warn);
        let report = outcome.report().clone().with_wording(advice::pictures::WORDING);
        answer(&with_findings(report, outcome.findings()), outcome.findings(), &files)
    }

    fn merge(
        &self,
        folders: &[&Path],
        expectations: &Expectations,
    ) -> Result<(Captures, ReportFiles)> {
        ensure!(
            !folders.iter().any(|folder| is_same(folder, &self.report.output)),
            "{} is one of the folders to merge; choose another with -o",
            self.report.output.display()
        );
        let whole = |path: &Path| {
            path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or_default()
        };
        if let Some(references) = &self.expectations.reference
            && let Some(folder) =
                folders.iter().find(|one| whole(references).starts_with(whole(one)))
        {
            bail!(
                "the references are inside {}, and would be judged as its pictures",
                folder.display()
            );
        }
        ensure!(
            are_defaults(&self.look) && are_defaults(&self.camera) && are_defaults(&self.adapter),
            "merging draws nothing, so it takes no picture, camera or adapter flag"
        );
        ensure!(!self.shaders, "merging draws nothing, so it cannot check shaders");
        Ok((Captures::merge(folders)?, self.reserve(expectations, &self.model.paths)?))
    }

    fn draw(&self, expectations: &Expectations) -> Result<(Captures, ReportFiles, Work)> {
        let (work, inputs) = self.work()?;
        let runner = self.runner()?;
        let adapters = runner.adapters()?;
        let files = self.reserve(expectations, &inputs)?;
        Ok((runner.draw(adapters, &work)?, files, work))
    }

    /// Checks that the report can be written without overwriting `inputs`, or a file that a flag names.
    fn reserve(&self, expectations: &Expectations, inputs: &[PathBuf]) -> Result<ReportFiles> {
        let of_flags = self.criteria.masks().chain(self.expectations.files(expectations));
        let files = self.report.reserve(Inputs::new(of_flags.chain(inputs)))?;
        let output = &self.report.output;
        ensure!(
            !self.expectations.reference.as_ref().is_some_and(|folder| is_same(folder, output)),
            "{} is the folder of references; choose another with -o",
            output.display()
        );
        Ok(files)
    }

    fn runner(&self) -> Result<Runner> {
        Ok(self
            .runner_for_any_adapter()
            .with_selection(self.adapter.selection()?)
            .with_needs_every_backend(self.adapter.names_backends()))
    }

    fn runner_for_any_adapter(&self) -> Runner {
        Runner::default()
            .with_wording(advice::processes::WORDING)
            .with_checks_shaders(self.shaders)
            .with_time_limit(values::duration(self.timeout))
    }

    /// The test cases to render, and the input files that the report must not overwrite.
    fn work(&self) -> Result<(Work, Vec<PathBuf>)> {
        if self.model.paths.is_empty() && are_defaults(&self.look) && are_defaults(&self.camera) {
            return Ok((Work::suite(), Vec::new()));
        }
        let (setup, inputs) = self.camera.setup()?;
        setup.size.map(check_size).transpose()?;
        let mut settings = self.look.settings()?;
        let loaded = self.model.load_to_draw(Loader::new())?;
        let shots = setup.shots(&loaded)?;
        let shot = shots.only()?;
        check_size(shot.size)?;
        shots.warnings.iter().for_each(warn);
        self.look.light.fit(&mut settings.lighting, &loaded.model, setup.framing.up);
        let work = Work::model(self.model.files(), loaded.model, shot.camera, shot.size, settings);
        Ok((work, [loaded.files, inputs, Vec::from_iter(self.look.light.file())].concat()))
    }
}

fn check_size(size: Size) -> Result<()> {
    check_pixels(&[size.width().into(), size.height().into()])
        .context("the picture is too large to compare")
}

fn show_steps() -> impl FnMut(Step<'_>) {
    let mut progress = None;
    move |step| match step {
        Step::Judge(done) => progress.get_or_insert_with(|| Progress::of("judging")).set(done),
        step => {
            progress = None;
            say("progress", printable(&step.to_string()));
        }
    }
}

fn with_findings(report: Report, findings: Option<&Findings>) -> Report {
    report.with_html_section(findings.map(Findings::to_html_section).unwrap_or_default())
}

/// Writes the report's files. If the report has an error, the exit status is 2, but the verdicts are still printed.
fn answer(report: &Report, findings: Option<&Findings>, files: &ReportFiles) -> Result<Answer> {
    files.write(report)?;
    report.all_warnings().iter().for_each(warn);

    let mut answer = Answer::new(report.to_text(files.page()), report.to_json(files.page()));
    answer.status = (report.verdict() == Some(Verdict::Different)).into();
    if let Some(findings) = findings {
        answer.text = format!("{}\n\n{findings}", answer.text.trim_end());
        super::shader::add_findings(&mut answer, findings);
    }
    if let Some(error) = report.error() {
        say("error", &error);
        (answer.json["error"], answer.status) = (error.into(), 2);
    }
    Ok(answer)
}
