//! The search with hosts that need no GPU. `clipspace-harness` tests what the rewrites draw.

#![expect(clippy::unwrap_used, reason = "the helpers of tests may panic too")]

use clipspace_compare::image::{Rgba, RgbaImage};
use clipspace_wgsl::{Findings, Frame, Host, Rewrite, Search, Shader};

/// A host whose two adapters draw one grey, which a function chooses from the adapter and the rewritten text.
struct Greys<F>(F);

impl<F: FnMut(usize, Option<String>) -> Result<u8, String>> Host for Greys<F> {
    fn adapters(&self) -> Vec<String> {
        vec!["first".into(), "second".into()]
    }

    async fn draw(&mut self, adapter: usize, rewrite: &Rewrite<'_>) -> Result<Vec<Frame>, String> {
        let grey = self.0(adapter, rewrite.replacements().next().map(|(_, wgsl)| wgsl))?;
        let picture = RgbaImage::from_pixel(16, 16, Rgba([grey, grey, grey, 255]));
        Ok(vec![Frame::new("scene", &picture)])
    }
}

fn search(source: &str, grey: impl FnMut(usize, Option<String>) -> Result<u8, String>) -> Findings {
    let shaders = [Shader::parse("test.wgsl", source).unwrap()];
    pollster::block_on(Search::default().run(&shaders, &mut Greys(grey))).unwrap()
}

/// Each stage, and the forms of expression that are hard to edit as text.
const AWKWARD: &str = "
enable f16;
diagnostic(off, derivative_uniformity);
struct Particles { count: u32, all: array<vec4f> }
alias Color = vec4<f32>;
@id(7) override scale: f32 = 2.0;
@group(0) @binding(0) var<storage, read_write> particles: Particles;
@group(1) @binding(3) var layers: texture_2d_array<f32>;
@group(1) @binding(4) var linear: sampler;
var<private> clipspace_0: f32;

fn halve(x: ptr<function, array<f32, 4>>, i: i32) { (*x)[i % 4] /= x[(i + 1) / i]; }

@vertex fn vertex(@location(0) größe: vec3f, @builtin(instance_index) i: u32) -> @builtin(position) Color {
    let turn = mat2x2f(größe.xy, größe.yz)[i];
    return Color(normalize(größe) /* a / b */ / -(turn.x) / scale, pow(
        größe.x, // pow(x, y)
        größe.y,
    ));
}

@fragment fn fragment(@builtin(position) p: vec4f) -> @location(0) Color {
    var values = array(p.x, p.y, p.z, p.w);
    for (var i = 0; f32(i) < sqrt(p.x); i++) { halve(&values, i); values[i] *= fwidth(p.y) % p.x; }
    switch i32(p.x / p.y) {
        case 1, 2 { return textureSample(layers, linear, p.xy, 1, vec2(1, 1)); }
        default { if p.x > 3 && sin(p.y) < 1 { discard; } }
    }
    let half = f16(values[0]) * f16(p.x) + 1h;
    return textureLoad(layers, vec2u(p.xy), 0, u32(half)) * floor(p.x * 0.3 + clipspace_0);
}

@compute @workgroup_size(8, 2) fn step_all(@builtin(global_invocation_id) id: vec3u) {
    let all = &particles.all;
    particles.all[id.x / particles.count] += clamp(all[id.y], (*all)[id.z], vec4f(log(scale)));
}";

fn interface(wgsl: &str) -> String {
    let module =
        naga::front::wgsl::parse_str(wgsl).unwrap_or_else(|error| panic!("{error}\n{wgsl}"));
    let capabilities = naga::valid::Capabilities::all();
    naga::valid::Validator::new(naga::valid::ValidationFlags::all(), capabilities)
        .validate(&module)
        .unwrap();
    let variables = module
        .global_variables
        .iter()
        .filter_map(|(_, one)| Some((one.binding?, &one.name, one.space)));
    let overrides =
        module.overrides.iter().filter_map(|(_, one)| Some((one.name.as_ref()?, one.id)));
    let entry_points =
        module.entry_points.iter().map(|one| (&one.name, one.stage, one.workgroup_size));
    format!(
        "{:?}",
        (Vec::from_iter(variables), Vec::from_iter(overrides), Vec::from_iter(entry_points))
    )
}

#[test]
fn every_rewrite_is_valid_and_keeps_the_interface_and_a_difference_that_none_removes_is_said_to_be_elsewhere()
 {
    let mut rewrites = 0;
    let findings = search(AWKWARD, |adapter, rewritten| {
        if let Some(wgsl) = rewritten {
            assert_eq!(interface(&wgsl), interface(AWKWARD));
            rewrites += 1;
        }
        Ok([50, 200][adapter])
    });
    // Three other values, two error bounds, and the portable form on both adapters.
    assert_eq!(rewrites, 7);
    assert!(findings.unchecked.is_empty(), "{:?}", findings.unchecked);
    assert!(findings.list.is_empty() && !findings.is_clean());
    let text = findings.to_string();
    assert!(
        text.contains("second differs from first in 256 pixels. No expression makes"),
        "{text}"
    );
}

const ROOT: &str = "@fragment fn main(@location(0) x: f32) -> @location(0) f32 { return sqrt(x); }";

#[test]
fn a_scene_that_differs_from_itself_is_not_checked_and_has_no_finding() {
    let mut grey = 0_u8;
    let findings = search(ROOT, |_, _| {
        grey = grey.wrapping_add(70);
        Ok(grey)
    });
    assert!(findings.is_clean());
    assert_eq!(findings.unchecked, [r#""scene" differs from one draw to the next"#]);
}

#[test]
fn a_rewrite_that_cannot_be_drawn_makes_the_search_incomplete() {
    let findings =
        search(ROOT, |_, rewritten| rewritten.map_or(Ok(9), |_| Err("it crashed".into())));
    assert!(
        findings.unchecked[0].ends_with("it crashed") && findings.summary().ends_with("incomplete")
    );
}

#[test]
fn an_expression_that_cannot_be_rewritten_is_named() {
    let source = "fn next() -> i32 { return 0; }
        @fragment fn main(@location(0) x: vec2f) -> @location(0) vec2f {
            var y = x;
            y[next()] /= x.x;
            return y;
        }";
    let unchecked = search(source, |_, _| Ok(9)).unchecked;
    assert!(unchecked[0].contains("rewritten in test.wgsl, line 4."), "{unchecked:?}");
}

#[test]
fn an_integer_varying_may_leave_out_its_interpolation_as_on_older_wgpu() {
    let source = "struct In { @location(0) id: u32 }
        @fragment fn main(in: In, @location(1) cell: vec2i) -> @location(0) u32 { return in.id; }";
    Shader::parse("test.wgsl", source).unwrap();
}
