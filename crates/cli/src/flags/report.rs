//! The flags that say where a report is written.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clipspace_compare::{Report, ReportFolder};
use clipspace_files::{Inputs, OutputFile, TemporaryFile};

use crate::{advice::pictures::in_report_folder, progress::Progress};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Report")]
pub struct ReportFlags {
    /// The folder for index.html and the captures
    #[arg(short, long, value_name = "DIR", default_value = "clipspace-report")]
    pub output: PathBuf,
    /// Also write the verdicts as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Also write a summary in Markdown, as for $GITHUB_STEP_SUMMARY
    #[arg(long, value_name = "FILE", visible_alias = "summary")]
    markdown: Option<PathBuf>,
}

/// The report's folder and files, which are known to be writable.
pub struct ReportFiles {
    folder: ReportFolder,
    junit: Option<OutputFile>,
    markdown: Option<OutputFile>,
}

impl ReportFlags {
    pub fn reserve(&self, inputs: Inputs) -> Result<ReportFiles> {
        let folder = ReportFolder::reserve(&self.output, inputs).map_err(in_report_folder)?;
        let reserve = |path: &Option<PathBuf>| {
            path.as_deref().map(|path| folder.reserve_file(path)).transpose()
        };
        let (junit, markdown) = (reserve(&self.junit)?, reserve(&self.markdown)?);
        let is_one = junit.as_ref().zip(markdown.as_ref()).is_some_and(|(a, b)| a.is_same(b));
        ensure!(!is_one, "--junit and --markdown name one file");
        Ok(ReportFiles { folder, junit, markdown })
    }
}

impl ReportFiles {
    pub fn page(&self) -> &Path {
        self.folder.page()
    }

    pub fn write(&self, report: &Report) -> Result<()> {
        let mut pending = Vec::new();
        if let Some(file) = &self.junit {
            pending.push(file.write_bytes(report.to_junit()?.as_bytes())?);
        }
        if let Some(file) = &self.markdown {
            pending.push(file.write_bytes(report.to_markdown().as_bytes())?);
        }
        let mut progress = Progress::of("writing");
        self.folder.write(report, |done| progress.set(done)).map_err(in_report_folder)?;
        Ok(TemporaryFile::persist_all(pending)?)
    }
}
