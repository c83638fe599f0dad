//! What WGSL defines and one of wgpu's backends gets wrong. A test draws each of these on that backend,
//! and fails once wgpu has fixed it.

use super::{Effect, Rule, Stage};
use crate::Kind;

const fn translator(
    section: &'static str,
    effect: Effect,
    message: &'static str,
    note: &'static str,
    help: &'static str,
) -> Rule {
    Rule { kind: Kind::Translator, stage: Stage::Domain, message, note, help, section, effect }
}

pub(crate) const NEGATIVE_REMAINDER: Rule = translator(
    "arithmetic-expr",
    Effect::IndeterminateIf("(a < $T()) | (b < $T())"),
    "integer remainder with a negative operand",
    "WGSL defines it, but wgpu 29 passes it on to GLSL, which does not; wgpu 31 is right",
    "use `x - y * (x / y)`, or keep both operands positive",
);
pub(crate) const INTEGER_DIVISION: Rule = translator(
    "arithmetic-expr",
    Effect::IndeterminateIf("b == $T()"),
    "integer division by zero",
    "WGSL defines it, but wgpu 29 and 31 pass it on to GLSL, which does not",
    "keep the divisor away from zero, as in `x / max(y, 1)`",
);
pub(crate) const TO_UNSIGNED: Rule = translator(
    "floating-point-conversion",
    Effect::IndeterminateIf("((a <= $A(-1)) | (a >= $A(4294967296.0))) & $finite(a)"),
    "conversion to `u32` of a number that is negative or too large",
    "WGSL clamps it, but wgpu 29 and 31 pass it on to GLSL, which leaves the result undefined",
    "clamp it first, as in `u32(max(x, 0.0))`; for a hash that should wrap around, use `u32(i32(x))`",
);
pub(crate) const TO_SIGNED: Rule = Rule {
    message: "conversion to `i32` of a number that is too large",
    help: "clamp it first, as in `i32(clamp(x, -2e9, 2e9))`",
    effect: Effect::IndeterminateIf("(abs(a) >= $A(2147483648.0)) & $finite(a)"),
    ..TO_UNSIGNED
};
pub(crate) const TWO_ROW_MATRIX: Rule = translator(
    "address-space-layout-constraints",
    Effect::None,
    "matrix with two rows in a uniform buffer",
    "its columns are 8 bytes apart in WGSL, but on GL, wgpu 29 and 31 read them 16 bytes apart, \
     and misplace the members after it",
    "pass its columns as `vec2f` members, or a 2×2 matrix as one `vec4f`",
);
pub(crate) const DEPTH_LOAD: Rule = translator(
    "textureload",
    Effect::None,
    "`textureLoad` from a depth texture",
    "on GL, wgpu 29 and 31 cannot translate it, and the pipeline fails",
    "bind the texture as an unfilterable `texture_2d<f32>`",
);
