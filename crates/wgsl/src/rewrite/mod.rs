//! Writes shaders in which chosen sites give another allowed result.

mod function;
mod loop_guard;
mod switchable;
mod writer;

pub use self::loop_guard::LoopGuard;
pub(crate) use self::writer::{Choice, Writer};
use crate::{Family, Shader, rules::Setting};

/// A site of one of several shaders.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SiteId {
    pub shader: usize,
    pub index: usize,
}

/// What a [`Host`](crate::Host) is asked to draw: its shaders, with some expressions rewritten.
#[derive(Clone, Debug)]
pub struct Rewrite<'a> {
    pub(crate) shaders: &'a [Shader],
    /// The sites that are not listed are unchanged.
    pub(crate) settings: Vec<(SiteId, Setting)>,
    pub(crate) family: Option<Family>,
}

impl<'a> Rewrite<'a> {
    /// The shaders as they are.
    #[must_use]
    pub const fn none(shaders: &'a [Shader]) -> Self {
        Self { shaders, settings: Vec::new(), family: None }
    }

    /// Each shader that changes, with the WGSL to compile in its place. That has the same entry points,
    /// bindings and overrides.
    pub fn replacements(&self) -> impl Iterator<Item = (&'a Shader, String)> {
        self.shaders.iter().enumerate().filter_map(|(position, shader)| {
            let own = self.settings.iter().filter(|(site, _)| site.shader == position);
            let choices =
                Vec::from_iter(own.map(|&(site, setting)| (site.index, Choice::Fixed(setting))));
            (!choices.is_empty()).then(|| (shader, Writer::new(shader, choices).finish()))
        })
    }

    /// The family that all the changed sites are in, if they may be [switched](Self::switches).
    #[doc(hidden)]
    #[must_use]
    pub const fn family(&self) -> Option<Family> {
        self.family
    }

    /// The contents of the uniform buffer for the first shader's [switchable form](Shader::switchable).
    #[doc(hidden)]
    #[must_use]
    pub fn switches(&self, family: Family) -> Vec<u32> {
        let sites = self
            .shaders
            .first()
            .map(|shader| switchable::sites_of(shader, family))
            .unwrap_or_default();
        let mut words = vec![0; sites.len().max(1).next_multiple_of(4)];
        for (site, setting) in &self.settings {
            if let Ok(word) = sites.binary_search(&site.index) {
                words[word] = setting.bits();
            }
        }
        words
    }
}
