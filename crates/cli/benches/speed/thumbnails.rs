//! The whole process from a folder of small models to a thumbnail of each, compared with f3d in one Python process.

use std::{fs, path::Path};

use anyhow::{Result, ensure};
use clipspace_testkit::Display;

use crate::{
    models::{self, Generator},
    process::{clipspace, costs, python},
};

const MODELS: u32 = 200;

pub fn run() -> Result<()> {
    let (folder, display) = (tempfile::tempdir()?, Display::start());
    let folder = folder.path();
    fs::create_dir(folder.join("theirs"))?;
    write_models(&folder.join("few"), MODELS)?;
    write_models(&folder.join("many"), 10 * MODELS)?;

    let ours = |models| {
        clipspace(
            folder,
            &format!("render {models} --each --size 256x256 --msaa 1 -o ours/{{model}}.png"),
        )
    };
    let mut commands = vec![ours("few")];
    if let Some(mut f3d) = python("f3d", include_str!("thumbnails_with_f3d.py")) {
        display.iter().for_each(|display| _ = display.give_to(&mut f3d));
        f3d.current_dir(folder).arg("few");
        commands.push(f3d);
    }
    let (few, many) = (costs(3, 0, &mut commands)?, costs(1, 0, &mut [ours("many")])?);
    for ((whose, name), cost) in
        [("ours", "clipspace"), ("theirs", "f3d from Python")].into_iter().zip(&few)
    {
        (0..MODELS)
            .try_for_each(|index| check_thumbnail(&folder.join(format!("{whose}/{index}.png"))))?;
        println!("  {name:20} {cost}");
    }
    match few.get(1) {
        Some(f3d) => {
            println!("  {MODELS} models: {:.1}x as fast as f3d", f3d.seconds / few[0].seconds);
        }
        None => println!("  f3d is not installed"),
    }
    println!(
        "  ten times as many: {}, in {:.2} of the memory",
        many[0],
        many[0].megabytes / few[0].megabytes
    );
    Ok(())
}

/// Spheres of 500 to 5,000 triangles, in turn as OBJ, as PLY with normals and as PLY without.
fn write_models(folder: &Path, count: u32) -> Result<()> {
    let kinds: [(&str, Generator); 3] =
        [("obj", models::sphere), ("ply", models::ply_sphere), ("ply", models::bare_ply_sphere)];
    fs::create_dir(folder)?;
    for (index, (extension, generate)) in (0..count).zip(kinds.into_iter().cycle()) {
        generate(&folder.join(format!("{index}.{extension}")), 500 + 500 * (index % 10))?;
    }
    Ok(())
}

fn check_thumbnail(path: &Path) -> Result<()> {
    let picture = image::open(path)?.into_rgb8();
    ensure!(
        picture.dimensions() == (256, 256) && picture[(128, 128)] != picture[(0, 0)],
        "{} shows no model",
        path.display()
    );
    Ok(())
}
