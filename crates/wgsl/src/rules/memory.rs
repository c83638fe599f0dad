//! Out-of-bounds access. The generated function wraps the index, and its second operand is the size.

use super::{Effect, Rule, Stage};
use crate::Kind;

pub(crate) const INDEX: Rule = Rule {
    kind: Kind::OutOfBounds,
    stage: Stage::Domain,
    message: "index out of bounds",
    note: "a read then gives zero or any element, and a write is dropped or goes to any element",
    help: "clamp the index, or branch on it; an unsigned index wraps around below zero",
    section: "out-of-bounds-access-sec",
    // A negative index becomes a large unsigned one.
    effect: Effect::Statements(
        "let size = $U(b);
        let other = select(select($U(), size / 2u, k == $LOW), size - 1u, k == $HIGH);
        r = select(r, $T(other), any($U(a) >= size) & (k != 0u));",
    ),
};

pub(crate) const TEXEL: Rule = Rule {
    message: "`textureLoad` outside the texture",
    note: "the result is then zero or any texel: Vulkan drivers tend to give zero, and browsers to clamp",
    help: "clamp the coordinates to `textureDimensions(t) - 1`, or branch on them",
    section: "textureload",
    ..INDEX
};
