//! A rewrite whose settings come from a uniform buffer.
//!
//! Compiling a large shader takes far longer than drawing it. A host that can add a binding therefore
//! compiles each family of sites once, and every draw of the search then changes only that buffer.

use std::{fmt::Write, ops::Range};

use super::{Choice, Writer};
use crate::{Family, Shader, finding::line_and_column};

/// Ends the loops of an invocation that has made too many iterations.
#[derive(Clone, Copy, Debug)]
pub struct LoopGuard {
    /// The most iterations that one invocation may make, in all its loops.
    pub max_iterations: u32,
    /// Whether the line of the loop is written to a `u32` in a storage buffer.
    pub reports: bool,
    /// Whether the shader has a barrier, which must stay in uniform control flow. Each loop is then ended by
    /// a counter of its own, which is uniform if the loop is.
    pub has_barrier: bool,
}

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

impl LoopGuard {
    fn install(self, shader: &Shader, binding: u32, writer: &mut Writer<'_>) {
        let (prefix, source, limit) = (&shader.prefix, shader.source(), self.max_iterations);
        for function in &shader.flow.functions {
            let loops =
                shader.flow.loops.iter().filter(|one| function.body.contains(&one.body.start));
            let mut counters = String::new();
            for one in loops.clone() {
                let (line, _) = line_and_column(source, one.keyword.start);
                let (count, own) = (
                    format!("{prefix}must_stop({line}u)"),
                    format!("{prefix}trips{}", one.body.start),
                );
                let check = match self.has_barrier {
                    true => {
                        let _ = write!(counters, "var {own} = 0u; ");
                        format!("_ = {count}; {own}++; if {own} > {limit}u")
                    }
                    false => format!("if {count}"),
                };
                writer.replace(
                    one.body.start..one.body.start + 1,
                    format!("{{ {check} {{ break; }}"),
                );
            }
            // A loop that could only return can now end, and the function then needs a result. Without the
            // `if`, a browser would warn that this result is unreachable in other functions.
            if loops.count() > 0 {
                let Range { start, end } = function.body;
                let result = function.return_type.clone().map(|ty| format!("{}()", &source[ty]));
                writer.replace(start..start + 1, format!("{{ {counters}if true {{"));
                writer
                    .replace(end - 1..end, format!("}} return {}; }}", result.unwrap_or_default()));
            }
        }
        let mut report = String::new();
        if self.reports {
            report =
                format!("if {prefix}iterations == {limit}u {{ {prefix}stopped_line = line; }}");
            let _ = writeln!(
                writer.declarations,
                "@group(0) @binding({binding}) var<storage, read_write> {prefix}stopped_line: u32;"
            );
        }
        let _ = writeln!(
            writer.declarations,
            "var<private> {prefix}iterations: u32;
fn {prefix}must_stop(line: u32) -> bool {{
    {report}
    {prefix}iterations++;
    return {prefix}iterations > {limit}u;
}}"
        );
    }
}
