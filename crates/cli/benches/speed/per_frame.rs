//! The time that each additional frame adds to a run, compared with pyrender.

use std::process::Command;

use anyhow::Result;

use crate::process::{Cost, costs};

/// How many more frames the long run has than the short one.
pub const EXTRA_FRAMES: u32 = 60;

/// Times both programs on the `inputs` of a short and a long run, and prints a line that starts with `label`.
/// If pyrender is installed, `check` then compares the files of the two programs.
pub fn compare<'a>(
    label: &str,
    inputs: [&'a str; 2],
    ours: impl Fn(&'a str) -> Command,
    pyrender: impl Fn(&'a str) -> Option<Command>,
    check: impl FnOnce() -> Result<()>,
) -> Result<()> {
    let mut commands = Vec::from(inputs.map(ours));
    commands.extend(inputs.into_iter().filter_map(pyrender));
    let milliseconds =
        |pair: &[Cost]| 1e3 * (pair[1].seconds - pair[0].seconds) / f64::from(EXTRA_FRAMES);
    let times: Vec<f64> = costs(3, 0, &mut commands)?.chunks(2).map(milliseconds).collect();

    print!("{label}: a further frame {:.1} ms", times[0]);
    match times.get(1) {
        Some(peer) => {
            check()?;
            println!(", with pyrender {peer:.1} ms: {:.1}x as fast", peer / times[0]);
        }
        None => println!("; pyrender or Xvfb is not installed"),
    }
    Ok(())
}
