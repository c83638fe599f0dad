//! The faults of wgpu's GL backend that findings of the kind `translator` name. When one of these tests fails,
//! wgpu has fixed a fault: correct the versions in that rule's note.

use clipspace_gpu::wgpu::{Adapter, Backend};
use clipspace_harness::Error;
use clipspace_testkit::available;
use clipspace_wgsl::Kind;

use crate::{adapters, check, draw, sized};

/// Mesa's software drivers for Vulkan and GL. What an undefined operation gives depends on the driver.
fn mesa(adapters: &[Adapter]) -> Option<[&Adapter; 2]> {
    let of = |backend| {
        let is_wanted = |one: &&Adapter| {
            one.get_info().backend == backend && one.get_info().name.contains("llvmpipe")
        };
        adapters.iter().find(is_wanted)
    };
    let pair = of(Backend::Vulkan).zip(of(Backend::Gl));
    available("mesa", pair.is_some());
    pair.map(Into::into)
}

/// A shader that is white where `condition` holds. `one` is 1, which no compiler knows.
fn shader(declarations: &str, condition: &str) -> String {
    format!(
        "{declarations}
        @fragment fn main(@builtin(position) p: vec4f) -> @location(0) vec4f {{
            let one = ceil(p.x);
            return vec4f(vec3f(f32({condition})), 1.0);
        }}"
    )
}

fn holds(source: &str, uniforms: &[&str], adapter: &Adapter) -> Result<bool, Error> {
    let uniforms = uniforms.iter().map(|text| text.parse().unwrap()).collect();
    Ok(draw(source, sized(1, 1).with_uniforms(uniforms), adapter)?[(0, 0)][0] == 255)
}

#[test]
fn gl_does_not_give_the_results_that_wgsl_defines() {
    let adapters = adapters();
    let Some([vulkan, gl]) = mesa(&adapters) else { return };
    for (definition, holds_on_gl) in [
        ("7 / (i32(one) - 1) == 7", false),
        ("7u % (u32(one) - 1u) == 0u", false),
        ("u32(-3.0 * one) == 0u", false),
        ("i32(4e9 * one) >= 2147483520", false),
        ("(-7 * i32(one)) % 3 == -1", true),
    ] {
        let results =
            [vulkan, gl].map(|adapter| holds(&shader("", definition), &[], adapter).unwrap());
        assert_eq!(results, [true, holds_on_gl], "{definition}");
    }
}

#[test]
fn a_difference_that_a_comment_allows_is_accepted() {
    let adapters = adapters();
    let Some(pair) = mesa(&adapters).map(|pair| pair.map(Adapter::clone)) else { return };
    let [plain, allowed] = ["", "// clipspace: allow"].map(|comment| {
        check(&shader("", &format!("7 / i32(one * 0.01) == 7 {comment}\n")), sized(16, 16), &pair)
    });
    assert!(plain.list[0].proven_on == ["gl-llvmpipe"] && allowed.is_clean(), "{plain}\n{allowed}");
}

#[test]
fn a_two_row_matrix_in_a_uniform_buffer_is_misread_on_gl_and_found_without_drawing() {
    let adapters = adapters();
    let Some([vulkan, gl]) = mesa(&adapters) else { return };
    let with = |ty: &str| {
        let declarations = format!(
            "struct Sprite {{ turn: {ty}, tint: vec4f, spare: vec4f }}
            @group(0) @binding(0) var<uniform> sprite: Sprite;"
        );
        shader(&declarations, "sprite.tint.x == one")
    };
    let [faulty, mended] = ["mat2x2f", "vec4f"].map(with);
    let results = [(&faulty, vulkan), (&faulty, gl), (&mended, gl)];
    assert_eq!(
        results.map(|(source, on)| holds(source, &["tint=1"], on).unwrap()),
        [true, false, true]
    );

    let [faulty, mended] =
        [faulty, mended].map(|source| check(&source, sized(1, 1), std::slice::from_ref(vulkan)));
    let found =
        Vec::from_iter(faulty.list.iter().map(|one| (one.kind, &*one.expression, one.pixels)));
    assert_eq!(found, [(Kind::Translator, "turn: mat2x2f", 0)]);
    assert!(mended.is_clean());
}

#[test]
fn a_load_from_a_depth_texture_fails_on_gl_and_is_found_without_drawing() {
    let adapters = adapters();
    let Some([vulkan, gl]) = mesa(&adapters) else { return };
    let load = "textureLoad(depth, vec2i(), 0)";
    let source =
        shader("@group(0) @binding(0) var depth: texture_depth_2d;", &format!("{load} < one"));
    assert!(holds(&source, &[], vulkan).unwrap() && holds(&source, &[], gl).is_err());
    let findings = check(&source, sized(1, 1), &[vulkan.clone(), gl.clone()]);
    assert_eq!(Vec::from_iter(findings.list.iter().map(|one| &*one.expression)), [load]);
    assert!(findings.warnings.iter().any(|one| one.contains("gl-llvmpipe cannot draw it")));
}
