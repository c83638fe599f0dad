//! The flags that choose the model files and the loader's options.

use std::{path::PathBuf, time::Duration};

use anyhow::{Result, ensure};
use clipspace_model::{Assembly, Loaded, Loader};
use clipspace_runner::ModelFiles;
use clipspace_text::rounded;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use super::values;
use crate::output::{say, warn};

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Model")]
pub struct ModelFlags {
    /// OBJ, PLY, STL, glTF or GLB files, which make one scene [default: the built-in teapot]
    #[arg(value_name = "MODEL", help_heading = None::<&str>)]
    pub paths: Vec<PathBuf>,
    /// Pose a glTF file by this animation: its name or number as `info` lists them, or all
    #[arg(long, value_name = "INDEX|NAME")]
    pub animation: Option<String>,
    /// The time within the animation, which is the first unless --animation is given [default: 0]
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true, value_parser = values::not_negative)]
    pub time: Option<f64>,
    /// Centre the model on the origin, and scale it so that its longest side is 1. --json has the transform
    #[arg(long)]
    pub normalize: bool,
    /// #RRGGBB, for geometry that has neither a material nor vertex colours [default: #cbcbcb]
    #[arg(long, value_name = "COLOR", value_parser = values::opaque_color)]
    default_color: Option<[f32; 3]>,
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
            .with_default_color(self.default_color)
            .with_animation(self.animation.clone())
            .with_time(self.time)
            .with_normalize(self.normalize)
    }

    /// The same flags, with the first animation playing unless another is chosen.
    pub fn playing(&self) -> Self {
        Self { time: self.time.or(Some(0.0)), ..self.clone() }
    }

    /// Loads the model and prints its warnings. A slow load shows a progress bar. `loader` may carry further options.
    pub fn load(&self, loader: Loader<'_>) -> Result<Loaded<Assembly>> {
        /// The progress bar appears only after this long, so that it does not flicker in a quick
        /// load.
        const PROGRESS_DELAY: Duration = Duration::from_millis(300);

        let style = ProgressStyle::with_template("reading {wide_bar} {bytes} of {total_bytes}")?;
        let bar = ProgressBar::hidden().with_style(style).with_finish(ProgressFinish::AndClear);
        let mut shown = false;
        let loader = loader.on_progress(move |progress| {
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
        match (self.time.filter(|&seconds| seconds > 0.0), &loaded.animator) {
            (Some(_), None) => warn("--time changes nothing, as the model has no animation"),
            (Some(seconds), Some(animator)) if seconds as f32 > animator.duration() as f32 => {
                let duration = rounded(animator.duration(), 4);
                warn(format_args!(
                    "--time is after the animation's end at {duration} s, so it shows its last pose"
                ));
            }
            _ => {}
        }
        Ok(loaded)
    }

    /// Says so if the first of several animations plays only because none was chosen.
    pub fn note_other_animations(&self, loaded: &Loaded<Assembly>) {
        if let (None, Some(animator)) = (&self.animation, &loaded.animator)
            && (1..animator.animations().len()).contains(&animator.playing().len())
        {
            let count = animator.animations().len();
            say(
                "note",
                format_args!(
                    "the first of {count} animations plays; --animation chooses another, or all"
                ),
            );
        }
    }

    /// Like [`load`](Self::load), but fails if the model has nothing to draw.
    pub fn load_to_draw(&self, loader: Loader<'_>) -> Result<Loaded<Assembly>> {
        let loaded = self.load(loader)?;
        ensure!(!loaded.model.is_empty(), "{}: there is nothing to draw", self.files().name());
        Ok(loaded)
    }
}
