//! The Mandelbrot set in a compute shader, a hundred million times deeper than `f32` can see.
//!
//!     cargo run --release --example mandelbrot -- [-o OUT.png]

use std::path::PathBuf;

use clap::Parser;
use clipspace_mandelbrot::{Plotter, Region, Selection, Settings};
use clipspace_viewer::Explorer;
use convention::Size;

#[derive(Parser)]
struct Args {
    /// Draw into this PNG, and open no window
    #[arg(short)]
    output: Option<PathBuf>,
}

fn main() -> anyhow::Result<()> {
    let args = Args::parse();
    // Text, because these may have any number of digits.
    let region = Region::parse("-0.77568376800905379747", "0.13646736829469012473", "1e-13")?;
    let (size, settings) = (Size::new(800, 450)?, Settings::default());

    let selection = Selection::from_env()?;
    match args.output {
        None => Explorer::new(region, size, settings).run(&selection)?,
        Some(path) => {
            Plotter::open(&selection)?.plot(&region, size, &settings)?.picture()?.save(path)?;
        }
    }
    Ok(())
}
