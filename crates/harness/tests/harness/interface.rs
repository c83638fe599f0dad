//! What the harness supplies to a shader, and what it refuses.

use std::time::Duration;

use clipspace_harness::{Error, Options};
use clipspace_wgsl::Search;
use pollster::block_on;

use crate::{adapters, check, draw, open, sized};

fn with_uniforms(options: Options, uniforms: &[&str]) -> Options {
    options.with_uniforms(uniforms.iter().map(|text| text.parse().unwrap()).collect())
}

#[test]
fn a_fragment_shader_gets_its_coordinates_uniforms_and_overrides_on_every_adapter() {
    let source = "
        struct Light { power: u32, color: vec3f }
        struct Scene { resolution: vec2f, unset: f32, @align(16) light: Light, turn: mat3x3f }
        @group(1) @binding(2) var<uniform> scene: Scene;
        override alpha: f32 = 0.0;
        @fragment fn main(@builtin(position) p: vec4f, @location(3) uv: vec2f) -> @location(0) vec4f {
            let red = uv.x + length(uv - p.xy / scene.resolution) + scene.unset;
            return vec4f(red, scene.light.color.y * f32(scene.light.power), scene.turn[1].z, alpha);
        }";
    let uniforms = ["light.color=0,0.1,0", "power=2", "turn=0,0,0,0,0,0.4,0,0,0", "alpha=1"];
    for adapter in adapters().iter() {
        let picture = draw(source, with_uniforms(sized(5, 3), &uniforms), adapter).unwrap();
        // The middle of the second of five columns is at 0.3, which is between two 8-bit values.
        let [red, rest @ ..] = picture[(1, 2)].0;
        assert!([76, 77].contains(&red) && rest == [51, 102, 255], "{:?}", picture[(1, 2)]);
    }
}

/// The size is no multiple of the workgroup's.
#[test]
fn a_compute_shader_covers_a_storage_texture_of_any_format() {
    let adapters = adapters();
    for (format, ty) in [
        ("rgba8unorm", "vec4f"),
        ("rgba8snorm", "vec4f"),
        ("rgba16float", "vec4f"),
        ("rgba32float", "vec4f"),
        ("r32float", "vec4f"),
        ("rg32float", "vec4f"),
        ("r32uint", "vec4u"),
        ("rgba8uint", "vec4u"),
        ("rgba16sint", "vec4i"),
        ("rgba32sint", "vec4i"),
    ] {
        let source = format!(
            "@group(0) @binding(0) var output: texture_storage_2d<{format}, write>;
            @compute @workgroup_size(8, 4) fn main(@builtin(global_invocation_id) id: vec3u) {{
                if any(id.xy >= textureDimensions(output)) {{ return; }}
                let value = sqrt(17.5 - f32(id.x));
                textureStore(output, id.xy, {ty}(vec4f(select(50.0, 0.0, value < 1.0))));
            }}"
        );
        let findings = check(&source, sized(21, 10), &adapters[..1]);
        let found = Vec::from_iter(findings.list.iter().map(|one| (one.line, one.pixels)));
        assert_eq!(found, [(4, 3 * 10)], "{format}\n{findings}");
    }
}

#[test]
fn every_kind_of_texture_is_supplied_and_no_adapter_differs() {
    let source = "
        @group(0) @binding(0) var flat: texture_2d<f32>;
        @group(0) @binding(1) var layers: texture_2d_array<f32>;
        @group(0) @binding(2) var cube: texture_cube<f32>;
        @group(0) @binding(3) var volume: texture_3d<f32>;
        @group(0) @binding(4) var ids: texture_2d<u32>;
        @group(0) @binding(5) var linear: sampler;
        @fragment fn main(@builtin(position) p: vec4f, @location(0) uv: vec2f) -> @location(0) vec4f {
            return 0.2 * (textureSample(flat, linear, uv) + textureSample(layers, linear, uv, 1)
                + textureSample(cube, linear, vec3f(uv - 0.5, 1.0)) + textureSample(volume, linear, uv.xyx)
                + vec4f(textureLoad(ids, vec2u(p.xy), 0)) / 255.0);
        }";
    let findings = check(source, sized(64, 64), &adapters());
    assert!(
        findings.is_clean() && findings.warnings.is_empty(),
        "{findings}\n{:?}",
        findings.warnings
    );
}

