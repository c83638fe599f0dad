//! `clipspace render`: draws a model from one or many cameras, and writes each frame's files.

mod each;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clipspace_dataset::{CameraSetup, CameraSource, Outputs, Shot, Timeline, bop, poses::Format};
use clipspace_model::Loader;
use clipspace_renderer::{Renderer, ViewDirection, wgpu::AdapterInfo};
use clipspace_text::printable;
use convention::Convention;
use serde_json::{Value, json};

use self::each::EachFlags;
use crate::{
    flags::{AdapterFlags, CameraFlags, LookFlags, ModelFlags, OutputFlags, values},
    output::{Answer, say, warn},
    progress::Progress,
    threads::both,
};

#[derive(Debug, clap::Args)]
pub struct Render {
    #[command(flatten)]
    outputs: OutputFlags,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    frames: FrameFlags,
    #[command(flatten)]
    each: EachFlags,
    #[command(flatten)]
    look: LookFlags,
    #[command(flatten)]
    camera: CameraFlags,
    /// Draw what this API shows if it is given the matrix and the state of --convention unconverted
    #[arg(long, value_name = "API")]
    unconverted_on: Option<Convention>,
    #[command(flatten)]
    adapter: AdapterFlags,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Many frames (see also --poses and --azimuth)")]
struct FrameFlags {
    /// Draw this many frames on a circle around the model, about --up
    #[arg(long, value_name = "N", conflicts_with_all = ["pose", "camera"], value_parser = values::whole)]
    turntable: Option<u32>,
    /// Draw this many views, spread evenly over a sphere around the model
    #[arg(long, value_name = "N", conflicts_with_all = ["pose", "camera", "eye", "turntable", "azimuth", "elevation"], value_parser = values::whole)]
    sphere: Option<u32>,
    /// Step through the animation at this many frames a second, from --time to its end
    #[arg(long, value_name = "RATE", value_parser = values::positive)]
    fps: Option<f64>,
    /// Step through the animation in this many frames, which leave out its end so that they loop
    #[arg(long, value_name = "N", conflicts_with = "fps", value_parser = values::whole)]
    frames: Option<u32>,
}

impl FrameFlags {
    fn timeline(&self) -> Timeline {
        self.fps.map(Timeline::FrameRate).or(self.frames.map(Timeline::Frames)).unwrap_or_default()
    }
}

impl Render {
    pub fn run(&self) -> Result<Answer> {
        let (setup, mut inputs) = self.setup()?;
        inputs.extend(self.look.light.file());
        let mut outputs = self.outputs.outputs(&setup);
        outputs.unconverted_on = self.unconverted_on;
        let model = if setup.timeline == Timeline::Still {
            self.model.clone()
        } else {
            self.model.playing()
        };
        match self.each.each {
            true => self.run_each(&model, setup, outputs, inputs),
            false => self.run_once(model, &setup, &outputs, inputs),
        }
    }

    /// The cameras, and the files that were read for them.
    fn setup(&self) -> Result<(CameraSetup, Vec<PathBuf>)> {
        let ((mut setup, inputs), FrameFlags { turntable, sphere, .. }) =
            (self.camera.setup()?, &self.frames);
        if let Some(count) = *turntable {
            setup.source = self.camera.orbit(Some(count)).unwrap_or(CameraSource::Turntable(count));
        } else if let Some(count) = *sphere {
            setup.source = self.camera.orbit_of(ViewDirection::over_sphere(count));
        }
        setup.timeline = self.frames.timeline();
        setup.size.map(Renderer::check_size).transpose()?;
        Ok((setup, inputs))
    }

