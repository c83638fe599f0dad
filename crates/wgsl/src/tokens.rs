//! The tokens of valid WGSL, with their brackets matched.
//!
//! naga gives the span of a whole expression. A rewrite also needs its operands, its arguments and the
//! conditions of statements, which are found here. Every range is of bytes of the source.

use std::ops::Range;

/// The operators of more than one character, each before those that it starts with.
const OPERATORS: [&str; 21] = [
    "<<=", ">>=", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "->", "++", "--", "+=", "-=",
    "*=", "/=", "%=", "&=", "|=", "^=",
];

struct Token {
    span: Range<usize>,
    /// For a bracket, the index of the one that matches it.
    partner: Option<usize>,
}

pub(crate) struct Tokens<'a> {
    source: &'a str,
    all: Vec<Token>,
}

/// A call of a function or of a type's constructor.
pub(crate) struct Call {
    /// Its name, with any template list.
    pub callee: Range<usize>,
    pub arguments: Vec<Range<usize>>,
}

/// A binary expression, or a compound assignment such as `a /= b`.
pub(crate) struct Operands {
    pub left: Range<usize>,
    pub right: Range<usize>,
    pub is_assignment: bool,
}

impl<'a> Tokens<'a> {
    pub fn new(source: &'a str) -> Self {
        let mut tokens = Self { source, all: Vec::new() };
        let (mut open, mut at) = (Vec::<usize>::new(), skip_blanks(source, 0));
        while at < source.len() {
            let (rest, index) = (&source[at..], tokens.all.len());
            let in_template = open.last().is_some_and(|&last| tokens.text(last) == "<");
            let closes_template = in_template && rest.starts_with('>');
            let end = at + if closes_template { 1 } else { token_length(rest) };
            let partner = match &source[at..end] {
                text if closes_template || matches!(text, ")" | "]" | "}") => open.pop(),
                text => {
                    let opens_template =
                        text == "<" && index > 0 && takes_template_list(tokens.text(index - 1));
                    if opens_template || matches!(text, "(" | "[" | "{") {
                        open.push(index);
                    }
                    None
                }
            };
            if let Some(opening) = partner {
                tokens.all[opening].partner = Some(index);
            }
            tokens.all.push(Token { span: at..end, partner });
            at = skip_blanks(source, end);
        }
        tokens
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    /// The text of a token, which is empty past the end.
    pub fn text(&self, index: usize) -> &'a str {
        self.all.get(index).map_or("", |token| &self.source[token.span.clone()])
    }

    pub fn partner(&self, index: usize) -> Option<usize> {
        self.all.get(index)?.partner
    }

    /// The bytes of some tokens, or `None` if there are no tokens.
    pub fn span(&self, tokens: Range<usize>) -> Option<Range<usize>> {
        let some = self.all.get(tokens)?;
        Some(some.first()?.span.start..some.last()?.span.end)
    }

    /// The tokens within some bytes.
    pub fn within(&self, span: &Range<usize>) -> Range<usize> {
        self.all.partition_point(|token| token.span.start < span.start)
            ..self.all.partition_point(|token| token.span.end <= span.end)
    }

    /// Those of some tokens that are not inside brackets. Of a pair of brackets it has the first.
    pub fn outermost(&self, tokens: Range<usize>) -> impl Iterator<Item = usize> {
        let next = |&index: &usize| Some(self.partner(index).unwrap_or(index).max(index) + 1);
        std::iter::successors(Some(tokens.start), next).take_while(move |&index| index < tokens.end)
    }

    /// The first token from `start` on that has one of these texts and is not inside brackets.
    pub fn find(&self, start: usize, texts: &[&str]) -> Option<usize> {
        self.outermost(start..self.len()).find(|&index| texts.contains(&self.text(index)))
    }

    /// Splits tokens at each outermost `separator`. A part without tokens is `None`.
    pub fn split(&self, tokens: Range<usize>, separator: &str) -> Vec<Option<Range<usize>>> {
        let separators = self.outermost(tokens.clone()).filter(|&at| self.text(at) == separator);
        let mut start = tokens.start;
        let part = |end: usize| self.span(std::mem::replace(&mut start, end + 1)..end);
        separators.chain([tokens.end]).map(part).collect()
    }

    /// The whole of an expression for which naga gives `span`. For a built-in function that is only its name.
    pub fn expression(&self, span: Range<usize>) -> Range<usize> {
        let tokens = self.within(&span);
        let closing = self.partner(tokens.end).filter(|_| self.text(tokens.end) == "(");
        closing.and_then(|closing| self.span(tokens.start..closing + 1)).unwrap_or(span)
    }

    pub fn call(&self, span: &Range<usize>) -> Option<Call> {
        let tokens = self.within(span);
        let last = tokens.end.checked_sub(1)?;
        let opening = self.partner(last).filter(|&opening| self.text(opening) == "(")?;
        let arguments = self.split(opening + 1..last, ",").into_iter().flatten().collect();
        Some(Call { callee: self.span(tokens.start..opening)?, arguments })
    }

    /// Splits an expression at its last outermost binary `operator`, since operators associate to the left.
    pub fn operands(&self, span: &Range<usize>, operator: &str) -> Option<Operands> {
        let mut tokens = self.within(span);
        tokens.end -= usize::from(self.text(tokens.end.checked_sub(1)?) == ";");
        let outermost = || self.outermost(tokens.clone()).skip(1);
        let is_comparison = matches!(operator, "<" | ">");
        let assignment =
            outermost().find(|&at| !is_comparison && self.text(at) == format!("{operator}="));
        let is_binary = |&at: &usize| {
            self.text(at) == operator && self.partner(at).is_none() && self.ends_operand(at - 1)
        };
        let at = assignment.or_else(|| outermost().filter(is_binary).last())?;
        Some(Operands {
            left: self.span(tokens.start..at)?,
            right: self.span(at + 1..tokens.end)?,
            is_assignment: assignment.is_some(),
        })
    }

