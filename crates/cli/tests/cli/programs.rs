//! `compare --run`: its arguments, exit status and output. `clipspace-runner` tests the logic of the
//! comparison.

use std::{
    fs,
    process::{Command, Stdio},
};

use clipspace_testkit::available;
use image::imageops::flip_vertical;

use crate::support::*;

const CLIPSPACE: &str = env!("CARGO_BIN_EXE_clipspace");

/// The start of a script that fails, as wgpu does, if it is asked for a backend or an adapter that does not
/// exist.
const REJECTS_ABSENT: &str = r#"
case $WGPU_BACKEND in vulkan | gl) ;; *) exit 1 ;; esac
case $WGPU_ADAPTER_NAME in llvmpipe* | SwiftShader*) ;; *) exit 1 ;; esac
"#;

/// A folder with pictures for scripts to copy, or `None` unless this machine has exactly Mesa's two
/// software adapters.
pub fn mesa_folder(with_swiftshader: bool) -> Option<Folder> {
    let mut folder = Folder::with(&[]);
    let has_only_mesa = is_linux() && {
        let listed = folder.json("adapters");
        let backend = |index: usize| listed["adapters"][index]["backend"].clone();
        [backend(0), backend(1), backend(2)]
            == ["vulkan".into(), "gl".into(), serde_json::Value::Null]
            && listed["adapters"][0]["kind"] == "software"
    };
    available("mesa", has_only_mesa).then_some(())?;
    if with_swiftshader {
        folder.variables.push(("VK_ADD_DRIVER_FILES", swiftshader()?.into()));
    }
    ramp(40, 30).save(folder.path("right.png")).unwrap();
    flip_vertical(&ramp(40, 30)).save(folder.path("flipped.png")).unwrap();
    Some(folder)
}

/// The command that runs `compare` with these flags on a shell script, whose `$1` is the output folder.
fn script(folder: &Folder, flags: &str, text: &str) -> Command {
    let mut command = folder.command(&format!("compare {flags} --run sh -c"));
    command.args([text, "-", "{}"]);
    command
}

fn run(folder: &Folder, flags: &str, text: &str) -> Run {
    Run::of(&mut script(folder, flags, &format!("{REJECTS_ABSENT}{text}")))
}

#[test]
fn a_picture_and_its_depth_are_one_scene_and_a_single_adapter_gets_advice() {
    let folder = Folder::with(&[]);
    let backends = folder.backends();
    let compare = |flags: &str| {
        let mut command = folder.command(&format!("compare --json {flags} --run"));
        let render = "render --size 64x48 -o {}/pot.png --depth-out {}/pot.npy --json";
        Run::of(command.arg(CLIPSPACE).args(render.split(' ')))
    };
    let alone = compare(&format!("--backend {} -o one", backends[0]));
    if alone.json()["adapters"][1].is_null() {
        assert_eq!(rows(&alone.json()), ["pot: ?"]);
        assert!(alone.json()["verdict"].is_null());
        assert!(
            alone.stderr.contains("nothing was compared") && alone.stderr.contains("apt install")
        );
    }
    // This stands for a run on a second machine.
    compare(&format!("--backend {} -o two", backends[backends.len() - 1])).json();
    let merged = folder.json("compare one two");
    assert!(rows(&merged).len() == 1 && rows(&merged)[0].starts_with("pot: ok ok"), "{merged}");
    assert_eq!(merged["scenes"][0]["results"][0]["checks"].as_array().unwrap().len(), 2);

    folder.refuses("compare --run no-such-program {}", "\"no-such-program\" cannot be started");
    folder.refuses("compare --fovy 50 --run x", "with --run the program draws");
}

