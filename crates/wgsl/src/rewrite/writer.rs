//! Applies edits to a shader's text, and appends the declarations that they need.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, BTreeSet},
    fmt::Write,
    ops::Range,
};

use super::function;
use crate::{
    Shader,
    rules::Setting,
    sites::{Branch, Edit, Part},
};

/// Where a rewritten site gets its setting.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Choice {
    Fixed(Setting),
    /// From this WGSL expression, when the shader runs.
    Variable(String),
}

/// The parts of a replacement, once all its generated text is known.
enum Piece {
    Text(String),
    Source(Range<usize>),
}

pub(crate) struct Writer<'a> {
    shader: &'a Shader,
    /// What replaces each span. The key sorts a span before those inside it.
    replacements: BTreeMap<(usize, Reverse<usize>), Vec<Piece>>,
    /// The text of each generated function after its name. Expressions of one form share a function.
    functions: Vec<String>,
    /// The branches whose divergence is recorded.
    branches: BTreeSet<usize>,
    /// Further declarations, which go at the end.
    pub declarations: String,
}

impl<'a> Writer<'a> {
    /// Rewrites the sites with these indices.
    pub fn new(shader: &'a Shader, choices: impl IntoIterator<Item = (usize, Choice)>) -> Self {
        let mut by_expression = BTreeMap::<_, (&Edit, Vec<_>)>::new();
        for (index, choice) in choices {
            if let Some(edit) = &shader.sites[index].edit {
                let entry = by_expression.entry((edit.span.start, edit.span.end));
                entry.or_insert((edit, Vec::new())).1.push((index, choice));
            }
        }
        let mut writer = Self {
            shader,
            replacements: BTreeMap::new(),
            functions: Vec::new(),
            branches: BTreeSet::new(),
            declarations: String::new(),
        };
        by_expression.into_values().for_each(|(edit, choices)| writer.apply(edit, choices));
        writer.record_divergence();
        writer
    }

    fn apply(&mut self, edit: &Edit, mut choices: Vec<(usize, Choice)>) {
        let Shader { sites, prefix, .. } = self.shader;
        // An indeterminate value replaces an inexact one, and a division by zero is not an overflow.
        choices.sort_by_key(|&(index, _)| Reverse(sites[index].rule.stage));
        let rule = |(index, choice): &(usize, Choice)| {
            (sites[*index].rule, *choice == Choice::Fixed(Setting::Portable))
        };
        let function =
            function::generate(&edit.signature, &Vec::from_iter(choices.iter().map(rule)));
        let number =
            self.functions.iter().position(|other| *other == function).unwrap_or_else(|| {
                self.functions.push(function);
                self.functions.len() - 1
            });
        let setting = |(_, choice): &(usize, Choice)| match choice {
            Choice::Fixed(setting) => format!("{}u, ", setting.bits()),
            Choice::Variable(expression) => format!("{expression}, "),
        };
        let settings: String = choices.iter().map(setting).collect();

        let piece = |part: &Part| match part {
            Part::Text(text) => Piece::Text(text.clone()),
            Part::Source(span) => Piece::Source(span.clone()),
            Part::Callee => Piece::Text(format!("{prefix}{number}({settings}")),
            Part::Divergence(branches) => {
                self.branches.extend(branches);
                let flags = branches.iter().map(|branch| format!(" | {prefix}diverged{branch}"));
                Piece::Text(format!("(false{})", String::from_iter(flags)))
            }
        };
        let pieces = edit.parts.iter().map(piece).collect();
        self.replacements.insert((edit.span.start, Reverse(edit.span.end)), pieces);
    }

    /// Passes each controlling condition through a function that takes its derivative. That is zero only
    /// if the whole quad agrees, and the quad is still together when the condition is evaluated.
    fn record_divergence(&mut self) {
        let Shader { flow, prefix, .. } = self.shader;
        for &index in &self.branches {
            let Branch { start, condition, is_selector, .. } = &flow.branches[index];
            let (flag, function) =
                (format!("{prefix}diverged{index}"), format!("{prefix}branch{index}"));
            let _ = writeln!(
                self.declarations,
                "var<private> {flag}: bool;
{}fn {function}(value: f32) -> bool {{
    let width = fwidthFine(value);
    {flag} |= width + fwidthFine(width) != 0.0;
    return value != 0.0;
}}",
                self.uniformity_filter()
            );
            // A selector's type is not known here, so it is evaluated twice, unless that has side effects.
            let (before, value) =
                (Piece::Source(*start..condition.start), || Piece::Source(condition.clone()));
            let text = |text: &str| Piece::Text(text.into());
            let call = [Piece::Text(format!("{function}(f32(")), value(), text("))")];
            let pieces = match is_selector {
                true if flow.has_call(condition) => continue,
                true => [before, text(" select("), value(), text(", "), value(), text(", ")]
                    .into_iter()
                    .chain(call)
                    .chain([text(")")])
                    .collect(),
                false => [before, text(" ")].into_iter().chain(call).collect(),
            };
            self.replacements.insert((*start, Reverse(condition.end)), pieces);
        }
    }

    /// A browser requires the attribute on a function with a derivative in non-uniform control flow, and
    /// older versions of naga cannot parse it. A shader that names the rule has a compiler that can.
    fn uniformity_filter(&self) -> &'static str {
        match self.shader.source().contains("derivative_uniformity") {
            true => "@diagnostic(off, derivative_uniformity) ",
            false => "",
        }
    }

    /// Replaces one token, which no site is in.
    pub fn replace(&mut self, span: Range<usize>, text: String) {
        self.replacements.insert((span.start, Reverse(span.end)), vec![Piece::Text(text)]);
    }

    pub fn finish(self) -> String {
        let mut text = String::new();
        self.write(0..self.shader.source().len(), &mut text);
        text.push('\n');
        for (number, function) in self.functions.iter().enumerate() {
            let has_derivative = function.contains("dpd") || function.contains("fwidth");
            let filter = if has_derivative { self.uniformity_filter() } else { "" };
            let _ = write!(text, "{filter}fn {}{number}{function}", self.shader.prefix);
        }
        text + &self.declarations
    }

    /// Writes some of the source, with the replacements that lie wholly inside it.
    fn write(&self, Range { mut start, end }: Range<usize>, text: &mut String) {
        let source = self.shader.source();
        let next = |start: usize| {
            let later = self.replacements.range((start, Reverse(end))..);
            later.take_while(|((first, _), _)| *first < end).find(|((_, last), _)| last.0 <= end)
        };
        while let Some((&(first, Reverse(last)), pieces)) = next(start) {
            text.push_str(&source[start..first]);
            for piece in pieces {
                match piece {
                    Piece::Text(generated) => text.push_str(generated),
                    Piece::Source(span) => self.write(span.clone(), text),
                }
            }
            start = last;
        }
        text.push_str(&source[start..end]);
    }
}