    fn run_once(
        &self,
        mut model: ModelFlags,
        setup: &CameraSetup,
        outputs: &Outputs,
        mut inputs: Vec<PathBuf>,
    ) -> Result<Answer> {
        let selection = self.adapter.selection()?;
        outputs.check()?;
        outputs.warnings().for_each(warn);
        let bop_scene = match &setup.source {
            CameraSource::Poses(poses) if poses.format == Format::Bop => Some(poses),
            _ => None,
        };
        if let Some(poses) = bop_scene {
            ensure!(
                !model.normalize,
                "a BOP scene places its models at their own size, so it takes no --normalize"
            );
            inputs.extend(model.paths.iter().map(|folder| folder.join("models_info.json")));
            model.paths = bop::model_files(poses, &model.paths)?;
            ensure!(!model.paths.is_empty(), "no frame of the scene has an object");
        }

        let loader = || self.loader().one_object_per_file(bop_scene.is_some());
        let (loaded, (settings, renderer)) = both(
            || model.load_to_draw(loader()),
            || (self.look.settings(), Renderer::open(&selection)),
        );
        let loaded = loaded?;
        model.note_other_animations(&loaded);
        let (mut settings, upload) = (settings?, |renderer: Renderer| {
            Ok((renderer.upload_assembly(loaded.model.clone())?, renderer))
        });
        let (shots, uploaded) = both(|| setup.shots(&loaded), || renderer.and_then(upload));
        let shots = shots?;
        shots.warnings.iter().for_each(warn);
        self.look.light.fit(&mut settings.lighting, &loaded.model, setup.framing.up);
        let (scene, mut renderer) = uploaded?;
        inputs.extend(loaded.files);
        let (job, mut progress) = (outputs.reserve(&shots, &inputs)?, Progress::start());
        let frames = job.run(&mut renderer, &scene, &settings, |done| progress.set(done))?;
        note_depth_unit(outputs);

        let info = renderer.device().adapter_info();
        let text = format!(
            "{}: {}, on {} ({})",
            file_names(&frames),
            sizes(&shots.all),
            info.backend,
            info.name
        );
        // The process is about to exit, which frees the device faster than dropping each resource.
        std::mem::forget((renderer, scene));
        Ok(Answer::new(text, with_adapter(&info, job.describe(frames))))
    }

    fn loader(&self) -> Loader<'static> {
        Loader::new()
            .label_property(self.outputs.label_property())
            .normalized_times(self.frames.timeline())
    }
}

fn note_depth_unit(outputs: &Outputs) {
    if let Some(factor) = outputs.depth_unit_scale_factor().filter(|&factor| factor != 1e-3) {
        let command = format!("ns-train METHOD nerfstudio-data --depth-unit-scale-factor {factor}");
        say(
            "note",
            format_args!(
                "nerfstudio takes depth files for millimetres; for these, run `{command}`"
            ),
        );
    }
}

/// The first frame's main file, and the last's if there are several.
fn file_names(frames: &[Value]) -> String {
    let name = |frame: &Value| {
        let files =
            ["picture", "depth", "ids", "normals", "labels", "triangles"].map(|kind| &frame[kind]);
        files
            .into_iter()
            .chain([&frame["objects"][0]["mask"], &frame["objects"][0]["mask_visib"]])
            .find_map(Value::as_str)
            .map(printable)
    };
    match (frames.first().and_then(name), frames.last().and_then(name)) {
        (Some(only), _) if frames.len() == 1 => only,
        (Some(first), Some(last)) => format!("{first} to {last}"),
        _ => format!("{} {}", frames.len(), if frames.len() == 1 { "frame" } else { "frames" }),
    }
}

fn sizes(shots: &[Shot]) -> String {
    match shots.iter().all(|shot| shot.size == shots[0].size) {
        true => shots[0].size.to_string(),
        false => "several sizes".to_owned(),
    }
}

/// A JSON object with the backend and the adapter in front of its other fields.
fn with_adapter(info: &AdapterInfo, fields: Value) -> Value {
    with_fields(json!({ "backend": info.backend.to_str(), "adapter": info.name }), fields)
}

fn with_fields(mut object: Value, fields: Value) -> Value {
    if let (Value::Object(object), Value::Object(fields)) = (&mut object, fields) {
        object.extend(fields);
    }
    object
}
