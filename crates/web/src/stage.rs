//! One exhibit, on a canvas for each API.

use std::collections::HashMap;

use anyhow::{Result, ensure};
use clipspace_files::{extension, is_zip, unzip};
use clipspace_model::{Assembly, Loaded, Loader, Summary};
use clipspace_viewer::{Canvas, Exhibit, Viewer};
use serde_json::json;
use wasm_bindgen::prelude::*;
use web_sys::HtmlCanvasElement;

use crate::{
    backend,
    controls::{Controls, readouts},
    examples,
    page::{Upload, thrown},
};

/// The page must let each call end before it makes the next.
#[wasm_bindgen]
#[expect(missing_debug_implementations, reason = "only the page has one")]
pub struct Stage {
    canvases: HashMap<String, Canvas>,
    viewer: Viewer,
    /// What is shown in the viewer's place.
    example: Option<Box<dyn Exhibit>>,
}

#[wasm_bindgen]
impl Stage {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Result<Self, JsError> {
        let viewer = examples::viewer().map_err(thrown)?;
        Ok(Self { canvases: HashMap::new(), viewer, example: None })
    }

    /// Opens an API on a new element, and gives its adapter's name.
    pub async fn attach(
        &mut self,
        api: String,
        element: HtmlCanvasElement,
        #[wasm_bindgen(unchecked_param_type = "() => void")] wake: js_sys::Function,
    ) -> Result<String, JsError> {
        self.canvases.remove(&api);
        let wake = move || drop(wake.call0(&JsValue::NULL));
        let canvas = Canvas::open(element, backend(&api)?, wake).await?;
        let name = canvas.device().adapter_info().name;
        self.canvases.insert(api, canvas);
        Ok(name)
    }

    /// Shows an example, or with no name the viewer.
    pub fn choose(&mut self, name: Option<String>, convention: &str) -> Result<(), JsError> {
        let convention = convention.parse()?;
        let example = name.map(|name| examples::named(&name, convention)).transpose();
        self.example = example.map_err(thrown)?;
        Ok(())
    }

    /// Gives the viewer the values of its form, as JSON.
    pub fn control(&mut self, json: &str) -> Result<(), JsError> {
        serde_json::from_str::<Controls>(json)?.apply(&mut self.viewer).map_err(thrown)
    }

    /// Has the viewer show the models among some files, and gives the account of that as JSON.
    pub fn load(&mut self, uploads: Vec<Upload>) -> Result<String, JsError> {
        let (name, loaded) = load(uploads).map_err(thrown)?;
        let warnings: Vec<String> = loaded.warnings.iter().map(ToString::to_string).collect();
        let Summary { triangles, lines, points, textures, .. } = loaded.summary;
        let counts = json!([
            [triangles, "triangle"],
            [lines, "line"],
            [points, "point"],
            [textures, "texture"]
        ]);
        let is_shown = !loaded.model.is_empty();
        if is_shown {
            self.viewer.set_model(&name, loaded.model);
        }
        Ok(json!({ "name": name, "counts": counts, "isShown": is_shown, "warnings": warnings })
            .to_string())
    }

    /// Draws on one API, and gives what the page is to write as JSON.
    pub async fn frame(&mut self, api: String, seconds: f64) -> Result<String, JsError> {
        let canvas = self.canvases.get_mut(&api).ok_or_else(|| JsError::new("it is not open"))?;
        let shown = match &mut self.example {
            Some(example) => canvas.show(&mut **example, seconds).await?,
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

/// A phone can choose no folder, so a `.zip` stands for one.
fn load(uploads: Vec<Upload>) -> Result<(String, Loaded<Assembly>)> {
    let mut files = Vec::new();
    for upload in uploads {
        match upload.to_file() {
            archive if is_zip(&archive) => {
                for (name, file) in unzip(&archive)? {
                    files.push((name, file.read()?));
                }
            }
            _ => files.push((upload.name(), upload.bytes())),
        }
    }
    let files: Vec<(&str, &[u8])> = files.iter().map(|(name, bytes)| (&**name, &**bytes)).collect();
    let is_model = |name: &&str| {
        // macOS leaves a `._` file beside each one that it archives.
        let is_hidden = name.rsplit('/').next().is_some_and(|last| last.starts_with('.'));
        let is_named = ["obj", "ply", "stl", "gltf", "glb"].contains(&&*extension(name.as_ref()));
        // The loader tells a lone file by its content.
        files.len() == 1 || is_named && !is_hidden
    };
    let models: Vec<&str> = files.iter().map(|file| file.0).filter(is_model).collect();
    ensure!(!models.is_empty(), "none of these is an OBJ, PLY, STL or glTF file");
    Ok((models.join(", "), Loader::new().assemble_from_memory(&models, &files)?))
}
