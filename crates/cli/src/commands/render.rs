//! `clipspace render`

use std::path::{self, PathBuf};

use anyhow::{Result, ensure};
use clipspace_renderer::{Renderer, unconverted};
use convention::Convention;
use serde_json::json;

use crate::{
    depth_file,
    files::OutputFile,
    flags::{AdapterFlags, CameraFlags, LookFlags, ModelFlags, values},
    output::Answer,
    progress::Progress,
};

#[derive(Debug, clap::Args)]
pub struct Render {
    #[command(flatten)]
    model: ModelFlags,
    /// The picture to write. With many poses each gets a number, in place of {} or after the name
    #[arg(short, long, value_name = "OUT.png")]
    output: PathBuf,
    /// Also write each pixel centre's distance along the view axis, 0 where nothing is hit, as
    /// .npy, .exr or 16-bit .png
    #[arg(long, value_name = "FILE")]
    depth_out: Option<PathBuf>,
    /// The levels of a depth PNG to one unit of distance
    #[arg(long, value_name = "LEVELS", default_value = "1000", requires = "depth_out", value_parser = values::positive)]
    depth_scale: f64,
    /// Draw what this API gives for the matrix and the state of --convention, unconverted
    #[arg(long, value_name = "API")]
    unconverted_on: Option<Convention>,
    #[command(flatten)]
    look: LookFlags,
    #[command(flatten)]
    camera: CameraFlags,
    #[command(flatten)]
    adapter: AdapterFlags,
}

impl Render {
    pub fn run(&self) -> Result<Answer> {
        let (rig, settings) = (self.camera.rig()?, self.look.settings());
        let selection = self.adapter.selection()?;
        let (picture_file, depth_file) = self.claim_files()?;

        let model = self.model.load_to_draw()?.model;
        let cameras = rig.cameras(&model)?;
        let mut renderer = Renderer::open(&selection)?;
        let scene = renderer.upload(model)?;

        let count = cameras.len();
        let mut progress = Progress::start();
        let mut frames = Vec::new();
        for (index, camera) in cameras.iter().enumerate() {
            progress.set(index as f64 / count as f64);
            let mistaken =
                self.unconverted_on.map(|api| unconverted(camera, &settings, api)).transpose()?;
            let (camera, settings) = &mistaken.unwrap_or((*camera, settings.clone()));
            let picture = renderer.picture(&scene, camera, rig.size, settings)?;
            // First, because distances may turn out not to fit their file.
            let depth_file = depth_file.as_ref().map(|file| file.numbered(index, count));
            if let Some(file) = &depth_file {
                depth_file::write(
                    file,
                    &renderer.distances(&scene, camera, rig.size, settings)?,
                    self.depth_scale,
                )?;
            }
            let picture_file = picture_file.numbered(index, count);
            picture_file.write_png(&picture)?;
            let name = |file: OutputFile| file.path().to_string_lossy().into_owned();
            frames.push(json!({ "picture": name(picture_file), "depth": depth_file.map(name), "camera": rig.describe(camera) }));
        }

        let info = renderer.device().adapter_info();
        let [first, last] = [0, count - 1]
            .map(|index| picture_file.numbered(index, count).path().display().to_string());
        let names = if count == 1 { first } else { format!("{first} to {last}") };
        let text = format!("{names}: {}, on {} ({})", rig.size, info.backend, info.name);
        let json = json!({ "backend": info.backend.to_str(), "adapter": info.name, "camera": frames[0]["camera"], "frames": frames });
        Ok(Answer::new(text, json))
    }

    fn claim_files(&self) -> Result<(OutputFile, Option<OutputFile>)> {
        let picture = OutputFile::claim(&self.output, &["png"])?;
        let Some(depth) = &self.depth_out else { return Ok((picture, None)) };
        ensure!(
            path::absolute(depth)? != path::absolute(&self.output)?,
            "--depth-out and --output name the same file"
        );
        Ok((picture, Some(OutputFile::claim(depth, &depth_file::EXTENSIONS)?)))
    }
}
