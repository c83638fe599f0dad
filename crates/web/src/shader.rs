//! The Shader page: draws a pasted shader, and finds its lines that can look different on another GPU.

use clipspace_harness::{Harness, Options, Uniform};
use clipspace_renderer::Selection;
use clipspace_wgsl::{Search, Shader};
use wasm_bindgen::prelude::*;
use web_sys::ImageData;

use crate::page::thrown;

/// A shader on the browser's adapters. No call may start before the one before it has finished.
#[wasm_bindgen]
#[derive(Debug)]
pub struct PastedShader(Harness);

#[wasm_bindgen]
impl PastedShader {
    /// Parses a shader, and opens WebGPU and WebGL 2 for it.
    pub async fn open(
        source: String,
        width: u32,
        height: u32,
        uniforms: String,
    ) -> Result<Self, JsError> {
        let shader = Shader::parse("shader.wgsl", source).map_err(thrown)?;
        let options =
            Options::default().with_size((width, height)).with_uniforms(parse(&uniforms)?);
        let adapters = Selection::default().adapters_async().await.map_err(thrown)?;
        Harness::new(shader, options, &adapters).await.map(Self).map_err(thrown)
    }

    /// Replaces the uniforms.
    #[wasm_bindgen(js_name = setUniforms)]
    pub fn set_uniforms(&mut self, uniforms: &str) -> Result<(), JsError> {
        self.0.set_uniforms(parse(uniforms)?).map_err(thrown)
    }

    /// Draws it, and returns its first picture.
    pub async fn draw(&mut self) -> Result<ImageData, JsError> {
        let frames = self.0.frames().await.map_err(thrown)?;
        let picture =
            frames.first().ok_or_else(|| thrown("it draws no picture"))?.picture().to_rgba8();
        // This copies. A view of the module's memory would outlive the picture.
        let bytes = js_sys::Uint8ClampedArray::from(&picture.as_raw()[..]);
        ImageData::new_with_js_u8_clamped_array(&bytes, picture.width())
            .map_err(|_| thrown("its picture cannot be shown"))
    }

    /// Searches it, and returns the findings as HTML, in which the shader's text is escaped.
    pub async fn check(&mut self) -> Result<String, JsError> {
        Ok(self.0.check(&Search::default()).await.map_err(thrown)?.to_html_section())
    }
}

/// Parses uniforms that are separated by blank space, as in `time=2 mouse=40,30`.
fn parse(uniforms: &str) -> Result<Vec<Uniform>, JsError> {
    uniforms
        .replace(", ", ",")
        .split_whitespace()
        .map(str::parse)
        .collect::<Result<_, _>>()
        .map_err(thrown)
}
