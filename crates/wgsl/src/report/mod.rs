//! Writes findings as text, as JSON and as HTML.

mod page;
mod text;

use serde_json::{Value, json};

pub(crate) use self::text::describe_invalid;
use crate::{AdapterDifference, Finding, Findings, finding::line_and_column};

impl Findings {
    /// The findings as a JSON object, whose list is `findings`.
    #[must_use]
    pub fn to_json(&self) -> Value {
        let finding = |finding: &Finding| {
            let origin = finding.origin.as_ref().map(|span| {
                let source = self.source_of(finding);
                let (line, column) = line_and_column(source, span.start);
                json!({ "line": line, "column": column, "expression": source[span.clone()] })
            });
            let highlight = finding.highlight.as_ref();
            json!({
                "line": finding.line,
                "column": finding.column,
                "expression": finding.expression,
                "kind": finding.kind,
                "pixels": finding.pixels,
                "shader": finding.shader,
                "message": finding.message,
                "note": finding.note,
                "help": finding.help,
                "specification": finding.specification,
                "origin": origin,
                "scene": highlight.map(|one| &one.scene),
                "box": highlight.map(|one| one.bounds),
                "proven_on": finding.proven_on,
            })
        };
        let difference = |AdapterDifference { adapter, scenes, pixels, is_explained, .. }: &_| json!({ "adapter": adapter, "scenes": scenes, "pixels": pixels, "is_explained": is_explained });
        json!({
            "findings": Vec::from_iter(self.list.iter().map(finding)),
            "searched_on": self.adapter,
            "differences": Vec::from_iter(self.differences.iter().map(difference)),
            "unchecked": self.unchecked,
            "expressions": self.expressions,
            "draws": self.draws,
        })
    }

    fn source_of(&self, finding: &Finding) -> &str {
        self.sources.get(&finding.shader).map_or("", String::as_str)
    }
}
