//! Checks the shaders that the runs of a comparison have recorded.

use std::fs;

use clipspace_compare::Report;
use clipspace_wgsl::{Findings, Frame};

use super::{Comparison, Run, tail};
use crate::shaders::check_program;

impl Comparison<'_> {
    /// `None` unless that is asked for.
    pub fn check_shaders(&mut self, report: &Report) -> Option<Findings> {
        let (exchange, expectations) = (self.shaders?, self.expectations);
        let wanted = expectations.named_scenes().unwrap_or_default();
        Some(check_program(exchange, report, &expectations.criteria, |column, step| {
            (self.on_step)(step);
            let run = self.run(report.adapters[column].clone(), &wanted);
            let Run { adapter, pictures, .. } = run.map_err(|error| error.to_string())?;
            if let Some(failure) = &adapter.failure {
                return Err(tail(&adapter)
                    .map_or(failure.clone(), |output| format!("{failure}:\n{output}")));
            }
            let is_wanted = |id: &str| report.scenes.iter().any(|scene| scene.id == id);
            let captures = pictures.read().filter(|(id, _)| is_wanted(id));
            let frames = captures
                .filter_map(|(id, capture)| Frame::from_capture(id, &capture.ok()?))
                .collect();
            // A search has dozens of runs, and needs their files no more.
            let _ = fs::remove_dir_all(self.folder.join(self.run_count.to_string()));
            Ok(frames)
        }))
    }
}
