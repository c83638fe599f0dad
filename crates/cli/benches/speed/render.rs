//! The cost of the whole process from a model's file to a shaded PNG, compared with the other renderers that
//! are installed.

use std::{path::Path, process::Command};

use anyhow::{Context, Result, ensure};
use clipspace_testkit::Display;

use crate::{
    models::{self, Generator},
    process::{Cost, clipspace, costs, python, works},
};

pub fn run() -> Result<()> {
    let folder = tempfile::tempdir()?;
    // The X display is started once, so that its start-up is not charged to the renderers that need it.
    let display = Display::start();
    let cases: [(&str, Generator, u32, usize); 4] = [
        ("model.obj", models::sphere, 6272, 11),
        ("model.obj", models::sphere, 1_000_000, 5),
        ("normals.ply", models::ply_sphere, 1_000_000, 5),
        ("bare.ply", models::bare_ply_sphere, 1_000_000, 5),
    ];
    for (model, generate, triangles, runs) in cases {
        generate(&folder.path().join(model), triangles)?;
        let ours =
            clipspace(folder.path(), &format!("render {model} -o 0.png --size 1024x1024 --msaa 1"));
        let (mut names, mut commands) = (vec!["clipspace"], vec![ours]);
        for (name, mut command) in peers(model) {
            command.current_dir(&folder).arg(format!("{}.png", commands.len()));
            display.iter().for_each(|display| _ = display.give_to(&mut command));
            names.push(name);
            commands.push(command);
        }
        let costs = costs(runs, 0, &mut commands)?;

        println!("{triangles} triangles in {model}");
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

/// The commands of the other renderers that are installed. The caller appends the name of the picture.
fn peers(model: &str) -> Vec<(&'static str, Command)> {
    let mut peers = Vec::new();
    if works("f3d", &["--version"]) {
        let mut command = Command::new("f3d");
        // `--dry-run` leaves out its configuration, which turns on a grid and anti-aliasing.
        command.args([model, "--dry-run", "--resolution=1024,1024", "--output"]);
        peers.push(("f3d", command));
    }
    for (name, module, script) in [
        ("f3d from Python", "f3d", include_str!("with_f3d.py")),
        ("pyrender", "pyrender", include_str!("with_pyrender.py")),
    ] {
        if let Some(mut command) = python(module, script) {
            command.arg(model);
            peers.push((name, command));
        }
    }
    peers
}

/// Checks that a picture shows the model, so that a program cannot win by drawing nothing.
pub fn check_picture(path: &Path) -> Result<()> {
    let picture = image::open(path)?.into_rgb8();
    ensure!(picture.dimensions() == (1024, 1024), "its picture has another size");
    ensure!(picture[(512, 512)] != picture[(0, 0)], "its picture shows no model");
    Ok(())
}
