//! Comparisons of simulated programs on made-up adapters, which need neither a driver nor a process.

use std::process::ExitStatus;

use clipspace_compare::{
    Criteria, KnownDifference, ReferenceFolder, Rewrite, ScenePattern, Verdict,
};
use clipspace_files::ScratchFolder;
use clipspace_renderer::Selection;
use clipspace_text::Wording;
use image::{Rgba, RgbaImage, imageops};

use super::{probe::*, *};

/// Adapters, as their backends and names.
const TWO: &[[&str; 2]] = &[["vulkan", "mesa"], ["gl", "mesa"]];
const THREE: &[[&str; 2]] = &[["vulkan", "mesa"], ["vulkan", "other"], ["gl", "mesa"]];

/// One run of a simulated program.
struct Invocation<'a> {
    folder: &'a Path,
    backend: &'a str,
    name: &'a str,
    scenes: &'a [&'a str],
}

impl Invocation<'_> {
    /// Writes an asymmetric picture.
    fn write(&self, scene: &str, is_flipped: bool) {
        let pixel = |x, y| Rgba([30 + 5 * x as u8, 40 + 6 * y as u8, 70, 255]);
        let mut picture = RgbaImage::from_fn(40, 30, pixel);
        if is_flipped {
            imageops::flip_vertical_in_place(&mut picture);
        }
        picture.save(self.folder.join(format!("{scene}.png"))).unwrap();
    }

    fn is_gl(&self) -> bool {
        self.backend == "gl"
    }
}

/// The exit status of a simulated run, or `None` for one that hangs.
type Status = Option<u8>;

fn exit_status(code: u8) -> ExitStatus {
    #[cfg(unix)]
    return std::os::unix::process::ExitStatusExt::from_raw(i32::from(code) << 8);
    #[cfg(windows)]
    return std::os::windows::process::ExitStatusExt::from_raw(code.into());
}

