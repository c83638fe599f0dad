//! `clipspace render --each`: one set of outputs for each of many models.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clipspace_dataset::{
    Batch, CameraSetup, CameraSource, Error, ModelList, Outcome, Outputs, Shard, Status,
    poses::Format,
};
use clipspace_model::Assembly;
use clipspace_renderer::Renderer;
use serde_json::json;

use super::{Render, note_depth_unit, with_adapter, with_fields};
use crate::{
    advice,
    flags::ModelFlags,
    output::{Answer, print_list_item, say, warn},
    progress::Progress,
};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Many models")]
pub struct EachFlags {
    /// Render each model to its own files, and search folders for models. In every output's path, {model} is the file's
    /// stem, or {path} its path below the folder. If a model fails the others go on, and the exit status is 2
    #[arg(long)]
    pub each: bool,
    /// A text file with a further model or folder on each line
    #[arg(long, value_name = "FILE", requires = "each")]
    model_list: Option<PathBuf>,
    /// Pass over a model whose files all exist
    #[arg(long, requires = "each")]
    skip_existing: bool,
    /// Take only every Nth model, starting with number K from 0, so that N processes share the work
    #[arg(long, value_name = "K/N", requires = "each")]
    shard: Option<Shard>,
}

/// How many models had each status.
#[derive(Default)]
struct Tally {
    rendered: usize,
    skipped: usize,
    failed: usize,
}

impl Render {
    pub(super) fn run_each(
        &self,
        model: &ModelFlags,
        setup: CameraSetup,
        outputs: Outputs,
        inputs: Vec<PathBuf>,
    ) -> Result<Answer> {
        let is_bop =
            matches!(&setup.source, CameraSource::Poses(poses) if poses.format == Format::Bop);
        ensure!(!is_bop, "a BOP scene draws its models together, so it takes no --each");
        ensure!(
            !model.paths.is_empty() || self.each.model_list.is_some(),
            "--each needs a model, a folder or --model-list"
        );
        let models = ModelList::new(&model.paths).with_list_file(self.each.model_list.clone());
        let camera_up = setup.framing.up;
        let batch = Batch::new(models, setup, outputs)
            .with_shard(self.each.shard.unwrap_or(Shard::ALL))
            .with_skips_existing(self.each.skip_existing)
            .with_inputs(inputs);
        batch.check()?.iter().for_each(warn);

        let (settings, options) = (self.look.settings()?, model.files());
        let mut renderer = Renderer::open(&self.adapter.selection()?)?;
        let load = |path: &Path| options.configure(self.loader()).assemble([path]);
        let settings_for = |model: &Assembly| {
            let mut settings = settings.clone();
            settings.lighting.up = self.look.light.world_up(model, camera_up);
            settings
        };
        let (mut tally, mut progress) = (Tally::default(), Progress::of("models"));
        batch.run(&mut renderer, load, settings_for, |outcome| {
            progress.set_count(outcome.done, outcome.total);
            report(outcome, &mut tally, &progress);
        })?;
        drop(progress);
        note_depth_unit(&batch.outputs);

        let (Tally { rendered, skipped, failed }, info) = (tally, renderer.device().adapter_info());
        let text = format!(
            "{rendered} rendered, {skipped} skipped, {failed} failed, on {} ({})",
            info.backend, info.name
        );
        let mut json = with_adapter(
            &info,
            json!({ "rendered": rendered, "skipped": skipped, "failed": failed }),
        );
        if rendered + skipped + failed == 0 {
            json["models"] = json!([]);
        }
        Ok(Answer { status: if failed > 0 { 2 } else { 0 }, ..Answer::new(text, json) })
    }
}

/// Prints a model's warnings, its error and its JSON at once, so that nothing is kept for the end.
fn report(Outcome { path, status, warnings, .. }: Outcome, tally: &mut Tally, progress: &Progress) {
    warnings.iter().for_each(|warning| progress.suspend(|| warn(warning)));
    let (count, name, fields) = match status {
        Status::Rendered(description) => (&mut tally.rendered, "rendered", description),
        Status::Failed(error) => {
            let message = match error {
                Error::Model(message) => message,
                other => format!("{}: {}", path.display(), advice::describe(&other.into())),
            };
            progress.suspend(|| say("error", &message));
            (&mut tally.failed, "failed", json!({ "error": message }))
        }
        _ => (&mut tally.skipped, "skipped", json!({})),
    };
    *count += 1;
    let model = json!({ "model": path.to_string_lossy(), "status": name, "warnings": warnings });
    print_list_item("models", &with_fields(model, fields));
}
