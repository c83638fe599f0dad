//! Renders many models, each to its own files, on one device.
//!
//! Each thread takes the next model, loads it, waits for its turn with the renderer, and encodes the files. So
//! one draws while the others load or write, and only as many models are in memory as there are threads.

use std::{
    collections::HashMap,
    hash::{BuildHasher, RandomState},
    panic::{AssertUnwindSafe, catch_unwind},
    path::{Path, PathBuf},
    sync::Mutex,
    thread,
};

use clipspace_model::{Assembly, Loaded};
use clipspace_renderer::{GpuError, Renderer, Settings};
use serde_json::Value;

use crate::{
    CameraSetup, Error, ModelList, Outputs, Shard,
    model_list::Entry,
    parallel::{lock, map_in_order},
    path_pattern::{Fields, ModelNames, names_model},
    referenced_files::ReferencedFiles,
    workers::{SharedRenderer, WorkerPool},
};

/// One set of outputs for each of many models.
#[derive(Clone, Debug, derive_setters::Setters)]
#[setters(prefix = "with_")]
#[non_exhaustive]
pub struct Batch {
    /// The models.
    #[setters(skip)]
    pub models: ModelList,
    /// The cameras, which are fitted to each model anew.
    #[setters(skip)]
    pub setup: CameraSetup,
    /// The files to write. Every path needs `{model}` or `{path}`.
    #[setters(skip)]
    pub outputs: Outputs,
    /// Which of the models to render. The default is all.
    pub shard: Shard,
    /// Whether to pass over a model whose files all exist.
    pub skips_existing: bool,
    /// Files that no output may replace, beside each model's own.
    pub inputs: Vec<PathBuf>,
}

/// What became of one model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The model's file.
    pub path: PathBuf,
    /// Whether it was rendered.
    pub status: Status,
    /// The warnings about the model and its cameras. Each starts with a file's path.
    pub warnings: Vec<String>,
    /// How many models of the shard are done, including this one.
    pub done: usize,
    /// How many models the shard has.
    pub total: usize,
}

/// Whether a model was rendered.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Status {
    /// Its files are written, and this is their [description](crate::Job::describe).
    Rendered(Value),
    /// Its files were there already.
    Skipped,
    /// It could not be loaded, drawn or written.
    Failed(Error),
}

impl Batch {
    /// A batch of all the models, which replaces existing files.
    #[must_use]
    pub const fn new(models: ModelList, setup: CameraSetup, outputs: Outputs) -> Self {
        Self {
            models,
            setup,
            outputs,
            shard: Shard::ALL,
            skips_existing: false,
            inputs: Vec::new(),
        }
    }

    /// Checks the outputs, and returns the warnings about their paths. It creates nothing.
    ///
    /// # Errors
    /// If [`Outputs::check`] fails, or a path is the same for every model or for two outputs.
    pub fn check(&self) -> Result<Vec<String>, Error> {
        if let Some((_, path, _)) = self.outputs.requested().find(|(_, path, _)| !names_model(path))
        {
            let path = path.display();
            return Err(Error::Request(format!(
                "{path} would be the same file for every model; put {{model}} in it"
            )));
        }
        self.outputs.check()?;
        let mut kinds = HashMap::new();
        for (kind, path, _) in self.outputs.requested() {
            if let Some(earlier) = kinds.insert(path, kind) {
                return Err(Error::SameFile {
                    path: path.clone(),
                    outputs: [(kind, None), (earlier, None)],
                });
            }
        }
        Ok(self.outputs_of(ModelNames::default()).warnings().collect())
    }

    /// Renders each model, and gives its outcome to `report`, in the order of the list. A model that fails does not
    /// stop the others. `load` loads a file, and `settings` says how a model is drawn.
    ///
    /// # Errors
    /// If [`check`](Self::check) fails, the list has no model, or the device is lost.
    pub fn run(
        &self,
        renderer: &mut Renderer,
        load: impl Fn(&Path) -> Result<Loaded<Assembly>, clipspace_model::Error> + Sync,
        settings: impl Fn(&Assembly) -> Settings + Sync,
        mut report: impl FnMut(Outcome),
    ) -> Result<(), Error> {
        /// More threads would only wait for the one device, each with a model in memory.
        const MAX_THREADS: usize = 8;

        self.check()?;
        self.outputs.check_background(&settings(&Assembly::default()))?;
        let (entries, total) = self.entries()?;
        let renderer = &Mutex::new(renderer);
        let render = |Entry { path, root, names }| {
            let mut warnings = Vec::new();
            let attempt = || {
                self.render(
                    (&path, root.as_deref()),
                    names?,
                    renderer,
                    &load,
                    &settings,
                    &mut warnings,
                )
            };
            let result = catch_unwind(AssertUnwindSafe(attempt));
            let status = result
                .unwrap_or_else(|_| Err(Error::Request("an internal error stopped it".into())));
            (path, status.unwrap_or_else(Status::Failed), warnings)
        };
        let threads = thread::available_parallelism().map_or(1, usize::from) + 1;
        let mut done = 0;
        map_in_order(
            entries,
            threads.min(MAX_THREADS).min(total),
            |_| &render,
            |(path, status, warnings)| {
                if let Status::Failed(
                    error @ Error::Renderer(clipspace_renderer::Error::Gpu(GpuError::Lost)),
                ) = status
                {
                    return Err(error);
                }
                done += 1;
                report(Outcome { path, status, warnings, done, total });
                Ok(())
            },
        )
    }

