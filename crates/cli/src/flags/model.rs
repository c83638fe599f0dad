//! Which model is loaded, and how.

use std::{
    panic::resume_unwind,
    path::{Path, PathBuf},
    thread,
    time::Duration,
};

use anyhow::{Result, ensure};
use clipspace_model::{Loaded, Loader};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use crate::output::warn;

#[derive(Debug, clap::Args)]
pub struct ModelFlags {
    /// An OBJ file [default: the built-in teapot]
    model: Option<PathBuf>,
    /// Let the model name only files in its own folder or below; for strangers' uploads
    #[arg(long)]
    pub confine: bool,
}

impl ModelFlags {
    pub fn path(&self) -> Option<&Path> {
        self.model.as_deref()
    }

    pub fn name(&self) -> String {
        self.model.as_ref().map_or("teapot".into(), |path| path.display().to_string())
    }

    /// Loads the model, and prints its warnings.
    pub fn load(&self) -> Result<Loaded> {
        /// A quicker load is not worth a flicker.
        const PATIENCE: Duration = Duration::from_millis(300);

        let Some(path) = &self.model else { return Ok(clipspace_assets::teapot()) };
        let style = ProgressStyle::with_template("reading {wide_bar} {bytes} of {total_bytes}")?;
        let bar = ProgressBar::hidden().with_style(style).with_finish(ProgressFinish::AndClear);
        let mut shown = false;
        let loader = Loader::new().confined(self.confine).on_progress(move |progress| {
            if !shown && bar.elapsed() > PATIENCE {
                // It draws nothing unless standard error is a terminal.
                bar.set_draw_target(ProgressDrawTarget::stderr());
                bar.set_length(progress.total);
                shown = true;
            }
            bar.set_position(progress.done);
        });
        let loaded = loader.load(path)?;
        loaded.warnings.iter().for_each(warn);
        Ok(loaded)
    }

    /// [`load`](Self::load), for a command that has no use for an empty model.
    pub fn load_to_draw(&self) -> Result<Loaded> {
        let loaded = self.load()?;
        ensure!(!loaded.model.meshes().is_empty(), "{}: there is nothing to draw", self.name());
        Ok(loaded)
    }

    /// [`load_to_draw`](Self::load_to_draw) on another thread, while this one does other `work`.
    pub fn load_during<T>(&self, work: impl FnOnce() -> T) -> Result<(Loaded, T)> {
        thread::scope(|scope| {
            let loading = thread::Builder::new().spawn_scoped(scope, || self.load_to_draw());
            let done = work();
            let loaded = match loading {
                Ok(thread) => thread.join().unwrap_or_else(|panic| resume_unwind(panic)),
                Err(_) => self.load_to_draw(),
            };
            Ok((loaded?, done))
        })
    }
}