#[test]
fn a_fault_is_found_in_alpha_in_a_second_attachment_and_in_depth() {
    let source = "
        struct Out { @location(0) a: vec4f, @location(1) b: vec2f, @builtin(frag_depth) depth: f32 }
        @fragment fn main(@location(0) uv: vec2f) -> Out {
            let alpha = sqrt(uv.x - 0.5);
            let second = sqrt(uv.x - 0.25);
            let depth = sqrt(uv.x - 0.125);
            return Out(vec4f(uv, 0.0, alpha), vec2f(second), depth);
        }";
    let findings = check(source, sized(8, 8), &adapters()[..1]);
    let found = Vec::from_iter(findings.list.iter().map(|one| (one.line, one.pixels)));
    assert_eq!(found, [(4, 32), (5, 16), (6, 8)], "{findings}");
}

#[test]
fn a_loop_that_never_ends_is_stopped_and_named_and_one_within_the_limit_is_not() {
    let source = "@fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
        var x = uv.x;
        for (var i = 0; i < 90; i++) { x *= 0.99; }
        while x < STOP { x = fract(x * 3.0); }
        return vec4f(x);
    }";
    let options = sized(4, 4).with_max_iterations(100);
    for adapter in adapters().iter() {
        let result = draw(&source.replace("STOP", "2.0"), options.clone(), adapter);
        assert!(matches!(result, Err(Error::EndlessLoop { line: 4, limit: 100 })), "{result:?}");
        draw(&source.replace("STOP", "-1.0"), options.clone(), adapter).unwrap();
    }
}

#[test]
fn a_loop_with_a_barrier_is_stopped_too() {
    let source = "@group(0) @binding(0) var output: texture_storage_2d<rgba8unorm, write>;
        @compute @workgroup_size(2, 2) fn main(@builtin(global_invocation_id) id: vec3u) {
            var x = 1.0;
            while x > STOP { x *= 0.5; workgroupBarrier(); }
            textureStore(output, id.xy, vec4f(x));
        }";
    let (adapters, options) = (adapters(), sized(4, 4).with_max_iterations(100));
    let [endless, finite] = ["-1.0", "0.3"]
        .map(|stop| draw(&source.replace("STOP", stop), options.clone(), &adapters[0]));
    assert!(matches!(endless, Err(Error::EndlessLoop { line: 4, .. })), "{endless:?}");
    assert_eq!(finite.unwrap()[(3, 3)][0], 64);
}

#[test]
fn what_cannot_be_drawn_is_refused_with_its_cause() {
    const TIMED: &str = "@group(0) @binding(0) var<uniform> time: f32;
        @fragment fn main() -> @location(0) vec4f { return vec4f(time); }";
    let adapters = adapters();
    let options = || sized(4, 4);
    for (source, options, cause) in [
        ("", options(), "no fragment entry point"),
        ("@compute @workgroup_size(1) fn main() {}", options(), "writes a 2D storage texture"),
        ("fn f() {\n let x = y; }", options(), "test.wgsl:2:10"),
        (
            "@fragment fn f(@location(0) i: u32) -> @location(0) u32 { return i; }",
            options(),
            "flat",
        ),
        (TIMED, sized(0, 4), "each side must be from 1 to 4096"),
        (TIMED, options().with_entry_point("other".to_owned()), "these do: main"),
        (TIMED, with_uniforms(options(), &["tim=1"]), "not in the shader, which has time"),
        (TIMED, with_uniforms(options(), &["time=1,2"]), "has 2 numbers, but time takes 1"),
        (TIMED, options().with_time_limit(Duration::ZERO), "time limit"),
    ] {
        let result = open(source, options, &adapters[..1])
            .and_then(|mut harness| block_on(harness.check(&Search::default())));
        let message = result.unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
