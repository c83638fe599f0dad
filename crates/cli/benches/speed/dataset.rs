//! The time that each additional frame of a dataset takes, compared with pyrender.

use std::{fs, path::Path};

use anyhow::{Result, ensure};
use clipspace_files::read_depth_array;
use clipspace_testkit::Display;

use crate::{
    models,
    per_frame::{self, EXTRA_FRAMES},
    process::{clipspace, python},
};

const FLAGS: &str = "-o ours-{}.png --depth-out ours-{}.npy --size 640x480 --msaa 1 --fovy 30";

pub fn run() -> Result<()> {
    let (folder, display) = (tempfile::tempdir()?, Display::start());
    let folder = folder.path();
    let pose = |step: u32| {
        let (sin, cos) = (0.1 * f64::from(step)).sin_cos();
        format!("{cos} 0 {sin} {}  0 1 0 0  {} 0 {cos} {}  0 0 0 1\n", 4.5 * sin, -sin, 4.5 * cos)
    };
    fs::write(folder.join("one.txt"), pose(0))?;
    fs::write(folder.join("many.txt"), (0..=EXTRA_FRAMES).map(pose).collect::<String>())?;

    for triangles in [1000, 100_000] {
        models::textured_sphere(&folder.join("model.obj"), triangles)?;
        let ours = |poses| clipspace(folder, &format!("render model.obj --poses {poses} {FLAGS}"));
        let theirs = |poses| {
            let mut command = python("pyrender", include_str!("dataset_with_pyrender.py"))?;
            display.as_ref()?.give_to(command.current_dir(folder).args(["model.obj", poses]));
            Some(command)
        };
        let label = format!("{triangles} textured triangles");
        per_frame::compare(&label, ["one.txt", "many.txt"], ours, theirs, || {
            check_depths_match(folder)
        })?;
    }
    Ok(())
}

/// Checks that both programs have drawn the same depth map, so that the times are of the same work.
fn check_depths_match(folder: &Path) -> Result<()> {
    let depth = |whose| read_depth_array(folder.join(format!("{whose}-{EXTRA_FRAMES:04}.npy")));
    let (ours, theirs) = (depth("ours")?, depth("theirs")?);
    let alike = ours.iter().zip(&*theirs).filter(|&(a, b)| *a > 0.0 && (a - b).abs() < 0.01);
    ensure!(3 * alike.count() > ours.len(), "the two depth maps do not show the same sphere");
    Ok(())
}
