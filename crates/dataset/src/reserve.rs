//! Checks every output file before the first frame is drawn, so that a long job does not fail halfway
//! because of a path.

use std::{collections::HashMap, path::PathBuf};

use clipspace_files::{Inputs, OutputFile, create_folder, extension};
use clipspace_renderer::Renderer;

use crate::{
    Error, Job, OutputKind, Outputs, Shots, frame::FrameFiles, path_pattern::Fields, transforms,
};

impl Outputs {
    /// Creates the folders and reserves every file of every frame. No output may replace one of the
    /// `inputs`, or a file that the dataset of the poses refers to.
    ///
    /// # Errors
    /// If a file cannot be written or would be written twice, or a frame cannot be drawn.
    pub fn reserve<'a>(&'a self, shots: &'a Shots, inputs: &[PathBuf]) -> Result<Job<'a>, Error> {
        self.check()?;
        let max_objects = shots.max_object_count();
        if max_objects > u16::MAX.into()
            && self.ids.as_ref().is_some_and(|path| extension(path) == "png")
        {
            return Err(Error::Request(format!(
                "there are {max_objects} objects, and a 16-bit PNG holds ids up to 65535; use .npy"
            )));
        }
        for shot in &shots.all {
            Renderer::check_size(shot.size)?;
            if self.poses.is_some() {
                transforms::intrinsics(shot)?;
            }
        }
        let (inputs, mut reserved) = (Inputs::new(inputs), HashMap::new());
        let mut reserve = |path: PathBuf, output: (OutputKind, Option<usize>)| {
            if let Some(folder) = path.parent().filter(|_| self.makes_folders) {
                create_folder(folder)?;
            }
            inputs.check_output(&path)?;
            shots.referenced_files.check_output(&path)?;
            let file = OutputFile::reserve(&path, &[])?;
            match reserved.insert(file.identity(), output) {
                Some(earlier) => Err(Error::SameFile { path, outputs: [output, earlier] }),
                None => Ok(file),
            }
        };
        let model = self.model.as_ref();
        let (mut frames, mut of_all_frames) = (Vec::new(), FrameFiles::default());
        for shot in &shots.all {
            let (number, mut files) =
                ((shots.count > 1).then_some(shot.number), FrameFiles::default());
            let fields = Fields {
                model,
                frame: Some((shot.number, shot.name.as_deref(), shots.count)),
                object: None,
            };
            for (kind, pattern, _) in self.requested().filter(|(kind, ..)| kind.is_for_each_frame())
            {
                if kind.is_for_each_object() {
                    files.of_objects.resize_with(shots.object_count(shot) as usize, Vec::new);
                    for (id, own) in (1..).zip(&mut files.of_objects) {
                        let path =
                            Fields { object: Some((id, max_objects)), ..fields }.expand(pattern);
                        own.push((kind, reserve(path, (kind, number))?));
                    }
                } else {
                    files.others.push((kind, reserve(fields.expand(pattern), (kind, number))?));
                }
            }
            frames.push(files);
        }
        for (kind, pattern, _) in self.requested().filter(|(kind, ..)| !kind.is_for_each_frame()) {
            let path = Fields { model, ..Fields::default() }.expand(pattern);
            of_all_frames.others.push((kind, reserve(path, (kind, None))?));
        }
        Ok(Job { outputs: self, shots, frames, of_all_frames })
    }
}
