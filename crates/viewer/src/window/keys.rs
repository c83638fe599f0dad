//! The keys that every window has.

use clipspace_files::{Draft, OutputFile};
use egui::Key;
use wgpu::Backend;

use super::{Graphics, HAS_WINDOW, Input};
use crate::Error;

/// S saves a screenshot, which `draft` makes. The result says what became of that.
pub(crate) fn save(
    input: &Input,
    draft: impl FnOnce(&OutputFile) -> Result<Draft, Error>,
) -> Option<String> {
    let save = || -> Result<String, Error> {
        let file = OutputFile::claim_new("clipspace", "png")?;
        draft(&file)?.keep()?;
        Ok(format!("saved {}", file.path().display()))
    };
    (HAS_WINDOW && input.has(Key::S)).then(|| save().unwrap_or_else(|error| error.to_string()))
}

/// The backends that this build has.
pub(crate) fn backends() -> impl Iterator<Item = Backend> + Clone {
    let is_built =
        |&backend: &Backend| wgpu::Instance::enabled_backend_features().contains(backend.into());
    [Backend::Vulkan, Backend::Metal, Backend::Dx12, Backend::Gl].into_iter().filter(is_built)
}

/// The backend after the present one, if B was pressed and there is another.
pub(crate) fn next_backend(input: &Input, graphics: &Graphics) -> Option<Backend> {
    let current = input.has(Key::B).then(|| graphics.renderer.device().adapter_info().backend)?;
    let after = backends().skip_while(|&backend| backend != current).nth(1);
    after.or(backends().next()).filter(|&next| next != current)
}
