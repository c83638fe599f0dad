//! What WGSL leaves open, as a table. Each [`Rule`] has the words of a finding, and the WGSL statements
//! that give another allowed result.
//!
//! A rewritten expression becomes a call of a generated function. Its operands are `a`, `b` and `c`, its
//! own result is in the variable `r`, and `k` is the site's [`Setting`]. A rule's statements may change
//! `r`. These words in them are replaced:
//!
//! | Word | Becomes |
//! |---|---|
//! | `$T`, `$S` | The type of `r`, and the type of its components |
//! | `$A` | The type of `a` |
//! | `$B`, `$U` | The types of `r`'s shape with `bool` and `u32` components |
//! | `$finite(x)` | Whether each component of `x` is finite, for `x` in `a`, `b` and `r` |
//! | `$PORTABLE`, `$HIGH`, `$LOW` | The values of `k` for those settings |
//! | `$SIGN` | 1.0 for the high setting, -1.0 for the low one, and otherwise 0.0 |
//! | `$round(n)` | `r` without the last 8 or 15 bits of its significand |
//! | `$MAX`, `$MAX_EXPONENT` | The largest finite value of `a`'s components, and its logarithm |
//! | `$IF_PORTABLE` | Nothing. Its line is left out unless the setting is portable |

pub(crate) mod accuracy;
pub(crate) mod backends;
pub(crate) mod domain;
pub(crate) mod memory;
pub(crate) mod non_finite;
pub(crate) mod uniformity;

use crate::Kind;

#[derive(Debug, PartialEq)]
pub(crate) struct Rule {
    pub kind: Kind,
    pub stage: Stage,
    /// What happens, as the title of a finding.
    pub message: &'static str,
    /// What is open about it.
    pub note: &'static str,
    /// The usual fix.
    pub help: &'static str,
    /// The anchor of its section in the specification.
    pub section: &'static str,
    pub effect: Effect,
}

#[derive(Debug, PartialEq)]
pub(crate) enum Effect {
    /// Where this condition holds, the result is indeterminate, and becomes the setting's value.
    IndeterminateIf(&'static str),
    /// Statements that change `r`, and that leave it alone if `k` is 0.
    Statements(&'static str),
    /// The rule is checked without drawing.
    None,
}

/// The order of the search. A NaN or an infinity from one stage is also an operand of the next, so the
/// findings of one stage are made portable while the later ones are searched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stage {
    Domain,
    Overflow,
    NonFiniteOperand,
    Accuracy,
}

/// The rules that are searched against one reference picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Family {
    /// Results that may be any value. One that changes a pixel is a finding.
    Indeterminate,
    /// Results with an error bound. One that makes the picture `different` is a finding.
    Accuracy,
}

impl Stage {
    pub const fn family(self) -> Family {
        match self {
            Self::Accuracy => Family::Accuracy,
            _ => Family::Indeterminate,
        }
    }
}

/// What a site gives in place of the driver's own result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Setting {
    /// The driver's own result.
    #[default]
    Unchanged,
    /// A result that is the same on every driver.
    Portable,
    /// A large value, the last element, or the upper error bound.
    High,
    /// A negative value, a middle element, or the lower error bound.
    Low,
    /// NaN. Only this shows a value that is multiplied by zero.
    NotANumber,
}

impl Setting {
    /// The value of `k`: the bits of the `f32` that replaces an indeterminate value. High and low differ
    /// in magnitude as well as in sign, so that `abs` does not hide them, and both fit in an `f16`.
    pub const fn bits(self) -> u32 {
        match self {
            Self::Unchanged => 0,
            Self::Portable => 0.5_f32.to_bits(),
            Self::High => 12_345.678_f32.to_bits(),
            Self::Low => (-0.625_f32).to_bits(),
            Self::NotANumber => 0x7fc0_0000,
        }
    }
}
