//! Findings and errors in the layout of rustc's diagnostics.

use std::{fmt, ops::Range};

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use crate::{AdapterDifference, Finding, Findings, Kind};

const WIDTH: usize = 120;

/// A compiler's error with its source lines, and without the word `error`.
pub(crate) fn describe_invalid(
    name: &str,
    source: &str,
    message: &str,
    labels: &[(Range<usize>, &str)],
    notes: &[String],
) -> String {
    let labels = labels.iter().filter(|(span, _)| source.get(span.clone()).is_some());
    let annotations =
        labels.map(|(span, label)| AnnotationKind::Primary.span(span.clone()).label(*label));
    let group = Level::ERROR
        .no_name()
        .primary_title(format!("{name} is not valid WGSL: {message}"))
        .element(Snippet::source(source).path(name).annotations(annotations))
        .elements(notes.iter().map(|note| Level::NOTE.message(note)));
    Renderer::plain().term_width(WIDTH).render(&[group])
}

fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

impl Finding {
    /// The label of the underlined expression.
    pub(super) fn effect(&self) -> String {
        match &self.highlight {
            None => "found without drawing".into(),
            Some(highlight) => {
                let [x, y, width, height] = highlight.bounds;
                format!(
                    "changes {}, within {width}×{height} at {x}, {y}",
                    count(self.pixels, "pixel")
                )
            }
        }
    }
}

impl Findings {
    /// The finding's evidence beyond the first adapter's one picture.
    pub(super) fn evidence(&self, finding: &Finding) -> Vec<String> {
        let scene = finding.highlight.as_ref().filter(|_| self.scene_count > 1);
        let scene =
            scene.map(|highlight| format!("most of the pixels are in {:?}", highlight.scene));
        let proof = (!finding.proven_on.is_empty()).then(|| {
            let others = finding.proven_on.join(" and on ");
            format!("proven: this is a cause of the difference from {} on {others}", self.adapter)
        });
        scene.into_iter().chain(proof).collect()
    }

    /// One line that counts the findings.
    #[must_use]
    pub fn summary(&self) -> String {
        if self.draws == 0 {
            return "no shader was checked".into();
        }
        let found = match self.list.len() {
            0 => "no finding".into(),
            number => count(number as u64, "finding"),
        };
        let (expressions, draws) = (self.expressions as u64, self.draws as u64);
        let incomplete = if self.unchecked.is_empty() { "" } else { "; the search is incomplete" };
        format!(
            "{found} among {}, in {} on {}{incomplete}",
            count(expressions, "open expression"),
            count(draws, "draw"),
            self.adapter
        )
    }

    pub(super) fn describe_difference(&self, difference: &AdapterDifference) -> String {
        let AdapterDifference { adapter, scenes, pixels, is_explained, .. } = difference;
        let scenes = Vec::from_iter(scenes.iter().map(|scene| format!("{scene:?}")));
        let scenes =
            if self.scene_count > 1 { format!(" of {}", scenes.join(", ")) } else { String::new() };
        let is_gl = |name: &str| name.starts_with("gl") || name.starts_with("webgl");
        let has_known_fault = is_gl(adapter) != is_gl(&self.adapter)
            && self.list.iter().any(|one| one.kind == Kind::Translator && one.highlight.is_none());
        let cause = if *is_explained {
            "They agree once the proven expressions are made portable."
        } else if has_known_fault {
            "The likely cause is the fault of the GL backend that was found without drawing."
        } else if self.list.iter().any(|one| one.kind == Kind::Precision) {
            "No expression makes them agree when it is made portable. A precision finding may still be \
             the cause, if its argument differs in the last bit."
        } else {
            "No expression makes them agree when it is made portable, so the cause is the translator, the \
             driver, the rounding of sums and products, or something outside the shaders."
        };
        format!(
            "{adapter} differs from {} in {}{scenes}. {cause}",
            self.adapter,
            count(*pixels, "pixel")
        )
    }
}

impl fmt::Display for Findings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for finding in &self.list {
            let primary =
                AnnotationKind::Primary.span(finding.span.clone()).label(finding.effect());
            let origin = finding.origin.clone();
            let origin =
                origin.map(|span| AnnotationKind::Context.span(span).label("this is inexact"));
            let snippet = Snippet::source(self.source_of(finding)).path(&finding.shader);
            let notes = [finding.note.clone()].into_iter().chain(self.evidence(finding));
            let group = Level::WARNING
                .primary_title(&finding.message)
                .id(finding.kind.to_string())
                .element(snippet.annotation(primary).annotations(origin))
                .elements(notes.map(|note| Level::NOTE.message(note)))
                .element(Level::HELP.message(&finding.help));
            writeln!(f, "{}\n", Renderer::plain().term_width(WIDTH).render(&[group]))?;
        }
        for difference in &self.differences {
            writeln!(f, "{}", self.describe_difference(difference))?;
        }
        f.write_str(&self.summary())
    }
}
