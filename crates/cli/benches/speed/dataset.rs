//! What each further pose adds to a run of `render`, against its draw alone.

use std::fs;

use anyhow::Result;
use clipspace_model::Loader;
use clipspace_renderer::{Framing, Msaa, Renderer, Selection, Settings};
use convention::{Angle, Convention, Lens, Size};
use glam::DVec3;

use crate::{
    models,
    process::{clipspace, costs},
    seconds,
};

const FURTHER: usize = 30;
const POSE: &str = "1 0 0 0  0 1 0 0  0 0 1 4.5  0 0 0 1\n";

pub fn run() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    fs::write(folder.join("one.txt"), POSE)?;
    fs::write(folder.join("many.txt"), POSE.repeat(1 + FURTHER))?;
    let mut renderer = Renderer::open(&Selection::from_env()?)?;
    let settings = Settings::default().with_msaa(Msaa::Off);
    let framing = Framing::default().with_eye(4.5 * DVec3::Z).with_target(DVec3::ZERO);
    let lens = Lens::vertical_fov(Angle::degrees(30.0), 1.0, 1.0, 10.0)?;
    let size = Size::new(1024, 1024)?;

    for triangles in [6272, 1_000_000] {
        models::sphere(&folder.join("model.obj"), triangles)?;
        let mut commands = ["one", "many"].map(|poses| {
            let flags = "-o out.png --size 1024x1024 --msaa 1 --fovy 30";
            clipspace(folder, &format!("render model.obj --poses {poses}.txt {flags}"))
        });
        let costs = costs(3, 0, &mut commands)?;
        let further = (costs[1].seconds - costs[0].seconds) / FURTHER as f64;

        let model = Loader::new().load(folder.join("model.obj"))?.model;
        let camera = framing.camera(&model, lens, Convention::WGPU.reversed())?;
        let scene = renderer.upload(model)?;
        let draw = seconds(FURTHER, || Ok(renderer.picture(&scene, &camera, size, &settings)?))?;
        println!(
            "{triangles} triangles: a further pose {further:.4} s, its draw and read-back {draw:.4} s: {:.2}x",
            further / draw
        );
    }
    Ok(())
}
