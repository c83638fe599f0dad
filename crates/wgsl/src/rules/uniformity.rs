//! Derivatives in non-uniform control flow. The generated function's second operand says whether the
//! invocations of the quad took different branches on the way to it.

use super::{Effect, Rule, Stage};
use crate::Kind;

pub(crate) const DERIVATIVE: Rule = Rule {
    kind: Kind::NonUniformDerivative,
    stage: Stage::Domain,
    message: "derivative in non-uniform control flow",
    note: "some invocations of the 2×2 quad did not come here, so the result is any value",
    help: "compute the derivative before the branch, the loop or the early return",
    section: "derivative-builtin-functions",
    effect: Effect::IndeterminateIf("$B(b)"),
};

/// The result is indeterminate too, but what goes wrong in practice is the level of detail. So this wraps
/// the bias, and a texture without mipmaps gives no finding.
pub(crate) const IMPLICIT_LEVEL: Rule = Rule {
    message: "texture sample in non-uniform control flow",
    note: "some invocations of the 2×2 quad did not come here, so the mip level is any level",
    help: "sample before the branch, or use `textureSampleLevel` or `textureSampleGrad`",
    section: "texturesample",
    effect: Effect::Statements("r = select(r, select(-16.0, 15.0, k == $HIGH), b & (k != 0u));"),
    ..DERIVATIVE
};
