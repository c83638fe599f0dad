//! The benchmarks. Each figure is a ratio within one run, as times move from machine to machine.
//!
//!     cargo bench -- [PART ...]

mod dataset;
mod diff;
mod mandelbrot;
mod models;
mod process;
mod projection;
mod release;
mod render;
mod scale;

use std::time::Instant;

use anyhow::{Result, ensure};

type Part = (&'static str, fn() -> Result<()>);

fn main() -> Result<()> {
    // Those that weigh a process come first: Linux counts its parent's peak of memory as its own.
    let parts: [Part; 7] = [
        ("render", render::run),
        ("scale", scale::run),
        ("dataset", dataset::run),
        ("release", release::run),
        ("diff", diff::run),
        ("projection", projection::run),
        ("mandelbrot", mandelbrot::run),
    ];
    let wanted: Vec<String> = std::env::args().skip(1).collect();
    // `cargo test --all-targets` runs this too, without the flag.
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

/// The median time of some runs, after one that warms the caches.
fn seconds<T>(runs: usize, mut work: impl FnMut() -> Result<T>) -> Result<f64> {
    let time = |_| {
        let start = Instant::now();
        std::hint::black_box(work()?);
        Ok(start.elapsed().as_secs_f64())
    };
    let mut times: Vec<f64> = (0..=runs).map(time).collect::<Result<_>>()?;
    times[1..].sort_by(f64::total_cmp);
    Ok(times[1 + runs / 2])
}
