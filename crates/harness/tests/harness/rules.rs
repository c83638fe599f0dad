//! Each rule on one expression. The pixels that it must change follow from the operation's domain.

use clipspace_gpu::wgpu::Adapter;
use clipspace_wgsl::{Findings, Kind};

use crate::{adapters, check, sized};

const ROWS: u32 = 8;

/// Searches a picture of 32 columns, in which `i` goes from -16 to 15, and `x` is `i / 16`.
fn search(statements: &str, adapters: &[Adapter]) -> Findings {
    let source = format!(
        "diagnostic(off, derivative_uniformity);
        @group(0) @binding(0) var image: texture_2d<f32>;
        @group(0) @binding(1) var linear: sampler;
        @fragment fn main(@builtin(position) p: vec4f) -> @location(0) vec4f {{
            let x = (p.x - 16.5) * 0.0625;
            let i = i32(p.x) - 16;
            let nan_if_negative = bitcast<f32>(select(0u, 0x7fc00000u, i < 0));
            var value = 0.0;
            {statements}
            return vec4f(vec3f(0.5 + 0.1 * value), 1.0);
        }}"
    );
    check(&source, sized(32, ROWS), &adapters[..1])
}

#[track_caller]
fn assert_finds(findings: &Findings, kind: Kind, expression: &str, columns: u32) {
    let found = findings.list.iter().map(|one| (one.kind, &*one.expression, one.pixels));
    assert_eq!(
        Vec::from_iter(found),
        [(kind, expression, u64::from(columns * ROWS))],
        "{findings}"
    );
}

fn assert_all(kind: Kind, cases: &[(&str, u32)]) {
    let adapters = adapters();
    for &(expression, columns) in cases {
        let statement = format!("let result = {expression}; value = vec4f(vec4(result)).x;");
        assert_finds(&search(&statement, &adapters), kind, expression, columns);
    }
}

#[test]
fn an_argument_outside_the_domain_changes_just_those_pixels() {
    assert_all(
        Kind::IndeterminateValue,
        &[
            ("sqrt(x)", 16),
            ("inverseSqrt(x)", 17),
            ("log(x)", 17),
            ("log2(x)", 17),
            ("pow(x, 2.0)", 16),
            ("pow(abs(x), x)", 1),
            ("acos(2.0 * x)", 8 + 7),
            ("asin(2.0 * x)", 8 + 7),
            ("acosh(x + 1.0)", 16),
            ("atanh(x)", 1),
            ("atan2(x, x)", 1),
            ("normalize(vec4f(x))", 1),
            ("smoothstep(x, 0.0, 0.25)", 1),
            ("clamp(9.0, 4.0 * x, 0.0)", 15),
            ("1.0 / x", 1),
            ("1.0 % x", 1),
            ("vec4f(1.0) / x", 1),
        ],
    );
}

/// The largest `f32` is 3.4e38, which is 2^128 and e^88.7. The largest `f16` is 65,504.
#[test]
fn an_overflow_changes_just_those_pixels() {
    assert_all(
        Kind::IndeterminateValue,
        &[
            ("exp(x * 200.0)", 8),
            ("exp2(x * 200.0)", 5),
            ("cosh(x * 100.0)", 2 + 1),
            ("tanh(x * 100.0)", 2 + 1),
            ("ldexp(1.0, i * 10)", 3),
            ("exp2(x * 100.0) * exp2(x * 100.0)", 5),
            ("dot(vec2f(x * 4e19), vec2f(x * 4e19))", 11 + 10),
            ("quantizeToF16(x * 1e5)", 6 + 5),
            ("pack2x16float(vec2f(x * 1e5))", 6 + 5),
        ],
    );
}

#[test]
fn reliance_on_nan_changes_just_those_pixels() {
    let cases = [
        ("nan_if_negative < 1.0", 16),
        ("max(nan_if_negative, 0.0)", 16),
        ("i32(nan_if_negative)", 16),
    ];
    assert_all(Kind::IndeterminateValue, &cases);
}

