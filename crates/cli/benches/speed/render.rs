//! The whole process, from an OBJ file to a shaded PNG, beside the peers that are installed.

use std::{
    path::Path,
    process::{Command, Stdio},
};

use anyhow::{Context, Result, ensure};
use clipspace_testkit::Display;

use crate::{
    models,
    process::{Cost, clipspace, costs},
};

pub fn run() -> Result<()> {
    let folder = tempfile::tempdir()?;
    // It is started once, so the peers that need it do not pay for that.
    let display = Display::start();
    for (triangles, runs) in [(6272, 11), (1_000_000, 5)] {
        models::sphere(&folder.path().join("model.obj"), triangles)?;
        let ours = clipspace(folder.path(), "render model.obj -o 0.png --size 1024x1024 --msaa 1");
        let (mut names, mut commands) = (vec!["clipspace"], vec![ours]);
        for (name, mut command) in peers() {
            command.current_dir(&folder).arg(format!("{}.png", commands.len()));
            display.iter().for_each(|display| _ = display.give_to(&mut command));
            names.push(name);
            commands.push(command);
        }
        let costs = costs(runs, 0, &mut commands)?;

        println!("{triangles} triangles");
        for (index, (name, cost)) in names.iter().zip(&costs).enumerate() {
            check_picture(&folder.path().join(format!("{index}.png"))).context(*name)?;
            println!("  {name:20} {cost}");
        }
        match costs[1..].iter().min_by(|a, b| a.seconds.total_cmp(&b.seconds)) {
            Some(Cost { seconds, megabytes }) => println!(
                "  {:.1}x as fast as the fastest peer, in {:.2} of its memory",
                seconds / costs[0].seconds,
                costs[0].megabytes / megabytes
            ),
            None => println!("  no peer is installed"),
        }
    }
    Ok(())
}

/// Commands that draw `model.obj`, and lack only the name of their picture.
fn peers() -> Vec<(&'static str, Command)> {
    let command = |program: &str, arguments: &[&str]| {
        let mut command = Command::new(program);
        command.args(arguments);
        command
    };
    let works = |program: &str, arguments: &[&str]| {
        let mut probe = command(program, arguments);
        probe.stdout(Stdio::null()).stderr(Stdio::null()).status().is_ok_and(|end| end.success())
    };
    let mut peers = Vec::new();
    if works("f3d", &["--version"]) {
        // `--dry-run` leaves out its configuration, which turns on a grid and anti-aliasing.
        let flags = ["model.obj", "--dry-run", "--resolution=1024,1024", "--output"];
        peers.push(("f3d", command("f3d", &flags)));
    }
    for (name, module, script) in [
        ("f3d from Python", "f3d", include_str!("with_f3d.py")),
        ("pyrender", "pyrender", include_str!("with_pyrender.py")),
    ] {
        let find = format!("import importlib.util as u; assert u.find_spec('{module}')");
        if works("python3", &["-c", &find]) {
            peers.push((name, command("python3", &["-c", script, "model.obj"])));
        }
    }
    peers
}

/// A program that draws nothing must not win.
fn check_picture(path: &Path) -> Result<()> {
    let picture = image::open(path)?.into_rgb8();
    ensure!(picture.dimensions() == (1024, 1024), "its picture has another size");
    ensure!(picture[(512, 512)] != picture[(0, 0)], "its picture shows no model");
    Ok(())
}