    /// The entries of the shard, and their number. A model fails if an earlier one of any shard has the same files.
    fn entries(&self) -> Result<(impl Iterator<Item = Entry> + Send, usize), Error> {
        let hasher = RandomState::new();
        // A hash of the paths keeps eight bytes for each model, and only until the duplicates are known.
        let hashes_of = move |entry: &Entry| {
            let fields = Fields { model: entry.names.as_ref().ok(), ..Fields::default() };
            let paths = self.outputs.requested().map(move |(_, pattern, _)| fields.expand(pattern));
            let folds_case = cfg!(any(target_os = "macos", windows));
            let key = |path: PathBuf| match folds_case {
                true => hasher.hash_one(path.to_string_lossy().to_lowercase()),
                false => hasher.hash_one(path),
            };
            Vec::from_iter(paths.filter(|_| entry.names.is_ok()).map(key))
        };
        let (mut hashes, mut total, mut is_empty) = (Vec::new(), 0, true);
        for (position, entry) in self.models.entries()?.enumerate() {
            hashes.extend(hashes_of(&entry));
            (total, is_empty) = (total + usize::from(self.shard.has(position)), false);
        }
        if is_empty {
            return Err(Error::Request("no OBJ, PLY, STL, glTF or GLB file was found".into()));
        }
        hashes.sort_unstable();
        let mut first_paths: HashMap<u64, Option<PathBuf>> =
            hashes.array_windows().filter(|[a, b]| a == b).map(|&[hash, _]| (hash, None)).collect();

        let check = move |mut entry: Entry| {
            for hash in hashes_of(&entry) {
                let first = first_paths
                    .get_mut(&hash)
                    .map(|first| first.get_or_insert_with(|| entry.path.clone()));
                if let Some(first) = first.filter(|first| **first != entry.path) {
                    entry.names = Err(Error::SameModelName(first.clone()));
                }
            }
            entry
        };
        let entries = self.models.entries()?.map(check).enumerate();
        Ok((
            entries.filter(|(position, _)| self.shard.has(*position)).map(|(_, entry)| entry),
            total,
        ))
    }

    fn outputs_of(&self, names: ModelNames) -> Outputs {
        Outputs { model: Some(names), ..self.outputs.clone() }
    }

    fn render(
        &self,
        (path, root): (&Path, Option<&Path>),
        names: ModelNames,
        renderer: &SharedRenderer<'_>,
        load: impl Fn(&Path) -> Result<Loaded<Assembly>, clipspace_model::Error>,
        settings: impl Fn(&Assembly) -> Settings,
        warnings: &mut Vec<String>,
    ) -> Result<Status, Error> {
        // A picture among the models may be the texture of another one.
        let protect_textures = |files: &mut ReferencedFiles| {
            files.protect_pictures_in(
                root.or(path.parent()).unwrap_or(Path::new("")),
                root.is_some(),
            );
        };
        let (outputs, mut protected) = (self.outputs_of(names), ReferencedFiles::default());
        protect_textures(&mut protected);
        if self.skips_existing && self.is_known_complete(&outputs, &protected) {
            return Ok(Status::Skipped);
        }
        let loaded = load(path)?;
        warnings.extend(loaded.warnings.iter().map(ToString::to_string));
        if loaded.model.is_empty() {
            return Err(Error::Request("there is nothing to draw".into()));
        }
        let mut shots = self.setup.shots(&loaded)?;
        warnings
            .extend(shots.warnings.iter().map(|warning| format!("{}: {warning}", path.display())));
        protect_textures(&mut shots.referenced_files);
        let job = outputs.reserve(&shots, &[&loaded.files[..], &self.inputs].concat())?;
        if self.skips_existing && job.is_complete() {
            return Ok(Status::Skipped);
        }

        let settings = settings(&loaded.model);
        let scene = lock(renderer).upload_assembly(loaded.model)?;
        let frames = job.run_on(&WorkerPool::single(renderer, &scene), &settings, |_| ());
        // On GL, freeing a buffer needs the context that another thread may be drawing with.
        let guard = lock(renderer);
        drop((scene, guard));
        Ok(Status::Rendered(job.describe(frames?)))
    }

    /// Whether a model's files can be listed without loading it, and all exist.
    fn is_known_complete(&self, outputs: &Outputs, protected: &ReferencedFiles) -> bool {
        let Some((frames, count)) = self.setup.known_frames() else { return false };
        let exists = |pattern: &Path, frame| {
            let path =
                Fields { model: outputs.model.as_ref(), frame, object: None }.expand(pattern);
            path.is_file() && protected.check_output(&path).is_ok()
        };
        outputs.requested().all(|(kind, pattern, _)| match kind {
            _ if kind.is_for_each_object() => false,
            _ if kind.is_for_each_frame() => {
                frames.iter().all(|&(number, name)| exists(pattern, Some((number, name, count))))
            }
            _ => exists(pattern, None),
        })
    }
}
