//! Draws one frame, and encodes its files.

use clipspace_files::{OutputFile, TemporaryFile};
use clipspace_renderer::{Images, Readback, Scene, Settings, unconverted};
use convention::Camera;
use glam::Vec3;
use serde_json::{Value, json};

use crate::{
    Error, Job, OutputKind, Shot, labels,
    masks::{Coverage, visible_mask},
    workers::Worker,
};

/// The output files of one frame.
#[derive(Debug, Default)]
pub(crate) struct FrameFiles {
    /// The masks of each object, in the order of their ids. It is empty if no masks are written.
    pub of_objects: Vec<Vec<(OutputKind, OutputFile)>>,
    pub others: Vec<(OutputKind, OutputFile)>,
}

impl FrameFiles {
    pub fn get(&self, kind: OutputKind) -> Option<&OutputFile> {
        self.others.iter().find(|(one, _)| *one == kind).map(|(_, file)| file)
    }

    pub fn all(&self) -> impl Iterator<Item = &OutputFile> {
        self.of_objects.iter().flatten().chain(&self.others).map(|(_, file)| file)
    }

    fn readback(&self) -> Readback {
        let has = |kind| self.get(kind).is_some();
        let holds_radiance = self.get(OutputKind::Picture).map(|file| file.extension() == "exr");
        let primitives = has(OutputKind::Labels) || has(OutputKind::Triangles);
        Readback::NONE
            .with_picture(holds_radiance == Some(false))
            .with_radiance(holds_radiance == Some(true))
            .with_distances(has(OutputKind::Depth))
            .with_normals(has(OutputKind::Normals))
            .with_ids(has(OutputKind::Ids) || primitives || !self.of_objects.is_empty())
            .with_primitives(primitives)
    }
}

/// A frame's files, ready to be renamed, and its JSON.
pub(crate) type DrawnFrame = (Vec<TemporaryFile>, Value);

impl Job<'_> {
    pub(crate) fn draw_frame(
        &self,
        index: usize,
        worker: &mut Worker<'_, '_>,
        settings: &Settings,
    ) -> Result<DrawnFrame, Error> {
        let (shot, files) = (&self.shots.all[index], &self.frames[index]);
        let unconverted =
            self.outputs.unconverted_on.map(|api| unconverted(&shot.camera, settings, api));
        let (camera, settings) =
            unconverted.transpose()?.unwrap_or((shot.camera, settings.clone()));
        let pose = self.shots.pose(shot)?;
        let scene =
            worker.draw(|renderer, uploaded| pose.map(|pose| renderer.upload_pose(pose, uploaded)));
        let scene = scene.transpose()?;
        let drawn = self.draw_scene(shot, files, worker, scene.as_ref(), &camera, &settings);
        // On GL, freeing a buffer needs the context that another worker may be drawing with.
        worker.draw(|_, _| drop(scene));
        drawn
    }

    /// `posed` replaces the scene that was uploaded.
    fn draw_scene(
        &self,
        shot: &Shot,
        files: &FrameFiles,
        worker: &mut Worker<'_, '_>,
        posed: Option<&Scene>,
        camera: &Camera,
        settings: &Settings,
    ) -> Result<DrawnFrame, Error> {
        let mut images = worker.draw(|renderer, uploaded| {
            renderer.render(
                posed.unwrap_or(uploaded),
                camera,
                shot.size,
                settings,
                files.readback(),
            )
        })?;
        let (mut written, mut objects) =
            (Vec::new(), self.shots.objects_json(shot, !files.of_objects.is_empty()));
        for ((id, masks), object) in (1..).zip(&files.of_objects).zip(objects.iter_mut().flatten())
        {
            let mask = worker.draw(|renderer, uploaded| {
                renderer.render_mask(posed.unwrap_or(uploaded), id, camera, settings, &images.ids)
            })?;
            let coverage = Coverage::new(&mask, id, &images.ids);
            for (kind, file) in masks {
                let (field, pixels) = match kind {
                    OutputKind::VisibleMasks => ("mask_visib", &visible_mask(id, &images.ids)),
                    _ => ("mask", &coverage.in_picture),
                };
                written.push(file.write_mask(pixels)?);
                object[field] = path_json(Some(file));
            }
            coverage.add_to(object);
        }
        for (kind, file) in &files.others {
            written.push(self.encode(*kind, file, &mut images, posed.unwrap_or(worker.scene()))?);
        }

        let path = |kind| path_json(files.get(kind));
        let mut json = json!({
            "number": shot.number,
            "name": shot.name,
            "picture": path(OutputKind::Picture),
            "depth": path(OutputKind::Depth),
            "ids": path(OutputKind::Ids),
            "normals": path(OutputKind::Normals),
            "camera": self.shots.camera_json(camera, shot.size),
        });
        let optional = [
            ("labels", path(OutputKind::Labels)),
            ("triangles", path(OutputKind::Triangles)),
            ("time", json!(shot.time)),
            ("azimuth", json!(shot.direction.map(|direction| degrees(direction.azimuth)))),
            ("elevation", json!(shot.direction.map(|direction| degrees(direction.elevation)))),
            ("objects", json!(objects)),
        ];
        optional
            .into_iter()
            .filter(|(_, value)| !value.is_null())
            .for_each(|(name, value)| json[name] = value);
        Ok((written, json))
    }

    /// Encodes one of a frame's images into a temporary file.
    fn encode(
        &self,
        kind: OutputKind,
        file: &OutputFile,
        images: &mut Images,
        scene: &Scene,
    ) -> Result<TemporaryFile, Error> {
        Ok(match kind {
            OutputKind::Depth => file.write_depth(&images.distances, self.outputs.depth_scale),
            OutputKind::Ids => file.write_ids(&images.ids),
            OutputKind::Normals => {
                let to_engine = self.shots.dialect.eye_matrix().as_mat4();
                for normal in images.normals.pixels_mut() {
                    normal.0 = to_engine.transform_vector3(Vec3::from(normal.0)).to_array();
                }
                file.write_normals(&images.normals)
            }
            OutputKind::Labels => file.write_labels(&labels::label_map(images, scene)),
            OutputKind::Triangles => file.write_labels(&labels::triangle_map(images, scene)),
            _ if file.extension() == "exr" => file.write_radiance(&images.radiance),
            _ => file.write_color(&images.picture, self.outputs.jpeg_quality),
        }?)
    }
}

fn path_json(file: Option<&OutputFile>) -> Value {
    json!(file.map(|file| file.path().to_string_lossy()))
}

/// Rounded, so that an angle that was given in degrees reads as it was given.
fn degrees(angle: convention::Angle) -> f64 {
    (angle.to_degrees() * 1e10).round() / 1e10
}
