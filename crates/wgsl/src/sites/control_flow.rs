//! The functions, loops and branches of a shader, and which branches control each place.
//!
//! These are read from the tokens, because a rewrite needs the text of each condition, and naga's
//! representation has already turned loops and short-circuit operators into other statements.

use std::{collections::BTreeSet, ops::Range};

use crate::tokens::Tokens;

#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub name: String,
    /// Its braces, and all between them.
    pub body: Range<usize>,
    pub return_type: Option<Range<usize>>,
    /// The place of each call of it.
    calls: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Loop {
    pub keyword: Range<usize>,
    /// Its braces, and all between them.
    pub body: Range<usize>,
}

/// The condition of an `if`, of a loop or of a `break if`, or the selector of a `switch`.
#[derive(Clone, Debug)]
pub(crate) struct Branch {
    /// The start of the token before the condition.
    pub start: usize,
    pub condition: Range<usize>,
    pub is_selector: bool,
    /// The code that some invocations skip if they disagree on the condition.
    scope: Range<usize>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct ControlFlow {
    pub functions: Vec<Function>,
    pub loops: Vec<Loop>,
    pub branches: Vec<Branch>,
}

impl ControlFlow {
    pub fn new(tokens: &Tokens) -> Self {
        let mut flow = Self::default();
        // The bodies that a `break` can leave.
        let mut breakable = Vec::new();
        for index in 0..tokens.len() {
            match tokens.text(index) {
                "fn" => flow.functions.extend(function(tokens, index)),
                "loop" | "for" | "while" | "switch" => {
                    let parts = block_after(tokens, index).and_then(|body| tokens.span(body));
                    let Some((body, keyword)) = parts.zip(tokens.span(index..index + 1)) else {
                        continue;
                    };
                    breakable.push(body.clone());
                    flow.loops
                        .extend((tokens.text(index) != "switch").then_some(Loop { keyword, body }));
                }
                _ => {}
            }
        }
        let branch = |index| flow.branch(tokens, index, &breakable);
        flow.branches = (0..tokens.len()).filter_map(branch).collect();
        for call in (1..tokens.len())
            .filter(|&at| tokens.text(at + 1) == "(" && tokens.text(at - 1) != "fn")
        {
            if let Some(called) =
                flow.functions.iter_mut().find(|one| one.name == tokens.text(call))
            {
                called.calls.extend(tokens.span(call..call + 1).map(|span| span.start));
            }
        }
        flow
    }

    /// The branch of the statement that starts at a token, if it has one.
    fn branch(
        &self,
        tokens: &Tokens,
        keyword: usize,
        breakable: &[Range<usize>],
    ) -> Option<Branch> {
        let (condition, end) = match tokens.text(keyword) {
            "if" if tokens.text(keyword.checked_sub(1)?) == "break" => {
                let end = tokens.find(keyword, &[";"])?;
                (keyword + 1..end, end)
            }
            "if" | "while" | "switch" => {
                let mut end = block_after(tokens, keyword)?.end;
                while tokens.text(end) == "else" {
                    end = block_after(tokens, end)?.end;
                }
                (keyword + 1..tokens.find(keyword, &["{", "@"])?, end)
            }
            "for" => {
                let start = tokens.find(keyword + 2, &[";"])? + 1;
                (start..tokens.find(start, &[";"])?, block_after(tokens, keyword)?.end)
            }
            _ => return None,
        };
        let first = keyword - usize::from(tokens.text(keyword - 1) == "break");
        let (statement, before) = (tokens.span(first..end)?, condition.start - 1);
        let mut scope = tokens.span(condition.end..end).unwrap_or(statement.end..statement.end);
        for index in first..end {
            let at = tokens.span(index..index + 1)?.start;
            let left = match tokens.text(index) {
                "return" => {
                    let in_loop = self.loops.iter().find(|one| one.body.contains(&statement.start));
                    let start = in_loop.map_or(scope.start, |one| one.body.start);
                    Some(start..self.function_at(at)?.body.end)
                }
                "break" => breakable.iter().rfind(|body| body.contains(&at)).cloned(),
                "continue" => self
                    .loops
                    .iter()
                    .rfind(|one| one.body.contains(&at))
                    .map(|one| at..one.body.end),
                _ => None,
            };
            if let Some(left) = left {
                scope = scope.start.min(left.start)..scope.end.max(left.end);
            }
        }
        Some(Branch {
            start: tokens.span(before..before + 1)?.start,
            condition: tokens.span(condition)?,
            is_selector: tokens.text(keyword) == "switch",
            scope,
        })
    }

