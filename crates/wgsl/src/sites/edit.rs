//! The edit that turns an expression into a call of a generated function, for each form of expression.

use std::{collections::BTreeSet, ops::Range};

use naga::{ArraySize, Expression, Handle, Scalar, TypeInner, valid::FunctionInfo};

use super::{ControlFlow, ValueType, value_type::constant_values};
use crate::{Module, tokens::Tokens};

/// A part of the text that replaces an expression.
#[derive(Clone, Debug)]
pub(crate) enum Part {
    Text(String),
    /// Some of the source, in which other edits apply.
    Source(Range<usize>),
    /// The start of the call: the generated function's name, the bracket, and the settings.
    Callee,
    /// Whether the invocations of the quad have disagreed on any of these branches.
    Divergence(BTreeSet<usize>),
}

impl From<&str> for Part {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Part {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<&Range<usize>> for Part {
    fn from(span: &Range<usize>) -> Self {
        Self::Source(span.clone())
    }
}

macro_rules! parts {
    ($($part:expr),* $(,)?) => { vec![$(Part::from($part)),*] };
}

/// The types of a generated function.
#[derive(Clone, Debug)]
pub(crate) struct Signature {
    /// The types of `a`, `b` and `c`, as far as it has them.
    pub operands: Vec<ValueType>,
    pub result: ValueType,
    /// The original expression, in terms of those operands.
    pub original: String,
}

/// The sites of one expression have the same edit, and share its generated function.
#[derive(Clone, Debug)]
pub(crate) struct Edit {
    /// The source that the parts replace.
    pub span: Range<usize>,
    pub parts: Vec<Part>,
    pub signature: Signature,
}

/// Makes the edits of one function. A method returns `None` if the text is not of the form that it expects.
pub(super) struct Editor<'a> {
    pub source: &'a str,
    pub tokens: &'a Tokens<'a>,
    pub flow: &'a ControlFlow,
    pub module: &'a Module,
    pub function: &'a naga::Function,
    pub info: &'a FunctionInfo,
}

impl Editor<'_> {
    pub fn span(&self, expression: Handle<Expression>) -> Option<Range<usize>> {
        self.function
            .expressions
            .get_span(expression)
            .to_range()
            .map(|span| self.tokens.expression(span))
    }

    pub fn inner_type(&self, expression: Handle<Expression>) -> &TypeInner {
        self.info[expression].ty.inner_with(&self.module.ir.types)
    }

    pub fn value_type(&self, expression: Handle<Expression>) -> Option<ValueType> {
        ValueType::of(self.inner_type(expression))
    }

    /// The components of an expression, if it is a constant.
    pub fn constant(&self, expression: Handle<Expression>) -> Option<Vec<f64>> {
        constant_values(&self.module.ir, &self.function.expressions, expression)
    }

    /// Whether an expression is a constant, all of whose components pass a test.
    pub fn is_constant(
        &self,
        expression: Handle<Expression>,
        passes: impl Fn(f64) -> bool,
    ) -> bool {
        self.constant(expression).is_some_and(|values| values.into_iter().all(passes))
    }

    /// `pow(x, y)` becomes `f(k, x, y)`. The same goes for a conversion.
    pub fn call(
        &self,
        expression: Handle<Expression>,
        operands: &[Handle<Expression>],
    ) -> Option<Edit> {
        let span = self.span(expression)?;
        let call = self.tokens.call(&span).filter(|call| call.arguments.len() == operands.len())?;
        let arguments = call.arguments.first()?.start..call.arguments.last()?.end;
        let names = ["a", "b", "c"].get(..operands.len())?.join(", ");
        let signature = Signature {
            operands: operands.iter().map(|&one| self.value_type(one)).collect::<Option<_>>()?,
            result: self.value_type(expression)?,
            original: format!("{}({names})", &self.source[call.callee]),
        };
        Some(Edit { span, parts: parts![Part::Callee, &arguments, ")"], signature })
    }

    /// `x / y` becomes `f(k, T(x), T(y))`, and `x /= y` becomes `x = f(k, T(x), T(y))`. The constructors
    /// make a vector of a scalar operand.
    pub fn binary(
        &self,
        expression: Handle<Expression>,
        operator: &str,
        operands: [Handle<Expression>; 2],
    ) -> Option<Edit> {
        let found = self.tokens.operands(&self.span(expression)?, operator)?;
        let [left, right] = operands.map(|operand| self.value_type(operand));
        let ty = std::cmp::max_by_key(left?, right?, |ty| ty.components);
        let mut parts = parts![
            Part::Callee,
            format!("{ty}("),
            &found.left,
            format!("), {ty}("),
            &found.right,
            "))"
        ];
        if found.is_assignment {
            if self.flow.has_call(&found.left) {
                return None;
            }
            parts.splice(..0, parts![&found.left, " = "]);
        }
        let (result, original) = (self.value_type(expression)?, format!("a {operator} b"));
        let signature = Signature { operands: vec![ty; 2], result, original };
        Some(Edit { span: found.left.start..found.right.end, parts, signature })
    }

