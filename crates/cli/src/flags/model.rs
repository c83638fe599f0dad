//! The flags that choose the model files and the loader's options.

use std::{panic::resume_unwind, path::PathBuf, thread, time::Duration};

use anyhow::{Result, ensure};
use clipspace_model::{Assembly, Loaded, Loader};
use clipspace_runner::ModelFiles;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use crate::output::warn;

#[derive(Debug, clap::Args)]
pub struct ModelFlags {
    /// OBJ, PLY, STL, glTF or GLB files, which make one scene [default: the built-in teapot]
    #[arg(value_name = "MODEL")]
    pub paths: Vec<PathBuf>,
    /// Let a model refer only to files in its own folder or below; for untrusted files
    #[arg(long)]
    pub confine: bool,
    /// Leave out lines and points
    #[arg(long)]
    faces_only: bool,
    /// Draw the back faces of single-sided glTF materials too
    #[arg(long)]
    two_sided: bool,
    /// A material variant of a glTF file, by its name or number as `info` lists them
    #[arg(long, value_name = "NAME")]
    material_variant: Option<String>,
}

impl ModelFlags {
    pub fn files(&self) -> ModelFiles {
        ModelFiles::new(&self.paths)
            .with_confined(self.confine)
            .with_faces_only(self.faces_only)
            .with_two_sided(self.two_sided)
            .with_material_variant(self.material_variant.clone())
    }

    /// Loads the model and prints its warnings. A slow load shows a progress bar.
    pub fn load(&self) -> Result<Loaded<Assembly>> {
        /// The progress bar appears only after this long, so that it does not flicker in a quick
        /// load.
        const PROGRESS_DELAY: Duration = Duration::from_millis(300);

        let style = ProgressStyle::with_template("reading {wide_bar} {bytes} of {total_bytes}")?;
        let bar = ProgressBar::hidden().with_style(style).with_finish(ProgressFinish::AndClear);
        let mut shown = false;
        let loader = Loader::new().on_progress(move |progress| {
            if !shown && bar.elapsed() > PROGRESS_DELAY {
                // It draws nothing unless standard error is a terminal.
                bar.set_draw_target(ProgressDrawTarget::stderr());
                shown = true;
            }
            bar.set_length(progress.total);
            bar.set_position(progress.done);
        });
        let loaded = self.files().load(loader)?;
        loaded.warnings.iter().for_each(warn);
        Ok(loaded)
    }

    /// Like [`load`](Self::load), but fails if the model has nothing to draw.
    pub fn load_to_draw(&self) -> Result<Loaded<Assembly>> {
        let loaded = self.load()?;
        ensure!(!loaded.model.is_empty(), "{}: there is nothing to draw", self.files().name());
        Ok(loaded)
    }

    /// Runs [`load_to_draw`](Self::load_to_draw) on another thread while this one does `work`.
    pub fn load_during<T>(&self, work: impl FnOnce() -> T) -> Result<(Loaded<Assembly>, T)> {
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
