//! `clipspace view`: shows a model in a window.

use anyhow::Result;
use clipspace_viewer::Viewer;
use serde_json::json;

use crate::{
    flags::{AdapterFlags, CameraFlags, LookFlags, ModelFlags},
    output::{Answer, warn},
};

#[derive(Debug, clap::Args)]
#[command(
    after_help = "Drag to orbit, right-drag or Shift-drag to pan, and scroll to zoom. Drop a model's \
    file to open it.\nKeys: 1-7 views, B next backend, F frame the model, H hide the panel, S screenshot, Q quit."
)]
pub struct View {
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    look: LookFlags,
    #[command(flatten)]
    camera: CameraFlags,
    #[command(flatten)]
    adapter: AdapterFlags,
}

impl View {
    pub fn run(&self) -> Result<Answer> {
        let ((setup, _), selection) = (self.camera.setup()?, self.adapter.selection()?);
        let mut settings = self.look.settings()?;
        let loaded = self.model.load_to_draw()?;
        let shots = setup.shots(&loaded)?;
        let shot = shots.only()?;
        shots.warnings.iter().for_each(warn);
        self.look.light.fit(&mut settings.lighting, &loaded.model, setup.framing.up);
        Viewer::of_assembly(self.model.files().name(), loaded.model, shot.camera, shot.size)
            .with_settings(settings)
            .with_framing(shots.framing)
            .with_confined(self.model.confine)
            .run(&selection)?;
        Ok(Answer::new("", json!({})))
    }
}
