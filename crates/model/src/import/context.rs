//! The state of loading one model file.

use std::path::{Path, PathBuf};

use super::{
    diagnostics::{Diagnostics, FileDiagnostics},
    options::Options,
    resolver::Resolver,
    texture_cache::{ImageReference, TextureCache},
};
use crate::{ErrorKind, NoteKind};

/// The options and services that a format reader works with.
pub(crate) struct LoadContext<'a, 'f> {
    /// The path of the model file.
    pub path: &'a Path,
    pub resolver: Resolver<'f>,
    pub diagnostics: &'a mut Diagnostics,
    pub textures: TextureCache,
    /// The libraries and buffers that were read, and the images that the model names.
    pub dependencies: Vec<PathBuf>,
    pub options: &'a Options,
}

impl LoadContext<'_, '_> {
    /// Reports a warning or a repair in the model file itself.
    pub fn report(&mut self, kind: NoteKind, line: impl Into<Option<u64>>, message: &str) {
        self.diagnostics.add(kind, self.path, line.into(), message);
    }

    /// The diagnostics, with every message attributed to the model file.
    pub fn file_diagnostics(&mut self) -> FileDiagnostics<'_> {
        self.diagnostics.for_file(self.path)
    }

    /// Adds image files to the model's dependencies, whether they are drawn or not.
    pub fn record_image_files<'m>(&mut self, references: impl Iterator<Item = ImageReference<'m>>) {
        for ImageReference { name, code_page, file, .. } in references {
            let found = self.resolver.find(name, code_page, file).ok();
            self.dependencies.extend(found.map(|found| self.resolver.identity(&found.path)));
        }
    }

    /// Checks all the file's textures against the budget before they are decoded, and arranges for
    /// them to be scaled down if they exceed it. `references` are the image files, and `sizes` the
    /// dimensions of the embedded images.
    pub fn apply_texture_budget<'m>(
        &mut self,
        references: impl Iterator<Item = ImageReference<'m>>,
        mut sizes: Vec<(u32, u32)>,
    ) -> Result<(), ErrorKind> {
        sizes.extend(self.textures.sizes(references, &mut self.resolver));
        if let Some(max_dimension) = self.options.texture_budget.max_dimension(&sizes)? {
            self.textures.limit_dimension(max_dimension);
            let message = format!(
                "its textures need more than the limit of {} MiB, so they are scaled down to at most \
                 {max_dimension} texels a side",
                self.options.texture_budget.0 >> 20
            );
            self.report(NoteKind::Texture, None, &message);
        }
        Ok(())
    }
}
