//! Generates the function that replaces an expression, from the statements of its [rules](crate::rules).

use std::fmt::Write;

use naga::{Scalar, ScalarKind};

use crate::{
    rules::{Effect, Rule, Setting},
    sites::{Signature, ValueType},
};

/// All of the function but `fn` and its name. It has one setting for each rule, which comes with whether
/// that setting is portable.
pub(super) fn generate(signature: &Signature, rules: &[(&Rule, bool)]) -> String {
    let settings = (0..rules.len()).map(|index| format!("k{index}: u32"));
    let operands = ["a", "b", "c"].iter().zip(&signature.operands);
    let parameters =
        Vec::from_iter(settings.chain(operands.map(|(name, ty)| format!("{name}: {ty}"))));
    let mut text =
        format!("({}) -> $T {{\n    var r = {};\n", parameters.join(", "), signature.original);
    for (index, &(rule, is_portable)) in rules.iter().enumerate() {
        let statements = match rule.effect {
            Effect::IndeterminateIf(condition) => {
                format!(
                    "r = select(r, $T({}), ({condition}) & $B(k != 0u));",
                    value(signature.result)
                )
            }
            Effect::Statements(statements) => statements.into(),
            Effect::None => continue,
        };
        let lines = statements.lines().map(str::trim).filter_map(|line| {
            line.strip_prefix("$IF_PORTABLE ")
                .map_or(Some(line), |rest| is_portable.then_some(rest))
        });
        let _ = writeln!(text, "    {{ let k = k{index}; {} }}", Vec::from_iter(lines).join(" "));
    }
    expand(text + "    return r;\n}\n", signature)
}

/// The value that a setting stands for. An integer is 12,345 for high, 0 for low, and otherwise 1.
fn value(ty: ValueType) -> &'static str {
    match ty.scalar.kind {
        ScalarKind::Bool => "k == $HIGH",
        ScalarKind::Float => "$S(bitcast<f32>(k))",
        _ => "select($S(k != $LOW), $S(12345), k == $HIGH)",
    }
}

/// Replaces the words that the [rules](crate::rules) list. Each comes before any word that it starts with.
fn expand(text: String, Signature { operands, result, .. }: &Signature) -> String {
    // The test reads the bits, because a compiler may assume that a comparison's operands are finite.
    let finite = |name: &str, ty: ValueType| {
        let [float, bits] = [Scalar::F32, Scalar::U32].map(|scalar| ty.with_scalar(scalar));
        format!("((bitcast<{bits}>({float}({name})) & {bits}(0x7f800000u)) != {bits}(0x7f800000u))")
    };
    let round = |bits: u32| {
        let (half, mask) = (1_u32 << (bits - 1), u32::MAX << bits);
        format!("bitcast<$T>((bitcast<$U>(r) + $U({half}u)) & $U({mask}u))")
    };
    let (first, second) = (operands[0], *operands.get(1).unwrap_or(&operands[0]));
    let words = [
        ("$finite(a)", finite("a", first)),
        ("$finite(b)", finite("b", second)),
        ("$finite(r)", finite("r", *result)),
        ("$round(8)", round(8)),
        ("$round(15)", round(15)),
        ("$SIGN", "(f32(k == $HIGH) - f32(k == $LOW))".into()),
        ("$PORTABLE", format!("{}u", Setting::Portable.bits())),
        ("$HIGH", format!("{}u", Setting::High.bits())),
        ("$LOW", format!("{}u", Setting::Low.bits())),
        ("$MAX_EXPONENT", if first.scalar == Scalar::F16 { "11.09" } else { "88.72" }.into()),
        ("$MAX", if first.scalar == Scalar::F16 { "65504" } else { "3.4028234e38" }.into()),
        ("$T", result.to_string()),
        ("$S", ValueType::scalar(result.scalar).to_string()),
        ("$A", first.to_string()),
        ("$B", result.with_scalar(Scalar::BOOL).to_string()),
        ("$U", result.with_scalar(Scalar::U32).to_string()),
    ];
    words.iter().fold(text, |text, (word, replacement)| text.replace(word, replacement))
}
