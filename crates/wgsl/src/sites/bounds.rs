//! Finds the values that cannot be large, so that no product of one needs a site for overflow.
//!
//! Those sites would otherwise be most of a rewritten shader, and would triple the time to compile it.

use std::collections::HashSet;

use naga::{BinaryOperator as Op, Expression, Handle, MathFunction as Math, Statement};

use super::{data_flow::variable_of, value_type::constant_values};
use crate::module::statements;

/// The largest constant that counts as bounded. A product with it overflows only if the other factor is above
/// 1e32, and such a value has come from an operation that has a site of its own.
const MAX_CONSTANT: f64 = 1e6;

/// The expressions of a function that are small constants, results of functions with a bounded range, or
/// sums and products of those. A local variable counts if all that is stored in it does.
pub(super) fn bounded_values(
    module: &naga::Module,
    function: &naga::Function,
) -> HashSet<Handle<Expression>> {
    let arena = &function.expressions;
    let stores = statements(&function.body).into_iter().flat_map(|statement| match statement {
        Statement::Store { pointer, value } => vec![(variable_of(arena, *pointer), Some(*value))],
        // A function may store anything through a pointer.
        Statement::Call { arguments, .. } => {
            arguments.iter().map(|&one| (variable_of(arena, one), None)).collect()
        }
        _ => Vec::new(),
    });
    let stores = Vec::from_iter(stores);

    // An expression comes after its operands. A store that comes after a load is not yet known to be
    // bounded, so a variable that a loop updates never is.
    let mut bounded = HashSet::new();
    for (handle, expression) in arena.iter() {
        let is = |operand: Handle<Expression>| bounded.contains(&operand);
        let is_bounded = match *expression {
            Expression::Load { pointer } => {
                let variable = variable_of(arena, pointer);
                let mut values = stores.iter().filter(|(target, _)| *target == variable);
                matches!(arena[variable], Expression::LocalVariable(local)
                    if function.local_variables[local].init.is_none_or(is))
                    && values.all(|(_, value)| value.is_some_and(is))
            }
            Expression::Compose { ref components, .. } => components.iter().copied().all(is),
            Expression::Splat { value: operand, .. }
            | Expression::Swizzle { vector: operand, .. }
            | Expression::AccessIndex { base: operand, .. }
            | Expression::Unary { expr: operand, .. } => is(operand),
            Expression::Binary { op: Op::Add | Op::Subtract | Op::Multiply, left, right } => {
                is(left) && is(right)
            }
            Expression::Math { fun, arg, arg1, arg2, .. } => match fun {
                Math::Sin
                | Math::Cos
                | Math::Tanh
                | Math::Acos
                | Math::Asin
                | Math::Atan
                | Math::Atan2 => true,
                Math::Fract
                | Math::Saturate
                | Math::Sign
                | Math::Step
                | Math::SmoothStep
                | Math::Normalize => true,
                Math::Clamp => [arg1, arg2].into_iter().flatten().all(is),
                Math::Abs
                | Math::Min
                | Math::Max
                | Math::Mix
                | Math::Dot
                | Math::Length
                | Math::Sqrt => [Some(arg), arg1, arg2].into_iter().flatten().all(is),
                _ => false,
            },
            _ => constant_values(module, arena, handle)
                .is_some_and(|values| values.iter().all(|value| value.abs() <= MAX_CONSTANT)),
        };
        if is_bounded {
            bounded.insert(handle);
        }
    }
    bounded
}