#[test]
fn the_program_gets_its_arguments_as_typed_and_the_variables_of_its_adapter() {
    let Some(folder) = mesa_folder(false) else { return };
    let text = format!(
        r#"{REJECTS_ABSENT} [ -z "$(ls "$1")" ] || exit 1; cp right.png "$1"; shift
        printf '[%s]' "$@" $WGPU_BACKEND_TYPE "$WGPUPY_WGPU_ADAPTER_NAME$WGPU_VALIDATION_INDIRECT_CALL$XDG_RUNTIME_DIR${{WAYLAND_SOCKET+set}}$CLIPSPACE_JOB" >>log
        [ "$1" = "$WGPU_BACKEND/$WGPU_ADAPTER_NAME" ] && echo noise"#
    );
    let mut command = script(&folder, "--json", &text);
    command.args([
        "{backend}/{adapter}",
        "--",
        "-o",
        "--help",
        "$(touch x); *",
        "{other}{{backend}}{{}}",
        "",
    ]);
    let answer =
        Run::of(command.env("WGPUPY_WGPU_ADAPTER_NAME", "llvmpipe").env_remove("XDG_RUNTIME_DIR"))
            .json();
    let line = |index: usize, backend, python| {
        let name = answer["adapters"][index]["name"].as_str().unwrap();
        format!(
            "[{backend}/{name}][--][-o][--help][$(touch x); *][{{other}}{{{backend}}}{{}}][][{python}][]"
        )
    };
    assert_eq!(folder.text("log"), line(0, "vulkan", "Vulkan") + &line(1, "gl", "OpenGL"));
    assert_eq!(rows(&answer), ["right: ok ok"]);
}

const FLIPS_ON_GL: &str =
    r#"[ $WGPU_BACKEND = gl ] && cp flipped.png "$1/x.png" || cp right.png "$1/x.png""#;

#[test]
fn a_difference_exits_with_1_and_its_blame_survives_a_merge() {
    let Some(folder) = mesa_folder(true) else { return };
    // Scene x is always flipped on GL, and scene y only in the first run there.
    let flaky = format!(
        r#"{FLIPS_ON_GL}; cp right.png "$1/y.png"
        if [ $WGPU_BACKEND = gl ] && mkdir seen; then cp flipped.png "$1/y.png"; fi"#
    );
    let expected = ["x: ok ok flipped-y!", "y: ok ok not-repeatable"];
    let first = run(&folder, "--json -o saved", &flaky);
    assert!(first.status == 1 && rows(&first.answer()) == expected, "{first:#?}");
    assert_eq!(rows(&folder.differs("compare saved")), expected);
    assert!(folder.run("compare saved").stdout.contains("no backend is to blame"));
}

