//! Shows the viewer or one example on two canvases, one for WebGPU and one for WebGL 2.

use std::collections::HashMap;

use clipspace_model::Summary;
use clipspace_viewer::{Canvas, Exhibit, Viewer};
use convention::Convention;
use serde_json::json;
use wasm_bindgen::prelude::*;
use web_sys::HtmlCanvasElement;

use crate::{
    api::backend,
    controls::{Controls, readouts},
    examples,
    model_files::ModelFiles,
    page::thrown,
};

/// The canvases and what they show. The page must await each call before it makes the next, as an async call
/// keeps this borrowed.
#[wasm_bindgen]
#[expect(missing_debug_implementations, reason = "only the page has one")]
pub struct Canvases {
    canvases: HashMap<String, Canvas>,
    viewer: Viewer,
    /// The example that is shown instead of the viewer, if any.
    example: Option<Example>,
}

struct Example {
    name: String,
    convention: Convention,
    exhibit: Box<dyn Exhibit>,
    /// Whether a canvas has been opened since it was made, so that it may hold resources of a lost device.
    has_old_devices: bool,
}

#[wasm_bindgen]
impl Canvases {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Result<Self, JsError> {
        let viewer = examples::viewer().map_err(thrown)?;
        Ok(Self { canvases: HashMap::new(), viewer, example: None })
    }

    /// Opens an API on a new element, and returns its adapter's name. `wake` is called when input needs a
    /// frame.
    pub async fn attach(
        &mut self,
        api: String,
        element: HtmlCanvasElement,
        #[wasm_bindgen(unchecked_param_type = "() => void")] wake: js_sys::Function,
    ) -> Result<String, JsError> {
        self.canvases.remove(&api);
        self.example.iter_mut().for_each(|example| example.has_old_devices = true);
        let wake = move || drop(wake.call0(&JsValue::NULL));
        let canvas = Canvas::open(element, backend(&api)?, wake).await?;
        let name = canvas.device().adapter_info().name;
        self.canvases.insert(api, canvas);
        Ok(name)
    }

    /// Shows the named example, or the viewer if there is no name. If the example is already shown, it keeps
    /// its view.
    pub fn choose(&mut self, name: Option<String>, convention: &str) -> Result<(), JsError> {
        let convention = convention.parse()?;
        let earlier = self.example.take().filter(|one| Some(&one.name) == name.as_ref());
        self.example = match (earlier, name) {
            (Some(same), _) if same.convention == convention && !same.has_old_devices => Some(same),
            (mut earlier, Some(name)) => {
                let mut exhibit = examples::named(&name, convention).map_err(thrown)?;
                let earlier_orbit = earlier.as_mut().and_then(|one| one.exhibit.orbit_mut());
                if let Some((orbit, earlier_orbit)) = exhibit.orbit_mut().zip(earlier_orbit) {
                    *orbit = *earlier_orbit;
                }
                Some(Example { name, convention, exhibit, has_old_devices: false })
            }
            (_, None) => None,
        };
        Ok(())
    }

    /// Forgets the example, so that it starts from its first view when it is next chosen.
    #[wasm_bindgen(js_name = resetExample)]
    pub fn reset_example(&mut self) {
        self.example = None;
    }

    /// Gives the viewer the values of its form, as JSON.
    pub fn control(&mut self, json: &str) -> Result<(), JsError> {
        serde_json::from_str::<Controls>(json)?.apply(&mut self.viewer).map_err(thrown)
    }

    /// Plays the entry of the animation menu with this index. A `time` moves to that many seconds.
    pub fn play(&mut self, choice: usize, is_paused: bool, time: Option<f64>) {
        let Some(playback) = self.viewer.playback() else { return };
        if let Some((animations, _)) = playback.choices().into_iter().nth(choice) {
            playback.play(animations);
        }
        (playback.is_paused, playback.time) = (is_paused, time.unwrap_or(playback.time));
    }

    /// Loads one of the choices among some files into the viewer, and an environment if one is among them. Returns
    /// their names, the model's counts, its animation menu and the warnings as JSON.
    pub fn load(&mut self, files: &ModelFiles, choice: usize) -> Result<String, JsError> {
        let model = files.load(choice).map_err(thrown)?;
        let textures = model.as_ref().map_or(&[][..], |(_, loaded)| &loaded.files);
        let (mut result, mut warnings) =
            (json!({ "isShown": false, "environment": null }), Vec::new());
        match files.environment(textures) {
            Ok(Some((name, environment))) => {
                warnings.extend(environment.warning());
                result["environment"] = name.into();
                self.viewer.set_environment(environment);
            }
            Ok(None) => {}
            Err(error) => warnings.push(error.to_string()),
        }
        if let Some((name, loaded)) = model {
            warnings.extend(loaded.warnings.iter().map(ToString::to_string));
            let Summary { triangles, lines, points, textures, .. } = loaded.summary;
            result["name"] = name.into();
            result["counts"] = json!([
                [triangles, "triangle"],
                [lines, "line"],
                [points, "point"],
                [textures, "texture"]
            ]);
            if !loaded.model.is_empty() {
                result["isShown"] = true.into();
                self.viewer.set_model(name, loaded.model);
                self.viewer.set_animator(loaded.animator);
                let choices = self.viewer.playback().map(|playback| playback.choices());
                result["animations"] =
                    choices.into_iter().flatten().map(|(_, label)| label).collect();
            }
        }
        result["warnings"] = warnings.into();
        Ok(result.to_string())
    }

    /// Draws a frame on one API. Returns the captions and the viewer's readouts as JSON.
    pub async fn frame(&mut self, api: String, seconds: f64) -> Result<String, JsError> {
        let canvas = self.canvases.get_mut(&api).ok_or_else(|| JsError::new("it is not open"))?;
        let shown = match &mut self.example {
            Some(example) => canvas.show(&mut *example.exhibit, seconds).await?,
            None => canvas.show(&mut self.viewer, seconds).await?,
        };
        let json = json!({
            "again": shown.wants_another,
            "captions": shown.captions,
            "columns": shown.columns,
            "viewer": self.example.is_none().then(|| readouts(&mut self.viewer)),
        });
        Ok(json.to_string())
    }
}
