//! `--help`, `--version` and shell completion.

use std::{fs, process::Command};

use crate::support::*;

#[test]
fn the_version_is_that_of_the_package() {
    let run = Folder::with(&[]).run("--version");
    assert_eq!(run.stdout.trim(), concat!("clipspace ", env!("CARGO_PKG_VERSION")));
}

#[test]
fn help_starts_with_a_few_common_flags_and_groups_the_rest() {
    for (command, common) in [("render", "--output"), ("compare", "--run")] {
        let help = Folder::with(&[]).run(&format!("{command} --help")).stdout;
        let first_group = help.split("\n\n").find(|group| group.starts_with("Options:")).unwrap();
        let flags = Vec::from_iter(
            first_group
                .lines()
                .filter(|line| line.starts_with("  -") || line.starts_with("      -")),
        );
        assert!(
            flags.len() <= 12 && flags[..2].iter().any(|line| line.contains(common)),
            "{first_group}"
        );
    }
}

#[test]
fn bash_completes_a_flag() {
    if !is_linux() {
        return;
    }
    let folder = Folder::with(&[]);
    fs::write(folder.path("script"), folder.run("completions bash").stdout).unwrap();
    let typed = "source ./script; COMP_WORDS=(clipspace render --depth-o); COMP_CWORD=2
        _clipspace clipspace --depth-o render; echo ${COMPREPLY[*]}";
    let run = Run::of(Command::new("bash").current_dir(folder.path("")).args(["-c", typed]));
    assert_eq!(run.stdout, "--depth-out\n", "{run:?}");
}
