//! Finds the sites of a shader: each expression to which a [`Rule`] applies, with the edit that makes it
//! a call of a generated function.
//!
//! The shader is edited as text, and not written back from naga's representation. So its names, its
//! directives and its bindings stay as they are, and any compiler that accepts it accepts the rewrite.

mod backends;
mod bounds;
mod control_flow;
mod data_flow;
mod edit;
mod expressions;
mod value_type;

use std::ops::Range;

pub(crate) use self::{
    control_flow::{Branch, ControlFlow, Function, Loop},
    edit::{Edit, Part, Signature},
    value_type::ValueType,
};
use crate::{Module, rules::Rule, tokens::Tokens};

/// An expression, and one way in which its result may be open.
#[derive(Clone, Debug)]
pub(crate) struct Site {
    pub rule: &'static Rule,
    pub span: Range<usize>,
    /// For a small inaccuracy, the truncation or the comparison that it reaches.
    pub discontinuity: Option<Range<usize>>,
    /// `None` if the rule is checked without drawing, or if the expression cannot be rewritten.
    pub edit: Option<Edit>,
    /// Whether a comment accepts its finding.
    pub is_allowed: bool,
}

impl Site {
    fn new(
        source: &str,
        rule: &'static Rule,
        span: Range<usize>,
        discontinuity: Option<Range<usize>>,
    ) -> Self {
        const COMMENT: &str = "// clipspace: allow";

        // The comment is on the line that a finding would name, or alone on the line before it.
        let (before, after) = source.split_at(discontinuity.as_ref().unwrap_or(&span).start);
        let is_allowed = after.lines().next().is_some_and(|rest| rest.contains(COMMENT))
            || before
                .rsplit('\n')
                .nth(1)
                .is_some_and(|line| line.trim_start().starts_with(COMMENT));
        Self { rule, span, discontinuity, edit: None, is_allowed }
    }
}

/// Every site, in the order of the source.
pub(crate) fn find(
    source: &str,
    module: &Module,
    tokens: &Tokens,
    flow: &ControlFlow,
) -> Vec<Site> {
    let mut sites = backends::two_row_matrices(source, module, tokens);
    let (functions, has_non_finite_sources) = (module.functions(), module.has_non_finite_sources());
    for (&(function, info), discontinuities) in functions.iter().zip(data_flow::analyze(module)) {
        let editor = edit::Editor { source, tokens, flow, module, function, info };
        let bounded = bounds::bounded_values(&module.ir, function);
        let facts = expressions::Facts { discontinuities, bounded, has_non_finite_sources };
        sites.extend(expressions::sites_of_function(&editor, &facts));
    }
    sites.sort_by_key(|site| site.span.start);
    sites
}
