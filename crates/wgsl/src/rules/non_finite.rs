//! Overflow, and reliance on NaN or infinity: the Finite Math Assumption of the section "Differences from
//! IEEE-754".

use naga::MathFunction as Math;

use super::{Effect, Rule, Stage};
use crate::Kind;

const fn overflow(condition: &'static str, message: &'static str, help: &'static str) -> Rule {
    Rule {
        kind: Kind::IndeterminateValue,
        stage: Stage::Overflow,
        message,
        note: "an implementation may assume that nothing overflows, so the result is any value",
        help,
        section: "differences-from-ieee754",
        effect: Effect::IndeterminateIf(condition),
    }
}

pub(crate) const ARITHMETIC: Rule = overflow(
    "!$finite(r) & $finite(a) & $finite(b)",
    "floating-point overflow",
    "bound the operands, or leave the loop before they grow this large",
);
/// For a function of one argument, or one whose second argument is an integer.
pub(crate) const FUNCTION: Rule = overflow(
    "!$finite(r) & $finite(a)",
    "floating-point overflow",
    "bound the argument, as in `exp(min(x, 80.0))`",
);
const SUM_OF_PRODUCTS: Rule = overflow(
    "!$finite(r) & all($finite(a))",
    "floating-point overflow in a sum of products",
    "scale the vector down first, or leave the loop before it grows this large",
);
const NORMALIZE: Rule = Rule {
    effect: Effect::IndeterminateIf("$B(!(dot(a, a) <= $S($MAX)) & all($finite(a)))"),
    ..SUM_OF_PRODUCTS
};
const TANH: Rule = Rule {
    note: "`tanh` may be computed as `sinh(x) / cosh(x)`, which overflow, so the result is any value",
    section: "concrete-float-accuracy",
    ..overflow(
        "(abs(a) > $T($MAX_EXPONENT)) & $finite(a)",
        "`tanh` of a large value",
        "use `tanh(clamp(x, -10.0, 10.0))`, which has the same value to 8 digits",
    )
};
pub(crate) const TO_F16: Rule = overflow(
    "$B(any(abs(a) > $A(65504)))",
    "a value outside the range of `f16`",
    "clamp it to -65504..65504 first",
);
/// The high result holds the largest `f16` twice.
const PACK_F16: Rule = Rule {
    effect: Effect::Statements(
        "r = select(r, select(0u, 0x7bff7bffu, k == $HIGH), any(abs(a) > $A(65504)) & (k != 0u));",
    ),
    ..TO_F16
};

/// The rule for a built-in function of floating-point arguments.
pub(crate) const fn of_function(function: Math) -> Option<&'static Rule> {
    Some(match function {
        Math::Exp | Math::Exp2 | Math::Sinh | Math::Cosh | Math::Ldexp => &FUNCTION,
        Math::Pow => &ARITHMETIC,
        Math::Dot | Math::Length | Math::Distance => &SUM_OF_PRODUCTS,
        Math::Normalize => &NORMALIZE,
        Math::Tanh => &TANH,
        Math::QuantizeToF16 => &TO_F16,
        Math::Pack2x16float => &PACK_F16,
        Math::Min | Math::Max => &MIN_OR_MAX,
        _ => return None,
    })
}

const fn operand(message: &'static str) -> Rule {
    Rule {
        stage: Stage::NonFiniteOperand,
        note: "an implementation may assume that there is no NaN and no infinity, and fast-math compilers do",
        ..overflow(
            "!($finite(a) & $finite(b))",
            message,
            "use a large finite value or a separate flag; or test the bits before they become a float, as in \
             `(bits & 0x7fffffffu) > 0x7f800000u`",
        )
    }
}

pub(crate) const COMPARISON: Rule = operand("comparison with NaN or infinity");
const MIN_OR_MAX: Rule = operand("`min` or `max` of NaN or infinity");
pub(crate) const TO_INTEGER: Rule = Rule {
    effect: Effect::IndeterminateIf("!$finite(a)"),
    ..operand("conversion of NaN or infinity to an integer")
};
