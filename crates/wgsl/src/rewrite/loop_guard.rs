//! Ends the loops of a shader that would otherwise never finish.

use std::{fmt::Write, ops::Range};

use super::Writer;
use crate::{
    Shader,
    finding::line_and_column,
    sites::{Function, Loop},
};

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

impl LoopGuard {
    /// Guards every loop. The storage buffer is at `binding` of group 0.
    pub(super) fn install(self, shader: &Shader, binding: u32, writer: &mut Writer<'_>) {
        let (prefix, limit) = (&shader.prefix, self.max_iterations);
        for function in &shader.flow.functions {
            self.guard_function(shader, function, writer);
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

    fn guard_function(self, shader: &Shader, function: &Function, writer: &mut Writer<'_>) {
        let (prefix, source, limit) = (&shader.prefix, shader.source(), self.max_iterations);
        let is_inside = |one: &&Loop| function.body.contains(&one.body.start);
        let loops = Vec::from_iter(shader.flow.loops.iter().filter(is_inside));
        if loops.is_empty() {
            return;
        }
        let mut counters = String::new();
        for (index, Loop { keyword, body }) in loops.into_iter().enumerate() {
            let (line, _) = line_and_column(source, keyword.start);
            let must_stop = format!("{prefix}must_stop({line}u)");
            let check = if self.has_barrier {
                let counter = format!("{prefix}iterations{index}");
                let _ = write!(counters, "var {counter} = 0u; ");
                format!("_ = {must_stop}; {counter}++; if {counter} > {limit}u")
            } else {
                format!("if {must_stop}")
            };
            writer.replace(body.start..body.start + 1, format!("{{ {check} {{ break; }}"));
        }
        // A loop that could only return can now end, and the function then needs a result. Without the `if`,
        // a browser would warn that this result is unreachable in other functions.
        let Range { start, end } = function.body;
        let zero = function.return_type.clone().map(|ty| format!("{}()", &source[ty]));
        writer.replace(start..start + 1, format!("{{ {counters}if true {{"));
        writer.replace(end - 1..end, format!("}} return {}; }}", zero.unwrap_or_default()));
    }
}
