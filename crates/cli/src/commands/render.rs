//! `clipspace render`: draws a model from one or many cameras, and writes each frame's files.

use std::path::PathBuf;

use anyhow::Result;
use clipspace_dataset::{CameraSource, Outputs};
use clipspace_model::Object;
use clipspace_renderer::Renderer;
use clipspace_text::printable;
use convention::Convention;
use serde_json::json;

use crate::{
    advice,
    flags::{AdapterFlags, CameraFlags, LookFlags, ModelFlags, values},
    output::{Answer, say, warn},
    progress::Progress,
};

#[derive(Debug, clap::Args)]
pub struct Render {
    #[command(flatten)]
    model: ModelFlags,
    /// The picture to write: a .png, or an .exr of the linear colour before tone mapping. In this and the other
    /// paths {} is a frame's number and {name} its name; without either, each of many frames gets its number after
    /// the name
    #[arg(short, long, value_name = "OUT.png")]
    output: PathBuf,
    /// Also write each pixel centre's distance along the view axis, 0 where nothing is hit, as
    /// .npy, .exr or 16-bit .png
    #[arg(long, value_name = "FILE")]
    depth_out: Option<PathBuf>,
    /// The factor from a distance to the value in a depth PNG
    #[arg(long, value_name = "FACTOR", default_value = "1000", requires = "depth_out", value_parser = values::positive)]
    depth_scale: f64,
    /// Also write which object each pixel centre shows, 0 for none, as .npy or 16-bit .png. --json has the names
    #[arg(long, value_name = "FILE")]
    ids_out: Option<PathBuf>,
    /// Also write each pixel centre's normal in the eye space of --convention, as .npy or .exr
    #[arg(long, value_name = "FILE")]
    normals_out: Option<PathBuf>,
    /// Also write the cameras as a transforms.json, for NeRF's tools and for --poses
    #[arg(long, value_name = "FILE")]
    poses_out: Option<PathBuf>,
    /// Draw this many frames on a circle around the model, about --up
    #[arg(long, value_name = "N", conflicts_with_all = ["pose", "camera"], value_parser = values::whole)]
    turntable: Option<u32>,
    /// Draw what this API shows if it is given the matrix and the state of --convention unconverted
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
        let (mut setup, mut inputs) = self.camera.setup()?;
        setup.source = self.turntable.map_or(setup.source, CameraSource::Turntable);
        setup.size.map(Renderer::check_size).transpose()?;
        let (selection, outputs) = (self.adapter.selection()?, self.outputs(&setup.source));
        outputs.check()?;
        outputs.warnings().for_each(warn);

        let (loaded, (settings, renderer)) =
            self.model.load_during(|| (self.look.settings(), Renderer::open(&selection)))?;
        let mut settings = settings?;
        let shots = setup.shots(&loaded)?;
        shots.warnings.iter().for_each(warn);
        self.look.light.fit(&mut settings.lighting, &loaded.model, setup.framing.up);
        let mut renderer = renderer?;
        inputs.extend(loaded.files.into_iter().chain(self.look.light.file()));
        let job = outputs.reserve(&shots, &inputs)?;
        let (scene, mut progress) = (renderer.upload_assembly(loaded.model)?, Progress::start());
        let frames = job.run(&mut renderer, &scene, &settings, |done| progress.set(done))?;

        if let Some(factor) = outputs.depth_unit_scale_factor().filter(|&factor| factor != 1e-3) {
            let command =
                format!("ns-train METHOD nerfstudio-data --depth-unit-scale-factor {factor}");
            say(
                "note",
                format_args!(
                    "nerfstudio takes depth files for millimetres; for these, run `{command}`"
                ),
            );
        }

        let info = renderer.device().adapter_info();
        let [first, last] = [0, frames.len() - 1]
            .map(|index| printable(frames[index]["picture"].as_str().unwrap_or_default()));
        let names = if frames.len() == 1 { first } else { format!("{first} to {last}") };
        let size = match shots.all.iter().all(|shot| shot.size == shots.all[0].size) {
            true => shots.all[0].size.to_string(),
            false => "several sizes".to_owned(),
        };
        let text = format!("{names}: {size}, on {} ({})", info.backend, info.name);
        let mut json = json!({ "backend": info.backend.to_str(), "adapter": info.name, "camera": frames[0]["camera"], "frames": frames });
        if let CameraSource::Poses(poses) = &setup.source {
            json["poses"] = json!({ "format": poses.format.to_string(), "read_as": poses.interpretation, "count": poses.count });
        }
        if self.ids_out.is_some() {
            let file = |object: &Object<'_>| {
                self.model.paths.get(object.instance.file).map(|path| path.to_string_lossy())
            };
            let objects = scene.assembly().objects();
            json["objects"] = objects
                .map(|one| json!({ "id": one.id, "name": one.name, "file": file(&one) }))
                .collect();
        }
        // The process is about to exit, which frees the device faster than dropping each resource.
        std::mem::forget((renderer, scene));
        Ok(Answer::new(text, json))
    }

    fn outputs(&self, source: &CameraSource) -> Outputs {
        let mut outputs = Outputs::new(&self.output)
            .with_depth_scale(self.depth_scale)
            .with_wording(advice::datasets::DATASET);
        outputs.depth.clone_from(&self.depth_out);
        outputs.ids.clone_from(&self.ids_out);
        outputs.normals.clone_from(&self.normals_out);
        outputs.poses.clone_from(&self.poses_out);
        outputs.unconverted_on = self.unconverted_on;
        // For a single picture, a missing folder is more likely a typing mistake.
        outputs.makes_folders = outputs.has_patterns() || !matches!(source, CameraSource::Framed);
        outputs
    }
}
