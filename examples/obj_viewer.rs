//! Loads an OBJ model, frames it, and shows it.
//!
//!     cargo run --release --example obj_viewer -- [MODEL.obj] [-o OUT.png]

use std::path::PathBuf;

use clap::Parser;
use clipspace_model::Loader;
use clipspace_renderer::{Framing, Renderer, Selection, Settings};
use clipspace_viewer::Viewer;
use convention::{Angle, Convention, Lens, Size};

#[derive(Parser)]
struct Args {
    /// An OBJ file, in place of the teapot
    model: Option<PathBuf>,
    /// Draw into this PNG, and open no window
    #[arg(short)]
    output: Option<PathBuf>,
}

fn main() -> anyhow::Result<()> {
    let args = Args::parse();
    let (name, loaded) = match args.model {
        Some(path) => (path.display().to_string(), Loader::new().load(path)?),
        None => ("teapot".to_owned(), clipspace_assets::teapot()),
    };
    for warning in &loaded.warnings {
        eprintln!("warning: {warning}");
    }

    // The framing keeps the field of view, and chooses the camera's place and its planes.
    let size = Size::new(1024, 768)?;
    let lens = Lens::vertical_fov(Angle::degrees(30.0), size.aspect(), 1.0, 2.0)?;
    let camera = Framing::default().camera(&loaded.model, lens, Convention::WGPU.reversed())?;

    let selection = Selection::from_env()?;
    match args.output {
        None => Viewer::new(name, loaded.model, camera, size).run(&selection)?,
        Some(path) => {
            let is_output = |file: &PathBuf| {
                file.canonicalize()
                    .is_ok_and(|file| path.canonicalize().is_ok_and(|out| out == file))
            };
            anyhow::ensure!(!loaded.files.iter().any(is_output), "-o names a file of the model");
            let mut renderer = Renderer::open(&selection)?;
            let scene = renderer.upload(loaded.model)?;
            renderer.picture(&scene, &camera, size, &Settings::default())?.save(path)?;
        }
    }
    Ok(())
}