/// Makes a program fail as wgpu does if it is asked for a backend or an adapter that does not exist.
fn compliant(
    mut program: impl FnMut(&Invocation<'_>) -> Status,
) -> impl FnMut(&Invocation<'_>) -> Status {
    move |run| match run.backend == ABSENT_BACKEND || run.name == ABSENT_ADAPTER {
        true => Some(1),
        false => program(run),
    }
}

fn flips_on_gl(run: &Invocation<'_>) -> Status {
    run.write("x", run.is_gl());
    Some(0)
}

fn always_upright(run: &Invocation<'_>) -> Status {
    run.write("x", false);
    Some(0)
}

struct Simulated {
    report: Report,
    warnings: String,
    /// Each run, as its backend and adapter name.
    runs: Vec<String>,
}

fn simulate(adapters: &[[&str; 2]], program: impl FnMut(&Invocation<'_>) -> Status) -> Simulated {
    simulate_with(&Runner::default(), &Criteria::default().into(), adapters, program)
}

fn simulate_with(
    runner: &Runner,
    expectations: &Expectations,
    adapters: &[[&str; 2]],
    mut program: impl FnMut(&Invocation<'_>) -> Status,
) -> Simulated {
    let (folder, mut runs) = (ScratchFolder::new().unwrap(), Vec::new());
    let adapter = |&[backend, name]: &[&str; 2]| Adapter::from(backend).with_name(name);
    let mut comparison = Comparison {
        shaders: None,
        runner,
        subject: "program".into(),
        columns: Columns::Adapters(&Vec::from_iter(adapters.iter().map(adapter))),
        expectations,
        folder: folder.path(),
        launch: &mut |&Request { folder, adapter, scenes, .. }| {
            assert_eq!(folder.read_dir().unwrap().count(), 0);
            let Adapter { backend, name, .. } = adapter;
            runs.push(format!("{backend} {name}"));
            let status = program(&Invocation { folder, backend, name, scenes });
            let ending = status.map_or(Ending::TimedOut(None), |code| exit_status(code).into());
            Ok((ending, format!("output of run {}", runs.len())).into())
        },
        on_step: &mut |_| (),
        run_count: 0,
        warnings: Vec::new(),
    };
    let (report, warnings) = (comparison.perform().unwrap(), comparison.warnings);
    Simulated { warnings: [warnings, report.warnings()].concat().join("\n"), report, runs }
}

impl Simulated {
    /// For each scene, a word for each adapter: `ok`, its causes, or `?` if it was not compared. The odd one
    /// out has a `!`.
    fn rows(&self) -> Vec<String> {
        let word = |result: &serde_json::Value| {
            let causes =
                result["causes"].as_array().unwrap().iter().filter_map(|cause| cause.as_str());
            let word = match result["verdict"].as_str() {
                None => "?".into(),
                Some("different") => Vec::from_iter(causes).join("+"),
                Some(_) => "ok".into(),
            };
            word + if result["odd_one_out"] == true { "!" } else { "" }
        };
        let row = |scene: &serde_json::Value| {
            Vec::from_iter(scene["results"].as_array().unwrap().iter().map(word)).join(" ")
        };
        self.report.to_json(Path::new(""))["scenes"].as_array().unwrap().iter().map(row).collect()
    }

    fn outputs(&self) -> Vec<Option<&str>> {
        self.report.adapters.iter().map(|adapter| adapter.output.as_deref()).collect()
    }

    #[track_caller]
    fn assert_error(&self, phrase: &str) {
        let error = self.report.error().unwrap();
        assert!(error.contains(phrase), "{error}");
    }
}

#[test]
fn a_program_that_agrees_runs_once_on_each_adapter_and_once_for_each_probe() {
    let result = simulate(THREE, compliant(always_upright));
    assert_eq!(result.report.verdict(), Some(Verdict::Identical));
    assert_eq!(result.runs[..3], ["vulkan mesa", "vulkan other", "gl mesa"]);
    assert_eq!(
        result.runs[3..],
        [format!("{ABSENT_BACKEND} mesa"), format!("vulkan {ABSENT_ADAPTER}")]
    );
    assert_eq!((&*result.warnings, result.outputs()), ("", vec![None; 3]));
}

#[test]
fn a_backend_is_blamed_only_if_two_others_agree() {
    assert_eq!(simulate(TWO, compliant(flips_on_gl)).rows(), ["flipped-y flipped-y"]);
    assert_eq!(simulate(THREE, compliant(flips_on_gl)).rows(), ["ok ok flipped-y!"]);
}

#[test]
fn a_difference_that_a_second_run_does_not_repeat_blames_no_backend() {
    let mut gl_runs = 0;
    let flaky = |run: &Invocation<'_>| {
        gl_runs += usize::from(run.is_gl());
        run.write("y", run.is_gl() && gl_runs == 1);
        flips_on_gl(run)
    };
    assert_eq!(
        simulate(THREE, compliant(flaky)).rows(),
        ["ok ok flipped-y!", "ok ok not-repeatable"]
    );
}

#[test]
fn a_failure_in_the_second_run_is_an_error() {
    let mut gl_runs = 0;
    let fails_later = |run: &Invocation<'_>| {
        gl_runs += usize::from(run.is_gl());
        if gl_runs == 2 { Some(9) } else { flips_on_gl(run) }
    };
    let result = simulate(THREE, compliant(fails_later));
    assert_eq!(result.rows(), ["ok ok flipped-y!"]);
    result.assert_error(&format!("when it ran again, it ended with {}", exit_status(9)));
    assert_eq!(result.outputs()[2], Some(&*format!("output of run {}", result.runs.len())));
}

#[test]
fn a_program_that_ignores_the_backend_is_an_error_and_keeps_no_picture() {
    let respects_the_name = |run: &Invocation<'_>| {
        run.write("x", run.name == "other");
        Some((run.name == ABSENT_ADAPTER).into())
    };
    let mut is_first = true;
    let nondeterministic = |run: &Invocation<'_>| {
        run.write("x", !std::mem::take(&mut is_first));
        Some(0)
    };
    for result in [
        simulate(TWO, always_upright),
        simulate(&TWO[1..], always_upright),
        simulate(THREE, respects_the_name),
        simulate(THREE, nondeterministic),
    ] {
        result.assert_error("ignores WGPU_BACKEND");
        assert!(result.report.scenes.is_empty());
    }
}

