//! The [`Loader`]: opens each file, hands it to the reader for its format, and merges the results.

use std::{
    fmt,
    io::{self, Cursor, Read},
    path::Path,
};

use crate::{
    Assembly, Error, ErrorKind, Loaded, NoteKind, Summary, formats,
    import::{
        AreaCalculator, Contents, Diagnostics, LoadContext, ReadError, Resolver, Source,
        TextureBudget, TextureCache, find_variant, flatten, signatures,
    },
};

/// How much of a model file has been read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Bytes read so far.
    pub done: u64,
    /// The length of the file.
    pub total: u64,
}

/// Loads OBJ, PLY, STL and glTF files, with the material libraries, buffers and textures that they
/// refer to. The format is detected from a file's content, and needs its [Cargo
/// feature](crate#features).
///
/// ```no_run
/// let loaded = clipspace_model::Loader::new().confined(true).load("uploads/42/model.obj")?;
/// # Ok::<(), clipspace_model::Error>(())
/// ```
#[derive(Default)]
pub struct Loader<'a> {
    confined: bool,
    faces_only: bool,
    two_sided: bool,
    material_variant: Option<String>,
    texture_budget: TextureBudget,
    on_progress: Option<Box<dyn FnMut(Progress) + Send + 'a>>,
}

impl fmt::Debug for Loader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Loader").field("confined", &self.confined).finish_non_exhaustive()
    }
}

impl<'a> Loader<'a> {
    /// A loader with the default options. It is not [`confined`](Self::confined).
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether a model may refer only to files in its own folder or below, after resolving symbolic
    /// links. Turn this on for untrusted files, which could otherwise show any image on your disk
    /// in their render.
    #[must_use]
    pub fn confined(self, confined: bool) -> Self {
        Self { confined, ..self }
    }

    /// Whether to leave out lines and points, such as the loose edges of a CAD model.
    #[must_use]
    pub fn faces_only(self, faces_only: bool) -> Self {
        Self { faces_only, ..self }
    }

    /// Whether to make every material double-sided. glTF materials are single-sided unless they set
    /// `doubleSided`.
    #[must_use]
    pub fn two_sided(self, two_sided: bool) -> Self {
        Self { two_sided, ..self }
    }

    /// Which of a glTF file's [material variants](Loaded::material_variants) to load, by its name or its number
    /// from 0. Loading fails if no file has it.
    #[must_use]
    pub fn material_variant(self, variant: impl Into<Option<String>>) -> Self {
        Self { material_variant: variant.into(), ..self }
    }

    /// How many bytes the decoded textures of each model file may take, at four bytes a texel. If they
    /// need more, the largest are scaled down, with a warning. The default is 4 GiB, and 512 MiB on a
    /// 32-bit target such as WebAssembly.
    #[must_use]
    pub fn texture_memory(self, bytes: u64) -> Self {
        Self { texture_budget: TextureBudget(bytes), ..self }
    }

    /// Calls `report` repeatedly while a model file is read. The files that it refers to are not
    /// counted.
    #[must_use]
    pub fn on_progress(self, report: impl FnMut(Progress) + Send + 'a) -> Self {
        Self { on_progress: Some(Box::new(report)), ..self }
    }

    /// Loads a file from disk as one model. The instances of a glTF file are baked into its
    /// vertices, and its lights are left out; [`assemble`](Self::assemble) keeps both.
    ///
    /// # Errors
    /// If the file cannot be read or is not a valid model. A missing or invalid material library or
    /// texture is only a warning.
    pub fn load(self, path: impl AsRef<Path>) -> Result<Loaded, Error> {
        flattened(self.assemble([&path])?, path.as_ref())
    }

    /// Loads the file called `name` from a list of file names and contents, without touching the
    /// disk.
    ///
    /// # Errors
    /// If the list has no such name, or that file is not a valid model.
    pub fn load_from_memory(self, name: &str, files: &[(&str, &[u8])]) -> Result<Loaded, Error> {
        flattened(self.assemble_from_memory([name], files)?, name.as_ref())
    }

    /// Loads files from disk into one scene, in which instances share their models.
    ///
    /// # Errors
    /// The same errors as [`load`](Self::load), for the first file that fails.
    pub fn assemble(
        self,
        paths: impl IntoIterator<Item: AsRef<Path>>,
    ) -> Result<Loaded<Assembly>, Error> {
        let confined = self.confined;
        self.read_all(paths, |path| Resolver::on_disk(path, confined))
    }

    /// Like [`assemble`](Self::assemble), but reads from a list of file names and contents.
    ///
    /// # Errors
    /// The same errors as [`load_from_memory`](Self::load_from_memory), for the first file that
    /// fails.
    pub fn assemble_from_memory(
        self,
        names: impl IntoIterator<Item: AsRef<Path>>,
        files: &[(&str, &[u8])],
    ) -> Result<Loaded<Assembly>, Error> {
        self.read_all(names, |_| Ok(Resolver::Memory(files)))
    }

