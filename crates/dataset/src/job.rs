//! Draws the frames of a job, and writes their files.

use clipspace_files::{OutputFile, TemporaryFile};
use clipspace_renderer::{Images, Readback, Renderer, Scene, Settings, unconverted};
use glam::Vec3;
use serde_json::{Value, json};

use crate::{
    Error, Outputs, Shots,
    parallel::map_in_order,
    transforms,
    workers::{Worker, WorkerPool},
};

/// The output files of one frame.
#[derive(Debug)]
pub(crate) struct FrameFiles {
    pub picture: OutputFile,
    pub depth: Option<OutputFile>,
    pub ids: Option<OutputFile>,
    pub normals: Option<OutputFile>,
}

impl FrameFiles {
    fn holds_radiance(&self) -> bool {
        self.picture.extension() == "exr"
    }
}

/// Frames that are ready to draw, with their files [reserved](Outputs::reserve).
#[derive(Debug)]
pub struct Job<'a> {
    pub(crate) outputs: &'a Outputs,
    pub(crate) shots: &'a Shots,
    pub(crate) frames: Vec<FrameFiles>,
    pub(crate) poses: Option<OutputFile>,
}

impl Job<'_> {
    /// Draws and writes every frame, and calls `on_progress` with the fraction that is done.
    /// Returns each frame's number, name, files and camera as JSON.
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
        mut on_progress: impl FnMut(f64),
    ) -> Result<Vec<Value>, Error> {
        let objects = scene.iter().last().map_or(0, |(id, instance)| {
            let count = instance.model().source().objects().len().max(1);
            id.object_id() as usize - 1 + count
        });
        if objects > u16::MAX.into()
            && self.frames[0].ids.as_ref().is_some_and(|file| file.extension() == "png")
        {
            return Err(Error::Request(format!(
                "there are {objects} objects, and a 16-bit PNG holds ids up to 65535; use .npy"
            )));
        }
        let (pool, count) = (WorkerPool::new(renderer, scene, &self.shots.all), self.frames.len());
        let make_worker = |number| {
            let mut worker = pool.worker(number);
            move |index| self.draw_frame(index, &mut worker, settings)
        };
        let mut summaries = Vec::new();
        map_in_order(count, pool.threads, make_worker, |(written, summary)| {
            TemporaryFile::persist_all(written)?;
            summaries.push(summary);
            on_progress(summaries.len() as f64 / count as f64);
            Ok(())
        })?;
        if let Some(file) = &self.poses {
            self.write_transforms(file)?;
        }
        Ok(summaries)
    }

    /// Draws one frame. Returns its temporary files, and its JSON.
    fn draw_frame(
        &self,
        index: usize,
        worker: &mut Worker<'_, '_>,
        settings: &Settings,
    ) -> Result<(Vec<TemporaryFile>, Value), Error> {
        let (shot, files) = (&self.shots.all[index], &self.frames[index]);
        let unconverted =
            self.outputs.unconverted_on.map(|api| unconverted(&shot.camera, settings, api));
        let (camera, settings) =
            unconverted.transpose()?.unwrap_or((shot.camera, settings.clone()));
        let readback = if files.holds_radiance() { Readback::RADIANCE } else { Readback::PICTURE }
            .with_distances(files.depth.is_some())
            .with_ids(files.ids.is_some())
            .with_normals(files.normals.is_some());
        let images = worker.draw(|renderer, scene| {
            renderer.render(scene, &camera, shot.size, &settings, readback)
        })?;

        let path = |file: &OutputFile| file.path().to_string_lossy().into_owned();
        let summary = json!({
            "number": shot.number,
            "name": shot.name,
            "picture": path(&files.picture),
            "depth": files.depth.as_ref().map(path),
            "ids": files.ids.as_ref().map(path),
            "normals": files.normals.as_ref().map(path),
            "camera": self.shots.camera_json(&camera, shot.size),
        });
        Ok((self.encode(images, files)?, summary))
    }

    /// Encodes a frame's images into temporary files.
    fn encode(&self, mut images: Images, files: &FrameFiles) -> Result<Vec<TemporaryFile>, Error> {
        let mut written = vec![match files.holds_radiance() {
            true => files.picture.write_radiance(&images.radiance)?,
            false => files.picture.write_png(&images.picture)?,
        }];
        if let Some(file) = &files.depth {
            written.push(file.write_depth(&images.distances, self.outputs.depth_scale)?);
        }
        if let Some(file) = &files.ids {
            written.push(file.write_ids(&images.ids)?);
        }
        if let Some(file) = &files.normals {
            let to_engine = self.shots.dialect.eye_matrix().as_mat4();
            for normal in images.normals.pixels_mut() {
                normal.0 = to_engine.transform_vector3(Vec3::from(normal.0)).to_array();
            }
            written.push(file.write_normals(&images.normals)?);
        }
        Ok(written)
    }

    fn write_transforms(&self, file: &OutputFile) -> Result<(), Error> {
        let entries = self.shots.all.iter().zip(&self.frames).map(|(shot, files)| {
            transforms::Entry { shot, picture: &files.picture, depth: files.depth.as_ref() }
        });
        let factor = self.outputs.depth_unit_scale_factor();
        let json = transforms::to_json(file, &Vec::from_iter(entries), factor)?;
        Ok(file.write_bytes(format!("{json:#}\n").as_bytes())?.persist()?)
    }
}
