//! Decides which rules apply to each expression of a function.

use std::collections::HashSet;

use naga::{
    BinaryOperator as Op, DerivativeAxis, DerivativeControl, Expression, Handle, ImageClass,
    ImageDimension, MathFunction as Math, SampleLevel, Scalar, ScalarKind, Statement, TypeInner,
};

use super::{Edit, Site, data_flow::Discontinuities, edit::Editor};
use crate::{
    module::statements,
    rules::{Effect, Rule, accuracy, backends, domain, memory, non_finite, uniformity},
};

/// What the analyses of a function have found.
pub(super) struct Facts {
    pub discontinuities: Discontinuities,
    /// The values that cannot be large.
    pub bounded: HashSet<Handle<Expression>>,
    /// Whether a NaN or an infinity can enter the shader other than by arithmetic. If none can, `min` and `max`
    /// get no sites: a ray marcher has hundreds, and the arithmetic has sites of its own.
    pub has_non_finite_sources: bool,
}

pub(super) fn sites_of_function(editor: &Editor<'_>, facts: &Facts) -> Vec<Site> {
    let emitted =
        statements(&editor.function.body).into_iter().filter_map(|statement| match statement {
            Statement::Emit(range) => Some(range.clone()),
            _ => None,
        });
    let mut sites = Vec::new();
    for handle in emitted.flatten() {
        let Some((span, applicable)) = editor.span(handle).zip(applicable(editor, facts, handle))
        else {
            continue;
        };
        let anywhere = applicable.rules.into_iter().map(|rule| (rule, None));
        let at_discontinuity = applicable.at_discontinuity.zip(facts.discontinuities.get(&handle));
        let at_discontinuity = at_discontinuity
            .map(|(rule, span)| (rule, Some(editor.tokens.expression(span.clone()))));
        sites.extend(anywhere.chain(at_discontinuity).map(|(rule, discontinuity)| Site {
            edit: applicable.edit.clone().filter(|_| rule.effect != Effect::None),
            ..Site::new(editor.source, rule, span.clone(), discontinuity)
        }));
    }
    sites
}

#[derive(Default)]
struct Applicable {
    rules: Vec<&'static Rule>,
    /// A rule that applies only if the result reaches a discontinuity.
    at_discontinuity: Option<&'static Rule>,
    edit: Option<Edit>,
}

impl Applicable {
    fn new(rules: impl IntoIterator<Item = Option<&'static Rule>>, edit: Option<Edit>) -> Self {
        Self { rules: rules.into_iter().flatten().collect(), at_discontinuity: None, edit }
    }
}

fn applicable(
    editor: &Editor<'_>,
    facts: &Facts,
    handle: Handle<Expression>,
) -> Option<Applicable> {
    match editor.function.expressions[handle] {
        Expression::Math { fun, arg, arg1, arg2, .. } => {
            let operands = Vec::from_iter([Some(arg), arg1, arg2].into_iter().flatten());
            built_in(editor, facts, handle, fun, &operands)
        }
        Expression::Binary { op, left, right } => binary(editor, facts, handle, op, [left, right]),
        Expression::As { expr, target } => {
            let is_float = editor.value_type(expr)?.is_float();
            let is_integer = editor.value_type(handle)?.is_integer();
            let is_f32 = editor.value_type(expr)?.scalar == Scalar::F32;
            let rules = [
                (is_f32 && target == Scalar::U32).then_some(&backends::TO_UNSIGNED),
                (is_f32 && target == Scalar::I32).then_some(&backends::TO_SIGNED),
                (is_float && is_integer).then_some(&non_finite::TO_INTEGER),
                (is_f32 && target == Scalar::F16).then_some(&non_finite::TO_F16),
            ];
            Some(Applicable::new(rules, editor.call(handle, &[expr])))
        }
        Expression::Access { base, index } => {
            let is_resource = matches!(editor.inner_type(base), TypeInner::BindingArray { .. });
            (!is_resource)
                .then(|| Applicable::new([Some(&memory::INDEX)], editor.index(handle, base, index)))
        }
        Expression::ImageLoad { image, coordinate, level, .. } => {
            let is_depth = matches!(
                editor.inner_type(image),
                TypeInner::Image { class: ImageClass::Depth { .. }, .. }
            );
            let rules = [Some(&memory::TEXEL), is_depth.then_some(&backends::DEPTH_LOAD)];
            Some(Applicable::new(rules, editor.texel(handle, coordinate, level.is_some())))
        }
        Expression::Derivative { axis, ctrl, expr } => {
            let is_controlled = !editor.flow.branches_over(editor.span(handle)?.start).is_empty();
            let fine_or_coarse = match axis {
                DerivativeAxis::X => &accuracy::DPDX,
                DerivativeAxis::Y => &accuracy::DPDY,
                DerivativeAxis::Width => &accuracy::FWIDTH,
            };
            let rules = [
                is_controlled.then_some(&uniformity::DERIVATIVE),
                (ctrl == DerivativeControl::None).then_some(fine_or_coarse),
            ];
            Some(Applicable::new(rules, editor.derivative(handle, expr)))
        }
        Expression::ImageSample {
            image,
            level: level @ (SampleLevel::Auto | SampleLevel::Bias(_)),
            ..
        } => {
            // Only these textures can be sampled with a bias.
            let &TypeInner::Image { dim, arrayed, class: ImageClass::Sampled { .. } } =
                editor.inner_type(image)
            else {
                return None;
            };
            let is_controlled = !editor.flow.branches_over(editor.span(handle)?.start).is_empty();
            let edit = editor.bias(handle, arrayed, level != SampleLevel::Auto);
            (is_controlled && dim != ImageDimension::D1)
                .then(|| Applicable::new([Some(&uniformity::IMPLICIT_LEVEL)], edit))
        }
        _ => None,
    }
}