    fn read_all<'f>(
        mut self,
        paths: impl IntoIterator<Item: AsRef<Path>>,
        resolver_for: impl Fn(&Path) -> io::Result<Resolver<'f>>,
    ) -> Result<Loaded<Assembly>, Error> {
        let (mut diagnostics, mut files) = (Diagnostics::default(), Vec::new());
        let (mut instances, mut summaries, mut cameras) = (Vec::new(), Vec::new(), Vec::new());
        let (mut lights, mut material_variants) = (Vec::new(), Vec::new());
        let wanted_variant = self.material_variant.take();
        for (file, path) in paths.into_iter().enumerate() {
            let (path, Self { faces_only, two_sided, texture_budget, .. }) = (path.as_ref(), &self);
            let resolver =
                resolver_for(path).map_err(|error| ReadError::from(error).in_file(path))?;
            let mut context = LoadContext {
                path,
                resolver,
                diagnostics: &mut diagnostics,
                textures: TextureCache::default(),
                dependencies: Vec::new(),
                faces_only: *faces_only,
                two_sided: *two_sided,
                material_variant: wanted_variant.as_deref(),
                texture_budget: *texture_budget,
            };
            let contents = self.read(&mut context).map_err(|error| error.in_file(path))?;

            let mut dependencies: Vec<_> =
                context.textures.into_files().chain(context.dependencies).collect();
            dependencies.sort_unstable();
            dependencies.dedup();
            files.extend(std::iter::once(path.to_owned()).chain(dependencies));
            if contents.instances.iter().all(|instance| instance.model.meshes().is_empty()) {
                diagnostics.add(NoteKind::NoGeometry, path, None, "it has no geometry to draw");
            }
            let mut calculator = AreaCalculator::default();
            summaries.extend(contents.world_summaries(&mut calculator));
            if calculator.is_estimate {
                let message = "its area is an estimate: too many instances each have a different non-uniform scale";
                diagnostics.add(NoteKind::Unused, path, None, message);
            }
            for mut instance in contents.instances {
                if instance.name.is_empty() {
                    instance.name = path.file_name().unwrap_or_default().to_string_lossy().into();
                }
                instances.push(instance.with_file(file));
            }
            cameras.extend(contents.cameras);
            lights.extend(contents.lights);
            material_variants.push(contents.material_variants);
        }
        if let (Some(wanted), Some(first)) = (wanted_variant, files.first())
            && material_variants.iter().all(|names| find_variant(names, &wanted).is_none())
        {
            let kind = ErrorKind::NoSuchVariant { wanted, known: material_variants.concat() };
            return Err(ReadError::from(kind).in_file(first));
        }
        let (model, material_variants) =
            (Assembly::from_iter(instances).with_lights(lights), material_variants.concat());
        let (warnings, repairs) = diagnostics.finish();
        let summary = Summary::total(summaries, &model);
        Ok(Loaded { model, summary, warnings, repairs, files, cameras, material_variants })
    }

    fn read(&mut self, context: &mut LoadContext<'_, '_>) -> Result<Contents, ReadError> {
        /// An OBJ file of this size has about 300 million triangles, which take 60 GB to load.
        const MAX_FILE_LEN: u64 = 32 << 30;

        let (source, total) = context.resolver.open(context.path)?;
        match total {
            0 => return Err(ErrorKind::Empty.into()),
            1..=MAX_FILE_LEN => {}
            _ => return Err(ErrorKind::TooLarge("is larger than the limit of 32 GiB").into()),
        }
        let progress = Progress { done: 0, total };
        let mut source = ProgressReader { source, progress, report: self.on_progress.as_mut() };
        let mut head = Vec::new();
        source.by_ref().take(signatures::HEAD_LEN).read_to_end(&mut head)?;
        let read = formats::reader_for(&head, total, context.path)?;
        read(Source { reader: &mut Cursor::new(head).chain(source), len: total }, context)
    }
}

fn flattened(mut loaded: Loaded<Assembly>, path: &Path) -> Result<Loaded, Error> {
    let model = flatten(std::mem::take(&mut loaded.model));
    let model = model.ok_or_else(|| ReadError::from(ErrorKind::TOO_MANY_VERTICES).in_file(path))?;
    Ok(loaded.map(|_| model))
}

struct ProgressReader<R, F> {
    source: R,
    progress: Progress,
    report: Option<F>,
}

impl<R: Read, F: FnMut(Progress)> Read for ProgressReader<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        self.progress.done += count as u64;
        if let Some(report) = &mut self.report {
            report(self.progress);
        }
        Ok(count)
    }
}
