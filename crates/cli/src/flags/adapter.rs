//! Which adapter draws.

use anyhow::{Result, bail};
use clipspace_renderer::{
    Error, Selection,
    wgpu::{Adapter, Backends},
};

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

    /// The adapters. Every backend that was named must have one, or a comparison of two backends
    /// would go on passing after a driver was lost.
    pub fn all_that_are_named(&self) -> Result<Vec<Adapter>> {
        let selection = self.selection()?;
        let adapters = selection.adapters()?;
        let found: Backends =
            adapters.iter().map(|one| Backends::from(one.get_info().backend)).collect();
        let is_named = self.backend.as_ref().is_some_and(|text| !text.trim().is_empty());
        if is_named && found != selection.backends {
            bail!(Error::NoAdapter(selection.backends - found));
        }
        Ok(adapters)
    }
}
