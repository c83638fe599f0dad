//! Which adapter draws.

use anyhow::Result;
use clipspace_renderer::Selection;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Adapter")]
pub struct AdapterFlags {
    /// vulkan, metal, dx12 or gl; or several, with commas
    #[arg(long, env = "WGPU_BACKEND", hide_env_values = true)]
    backend: Option<String>,
    /// A part of the adapter's name
    #[arg(long, value_name = "NAME", env = "WGPU_ADAPTER_NAME", hide_env_values = true)]
    adapter: Option<String>,
}

impl AdapterFlags {
    pub fn selection(&self) -> Result<Selection> {
        let [backends, name] =
            [&self.backend, &self.adapter].map(|text| text.as_deref().unwrap_or(""));
        Ok(Selection::parse(backends, name)?)
    }

    /// The selection, if it was narrowed to certain backends.
    pub fn named(&self) -> Result<Option<Selection>> {
        self.backend
            .as_ref()
            .filter(|text| !text.trim().is_empty())
            .map(|_| self.selection())
            .transpose()
    }
}
