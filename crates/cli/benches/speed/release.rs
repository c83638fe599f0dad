//! Whole runs beside those of another build, such as the first release, which `CLIPSPACE_BASELINE` names.

use std::{env, process::Command};

use anyhow::Result;

use crate::process::{clipspace, costs};

const MINIBROT: &str = "1.2054212874457784038970953695729257445581450000098e-41,\
    0.99999999999999999999999999999999999999998538244885374518395906281052390528600467371359565306";
const SEAHORSE: &str = "-0.743643887037158704752191506114774,0.131825904205311970493132056385139";

pub fn run() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let baseline = env::var_os("CLIPSPACE_BASELINE").map(std::path::absolute).transpose()?;
    let view = |center, span, limit| {
        format!(
            "mandelbrot -o out.png --size 960x540 --center {center} --span {span} --iterations {limit}"
        )
    };
    for (name, line) in [
        ("compare", "compare".to_owned()),
        ("a minibrot at 8e-82", view(MINIBROT, "8e-82", 10_000)),
        ("the seahorse valley at 1e-24", view(SEAHORSE, "1e-24", 30_000)),
    ] {
        let mut commands = vec![clipspace(folder.path(), &line)];
        // In a folder of its own, as it may not know today's reports.
        let apart = tempfile::tempdir()?;
        commands.extend(baseline.iter().map(|program| {
            let mut command = Command::new(program);
            command.current_dir(&apart).args(line.split(' '));
            command
        }));
        match costs(3, 0, &mut commands)?[..] {
            [ours, other] => println!(
                "{name}: {ours}; the baseline {other}: {:.1}x as fast",
                other.seconds / ours.seconds
            ),
            ref alone => println!("{name}: {}; CLIPSPACE_BASELINE is not set", alone[0]),
        }
    }
    Ok(())
}
