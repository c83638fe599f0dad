//! `clipspace compare`

use std::{fs, io::Write, path::PathBuf, sync::Arc};

use anyhow::{Context, Result, bail};
use clipspace_compare::{Report, Row, Tolerance, Verdict};
use clipspace_renderer::{Mode, Renderer, wgpu::Adapter};
use convention::{Camera, Convention, DepthDirection, EyeSpace};
use serde_json::{Value, json};

use super::adapters;
use crate::{
    files::OutputFile,
    flags::{AdapterFlags, CameraFlags, LookFlags, ModelFlags},
    output::{Answer, table, warn},
};

#[derive(Debug, clap::Args)]
pub struct Compare {
    #[command(flatten)]
    model: ModelFlags,
    /// The folder for index.html and the pictures
    #[arg(short, long, value_name = "DIR", default_value = "clipspace-report")]
    output: PathBuf,
    #[command(flatten)]
    look: LookFlags,
    #[command(flatten)]
    camera: CameraFlags,
    #[command(flatten)]
    adapter: AdapterFlags,
}

impl Compare {
    pub fn run(&self) -> Result<Answer> {
        let (rig, settings) = (self.camera.rig()?, self.look.settings());
        let adapters = self.adapter.all_that_are_named()?;
        let model = Arc::new(self.model.load_to_draw()?.model);
        let camera = rig.camera(&model)?;
        fs::create_dir_all(&self.output)
            .with_context(|| format!("the folder {} cannot be made", self.output.display()))?;
        let page = OutputFile::claim(&self.output.join("index.html"), &["html"])?;

        let mut report = Report::new(self.model.name(), Tolerance::default());
        let add = |report: &mut Report, adapter: &Adapter, title: String, camera: &Camera| {
            let info = adapter.get_info();
            let picture = Renderer::new(adapter).and_then(|mut renderer| {
                renderer.picture(&renderer.upload(model.clone())?, camera, rig.size, &settings)
            });
            let details = format!("{}; {}", info.name, adapters::driver(&info));
            report.add(title, details, picture.map_err(|error| error.to_string()));
        };
        for adapter in &adapters {
            add(&mut report, adapter, adapter.get_info().backend.to_string(), &camera);
        }
        if report.verdict().is_none()
            && let Some(only) = report.rows().iter().position(|row| row.picture().is_some())
        {
            let other = other_convention(camera.convention(), settings.mode);
            warn(format!("only one adapter drew, so it is compared with itself under {other}"));
            let title = format!("{} under {other}", report.rows()[only].title);
            add(&mut report, &adapters[only], title, &camera.to(other));
            if report.verdict() == Some(Verdict::Different) {
                warn(
                    "the two differ in depth direction, so this may be z-fighting; try a larger --near",
                );
            }
        }
        let Some(verdict) = report.verdict() else {
            let failures = report.rows().iter().filter(|row| row.picture().is_none());
            let reasons: Vec<String> =
                failures.map(|row| format!("\n  {}: {}", row.title, row.summary().1)).collect();
            bail!("there are no two pictures to compare:{}", reasons.concat());
        };

        let pictures = self.write_pictures(report.rows())?;
        page.write(|writer| Ok(writer.write_all(report.to_html()?.as_bytes())?))?;

        let line = |row: &Row| [row.title.clone(), row.summary().0, row.summary().1];
        let lines = table(report.rows().iter().map(line));
        let json = json!({
            "verdict": verdict,
            "adapters": adapters.iter().map(|one| adapters::describe(&one.get_info())).collect::<Vec<_>>(),
            "pictures": pictures,
            "camera": rig.describe(&camera),
            "report": page.path().to_string_lossy(),
        });
        let text = format!("{lines}\nverdict: {verdict}\nreport:  {}", page.path().display());
        Ok(Answer { text, json, differs: verdict == Verdict::Different })
    }

    /// Writes each picture as `BACKEND.png`, with a number where a backend has several.
    fn write_pictures(&self, rows: &[Row]) -> Result<Vec<Value>> {
        let backend = |row: &Row| row.title.split(' ').next().unwrap_or_default().to_owned();
        let write = |(index, row): (usize, &Row)| {
            let name =
                match rows[..index].iter().filter(|other| backend(other) == backend(row)).count() {
                    0 => format!("{}.png", backend(row)),
                    earlier => format!("{}-{}.png", backend(row), earlier + 1),
                };
            if let Some(picture) = row.picture() {
                OutputFile::claim(&self.output.join(&name), &["png"])?.write_png(picture)?;
            }
            let (outcome, summary) = row.summary();
            let file = row.picture().and(Some(name));
            Ok(
                json!({ "title": row.title, "file": file, "outcome": outcome, "summary": summary, "judgement": row.judgement() }),
            )
        };
        rows.iter().enumerate().map(write).collect()
    }
}

/// A convention that is unlike this one and must still give the same picture.
fn other_convention(convention: Convention, mode: Mode) -> Convention {
    let direction = match (mode, convention.depth_direction()) {
        (Mode::Depth, same) => same,
        (_, DepthDirection::Forward) => DepthDirection::Reversed,
        (_, DepthDirection::Reversed) => DepthDirection::Forward,
    };
    Convention::OPENGL.with_eye_space(EyeSpace::LeftHanded).with_depth_direction(direction)
}
