//! The cost of the whole process from a textured glTF file and an environment to a PNG, compared with f3d.

use std::fs;

use anyhow::Result;
use clipspace_model::Environment;
use clipspace_testkit::Display;
use image::ImageFormat;

use crate::{
    process::{clipspace, costs, python},
    render::check_picture,
};

pub fn run() -> Result<()> {
    let (folder, display) = (tempfile::tempdir()?, Display::start());
    fs::write(
        folder.path().join("model.glb"),
        include_bytes!("../../../../assets/still_life.glb"),
    )?;
    Environment::studio()
        .image()
        .save_with_format(folder.path().join("sky.hdr"), ImageFormat::Hdr)?;

    let ours = "render model.glb --environment sky.hdr --size 1024x1024";
    // f3d has no anti-aliasing unless it is asked for.
    let mut commands = Vec::from(
        ["--msaa 1 -o 0.png", "-o 1.png"]
            .map(|rest| clipspace(folder.path(), &format!("{ours} {rest}"))),
    );
    if let Some(mut f3d) = python("f3d", include_str!("with_f3d.py")) {
        // The first round fills f3d's cache of the prefiltered environment.
        f3d.current_dir(&folder).args(["model.glb", "2.png", "sky.hdr"]);
        display.iter().for_each(|display| _ = display.give_to(&mut f3d));
        commands.push(f3d);
    }
    let costs = costs(11, 0, &mut commands)?;
    for (index, (name, cost)) in
        ["clipspace", "clipspace with MSAA", "f3d from Python"].iter().zip(&costs).enumerate()
    {
        check_picture(&folder.path().join(format!("{index}.png")))?;
        println!("  {name:20} {cost}");
    }
    match costs.get(2) {
        Some(f3d) => println!("  {:.1}x as fast as f3d", f3d.seconds / costs[0].seconds),
        None => println!("  f3d is not installed"),
    }
    Ok(())
}
