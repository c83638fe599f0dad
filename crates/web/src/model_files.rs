//! The files that were dropped on the viewer.

use std::path::PathBuf;

use anyhow::Result;
use clipspace_files::{is_zip, unzip};
use clipspace_model::{Assembly, Environment, Loaded, Loader};
use clipspace_viewer::ModelChoice;
use wasm_bindgen::prelude::*;

use crate::page::Upload;

/// Files by their names, and the ways to show the models among them.
#[wasm_bindgen]
#[expect(missing_debug_implementations, reason = "only the page has one")]
pub struct ModelFiles {
    files: Vec<(String, Vec<u8>)>,
    choices: Vec<ModelChoice>,
}

#[wasm_bindgen]
impl ModelFiles {
    /// Unpacks each `.zip` among the files, since a phone cannot choose a folder.
    #[wasm_bindgen(constructor)]
    pub fn new(uploads: Vec<Upload>) -> Result<Self, JsError> {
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
        let names = Vec::from_iter(files.iter().map(|(name, _)| &**name));
        let has_environment = names.iter().any(Environment::has_extension);
        let choices = if has_environment && names.len() == 1 {
            Vec::new()
        } else {
            ModelChoice::among(&names)
        };
        if choices.is_empty() && !has_environment {
            return Err(JsError::new(
                "none of these is an OBJ, PLY, STL or glTF file, or an .hdr or .exr environment",
            ));
        }
        Ok(Self { files, choices })
    }

    /// The label of each choice, with the default first.
    pub fn choices(&self) -> Vec<String> {
        self.choices.iter().map(|choice| choice.label.clone()).collect()
    }
}

impl ModelFiles {
    /// The label of the choice with this index, and its models; or `None` if the files have no model.
    pub fn load(&self, choice: usize) -> Result<Option<(&str, Loaded<Assembly>)>> {
        let Some(choice) = self.choices.get(choice) else { return Ok(None) };
        let files = Vec::from_iter(self.files.iter().map(|(name, bytes)| (&**name, &**bytes)));
        Ok(Some((
            &choice.label,
            Loader::new().time(0.0).assemble_from_memory(&choice.files, &files)?,
        )))
    }

    /// The first `.hdr` or `.exr` file that is not among a model's `textures`, with its name.
    pub fn environment(&self, textures: &[PathBuf]) -> Result<Option<(&str, Environment)>> {
        let is_environment = |name: &str| {
            Environment::has_extension(name) && !textures.iter().any(|path| path == name)
        };
        let Some((name, bytes)) = self.files.iter().find(|(name, _)| is_environment(name)) else {
            return Ok(None);
        };
        Ok(Some((name, Environment::load_from_memory(name, bytes)?)))
    }
}