    /// Splits `base[index]` into the base and the index.
    pub fn indexing(&self, span: &Range<usize>) -> Option<[Range<usize>; 2]> {
        let tokens = self.within(span);
        let last = tokens.end.checked_sub(1)?;
        let opening = self.partner(last).filter(|&opening| self.text(opening) == "[")?;
        Some([self.span(tokens.start..opening)?, self.span(opening + 1..last)?])
    }

    /// The declaration of each member of the structure with this name.
    pub fn struct_members(&self, name: &str) -> Option<Vec<Range<usize>>> {
        let keyword =
            (0..self.len()).find(|&at| self.text(at) == "struct" && self.text(at + 1) == name)?;
        Some(
            self.split(keyword + 3..self.partner(keyword + 2)?, ",")
                .into_iter()
                .flatten()
                .collect(),
        )
    }

    fn ends_operand(&self, index: usize) -> bool {
        self.text(index).ends_with(|last: char| is_in_word(last) || ").]".contains(last))
    }
}

fn takes_template_list(name: &str) -> bool {
    let is_size = |text: &str| matches!(text, "2" | "3" | "4");
    let matrix_size = name.strip_prefix("mat").and_then(|size| size.split_once('x'));
    matches!(name, "array" | "atomic" | "binding_array" | "bitcast" | "ptr" | "var")
        || name.strip_prefix("vec").is_some_and(is_size)
        || matrix_size.is_some_and(|(columns, rows)| is_size(columns) && is_size(rows))
        || name.strip_prefix("texture_").is_some_and(|rest| {
            ["1d", "2d", "3d", "cube", "multisampled", "storage"]
                .iter()
                .any(|kind| rest.starts_with(kind))
        })
}

fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200e}' | '\u{200f}')
}

fn is_in_word(character: char) -> bool {
    character == '_'
        || character.is_ascii_alphanumeric()
        || !(character.is_ascii() || is_blank(character))
}

/// The position of the next token, after blank space and comments. Block comments nest.
fn skip_blanks(source: &str, mut at: usize) -> usize {
    const LINE_BREAKS: [char; 7] = ['\n', '\x0b', '\x0c', '\r', '\u{85}', '\u{2028}', '\u{2029}'];

    let mut depth = 0_usize;
    while let Some(next) = source[at..].chars().next() {
        let rest = &source[at..];
        if rest.starts_with("/*") {
            (at, depth) = (at + 2, depth + 1);
        } else if depth > 0 && rest.starts_with("*/") {
            (at, depth) = (at + 2, depth - 1);
        } else if depth > 0 || is_blank(next) {
            at += next.len_utf8();
        } else if rest.starts_with("//") {
            at += rest.find(LINE_BREAKS).unwrap_or(rest.len());
        } else {
            break;
        }
    }
    at
}

fn token_length(rest: &str) -> usize {
    let is_number = rest.trim_start_matches('.').starts_with(|first: char| first.is_ascii_digit());
    let is_hexadecimal = rest.starts_with("0x") || rest.starts_with("0X");
    let exponent = if is_hexadecimal { ['p', 'P'] } else { ['e', 'E'] };
    let continues = |&(at, next): &(usize, char)| {
        let is_sign = matches!(next, '+' | '-') && rest[..at].ends_with(exponent);
        is_in_word(next) || is_number && (next == '.' || is_sign)
    };
    match rest.char_indices().find(|next| !continues(next)).map_or(rest.len(), |(at, _)| at) {
        0 => OPERATORS.iter().find(|one| rest.starts_with(**one)).map_or(1, |one| one.len()),
        length => length,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn operands<'a>(source: &'a str, operator: &str) -> [&'a str; 2] {
        let found = Tokens::new(source).operands(&(0..source.len()), operator).unwrap();
        [&source[found.left], &source[found.right]]
    }

    #[test]
    fn a_binary_operator_is_told_from_signs_exponents_templates_and_comments() {
        assert_eq!(operands("a - b - -1e-3", "-"), ["a - b", "-1e-3"]);
        assert_eq!(operands("0x1e-2", "-"), ["0x1e", "2"]);
        assert_eq!(operands("1. * *p", "*"), ["1.", "*p"]);
        assert_eq!(operands("(a / b) /* / /* / */ / */ / f(c / d)", "/"), ["(a / b)", "f(c / d)"]);
        assert_eq!(operands("vec2<f32>(a) < vec2<f32>(b)", "<"), ["vec2<f32>(a)", "vec2<f32>(b)"]);
        assert_eq!(operands("größe[i] /= a / b;", "/"), ["größe[i]", "a / b"]);
    }

    #[test]
    fn arguments_are_split_at_outermost_commas() {
        let source = "vec2<u32>(array<vec2<f32>, 2>(a, b)[0], c < d, )";
        let call = Tokens::new(source).call(&(0..source.len())).unwrap();
        assert_eq!(&source[call.callee], "vec2<u32>");
        let arguments = Vec::from_iter(call.arguments.into_iter().map(|span| &source[span]));
        assert_eq!(arguments, ["array<vec2<f32>, 2>(a, b)[0]", "c < d"]);
    }
}