    pub fn function_at(&self, place: usize) -> Option<&Function> {
        self.functions.iter().find(|function| function.body.contains(&place))
    }

    /// The indices of the branches that control a place, also through the calls of its function.
    pub fn branches_over(&self, place: usize) -> BTreeSet<usize> {
        let (mut found, mut seen, mut pending) = (BTreeSet::new(), BTreeSet::new(), vec![place]);
        while let Some(place) = pending.pop() {
            found.extend(
                (0..self.branches.len()).filter(|&one| self.branches[one].scope.contains(&place)),
            );
            let calls = self.function_at(place).into_iter().flat_map(|function| &function.calls);
            pending.extend(calls.filter(|&&call| seen.insert(call)));
        }
        found
    }

    /// Whether some code calls a function of the shader, and so may have side effects.
    pub fn has_call(&self, span: &Range<usize>) -> bool {
        self.functions.iter().flat_map(|function| &function.calls).any(|call| span.contains(call))
    }
}

/// The tokens of the next block, with its braces.
fn block_after(tokens: &Tokens, start: usize) -> Option<Range<usize>> {
    let opening = tokens.find(start, &["{"])?;
    Some(opening..tokens.partner(opening)? + 1)
}

fn function(tokens: &Tokens, keyword: usize) -> Option<Function> {
    let body = block_after(tokens, keyword)?;
    let return_type =
        tokens.find(keyword, &["->", "{"]).filter(|&at| at < body.start).and_then(|arrow| {
            let mut start = arrow + 1;
            while tokens.text(start) == "@" {
                start = tokens.partner(start + 2).unwrap_or(start + 1) + 1;
            }
            tokens.span(start..tokens.find(start, &["{", "@"])?)
        });
    let name = tokens.text(keyword + 1).into();
    Some(Function { name, body: tokens.span(body)?, return_type, calls: Vec::new() })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The conditions that control the word `here`.
    fn conditions(source: &str) -> Vec<&str> {
        let flow = ControlFlow::new(&Tokens::new(source));
        let branches = flow.branches_over(source.find("here").unwrap());
        branches.into_iter().map(|one| &source[flow.branches[one].condition.clone()]).collect()
    }

    #[test]
    fn a_branch_controls_what_it_can_skip() {
        for (source, expected) in [
            ("fn f() { if a {} here; }", &[][..]),
            ("fn f() { if fwidth(here) {} }", &[]),
            ("fn f() { if a {} else if (b) { here; } else if c {} }", &["a", "(b)"]),
            ("fn f() { if a { return; } here; }", &["a"]),
            ("fn f() { here; if a { return; } }", &[]),
            ("fn f() { for (var i = 0; i < n; i++) { here; if a { break; } } }", &["i < n", "a"]),
            ("fn f() { while a { if b { break; } } here; }", &[]),
            ("fn f() { loop { here; continuing { break if a; } } }", &["a"]),
            ("fn f() { loop { switch s { default { if a { break; } } } here; } }", &[]),
            ("fn g() { here; } fn f() { switch s { default { g(); } } if b {} }", &["s"]),
        ] {
            assert_eq!(conditions(source), expected, "{source}");
        }
    }
}
