//! The viewer's panel, which is an HTML form: this applies its values to the viewer, and returns the values
//! to display.

use anyhow::{Context, Result};
use clipspace_model::Environment;
use clipspace_renderer::{LightRig, Mode, ToneMap};
use clipspace_viewer::{Sun, Viewer};
use convention::{Angle, LensKind};
use serde_json::{Value, json};

/// The form's values, as they were typed. A near or far plane that is left empty is fitted to the model.
#[derive(serde::Deserialize)]
pub struct Controls {
    mode: String,
    convention: String,
    orthographic: bool,
    fovy: f64,
    near: String,
    far: String,
    light: LightControls,
}

/// A choice that names nothing, such as `default`, leaves that setting to the renderer.
#[derive(serde::Deserialize)]
#[serde(rename_all = "camelCase")]
struct LightControls {
    environment: String,
    rotation: f64,
    lights: String,
    background: String,
    azimuth: f64,
    /// At 0 there is no sun.
    elevation: f64,
    shadows: String,
    tone_map: String,
    exposure: f32,
}

impl LightControls {
    fn apply(&self, viewer: &mut Viewer) {
        let environment = match &*self.environment {
            "studio" => Some(Environment::studio()),
            "none" => Some(Environment::black()),
            "file" => viewer.own_environment().cloned(),
            _ => None,
        };
        let lighting = &mut viewer.settings.lighting;
        lighting.environment = environment;
        lighting.environment_rotation = Angle::degrees(self.rotation);
        lighting.shows_environment = self.background == "environment";
        lighting.rig = LightRig::all().find(|rig| rig.name() == self.lights);
        (lighting.shadows, lighting.ground) = (self.shadows == "on", self.shadows == "ground");
        let sun = Sun::new(Angle::degrees(self.azimuth), Angle::degrees(self.elevation));
        Sun::set(lighting, (self.elevation > 0.0).then_some(sun));
        viewer.settings.tone_map = ToneMap::all().find(|one| one.name() == self.tone_map);
        viewer.settings.exposure = self.exposure;
    }
}

impl Controls {
    pub fn apply(&self, viewer: &mut Viewer) -> Result<()> {
        let mode = Mode::all().find(|mode| mode.name() == self.mode);
        viewer.settings.mode = mode.context("there is no such view")?;
        viewer.set_convention(self.convention.parse()?);
        let kind = if self.orthographic { LensKind::Orthographic } else { LensKind::Perspective };
        viewer.set_lens(kind, Angle::degrees(self.fovy));
        self.light.apply(viewer);
        viewer.framing.near = plane("near", &self.near)?;
        viewer.framing.far = plane("far", &self.far)?;
        Ok(())
    }
}

fn plane(name: &str, text: &str) -> Result<Option<f64>> {
    let distance = Some(text.trim()).filter(|text| !text.is_empty()).map(str::parse).transpose();
    distance.ok().with_context(|| format!("{name} must be a number, or empty to fit the model"))
}

/// The values that the panel displays for the frame that was just drawn.
pub fn readouts(viewer: &mut Viewer) -> Value {
    let (projection, convention) = (viewer.camera().projection, viewer.camera().convention());
    let playback = viewer.playback().map(|playback| {
        let animator = playback.animator();
        let choice = playback.choices().iter().position(|(animations, _)| animations == animator.playing());
        json!({ "choice": choice, "isPaused": playback.is_paused, "time": playback.time, "duration": animator.duration() })
    });
    json!({
        "playback": playback,
        "mode": viewer.settings.mode.name(),
        "convention": convention.to_string(),
        "rows": projection.matrix_f64().transpose().to_cols_array_2d(),
        "planes": projection.lens().map(|lens| [lens.near(), lens.far()]),
        "compare": format!("{:?}", convention.depth_compare()).to_lowercase(),
        "clear": convention.depth_clear(),
        "distance": viewer.distance(),
        "message": viewer.take_message(),
    })
}
