//! The error bounds of the section "Floating Point Accuracy", and "Reassociation and Fusion".
//!
//! An error is a smooth function of the result, as that of a real implementation is. Noise would also
//! break finite differences, which work on every GPU. The portable form of most rules rounds away the bits
//! in which drivers differ. Only `f32` has these rules.

use naga::MathFunction as Math;

use super::{Effect, Rule, Stage};
use crate::Kind;

const fn inexact(message: &'static str, note: &'static str, statements: &'static str) -> Rule {
    Rule {
        kind: Kind::Precision,
        stage: Stage::Accuracy,
        message,
        note,
        help: "round instead of truncating, add a margin such as `floor(x + 1e-4)`, or compute in integers",
        section: "concrete-float-accuracy",
        effect: Effect::Statements(statements),
    }
}

/// The error of 2^-11 is scaled by `2.598 r (1 - r²)`, which peaks at 1 and is 0 where the result is 0 or
/// ±1, as implementations are exact there. Beyond 1000 radians, range reduction adds a phase error of about
/// one ULP of the argument. The portable form is the Taylor polynomial of degree 9 on a quarter turn.
macro_rules! sine {
    ($message:literal, $phase_in_turns:literal) => {
        Rule {
            help: "for a hash, use integer arithmetic such as PCG; otherwise keep the argument small, and amplify less",
            ..inexact(
                $message,
                "`sin` and `cos` may be off by 2^-11 in -π..π, and by any amount outside",
                concat!(
                    "let phase_error = clamp(abs(a) * 1e-7 - 1e-4, $T(), $T(0.5));
                    r += (r * 0.001268 + phase_error) * (1.0 - r * r) * $SIGN;
                    $IF_PORTABLE let x = 6.2831853 * (abs(fract(fract(a * 0.15915494) + ", $phase_in_turns, ") - 0.5) - 0.25);
                    $IF_PORTABLE let s = x * x;
                    $IF_PORTABLE r = x * (1.0 - s * (0.16666667 - s * (0.008333333 - s * (1.984127e-4 - s * 2.755732e-6))));
                    $IF_PORTABLE r = clamp(r, $T(-1), $T(1));"
                ),
            )
        }
    };
}

const SIN: Rule = sine!("the picture depends on the last digits of `sin`", "0.75");
const COS: Rule = sine!("the picture depends on the last digits of `cos`", "0.0");
const TAN: Rule = Rule {
    message: "the picture depends on the last digits of `tan`",
    note: "`tan` is as accurate as `sin(x) / cos(x)`, each of which may be off by 2^-11",
    effect: Effect::Statements("r += r * ($SIGN * 0.000488);\n$IF_PORTABLE r = $round(15);"),
    ..SIN
};
const ATAN: Rule = inexact(
    "the picture depends on the last digits of an inverse trigonometric function",
    "`atan` and `atan2` may be off by 4096 ULP",
    "r += r * ($SIGN * 0.000244);\n$IF_PORTABLE r = $round(15);",
);
const ACOS: Rule =
    Rule { note: "`asin` and `acos` may be off by 6.8e-5, or as much as `atan2`", ..ATAN };