fn built_in(
    editor: &Editor<'_>,
    facts: &Facts,
    handle: Handle<Expression>,
    function: Math,
    operands: &[Handle<Expression>],
) -> Option<Applicable> {
    let ty = editor.value_type(operands[0])?;
    let is_ordered = |low: usize| {
        let bounds = editor.constant(operands[low]).zip(editor.constant(operands[low + 1]));
        bounds
            .is_some_and(|(lows, highs)| lows.iter().all(|low| highs.iter().all(|high| low < high)))
    };
    let is_safe = match function {
        Math::Clamp => is_ordered(1),
        Math::SmoothStep => is_ordered(0),
        _ => false,
    };
    if is_safe || !ty.is_float() {
        return None;
    }
    let is_f32 = ty.scalar == Scalar::F32;
    let may_be_non_finite = match function {
        Math::Min | Math::Max => facts.has_non_finite_sources,
        Math::Dot | Math::Length | Math::Normalize => {
            !is_f32 || !operands.iter().any(|operand| facts.bounded.contains(operand))
        }
        _ => true,
    };
    let rules = [
        domain::of_function(function),
        non_finite::of_function(function).filter(|_| may_be_non_finite),
        accuracy::of_coarse_function(function).filter(|_| is_f32),
    ];
    Some(Applicable {
        at_discontinuity: accuracy::of_fine_function(function).filter(|_| is_f32),
        ..Applicable::new(rules, editor.call(handle, operands))
    })
}

fn binary(
    editor: &Editor<'_>,
    facts: &Facts,
    handle: Handle<Expression>,
    op: Op,
    operands @ [left, right]: [Handle<Expression>; 2],
) -> Option<Applicable> {
    let operator = match op {
        Op::Add => "+",
        Op::Subtract => "-",
        Op::Multiply => "*",
        Op::Divide => "/",
        Op::Modulo => "%",
        Op::Equal => "==",
        Op::NotEqual => "!=",
        Op::Less => "<",
        Op::LessEqual => "<=",
        Op::Greater => ">",
        Op::GreaterEqual => ">=",
        _ => return None,
    };
    let scalar = editor.value_type(left).and(editor.value_type(right))?.scalar;
    let (is_f16, is_f32) = (scalar == Scalar::F16, scalar == Scalar::F32);
    let may_divide_by_zero = !editor.is_constant(right, |value| value != 0.0);
    let is_safe_factor = |factor| facts.bounded.contains(&factor);
    let overflow = |may_overflow: bool| (may_overflow || is_f16).then_some(&non_finite::ARITHMETIC);

    let (rules, at_discontinuity) = match (op, scalar.kind) {
        (Op::Add | Op::Subtract, ScalarKind::Float) => {
            let fusion = [(left, &accuracy::FUSED_LEFT), (right, &accuracy::FUSED_RIGHT)];
            let fusion =
                fusion.into_iter().rfind(|&(operand, _)| is_rounded_product(editor, operand));
            (vec![overflow(false)], fusion.map(|(_, rule)| rule))
        }
        (Op::Multiply, ScalarKind::Float) => {
            (vec![overflow(!operands.into_iter().any(is_safe_factor))], None)
        }
        (Op::Divide, ScalarKind::Float) => {
            let rules =
                vec![may_divide_by_zero.then_some(&domain::DIVISION), overflow(may_divide_by_zero)];
            (rules, Some(&accuracy::DIVISION))
        }
        (Op::Modulo, ScalarKind::Float) => (
            vec![
                may_divide_by_zero.then_some(&domain::DIVISION),
                is_f32.then_some(&accuracy::REMAINDER),
            ],
            None,
        ),
        (_, ScalarKind::Float) => (vec![Some(&non_finite::COMPARISON)], None),
        (Op::Divide | Op::Modulo, kind) => {
            let is_signed_remainder = op == Op::Modulo && kind == ScalarKind::Sint;
            let remainder = is_signed_remainder.then_some(&backends::NEGATIVE_REMAINDER);
            (vec![remainder, may_divide_by_zero.then_some(&backends::INTEGER_DIVISION)], None)
        }
        _ => return None,
    };
    Some(Applicable {
        at_discontinuity: at_discontinuity.filter(|_| is_f32),
        ..Applicable::new(rules, editor.binary(handle, operator, operands))
    })
}

/// Whether an expression is a product that may need rounding, which one with a power of two does not.
fn is_rounded_product(editor: &Editor<'_>, handle: Handle<Expression>) -> bool {
    let is_power_of_two = |value: f64| value.to_bits() << 12 == 0;
    matches!(editor.function.expressions[handle], Expression::Binary { op: Op::Multiply, left, right }
        if !editor.is_constant(left, is_power_of_two) && !editor.is_constant(right, is_power_of_two))
}
