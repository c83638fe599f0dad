//! `clipspace render`

use std::path::PathBuf;

use anyhow::Result;
use clipspace_renderer::Renderer;
use serde_json::json;

use crate::{
    files::OutputFile,
    flags::{AdapterFlags, ModelFlags, ShotFlags},
    output::Answer,
};

#[derive(Debug, clap::Args)]
pub struct Render {
    #[command(flatten)]
    model: ModelFlags,
    /// The picture to write
    #[arg(short, long, value_name = "OUT.png")]
    output: PathBuf,
    /// Also write each pixel centre's distance along the view axis, 0 where nothing is hit
    #[arg(long, value_name = "FILE.npy")]
    depth_out: Option<PathBuf>,
    #[command(flatten)]
    shot: ShotFlags,
    #[command(flatten)]
    adapter: AdapterFlags,
}

impl Render {
    pub fn run(&self) -> Result<Answer> {
        let (size, settings) = (self.shot.size()?, self.shot.settings());
        let selection = self.adapter.selection()?;
        let picture_file = OutputFile::claim(&self.output, &["png"])?;
        let depth_file =
            self.depth_out.as_ref().map(|path| OutputFile::claim(path, &["npy"])).transpose()?;

        let model = self.model.load_to_draw()?.model;
        let camera = self.shot.camera(&model)?;
        let mut renderer = Renderer::open(&selection)?;
        let scene = renderer.upload(model)?;
        picture_file.write_png(&renderer.picture(&scene, &camera, size, &settings)?)?;
        if let Some(file) = &depth_file {
            file.write_npy(&renderer.distances(&scene, &camera, size, &settings)?)?;
        }

        let info = renderer.device().adapter_info();
        let text =
            format!("{}: {size}, on {} ({})", self.output.display(), info.backend, info.name);
        let json = json!({ "backend": info.backend.to_str(), "adapter": info.name, "camera": self.shot.describe(&camera, size) });
        Ok(Answer::new(text, json))
    }
}