/// A power of two is left alone, because implementations give `exp2(3.0)` and `sqrt(1.0)` exactly.
const FUNCTION: Rule = inexact(
    "the picture depends on the last bits of a built-in function",
    "`exp`, `log`, `pow`, `sqrt` and their relatives may be off by 2 ULP or more",
    "r += select(r * ($SIGN * 2.4e-7), $T(), (bitcast<$U>(r) & $U(0x7fffffu)) == $U());
    $IF_PORTABLE r = $round(8);",
);
/// GPUs multiply by the reciprocal. A divisor of at most four significant bits is left alone, because
/// that gives whole multiples of it exactly, and most shaders that work everywhere rely on it.
pub(crate) const DIVISION: Rule = inexact(
    "the picture depends on the last bits of a division",
    "a quotient may be off by 2.5 ULP, so one that should be whole can fall just short",
    "r += select(r * ($SIGN * 1.5e-7), $T(), (bitcast<$U>(b) & $U(0xfffffu)) == $U());
    $IF_PORTABLE r = $round(8);",
);
pub(crate) const REMAINDER: Rule = Rule {
    message: "the picture depends on the last bits of the division in a remainder",
    note: "`x % y` is `x - y * trunc(x / y)`, and the quotient may be off by 2.5 ULP",
    effect: Effect::Statements(
        "let is_changed = ((bitcast<$U>(b) & $U(0xfffffu)) != $U()) & $B(k != 0u);
        let scale = 1.0 + select($SIGN * 2.4e-7, 1e-6, k == $PORTABLE);
        r = select(r, a - b * trunc(a / b * scale), is_changed);",
    ),
    ..DIVISION
};

/// A sum with a product as one operand. Fusion skips the product's rounding, which is up to half an ULP of
/// the product. A product whose last four bits are zero was probably exact, and is left alone.
macro_rules! fusion {
    ($product:literal) => {
        Rule {
            section: "reassociation-and-fusion",
            help: "move the threshold by a margin, so that no pixel lies exactly on it",
            ..inexact(
                "the picture depends on how a product is rounded",
                "a multiplication and an addition may be fused, and either may round up or down",
                concat!(
                    "let error = abs(",
                    $product,
                    ") * 6e-8;
                    r += select(error * $SIGN, $T(), (bitcast<$U>(",
                    $product,
                    ") & $U(15u)) == $U());
                    $IF_PORTABLE r = select($round(8), $T(), abs(r) <= 4.0 * error);"
                ),
            )
        }
    };
}

pub(crate) const FUSED_LEFT: Rule = fusion!("a");
pub(crate) const FUSED_RIGHT: Rule = fusion!("b");

/// In half of the pixels, a coarse derivative differs from the fine one by the quad's mixed second difference.
/// Every pixel gets half of that, because lavapipe computes `dpdxCoarse` as `dpdxFine`.
macro_rules! derivative {
    ($name:literal, $changed:literal) => {
        Rule {
            section: "derivative-builtin-functions",
            help: concat!("use `", $name, "Fine`, or differentiate a smoother value"),
            ..inexact(
                "the picture depends on whether a derivative is fine or coarse",
                "an implementation may take one difference for each row of the 2×2 quad, or one for all of it",
                concat!(
                    "let error = dpdyFine(dpdxFine(a)) * (0.5 * $SIGN);
                    r = select(r, ", $changed, ", k != 0u);"
                ),
            )
        }
    };
}

pub(crate) const DPDX: Rule = derivative!("dpdx", "dpdxFine(a) + error");
pub(crate) const DPDY: Rule = derivative!("dpdy", "dpdyFine(a) + error");
pub(crate) const FWIDTH: Rule =
    derivative!("fwidth", "abs(dpdxFine(a) + error) + abs(dpdyFine(a) + error)");

/// The rule for a built-in function whose error is large enough to matter anywhere.
pub(crate) const fn of_coarse_function(function: Math) -> Option<&'static Rule> {
    Some(match function {
        Math::Sin => &SIN,
        Math::Cos => &COS,
        Math::Tan => &TAN,
        _ => return None,
    })
}

/// The rule for a built-in function whose error matters only at a discontinuity.
pub(crate) const fn of_fine_function(function: Math) -> Option<&'static Rule> {
    Some(match function {
        Math::Atan | Math::Atan2 => &ATAN,
        Math::Asin | Math::Acos => &ACOS,
        Math::Exp | Math::Exp2 | Math::Log | Math::Log2 | Math::Pow => &FUNCTION,
        Math::Sqrt | Math::InverseSqrt | Math::Length | Math::Distance | Math::Normalize => {
            &FUNCTION
        }
        _ => return None,
    })
}
