//! Findings as HTML: each one's source beside the picture, with its pixels highlighted.

use std::ops::Range;

use askama::Template;

use crate::{Finding, Findings, frame::Highlight};

/// The lines that are shown before and after an expression.
const CONTEXT_LINES: usize = 4;

#[derive(Template)]
#[template(path = "findings.html")]
struct Section<'a> {
    findings: &'a Findings,
    cards: Vec<Card<'a>>,
    /// Whether it is a page of its own, and not a part of another.
    is_page: bool,
}

struct Card<'a> {
    finding: &'a Finding,
    /// `None` stands for lines that are left out.
    lines: Vec<Option<Line<'a>>>,
}

struct Line<'a> {
    number: usize,
    /// Its text, in runs that each have a CSS class.
    runs: Vec<(&'static str, &'a str)>,
}

impl Findings {
    /// The findings as a self-contained HTML page.
    #[must_use]
    pub fn to_html(&self) -> String {
        self.render(true)
    }

    /// Whether some text is a page that [`to_html`](Self::to_html) wrote, and so may be replaced.
    #[must_use]
    pub fn is_own_page(text: &str) -> bool {
        text.contains(r#"<meta name="generator" content="clipspace">"#)
    }

    /// The findings as a `<section>` with its own styles, for another page.
    #[must_use]
    pub fn to_html_section(&self) -> String {
        self.render(false)
    }

    /// The index of a highlight's scene among the pictures.
    fn picture_index(&self, highlight: &Highlight) -> usize {
        self.pictures.keys().position(|scene| *scene == highlight.scene).unwrap_or(usize::MAX)
    }

    fn render(&self, is_page: bool) -> String {
        let card = |finding| Card { finding, lines: excerpt(self.source_of(finding), finding) };
        Section { findings: self, cards: self.list.iter().map(card).collect(), is_page }.to_string()
    }
}

/// Splits a message at its backticks, so that every second part is code.
fn code_spans(text: &str) -> impl Iterator<Item = (bool, &str)> {
    text.split('`').enumerate().map(|(index, part)| (index % 2 == 1, part))
}

/// The lines after the first are a compiler's or a program's output, whose columns must stay aligned.
fn first_line_and_rest(text: &str) -> (&str, &str) {
    text.split_once('\n').unwrap_or((text, ""))
}

/// The box around a finding's pixels, with a margin that makes a single pixel visible. Pixels that are
/// spread over much of the picture get none.
fn outline(highlight: &Highlight) -> Option<[i64; 4]> {
    let [x, y, width, height] = highlight.bounds.map(i64::from);
    let [picture_width, picture_height] = highlight.size.map(i64::from);
    let margin = 1 + picture_width / 100;
    (2 * width * height < picture_width * picture_height).then_some([
        x - margin,
        y - margin,
        width + 2 * margin,
        height + 2 * margin,
    ])
}

fn excerpt<'a>(source: &'a str, finding: &Finding) -> Vec<Option<Line<'a>>> {
    let marks = [
        ("origin", finding.origin.clone().unwrap_or_default()),
        ("expression", finding.span.clone()),
    ];
    let mut start = 0;
    let spans = Vec::from_iter(source.split_inclusive('\n').map(|line| {
        start += line.len();
        start - line.len()..start - line.len() + line.trim_end().len()
    }));
    let overlaps = |line: &Range<usize>| {
        marks.iter().any(|(_, mark)| mark.start < line.end && line.start < mark.end)
    };
    let mut lines = Vec::new();
    for (index, span) in spans.iter().enumerate() {
        let nearby =
            index.saturating_sub(CONTEXT_LINES)..spans.len().min(index + CONTEXT_LINES + 1);
        if !spans[nearby].iter().any(overlaps) {
            lines.extend(matches!(lines.last(), Some(Some(_))).then_some(None));
            continue;
        }
        let ends = marks
            .iter()
            .flat_map(|(_, mark)| [mark.start, mark.end])
            .filter(|at| span.contains(at));
        let mut cuts = Vec::from_iter(ends.chain([span.start, span.end]));
        cuts.sort_unstable();
        let run = |&[from, to]: &[usize; 2]| {
            let mark = marks.iter().rfind(|(_, mark)| mark.contains(&from));
            (mark.map_or("", |(class, _)| class), &source[from..to])
        };
        lines.push(Some(Line { number: index + 1, runs: cuts.array_windows().map(run).collect() }));
    }
    lines.pop_if(|line| line.is_none());
    lines
}