#[test]
fn a_program_that_falls_back_or_hangs_on_an_absent_backend_gets_a_warning() {
    let falls_back = simulate(TWO, flips_on_gl);
    assert_eq!(falls_back.rows(), ["flipped-y flipped-y"]);
    assert!(falls_back.warnings.contains("fall back") && falls_back.report.error().is_none());

    let hangs = simulate(TWO, |run| always_upright(run).filter(|_| run.backend != ABSENT_BACKEND));
    assert_eq!(hangs.rows(), ["ok ok"]);
    assert!(hangs.warnings.contains("not known whether it respects"));
}

#[test]
fn the_adapters_of_a_backend_have_one_vote_if_the_program_ignores_their_names() {
    let ignores_the_name = |run: &Invocation<'_>| {
        if run.backend == ABSENT_BACKEND { Some(1) } else { flips_on_gl(run) }
    };
    let result = simulate(THREE, ignores_the_name);
    assert_eq!(result.rows(), ["flipped-y flipped-y flipped-y"]);
    assert!(result.warnings.contains("ignores WGPU_ADAPTER_NAME"));
    assert_eq!(simulate(TWO, ignores_the_name).warnings, "");

    // An adapter that is not selected could still be the one that the program uses.
    let runner = Runner::default().with_selection(Selection::parse("", "MESA").unwrap());
    let result = simulate_with(&runner, &Expectations::default(), THREE, ignores_the_name);
    assert!(result.report.adapters.iter().map(|adapter| adapter.unconfirmed).eq([true, false]));
}

#[test]
fn the_second_of_two_identical_cards_is_skipped() {
    let result = simulate(&[TWO[0], TWO[0], TWO[1]], compliant(always_upright));
    assert_eq!(result.rows(), ["ok ok"]);
    assert!(result.warnings.contains("a second \"mesa\" on vulkan"));
}

#[test]
fn a_run_that_fails_or_omits_a_picture_keeps_its_output() {
    for (status, row) in [(Some(3), "run-failed ?"), (None, "run-failed ?"), (Some(0), "missing ?")]
    {
        let program = |run: &Invocation<'_>| {
            run.write("x", false);
            run.is_gl().then(|| run.write("y", false)).map_or(status, |()| Some(0))
        };
        let result = simulate(TWO, compliant(program));
        assert_eq!(result.rows(), ["ok ok", row]);
        assert_eq!(result.outputs(), [Some("output of run 1"), None]);
        assert_eq!(result.report.error().is_some(), status != Some(0));
    }
}

#[test]
fn a_timeout_is_followed_by_advice_in_the_front_ends_words() {
    simulate(TWO, |_| None)
        .assert_error("did not finish in 120 s, and was stopped; raise the time limit");
    let runner = Runner::default().with_wording(Wording(|_| Some("turn the dial".into())));
    simulate_with(&runner, &Expectations::default(), TWO, |_| None)
        .assert_error("was stopped; turn the dial");
}

