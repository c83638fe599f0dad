//! A shader, with its sites.

use std::collections::HashSet;

use crate::{
    Error, Module,
    rewrite::{Choice, Writer},
    rules::{Effect, Setting},
    sites::{self, ControlFlow, Site},
    tokens::Tokens,
};

/// A WGSL module, and the expressions in it whose result may be open.
#[derive(Clone, Debug)]
pub struct Shader {
    name: String,
    source: String,
    /// The start of every generated name. The source does not contain it.
    pub(crate) prefix: String,
    pub(crate) flow: ControlFlow,
    /// The sites that can be rewritten.
    pub(crate) sites: Vec<Site>,
    /// The sites that are findings without any drawing.
    pub(crate) static_sites: Vec<Site>,
    /// The sites that cannot be rewritten.
    pub(crate) skipped_sites: Vec<Site>,
}

impl Shader {
    /// A size of stack on which the longest expressions can be parsed and compiled, as naga and the drivers'
    /// compilers recurse over them.
    pub const STACK_BYTES: usize = 256 << 20;

    /// Parses `source`. Findings and errors call it `name`, which is usually the path of its file.
    ///
    /// # Errors
    /// If it is not valid WGSL.
    pub fn parse(name: impl Into<String>, source: impl Into<String>) -> Result<Self, Error> {
        let (name, source) = (name.into(), source.into());
        let (module, tokens) = (Module::parse(&name, &source)?, Tokens::new(&source));
        let flow = ControlFlow::new(&tokens);
        let sites = sites::find(&source, &module, &tokens, &flow).into_iter();
        let (sites, others): (Vec<_>, Vec<_>) = sites.partition(|site| site.edit.is_some());
        let (static_sites, skipped_sites) =
            others.into_iter().partition(|site| site.rule.effect == Effect::None);
        let mut prefix = String::from("clipspace_");
        while source.contains(&prefix) {
            prefix.push('x');
        }
        let mut shader = Self { name, source, prefix, flow, sites, static_sites, skipped_sites };
        shader.skip_invalid_sites();
        shader.static_sites.retain(|site| !site.is_allowed);
        shader.skipped_sites.retain(|site| !site.is_allowed);
        Ok(shader)
    }

    /// Its name.
    #[must_use]
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its WGSL.
    #[must_use]
    pub fn source(&self) -> &str {
        &self.source
    }

    /// The number of expressions that have a site.
    pub(crate) fn expression_count(&self) -> usize {
        let sites = self.sites.iter().chain(&self.static_sites);
        HashSet::<_>::from_iter(sites.map(|site| &site.span)).len()
    }

    /// Bisects for the sites whose rewrite does not compile, as when the shader has a function of its own
    /// with the name of a built-in one that the rewrite needs.
    fn skip_invalid_sites(&mut self) {
        let (mut pending, mut invalid) = (Vec::from_iter(Some(0..self.sites.len())), Vec::new());
        while let Some(some) = pending.pop() {
            let choices = some.clone().map(|index| (index, Choice::Fixed(Setting::Portable)));
            if Module::parse("", &Writer::new(self, choices).finish()).is_ok() {
                continue;
            }
            let middle = some.start + some.len() / 2;
            match some.len() {
                0 | 1 => invalid.extend(some),
                _ => pending.extend([some.start..middle, middle..some.end]),
            }
        }
        // The indices are in descending order.
        self.skipped_sites.extend(invalid.into_iter().map(|index| self.sites.remove(index)));
    }
}
