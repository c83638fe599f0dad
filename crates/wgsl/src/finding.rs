//! The result of a search.

use std::{collections::BTreeMap, fmt, ops::Range};

use serde::{Deserialize, Serialize};

use crate::{Shader, frame::Highlight, sites::Site};

/// The way in which an expression's result is open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Kind {
    /// An argument outside the operation's domain, an overflow, or reliance on NaN or infinity.
    IndeterminateValue,
    /// An index or a texel coordinate that is out of bounds.
    OutOfBounds,
    /// A derivative, or a sample that needs one, in non-uniform control flow.
    NonUniformDerivative,
    /// An allowed inaccuracy that the shader amplifies.
    Precision,
    /// A result that WGSL defines, and that one of wgpu's backends is known to get wrong.
    Translator,
}

/// Writes the name that it has in JSON, such as `indeterminate-value`.
impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// An expression that can make the picture differ between drivers.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    /// The name of its shader.
    pub shader: String,
    /// The line where the expression starts, counted from 1.
    pub line: usize,
    /// The column where it starts, in characters counted from 1.
    pub column: usize,
    /// Its text.
    pub expression: String,
    /// The way in which its result is open.
    pub kind: Kind,
    /// How many pixels change with its result, in all scenes. It is 0 for a finding that needs no drawing.
    pub pixels: u64,
    /// What happens there, in one line.
    pub message: String,
    /// What is open about it.
    pub note: String,
    /// The usual fix.
    pub help: String,
    /// The address of the section of the WGSL specification.
    pub specification: String,
    /// The adapters that really differ from the first, and that agree with it only once this expression
    /// is made portable.
    pub proven_on: Vec<String>,
    pub(crate) span: Range<usize>,
    /// For an inaccuracy that this expression amplifies, the expression that has it.
    pub(crate) origin: Option<Range<usize>>,
    pub(crate) highlight: Option<Highlight>,
}

impl Finding {
    pub(crate) fn new(shader: &Shader, site: &Site) -> Self {
        let span = site.discontinuity.as_ref().unwrap_or(&site.span).clone();
        let (line, column) = line_and_column(shader.source(), span.start);
        Self {
            shader: shader.name().into(),
            line,
            column,
            expression: shader.source()[span.clone()].into(),
            kind: site.rule.kind,
            pixels: 0,
            message: site.rule.message.into(),
            note: site.rule.note.into(),
            help: site.rule.help.into(),
            specification: format!("https://www.w3.org/TR/WGSL/#{}", site.rule.section),
            proven_on: Vec::new(),
            span,
            origin: site.discontinuity.is_some().then(|| site.span.clone()),
            highlight: None,
        }
    }
}

pub(crate) fn line_and_column(source: &str, offset: usize) -> (usize, usize) {
    let before = &source[..offset];
    let line_start = before.rfind('\n').map_or(0, |at| at + 1);
    (before.matches('\n').count() + 1, before[line_start..].chars().count() + 1)
}

/// An adapter whose pictures are `different` from those of the first adapter.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AdapterDifference {
    /// The adapter's name.
    pub adapter: String,
    /// The scenes that differ.
    pub scenes: Vec<String>,
    /// How many pixels of them differ.
    pub pixels: u64,
    /// Whether they agree once the findings that are [proven on](Finding::proven_on) it are made portable.
    /// If not, the cause is the translator, the driver, the rounding of ordinary arithmetic, or something outside
    /// the shaders.
    pub is_explained: bool,
    /// The pixels of a difference that is not explained.
    pub(crate) highlight: Option<Highlight>,
}

/// All that a [`Search`](crate::Search) found. `Display` writes it as a compiler would.
///
/// Its serialised form is for passing it between processes of one version. Scripts read
/// [`to_json`](Self::to_json).
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Findings {
    /// The findings, those with most pixels first.
    pub list: Vec<Finding>,
    /// The adapter on which they were searched for.
    pub adapter: String,
    /// The other adapters that really differ from that one.
    pub differences: Vec<AdapterDifference>,
    /// What was not checked, and why. If there is any, an empty list does not mean that all is well.
    pub unchecked: Vec<String>,
    /// What else a reader should know about the conditions of the search.
    pub warnings: Vec<String>,
    /// How many expressions could have an open result.
    pub expressions: usize,
    /// How many times the host drew.
    pub draws: usize,
    /// How many scenes were searched.
    pub(crate) scene_count: usize,
    /// The source of each shader with a finding, by its name.
    pub(crate) sources: BTreeMap<String, String>,
    /// The scenes that the report shows, as data URLs, by their names.
    pub(crate) pictures: BTreeMap<String, String>,
}

impl Findings {
    /// The result of a search that could not start, for this reason.
    pub fn unchecked(reason: impl ToString) -> Self {
        Self { unchecked: vec![reason.to_string()], ..Self::default() }
    }

    /// Whether there is no finding, and no adapter differs.
    #[must_use]
    pub const fn is_clean(&self) -> bool {
        self.list.is_empty() && self.differences.is_empty()
    }
}
