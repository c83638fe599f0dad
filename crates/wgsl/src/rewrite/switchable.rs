//! A rewrite whose settings come from a uniform buffer.
//!
//! Compiling a large shader takes far longer than drawing it. A host that can add a binding therefore
//! compiles each family of sites once, and every draw of the search then changes only that buffer.

use std::fmt::Write;

use super::{Choice, LoopGuard, Writer};
use crate::{Family, Shader};

/// The indices of the shader's sites in a family.
pub(super) fn sites_of(shader: &Shader, family: Family) -> Vec<usize> {
    (0..shader.sites.len()).filter(|&one| shader.sites[one].rule.stage.family() == family).collect()
}

impl Shader {
    /// The shader with all the sites of a family rewritten. Their [settings](crate::Rewrite::switches) are in
    /// a uniform buffer at `binding` of group 0, and the guard reports to the next binding.
    #[doc(hidden)]
    #[must_use]
    pub fn switchable(&self, family: Family, binding: u32, guard: LoopGuard) -> String {
        let (settings, sites) = (format!("{}settings", self.prefix), sites_of(self, family));
        let choice = |(word, &index): (usize, &usize)| {
            (index, Choice::Variable(format!("{settings}[{}][{}]", word / 4, word % 4)))
        };
        let mut writer = Writer::new(self, sites.iter().enumerate().map(choice));
        let vectors = sites.len().max(1).div_ceil(4);
        let _ = writeln!(
            writer.declarations,
            "@group(0) @binding({binding}) var<uniform> {settings}: array<vec4<u32>, {vectors}>;"
        );
        guard.install(self, binding + 1, &mut writer);
        // The guard makes every loop non-uniform, and a browser then refuses a derivative in one.
        match self.source().contains("derivative_uniformity") {
            true => writer.finish(),
            false => format!("diagnostic(off, derivative_uniformity); {}", writer.finish()),
        }
    }
}
