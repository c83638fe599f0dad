//! `clipspace view`: shows a model in a window.

use std::{
    io::{self, Write},
    sync::atomic::Ordering,
};

use anyhow::Result;
use clipspace_model::Loader;
use clipspace_viewer::Viewer;
use convention::{Camera, Size};
use serde_json::json;

use crate::{
    flags::{AdapterFlags, CameraFlags, LookFlags, ModelFlags, printed::camera_flags},
    output::{Answer, JSON_OUTPUT, say, warn},
};

#[derive(Debug, clap::Args)]
#[command(
    after_help = "Drag to orbit, right-drag or Shift-drag to pan, and scroll to zoom. Drop a model, an .hdr or \
    an .exr to open it.\nKeys: 1-7 views, B next backend, C print the camera as flags, F frame the model,\n\
    Space play or pause, H hide the panel, S screenshot, Q quit."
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
        let loaded = self.model.playing().load_to_draw(Loader::new())?;
        let shots = setup.shots(&loaded)?;
        let shot = shots.only()?;
        shots.warnings.iter().for_each(warn);
        self.look.light.fit(&mut settings.lighting, &loaded.model, setup.framing.up);
        Viewer::of_assembly(self.model.files().name(), loaded.model, shot.camera, shot.size)
            .with_animator(loaded.animator)
            .with_paused(self.model.time.is_some())
            .with_settings(settings)
            .with_framing(shots.framing)
            .with_confined(self.model.confine)
            .with_warnings(loaded.warnings.iter().map(ToString::to_string).collect())
            .with_camera_printer(print_camera)
            .run(&selection)?;
        Ok(Answer::new("", json!({})))
    }
}

fn print_camera(camera: &Camera, size: Size, distance: f64) -> String {
    let flags = camera_flags(camera, size, distance);
    // With `--json`, standard output holds nothing but one object.
    if JSON_OUTPUT.load(Ordering::Relaxed) {
        say("camera", flags);
        return "the camera's flags are on standard error".into();
    }
    let _ = writeln!(io::stdout(), "{flags}");
    "the camera's flags are on standard output".into()
}
