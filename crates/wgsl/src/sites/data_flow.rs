//! Finds the values that soon reach a discontinuity: a truncation, a `step` or a comparison.
//!
//! An error of a few ULP is invisible unless it crosses one, so only these values get accuracy sites. That
//! keeps a rewritten shader small, and lets a finding point at the expression that needs the fix. A load
//! is taken to read the last store before it in the source.

use std::{collections::HashMap, ops::Range};

use naga::{BinaryOperator as Op, Expression, Handle, MathFunction as Math, ScalarKind, Statement};

use crate::{Module, module::statements};

/// How many arithmetic operations may lie between a value and the discontinuity.
const MAX_DISTANCE: u8 = 4;

/// For each value of a function that reaches a discontinuity, the span of the first that it reaches.
pub(super) type Discontinuities = HashMap<Handle<Expression>, Range<usize>>;

/// A value: the index of its function, and its expression.
type Value = (usize, Handle<Expression>);

/// The values that something is computed from, each with its distance in operations.
type Inputs = Vec<(Value, u8)>;

/// The discontinuities of each of [`Module::functions`].
pub(super) fn analyze(module: &Module) -> Vec<Discontinuities> {
    let functions = module.functions();
    let mut analysis =
        Analysis { found: vec![Discontinuities::new(); functions.len()], returned: Vec::new() };
    for (index, (function, _)) in functions.iter().enumerate() {
        let returned = analysis.walk(index, function, module);
        analysis.returned.push(returned);
    }
    analysis.found
}

struct Analysis {
    found: Vec<Discontinuities>,
    /// The inputs of each function's result.
    returned: Vec<Inputs>,
}

impl Analysis {
    /// Follows the values of one function, and returns the inputs of its result.
    fn walk(&mut self, index: usize, function: &naga::Function, module: &Module) -> Inputs {
        let arena = &function.expressions;
        let arguments =
            arena.iter().filter(|(_, one)| matches!(one, Expression::FunctionArgument(_)));
        let mut inputs: HashMap<_, Inputs> =
            arguments.map(|(handle, _)| (handle, vec![((index, handle), 0)])).collect();
        let (mut stored, mut returned) = (HashMap::<_, Inputs>::new(), Inputs::new());
        for statement in statements(&function.body) {
            let of =
                |inputs: &HashMap<_, Inputs>, one| inputs.get(&one).cloned().unwrap_or_default();
            match statement {
                Statement::Emit(range) => {
                    for handle in range.clone() {
                        let (flow, operands) = flow_of(&arena[handle]);
                        let mut all = Inputs::from_iter(
                            operands.into_iter().flat_map(|one| of(&inputs, one)),
                        );
                        match flow {
                            Flow::Load(pointer) => all = of(&stored, variable_of(arena, pointer)),
                            Flow::Copy => {}
                            Flow::Arithmetic => {
                                all.iter_mut().for_each(|(_, distance)| *distance += 1);
                                all.retain(|&(_, distance)| distance <= MAX_DISTANCE);
                                all.push(((index, handle), 0));
                            }
                            Flow::Discontinuity => {
                                self.record(
                                    &std::mem::take(&mut all),
                                    arena.get_span(handle).to_range(),
                                );
                            }
                        }
                        inputs.insert(handle, deduplicated(all));
                    }
                }
                Statement::Store { pointer, value } => {
                    let (variable, mut all) = (variable_of(arena, *pointer), of(&inputs, *value));
                    all.extend(
                        stored
                            .remove(&variable)
                            .filter(|_| variable != *pointer)
                            .into_iter()
                            .flatten(),
                    );
                    stored.insert(variable, deduplicated(all));
                }
                Statement::Call { function: handle, arguments, result } => {
                    for (parameter, expression) in module.ir.functions[*handle].expressions.iter() {
                        if let Expression::FunctionArgument(position) = expression {
                            let span = self.found[handle.index()].get(&parameter).cloned();
                            self.record(&of(&inputs, arguments[*position as usize]), span);
                        }
                    }
                    inputs.extend(
                        result.map(|result| (result, self.returned[handle.index()].clone())),
                    );
                }
                Statement::Return { value: Some(value) } => returned.extend(of(&inputs, *value)),
                _ => {}
            }
        }
        deduplicated(returned)
    }

    fn record(&mut self, inputs: &Inputs, discontinuity: Option<Range<usize>>) {
        let Some(span) = discontinuity else { return };
        for &((function, handle), _) in inputs {
            self.found[function].entry(handle).or_insert_with(|| span.clone());
        }
    }
}

/// Keeps each value once, with its least distance.
fn deduplicated(mut inputs: Inputs) -> Inputs {
    inputs.sort_unstable();
    inputs.dedup_by_key(|(value, _)| *value);
    inputs
}

/// What an expression does with the errors of its operands.
enum Flow {
    Load(Handle<Expression>),
    Copy,
    Arithmetic,
    Discontinuity,
}

/// An expression's flow, and the operands that it applies to.
fn flow_of(expression: &Expression) -> (Flow, Vec<Handle<Expression>>) {
    match *expression {
        Expression::Load { pointer } => (Flow::Load(pointer), Vec::new()),
        Expression::Compose { ref components, .. } => (Flow::Copy, components.clone()),
        Expression::Select { accept, reject, .. } => (Flow::Copy, vec![accept, reject]),
        Expression::Splat { value: operand, .. }
        | Expression::Swizzle { vector: operand, .. }
        | Expression::AccessIndex { base: operand, .. }
        | Expression::Unary { expr: operand, .. } => (Flow::Copy, vec![operand]),
        Expression::As { expr, target } if target.kind == ScalarKind::Float => {
            (Flow::Copy, vec![expr])
        }
        Expression::As { expr, .. } => (Flow::Discontinuity, vec![expr]),
        Expression::Binary { op, left, right } => match op {
            Op::Add | Op::Subtract | Op::Multiply | Op::Divide | Op::Modulo => {
                (Flow::Arithmetic, vec![left, right])
            }
            _ => (Flow::Discontinuity, vec![left, right]),
        },
        Expression::Math { fun, arg, arg1, arg2, .. } => {
            let operands = [Some(arg), arg1, arg2].into_iter().flatten().collect();
            match fun {
                Math::Floor | Math::Ceil | Math::Trunc | Math::Step | Math::Sign => {
                    (Flow::Discontinuity, operands)
                }
                // Rounding to the nearest whole number is the usual fix.
                Math::Round => (Flow::Copy, Vec::new()),
                // These have sites of their own, with a far larger error than that of their argument.
                Math::Sin | Math::Cos | Math::Tan => (Flow::Copy, Vec::new()),
                Math::Abs | Math::Min | Math::Max | Math::Clamp | Math::Saturate => {
                    (Flow::Copy, operands)
                }
                _ => (Flow::Arithmetic, operands),
            }
        }
        _ => (Flow::Copy, Vec::new()),
    }
}

/// The variable that a pointer points into.
pub(super) fn variable_of(
    arena: &naga::Arena<Expression>,
    mut pointer: Handle<Expression>,
) -> Handle<Expression> {
    while let Expression::Access { base, .. } | Expression::AccessIndex { base, .. } =
        arena[pointer]
    {
        pointer = base;
    }
    pointer
}