#[test]
fn an_access_out_of_bounds_changes_just_those_pixels() {
    let cases = [
        ("array(1.0, 2.0, 3.0, 4.0)[i]", 28),
        ("vec3f(x, 2.0, 4.0)[i]", 29),
        ("textureLoad(image, vec2i(i, 0), 0)", 16),
    ];
    assert_all(Kind::OutOfBounds, &cases);
}

#[test]
fn what_a_translator_gets_wrong_changes_just_those_pixels() {
    let cases = [("i % 3", 16), ("7 / i", 1), ("u32(x * 16.0)", 16), ("i32(x * 4e9)", 8 + 7)];
    assert_all(Kind::Translator, &cases);
}

/// Quads start at even columns, so `i <= 0` splits one, and `i < 0` splits none.
#[test]
fn a_derivative_is_found_only_where_a_branch_splits_a_quad() {
    let adapters = adapters();
    for expression in ["dpdxFine(x)", "textureSample(image, linear, p.xy / 32.0)"] {
        let under =
            |condition| format!("if {condition} {{ value = 4.0 * vec4f({expression}).x; }}");
        assert_finds(
            &search(&under("i <= 0"), &adapters),
            Kind::NonUniformDerivative,
            expression,
            1,
        );
        assert!(search(&under("i < 0"), &adapters).is_clean());
    }
}

#[test]
fn an_inaccuracy_is_found_only_if_the_shader_amplifies_it() {
    let adapters = adapters();
    for (amplified, expression, harmless) in [
        ("fract(sin(x + p.y) * 43758.5)", "sin(x + p.y)", "sin(x + p.y)"),
        ("4.0 * cos(x + 5e6)", "cos(x + 5e6)", "4.0 * cos(x + 5e3)"),
        ("fract(tan(x) * 43758.5)", "tan(x)", "tan(x)"),
        ("floor(exp(log(p.y + 0.5)))", "floor(exp(log(p.y + 0.5)))", "round(exp(log(p.y + 0.5)))"),
        ("dpdx(p.x * p.y) - 4.0", "dpdx(p.x * p.y)", "dpdxFine(p.x * p.y) - 4.0"),
    ] {
        let findings = search(&format!("value = {amplified};"), &adapters);
        let found = Vec::from_iter(findings.list.iter().map(|one| (one.kind, &*one.expression)));
        assert_eq!(found, [(Kind::Precision, expression)], "{findings}");
        assert!(search(&format!("value = {harmless};"), &adapters).is_clean(), "{harmless}");
    }
}

#[test]
fn a_value_that_reaches_no_pixel_is_no_finding() {
    let adapters = adapters();
    for statements in [
        "value = sqrt(x + 1.0);",
        "value = select(0.0, sqrt(x), x >= 0.0);",
        "let root = sqrt(x); if x >= 0.0 { value = root; }",
        "value = sqrt(x); // clipspace: allow",
        "// clipspace: allow, as the left half is never shown\nvalue = sqrt(x);",
    ] {
        assert!(search(statements, &adapters).is_clean(), "{statements}");
    }
    // An allowed NaN does not hide another in the same pixels.
    let findings =
        search("value = sqrt(x); // clipspace: allow\nvalue += sqrt(2.0 * x);", &adapters);
    assert_finds(&findings, Kind::IndeterminateValue, "sqrt(2.0 * x)", 16);
    // A product with zero does not remove a NaN.
    let findings = search("value = step(0.0, x) * sqrt(x);", &adapters);
    assert_finds(&findings, Kind::IndeterminateValue, "sqrt(x)", 16);
    // Each of two values in the same pixels is found, although either NaN hides the other.
    assert_eq!(search("value = sqrt(x) + sqrt(2.0 * x);", &adapters).list.len(), 2);
}
