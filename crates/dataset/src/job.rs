//! Draws the frames of a job, and writes their files.

use std::sync::Mutex;

use clipspace_files::{OutputFile, TemporaryFile};
use clipspace_renderer::{Renderer, Scene, Settings};
use serde_json::Value;

use crate::{
    Error, OutputKind, Outputs, Shots, frame::FrameFiles, parallel::map_in_order, transforms,
    workers::WorkerPool,
};

/// Frames that are ready to draw, with their files [reserved](Outputs::reserve).
#[derive(Debug)]
pub struct Job<'a> {
    pub(crate) outputs: &'a Outputs,
    pub(crate) shots: &'a Shots,
    pub(crate) frames: Vec<FrameFiles>,
    /// The `transforms.json` and the description.
    pub(crate) of_all_frames: FrameFiles,
}

impl Job<'_> {
    /// Draws and writes every frame, and calls `on_progress` with the fraction that is done.
    /// Returns each frame's number, name, files and camera as JSON.
    ///
    /// `scene` is the upload of the assembly that the shots were made for. The frames of an animation or of a BOP
    /// scene share its models.
    ///
    /// Frames are drawn in parallel into temporary files, which are renamed in frame order. After
    /// an error the files of all earlier frames exist, and none of a later one.
    ///
    /// # Errors
    /// If the device fails, or a file cannot be written.
    pub fn run(
        &self,
        renderer: &mut Renderer,
        scene: &Scene,
        settings: &Settings,
        on_progress: impl FnMut(f64),
    ) -> Result<Vec<Value>, Error> {
        let renderer = Mutex::new(renderer);
        self.run_on(&WorkerPool::new(&renderer, scene, &self.shots.all), settings, on_progress)
    }

    pub(crate) fn run_on(
        &self,
        pool: &WorkerPool<'_, '_>,
        settings: &Settings,
        mut on_progress: impl FnMut(f64),
    ) -> Result<Vec<Value>, Error> {
        self.outputs.check_background(settings)?;
        let mut settings = settings.clone();
        if let Some(swept) =
            self.shots.scene.swept.as_ref().filter(|_| settings.lighting.ground_height.is_none())
        {
            settings.lighting.lower_ground_to(swept);
        }
        let settings = &settings;
        let (mut frames, count) = (Vec::new(), self.frames.len());
        let make_worker = |number| {
            let mut worker = pool.worker(number);
            move |index| self.draw_frame(index, &mut worker, settings)
        };
        map_in_order(0..count, pool.threads, make_worker, |drawn| {
            let (written, json) = drawn?;
            TemporaryFile::persist_all(written)?;
            frames.push(json);
            on_progress(frames.len() as f64 / count as f64);
            Ok(())
        })?;
        let write = |file: &OutputFile, json: Value| {
            file.write_bytes(format!("{json:#}\n").as_bytes())?.persist()
        };
        if let Some(file) = self.of_all_frames.get(OutputKind::Poses) {
            write(file, self.transforms(file)?)?;
        }
        if let Some(file) = self.of_all_frames.get(OutputKind::Json) {
            write(file, self.describe(frames.clone()))?;
        }
        Ok(frames)
    }

    /// One JSON object with the `frames` that [`run`](Self::run) returned, the first one's `camera`, and what is
    /// known of the scene: its `objects` if ids or masks are written, its `normalization`, its `animations`, and
    /// how its `poses` were read.
    #[must_use]
    pub fn describe(&self, frames: Vec<Value>) -> Value {
        let lists_objects = self
            .outputs
            .requested()
            .any(|(kind, ..)| kind == OutputKind::Ids || kind.is_for_each_object());
        self.shots.describe(frames, lists_objects)
    }

    /// Whether every file of the job exists, as after an earlier run.
    #[must_use]
    pub fn is_complete(&self) -> bool {
        let mut files = self.frames.iter().chain([&self.of_all_frames]).flat_map(FrameFiles::all);
        files.all(|file| file.path().is_file())
    }

    fn transforms(&self, file: &OutputFile) -> Result<Value, Error> {
        let entries =
            self.shots.all.iter().zip(&self.frames).map(|(shot, files)| transforms::Entry {
                shot,
                picture: files.get(OutputKind::Picture),
                depth: files.get(OutputKind::Depth),
            });
        transforms::to_json(file, &Vec::from_iter(entries), self.outputs.depth_unit_scale_factor())
    }
}