#[test]
fn a_gate_turns_green_with_references_and_the_printed_entry_and_red_on_a_regression_everywhere() {
    let Some(folder) = mesa_folder(false) else { return };
    let text = &format!(r#"{FLIPS_ON_GL}; cp right.png "$1/y.png""#);
    run(&folder, "--reference refs", text).is_refusal("--update");
    let first = run(&folder, "--reference refs --update", text);
    assert!(first.status == 1 && !folder.path("refs/x.png").exists(), "{first:#?}");
    let entry = &first.stdout[first.stdout.find("[[known]]\nscene").unwrap()..];
    folder.write("known.toml", entry.split("\n\n").next().unwrap());

    let gate = "--json --reference refs --known known.toml";
    let updated = run(&folder, &format!("{gate} --update"), text).json();
    assert_eq!(updated["updated"], serde_json::json!(["refs/x.png"]));
    assert!(folder.picture("refs/x.png") == ramp(40, 30));
    run(&folder, gate, text).json();

    let regressed = &format!(r#"{FLIPS_ON_GL}; cp flipped.png "$1/y.png""#);
    let red = run(&folder, gate, regressed);
    assert_eq!((red.status, &*rows(&red.answer())[1]), (1, "y: flipped-y! flipped-y!"));
    run(&folder, &format!("{gate} --only x"), regressed).json();
    run(&folder, "--reference refs -o refs", text).is_refusal("refs");
}

#[test]
fn a_variant_runs_once_for_each_value_and_a_repeat_is_told_its_scenes() {
    if !is_linux() {
        return;
    }
    let folder = Folder::with(&[]);
    ramp(40, 30).save(folder.path("old.png")).unwrap();
    ramp(40, 30).save(folder.path("new.png")).unwrap();
    flip_vertical(&ramp(40, 30)).save(folder.path("fast.png")).unwrap();
    let text = r#"echo "$PATH_KIND[$CLIPSPACE_SCENES]" >>log
        cp old.png "$1/x.png"; cp {PATH_KIND}.png "$1/y.png""#;
    let run = Run::of(&mut script(&folder, "--json --variant PATH_KIND=old,fast,new", text));
    assert_eq!(rows(&run.answer()), ["x: ok ok ok", "y: ok flipped-y! ok"]);
    assert_eq!((run.status, &*folder.text("log")), (1, "old[]\nfast[]\nnew[]\nfast[y]\n"));
    folder.refuses("compare --variant a,b --run x", "NAME=VALUE,VALUE");
}

#[test]
fn a_program_that_ignores_the_backend_exits_with_2_and_one_that_falls_back_gets_a_warning() {
    let Some(folder) = mesa_folder(false) else { return };
    let ignores = Run::of(&mut script(&folder, "-o out", r#"cp right.png "$1""#));
    assert!(ignores.status == 2 && ignores.stderr.contains("from_env"), "{ignores:#?}");
    // The report that it leaves must not look like a pass, whether it is read or merged.
    assert!(folder.text("out/index.html").contains("from_env"));
    let merged = folder.run("compare out out --json");
    assert!(merged.status == 2 && rows(&merged.answer()).is_empty(), "{merged:#?}");

    let falls_back = Run::of(&mut script(&folder, "-o out", FLIPS_ON_GL));
    assert!(falls_back.status == 1 && falls_back.stderr.contains("fall back"), "{falls_back:#?}");
}

#[test]
fn a_run_that_crashes_or_omits_a_picture_is_reported_with_its_last_output() {
    let Some(folder) = mesa_folder(false) else { return };
    for (ending, status, row) in
        [("kill -ABRT $$", 2, "y: run-failed ?"), ("exit 0", 1, "y: missing ?")]
    {
        let text = format!(
            r#"cp right.png "$1/x.png"
            if [ $WGPU_BACKEND = vulkan ]; then seq 100000; printf '\033[31m</pre><b>\377 gone\n```\n' >&2; {ending}; fi
            cp right.png "$1/y.png""#
        );
        let first = run(&folder, "--json -o saved --junit junit.xml --markdown summary.md", &text);
        for run in [first, folder.run("compare saved --json")] {
            assert_eq!(
                (run.status, rows(&run.answer())),
                (status, vec!["x: ok ok".into(), row.into()])
            );
            let output = run.answer()["adapters"][0]["output"].as_str().unwrap().to_owned();
            assert!(
                output.ends_with("100000\n</pre><b>\u{fffd} gone\n```") && output.len() < 1000,
                "{output}"
            );
        }
        let page = folder.text("saved/index.html");
        assert!(page.contains(" gone") && !page.contains("<b>"));
        assert!(folder.text("summary.md").ends_with(" gone\n    ```\n"));
        let xml = folder.text("junit.xml");
        let errors = roxmltree::Document::parse(&xml)
            .unwrap()
            .root_element()
            .attribute("errors")
            .map(String::from);
        assert_eq!(errors.unwrap(), if status == 2 { "2" } else { "0" });
    }

    // A failure at the very end counts even if every picture was written and they all agree.
    let late = run(&folder, "-o late", r#"cp right.png "$1"; [ $WGPU_BACKEND = gl ]"#);
    assert!(late.status == 2 && late.stdout.contains("verdict: failed"), "{late:#?}");
    let idle = run(&folder, "-o idle", "echo saved it elsewhere");
    assert!(
        idle.status == 2
            && idle.stderr.contains("wrote no picture")
            && idle.stderr.contains("-o {}/picture.png"),
        "{idle:#?}"
    );
    assert!(folder.text("idle/index.html").contains("<pre>saved it elsewhere"));
}

/// On Vulkan, this starts a child, an orphan and a process with its own session, and then hangs.
const HANGS: &str = r#"if [ $WGPU_BACKEND = vulkan ]; then
    sleep 300 & a=$!; b=$(sleep 300 >/dev/null & echo $!); setsid sleep 300 &
    echo $$ $a $b $! "$1" >started; mv started ids; echo waiting; wait; fi; cp right.png "$1""#;

#[test]
fn the_process_tree_is_killed_at_the_timeout_and_when_the_command_is_killed() {
    let Some(folder) = mesa_folder(false) else { return };
    let check_all_are_gone = || {
        let text = folder.text("ids");
        let words: Vec<&str> = text.trim().splitn(5, ' ').collect();
        assert!(
            becomes_true(
                || words[..4].iter().all(|id| is_gone(id)) && !fs::exists(words[4]).unwrap()
            ),
            "{text}"
        );
        fs::remove_file(folder.path("ids")).unwrap();
    };
    let hung = run(&folder, "--json --timeout 5", HANGS);
    assert_eq!((hung.status, rows(&hung.answer())), (2, vec!["right: run-failed ?".into()]));
    assert!(
        hung.stderr.contains("did not finish in 5 s, and was stopped; --timeout gives it longer")
            && hung.answer()["adapters"][0]["output"] == "waiting"
    );
    check_all_are_gone();

    let mut command = script(&folder, "--json", HANGS).stderr(Stdio::null()).spawn().unwrap();
    assert!(becomes_true(|| folder.path("ids").exists()));
    command.kill().and_then(|()| command.wait()).unwrap();
    check_all_are_gone();
}

#[test]
fn a_program_that_opens_no_window_is_reported_and_another_system_is_told_to_use_linux() {
    let folder = Folder::with(&[]);
    if !cfg!(target_os = "linux") {
        return folder.refuses("compare --window --run x", "needs Linux");
    }
    let Some(_display) = clipspace_testkit::Display::start() else { return };
    let flags = "--variant A=a --window --timeout 2";
    for (text, cause) in [
        ("true", "ended before a window was captured"),
        ("echo $$ >id; exec sleep 300", "stopped before it opened a window"),
    ] {
        let run = Run::of(&mut script(&folder, flags, text));
        assert!(run.status == 2 && run.stderr.contains(cause), "{run:#?}");
    }
    assert!(is_gone(folder.text("id").trim()));
    Run::of(script(&folder, flags, "").env("PATH", "")).is_refusal("apt install xvfb");
}

/// Like [`mesa_folder`] with SwiftShader, if Python has the `wgpu` package.
pub fn python_folder() -> Option<Folder> {
    let has_wgpu = Command::new("python3")
        .args(["-c", "import wgpu"])
        .output()
        .is_ok_and(|run| run.status.success());
    available("python-wgpu", has_wgpu).then(|| mesa_folder(true)).flatten()
}

#[test]
fn a_python_program_draws_on_each_adapter_unchanged() {
    let Some(folder) = python_folder() else { return };
    fs::write(folder.path("triangle.py"), include_str!("triangle.py")).unwrap();
    let answer = folder.run("compare --json --run python3 triangle.py {}/triangle.tga log").json();
    assert!(rows(&answer) == ["triangle: ok ok ok"] && answer["warnings"][0].is_null(), "{answer}");

    let asked = |index: usize| {
        answer["adapters"][index]["name"].as_str().unwrap().split(' ').next().unwrap()
    };
    let expected = format!("Vulkan {}\nVulkan {}\nOpenGL llvmpipe\n", asked(0), asked(1));
    assert_eq!(folder.text("log"), expected);
}