/// Draws `a`, `b` and `c`, or only the wanted ones, and records which those were.
fn three_scenes(
    asked: &mut Vec<String>,
    is_flipped: impl Fn(&Invocation<'_>, &str) -> bool,
) -> impl FnMut(&Invocation<'_>) -> Status {
    compliant(move |run| {
        asked.push(format!("{} {}: {}", run.backend, run.name, run.scenes.join(" ")));
        let wanted = if run.scenes.is_empty() { &["a", "b", "c"] } else { run.scenes };
        wanted.iter().for_each(|scene| run.write(scene, is_flipped(run, scene)));
        Some(0)
    })
}

#[test]
fn only_the_scenes_that_one_adapter_alone_fails_are_repeated() {
    let flips = |run: &Invocation<'_>, scene: &str| run.is_gl() && scene != "b";
    let mut asked = Vec::new();
    let result = simulate(THREE, three_scenes(&mut asked, flips));
    assert_eq!(result.rows(), ["ok ok flipped-y!", "ok ok ok", "ok ok flipped-y!"]);
    assert_eq!(asked[3..], ["gl mesa: a c"]);

    // A known difference passes whether or not it is repeatable.
    let known = |scene| {
        KnownDifference::new(ScenePattern::literal(scene), "a bug").with_backend("gl".to_owned())
    };
    for (scenes, repeats) in [(&["a"][..], &["gl mesa: c"][..]), (&["a", "c"], &[])] {
        let expectations =
            Expectations::default().with_known(scenes.iter().copied().map(known).collect());
        let mut asked = Vec::new();
        simulate_with(&Runner::default(), &expectations, THREE, three_scenes(&mut asked, flips));
        assert_eq!(asked[3..], *repeats);
    }
}

#[test]
fn a_regression_on_every_adapter_fails_against_the_references_and_is_not_repeated() {
    let (folder, runner) = (ScratchFolder::new().unwrap(), Runner::default());
    let update = Expectations::default()
        .with_references(ReferenceFolder::empty(folder.path()))
        .with_update(Rewrite::Failing);
    simulate_with(&runner, &update, THREE, three_scenes(&mut Vec::new(), |_, _| false));

    let check =
        Expectations::default().with_references(ReferenceFolder::open(folder.path()).unwrap());
    let mut asked = Vec::new();
    let result =
        simulate_with(&runner, &check, THREE, three_scenes(&mut asked, |_, scene| scene == "b"));
    assert_eq!(result.rows(), ["ok ok ok", "flipped-y! flipped-y! flipped-y!", "ok ok ok"]);
    assert_eq!(asked.len(), 3);

    // Scenes that are selected by name are asked for from the start.
    let (only, mut asked) = (check.with_only(vec!["c".parse().unwrap()]), Vec::new());
    let result = simulate_with(&runner, &only, TWO, three_scenes(&mut asked, |_, _| false));
    assert!(result.rows() == ["ok ok"] && asked == ["vulkan mesa: c", "gl mesa: c"], "{asked:?}");
}

#[test]
fn a_program_that_ignores_the_backend_can_be_judged_against_references_on_one() {
    let folder = ScratchFolder::new().unwrap();
    let update = Expectations::default()
        .with_references(ReferenceFolder::empty(folder.path()))
        .with_update(Rewrite::Failing);
    simulate_with(&Runner::default(), &update, TWO, always_upright)
        .assert_error("ignores WGPU_BACKEND");
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);

    let result = simulate_with(&Runner::default(), &update, &TWO[..1], always_upright);
    assert!(result.rows() == ["ok"] && result.report.error().is_none());
    assert!(result.warnings.contains("may not have drawn with vulkan"));
}

#[test]
fn a_crash_is_accepted_only_if_every_picture_that_it_loses_is_known() {
    let crashes_on_gl = |run: &Invocation<'_>| {
        let scenes = if run.is_gl() { &["a"][..] } else { &["a", "b", "c"] };
        scenes.iter().for_each(|scene| run.write(scene, false));
        Some(run.is_gl().into())
    };
    for (scene, backend, is_error) in
        [("[bc]", Some("gl"), false), ("b", Some("gl"), true), ("[bc]", None, true)]
    {
        let known = KnownDifference::new(scene.parse().unwrap(), "a bug")
            .with_backend(backend.map(String::from));
        let expectations = Expectations::default().with_known(vec![known]);
        let result =
            simulate_with(&Runner::default(), &expectations, TWO, compliant(crashes_on_gl));
        assert_eq!(result.report.error().is_some(), is_error, "{scene} {backend:?}");
    }
}