    /// `array[i]` becomes `array[f(k, i, length)]`.
    pub fn index(
        &self,
        expression: Handle<Expression>,
        base: Handle<Expression>,
        index: Handle<Expression>,
    ) -> Option<Edit> {
        let span = self.span(expression)?;
        let [base_text, index_text] = self.tokens.indexing(&span)?;
        let (container, is_pointer) = match self.inner_type(base) {
            TypeInner::Pointer { base, .. } => (&self.module.ir.types[*base].inner, true),
            other => (other, false),
        };
        let length = match *container {
            TypeInner::Vector { size, .. }
            | TypeInner::ValuePointer { size: Some(size), .. }
            | TypeInner::Matrix { columns: size, .. } => format!("{}u", size as u8),
            TypeInner::Array { size: ArraySize::Constant(length), .. } => format!("{length}u"),
            TypeInner::Array { size: ArraySize::Pending(length), .. } => {
                format!("u32({})", self.module.ir.overrides[length].name.as_ref()?)
            }
            TypeInner::Array { .. } if is_pointer => {
                // A pointer that has a name of its own may be indexed without `*`.
                let text = &self.source[base_text.clone()];
                let is_named =
                    self.function.named_expressions.get(&base).is_some_and(|name| name == text);
                format!("arrayLength({}{text})", if is_named { "" } else { "&" })
            }
            _ => return None,
        };
        let parts = parts!["[", Part::Callee, &index_text, format!(", {length})]")];
        let signature = wrapper(self.value_type(index)?, ValueType::scalar(Scalar::U32));
        Some(Edit { span: base_text.end..span.end, parts, signature })
    }

    /// `textureLoad(t, xy, level)` becomes `textureLoad(t, f(k, xy, textureDimensions(t, level)), level)`.
    pub fn texel(
        &self,
        expression: Handle<Expression>,
        coordinate: Handle<Expression>,
        has_level: bool,
    ) -> Option<Edit> {
        let span = self.span(expression)?;
        let arguments = self.tokens.call(&span)?.arguments;
        let [texture, coordinate_text, ..] = &arguments[..] else { return None };
        let (ty, level) = (self.value_type(coordinate)?, arguments.last().filter(|_| has_level));
        let mut parts = parts![&(span.start..coordinate_text.start), Part::Callee, coordinate_text];
        parts.extend(parts![format!(", {ty}(textureDimensions("), texture]);
        if let Some(level) = level {
            if self.flow.has_call(level) {
                return None;
            }
            parts.extend(parts![", ", level]);
        }
        parts.extend(parts![")))", &(coordinate_text.end..span.end)]);
        Some(Edit { span, parts, signature: wrapper(ty, ty) })
    }

    /// `dpdx(x)` becomes `f(k, x, is_divergent)`.
    pub fn derivative(
        &self,
        expression: Handle<Expression>,
        operand: Handle<Expression>,
    ) -> Option<Edit> {
        let mut edit = self.call(expression, &[operand])?;
        let divergence = Part::Divergence(self.flow.branches_over(edit.span.start));
        edit.parts.splice(2..2, parts![", ", divergence]);
        edit.signature.operands.push(ValueType::scalar(Scalar::BOOL));
        Some(edit)
    }

    /// `textureSample(t, s, uv)` becomes `textureSampleBias(t, s, uv, f(k, 0.0, is_divergent))`.
    pub fn bias(
        &self,
        expression: Handle<Expression>,
        is_arrayed: bool,
        has_bias: bool,
    ) -> Option<Edit> {
        let span = self.span(expression)?;
        let call = self.tokens.call(&span)?;
        let before_bias = call.arguments.get(2 + usize::from(is_arrayed))?.end;
        let (bias, rest) = match has_bias {
            true => call
                .arguments
                .get(3 + usize::from(is_arrayed))
                .map(|bias| (bias.into(), bias.end))?,
            false => (Part::from("0.0"), before_bias),
        };
        let divergence = Part::Divergence(self.flow.branches_over(span.start));
        let start = &(call.callee.end..before_bias);
        let parts = parts![
            "textureSampleBias",
            start,
            ", ",
            Part::Callee,
            bias,
            ", ",
            divergence,
            ")",
            &(rest..span.end)
        ];
        let signature = wrapper(ValueType::scalar(Scalar::F32), ValueType::scalar(Scalar::BOOL));
        Some(Edit { span, parts, signature })
    }
}

/// The signature of a function that passes its first operand through.
fn wrapper(value: ValueType, second: ValueType) -> Signature {
    Signature { operands: vec![value, second], result: value, original: "a".into() }
}
