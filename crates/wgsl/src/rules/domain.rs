//! Arguments outside the domain of an operation, from the sections on arithmetic expressions and on the
//! numeric built-in functions.

use naga::MathFunction as Math;

use super::{Effect, Rule, Stage};
use crate::Kind;

const fn outside(
    section: &'static str,
    condition: &'static str,
    message: &'static str,
    help: &'static str,
) -> Rule {
    Rule {
        kind: Kind::IndeterminateValue,
        stage: Stage::Domain,
        message,
        note: "outside its domain an operation may give any value: NaN on one GPU, a number on another",
        help,
        section,
        effect: Effect::IndeterminateIf(condition),
    }
}

pub(crate) const DIVISION: Rule = Rule {
    note: "an implementation may assume that there is no infinity and no NaN, so the result is any value",
    ..outside(
        "differences-from-ieee754",
        "b == $T()",
        "division by zero",
        "keep the divisor away from zero, as in `x / max(y, 1e-6)`, or branch on it",
    )
};
const POW: Rule = outside(
    "pow-builtin",
    "(a < $T()) | ((a == $T()) & (b <= $T()))",
    "`pow` of a negative base, or of zero with an exponent that is not positive",
    "use `pow(max(x, 0.0), y)` or `pow(abs(x), y)`; for a small whole exponent, multiply",
);
const SQRT: Rule =
    outside("sqrt-builtin", "a < $T()", "`sqrt` of a negative number", "use `sqrt(max(x, 0.0))`");
const INVERSE_SQRT: Rule = outside(
    "inverseSqrt-builtin",
    "a <= $T()",
    "`inverseSqrt` of zero or of a negative number",
    "use `inverseSqrt(max(x, 1e-12))`",
);
const LOG: Rule = outside(
    "log-builtin",
    "a <= $T()",
    "logarithm of zero or of a negative number",
    "keep the argument positive, as in `log(max(x, 1e-12))`",
);
const ACOS: Rule = outside(
    "acos-builtin",
    "abs(a) > $T(1)",
    "`acos` of a value outside -1..1",
    "use `acos(clamp(x, -1.0, 1.0))`; the dot product of two unit vectors can exceed 1",
);
const ASIN: Rule = outside(
    "asin-builtin",
    "abs(a) > $T(1)",
    "`asin` of a value outside -1..1",
    "use `asin(clamp(x, -1.0, 1.0))`",
);
const ACOSH: Rule =
    outside("acosh-builtin", "a < $T(1)", "`acosh` of a value below 1", "use `acosh(max(x, 1.0))`");
const ATANH: Rule = outside(
    "atanh-builtin",
    "abs(a) >= $T(1)",
    "`atanh` of a value that is not strictly between -1 and 1",
    "use `atanh(clamp(x, -0.9999, 0.9999))`",
);
const ATAN2: Rule = Rule {
    note: "the error of `atan2(y, x)` is unbounded where x is zero, and it has no value at the origin",
    ..outside(
        "atan2-builtin",
        "b == $T()",
        "`atan2` at the origin, or with x = 0",
        "handle x = 0 yourself, as in `select(atan2(y, x), sign(y) * 1.5707964, x == 0.0)`",
    )
};
const NORMALIZE: Rule = outside(
    "normalize-builtin",
    "$B(dot(a, a) == $S())",
    "`normalize` of the zero vector",
    "use `v / max(length(v), 1e-6)`, or choose a direction for that case",
);
const SMOOTHSTEP: Rule = outside(
    "smoothstep-builtin",
    "a == b",
    "`smoothstep` with equal edges",
    "keep the edges apart, as in `smoothstep(e, e + max(width, 1e-4), x)`, or use `step`",
);
const CLAMP: Rule = Rule {
    note: "the result is then either `min(max(e, low), high)` or the median of the three",
    effect: Effect::Statements(
        "let median = max(min(a, b), min(max(a, b), c));
        r = select(r, select(min(max(a, b), c), median, k == $HIGH), (b > c) & $B(k != 0u));",
    ),
    ..outside(
        "clamp",
        "",
        "`clamp` with low above high",
        "check that the arguments are in the order `clamp(e, low, high)`, or write out `min` and `max`",
    )
};

/// The rule for a built-in function of floating-point arguments.
pub(crate) const fn of_function(function: Math) -> Option<&'static Rule> {
    Some(match function {
        Math::Pow => &POW,
        Math::Sqrt => &SQRT,
        Math::InverseSqrt => &INVERSE_SQRT,
        Math::Log | Math::Log2 => &LOG,
        Math::Acos => &ACOS,
        Math::Asin => &ASIN,
        Math::Acosh => &ACOSH,
        Math::Atanh => &ATANH,
        Math::Atan2 => &ATAN2,
        Math::Normalize => &NORMALIZE,
        Math::SmoothStep => &SMOOTHSTEP,
        Math::Clamp => &CLAMP,
        _ => return None,
    })
}
