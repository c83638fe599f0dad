//! Whole shaders. Those in `faults` have one fault each, of a kind that has been reported against a real
//! engine, and a mended copy. Those in `realistic` are ray marchers, noise and fractals.
//!
//! A line that must be found ends in `// finding: KIND`, and no other line may be.

use std::{collections::BTreeSet, fs, path::Path};

use clipspace_compare::{Criteria, Verdict};
use clipspace_harness::{Harness, Options};
use clipspace_shaders::GuiVariant;
use clipspace_testkit::{available, with_swiftshader};
use clipspace_wgsl::{Findings, Frame, Host, Rewrite, Search, Shader};
use pollster::block_on;

use crate::{adapters, check, open, sized};

/// The name, the source and the options of each shader in a folder.
fn shaders(folder: &str) -> Vec<(String, String, Options)> {
    let options = if folder == "faults" { sized(128, 128) } else { sized(128, 72) };
    let entries = fs::read_dir(Path::new("tests/harness").join(folder)).unwrap();
    let paths = BTreeSet::from_iter(entries.map(|entry| entry.unwrap().path()));
    assert!(paths.len() >= 20);
    let name = |path: &Path| path.file_stem().unwrap().to_str().unwrap().to_owned();
    paths
        .iter()
        .map(|path| (name(path), fs::read_to_string(path).unwrap(), options.clone()))
        .collect()
}

fn marked_lines(source: &str) -> BTreeSet<(usize, String)> {
    let mark = |(line, text): (_, &str)| Some((line, text.split_once("// finding: ")?.1.into()));
    (1..).zip(source.lines()).filter_map(mark).collect()
}

fn found_lines(findings: &Findings) -> BTreeSet<(usize, String)> {
    findings.list.iter().map(|finding| (finding.line, finding.kind.to_string())).collect()
}

#[test]
fn one_adapter_finds_the_marked_lines_and_no_others() {
    let adapters = adapters();
    for (name, source, options) in [shaders("faults"), shaders("realistic")].concat() {
        let findings = check(&source, options, &adapters[..1]);
        assert_eq!(found_lines(&findings), marked_lines(&source), "{name}\n{findings}");
        assert!(findings.warnings.iter().all(|one| one.contains("are zero")), "{findings:?}");
    }
}

/// Keeps what the harness draws when no site is selected.
struct Observer {
    harness: Harness,
    unselected: Vec<Frame>,
}

impl Host for Observer {
    fn adapters(&self) -> Vec<String> {
        self.harness.adapters()
    }

    async fn draw(&mut self, adapter: usize, rewrite: &Rewrite<'_>) -> Result<Vec<Frame>, String> {
        let frames = self.harness.draw(adapter, rewrite).await?;
        if rewrite.replacements().next().is_none() {
            self.unselected.extend(frames.clone());
        }
        Ok(frames)
    }
}

/// The shader's plain picture, and those of the harness's rewrites. They have every site of a family, with a
/// uniform buffer that selects none.
fn plain_and_unselected(source: &str, options: Options) -> (Frame, Vec<Frame>) {
    let (adapters, shaders) = (adapters(), [Shader::parse("test.wgsl", source).unwrap()]);
    let mut harness = open(source, options, &adapters[..1]).unwrap();
    let plain = block_on(harness.draw(0, &Rewrite::none(&shaders))).unwrap().remove(0);
    let mut observer = Observer { harness, unselected: Vec::new() };
    block_on(Search::default().run(&shaders, &mut observer)).unwrap();
    assert!(observer.unselected.len() >= 2);
    (plain, observer.unselected)
}

/// A rewrite stops the driver's compiler from reassociating some products and sums. That moves roundings, so
/// a picture that depends on them is not identical: one with a precision finding, or a fractal's chaotic pixels.
#[test]
fn a_rewrite_with_nothing_selected_draws_the_identical_picture() {
    for (name, source, options) in shaders("faults") {
        if !source.contains("// finding: precision") {
            let (plain, unselected) = plain_and_unselected(&source, options);
            assert!(unselected.iter().all(|frame| *frame == plain), "{name}");
        }
    }
    for (name, source, options) in shaders("realistic") {
        let (plain, unselected) = plain_and_unselected(&source, options);
        for frame in unselected {
            let judgement =
                plain.picture().judge_without_causes(frame.picture(), &Criteria::default());
            assert_ne!(judgement.unwrap().verdict, Verdict::Different, "{name}");
        }
    }
}

#[test]
fn a_real_difference_from_swiftshader_is_proven_at_its_line() {
    with_swiftshader(|| {
        let adapters = adapters();
        let named = |name| adapters.iter().find(|one| one.get_info().name.contains(name)).cloned();
        let pair = named("llvmpipe").zip(named("SwiftShader")).map(<[_; 2]>::from);
        available("mesa", pair.is_some());
        let Some(pair) = pair else { return };
        for (name, source, options) in shaders("faults") {
            let (fault, is_mended) =
                name.split_once('.').map_or((&*name, false), |(stem, _)| (stem, true));
            if !["sin-hash", "clamp-order", "truncated-index"].contains(&fault) {
                continue;
            }
            let findings = check(&source, options, &pair);
            assert_eq!(found_lines(&findings), marked_lines(&source), "{name}\n{findings}");
            assert!(
                findings.list.iter().all(|one| one.proven_on == ["vulkan-swiftshader"]),
                "{findings}"
            );
            let explained = Vec::from_iter(findings.differences.iter().map(|one| one.is_explained));
            assert_eq!(
                explained,
                if is_mended { vec![] } else { vec![true] },
                "{name}\n{findings}"
            );
        }
    });
}

#[test]
fn the_draws_grow_with_the_findings_and_not_with_the_expressions() {
    let adapters = adapters();
    let draws = |count: usize, has_fault: bool| {
        let term = |index| match has_fault && index == count / 3 {
            true => "sum += sqrt(uv.x - 0.5);\n".into(),
            false => format!("sum += sqrt(uv.x + {index}.0);\n"),
        };
        let source = format!(
            "@fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f {{ var sum = 0.0;
            {} return vec4f(vec3f(0.5 + sum * 1e-4), 1.0); }}",
            String::from_iter((0..count).map(term))
        );
        let findings = check(&source, sized(16, 16), &adapters[..1]);
        assert!(
            findings.expressions >= count && findings.list.len() == usize::from(has_fault),
            "{findings}"
        );
        findings.draws
    };
    assert_eq!(draws(256, false), draws(4, false));
    // Six more levels of bisection, of at most two draws each.
    assert!(draws(256, true) <= draws(4, true) + 12);
}

/// The command's tests check our other shaders, with `compare --shaders`, which draws no window.
#[test]
fn the_fragment_shader_of_our_gui_is_clean() {
    let adapters = adapters();
    for (target_is_srgb, screen) in [(false, "screen=64,64,0,0"), (true, "screen=64,64,1,0")] {
        let source = clipspace_shaders::Shader::from(GuiVariant { target_is_srgb }).wgsl();
        let options = sized(64, 64).with_uniforms(vec![screen.parse().unwrap()]);
        let findings = check(&source, options, &adapters);
        assert!(findings.is_clean() && findings.expressions > 0, "{findings}");
    }
}
