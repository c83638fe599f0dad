//! The benchmarks. Each figure is a ratio within one run, as times move from machine to machine.
//!
//!     cargo bench -- [PART ...]

mod bop;
mod dataset;
mod diff;
mod mandelbrot;
mod models;
mod pbr;
mod per_frame;
mod process;
mod projection;
mod release;
mod render;
mod scale;
mod thumbnails;
mod timing;

use anyhow::{Result, ensure};

type Part = (&'static str, fn() -> Result<()>);

fn main() -> Result<()> {
    // The parts that measure a process's memory come first, as Linux counts the parent's peak toward the
    // child's.
    let parts: [Part; 10] = [
        ("render", render::run),
        ("pbr", pbr::run),
        ("scale", scale::run),
        ("dataset", dataset::run),
        ("bop", bop::run),
        ("thumbnails", thumbnails::run),
        ("release", release::run),
        ("diff", diff::run),
        ("projection", projection::run),
        ("mandelbrot", mandelbrot::run),
    ];
    let wanted: Vec<String> = std::env::args().skip(1).collect();
    // `cargo test --all-targets` also runs this program, but without `--bench`.
    if !wanted.iter().any(|word| word == "--bench") {
        return Ok(());
    }
    let names = parts.map(|(name, _)| name);
    for word in wanted.iter().filter(|&word| word != "--bench") {
        ensure!(names.contains(&&**word), "{word:?} is not one of {}", names.join(", "));
    }
    for (name, run) in parts {
        if wanted.len() == 1 || wanted.iter().any(|word| word == name) {
            println!("\n== {name}");
            run()?;
        }
    }
    Ok(())
}
