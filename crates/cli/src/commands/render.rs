//! `clipspace render`

use std::path::PathBuf;

use anyhow::Result;
use clipspace_renderer::Renderer;
use convention::{Camera, Lens, Size};
use serde_json::{Value, json};

use crate::{
    files::OutputFile,
    flags::{AdapterFlags, ModelFlags, ShotFlags},
    output::{Answer, rows},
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
        let json = json!({ "backend": info.backend.to_str(), "adapter": info.name, "camera": describe(&camera, size) });
        Ok(Answer::new(text, json))
    }
}

/// All that it takes to draw the same picture elsewhere. An infinite far plane is `null`.
pub fn describe(camera: &Camera, size: Size) -> Value {
    let eye_space = camera.convention().eye_space();
    let (pose, lens) = (camera.view.pose_f64(eye_space), camera.projection.lens());
    let eye = camera.view.position();
    let ahead = lens.map_or(1.0, |lens| lens.near().abs().max(1.0));
    json!({
        "convention": camera.convention().to_string(),
        "size": [size.width(), size.height()],
        "eye": eye.to_array(),
        "target": (eye + pose.transform_vector3(eye_space.forward()) * ahead).to_array(),
        "up": pose.transform_vector3(eye_space.up()).to_array(),
        "near": lens.map(Lens::near),
        "far": lens.map(Lens::far),
        "bounds": lens.map(|lens| lens.bounds().to_array()),
        "pose": rows(pose),
        "view": rows(camera.view_matrix_f64()),
        "projection": rows(camera.projection.matrix_f64()),
    })
}
