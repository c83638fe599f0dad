//! The [`Loader`]: opens each file, hands it to the reader for its format, and merges the results.

use std::{
    fmt,
    io::{self, Cursor, Read},
    path::Path,
};

use glam::Vec3;

use crate::{
    Assembly, Error, ErrorKind, Loaded, Timeline, formats,
    import::{
        Contents, Diagnostics, LoadContext, Options, ReadError, Resolver, Source, TextureBudget,
        TextureCache, flatten, merge, signatures,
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
    options: Options,
    on_progress: Option<Box<dyn FnMut(Progress) + Send + 'a>>,
}

impl fmt::Debug for Loader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Loader").field("options", &self.options).finish_non_exhaustive()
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
    pub fn confined(mut self, confined: bool) -> Self {
        self.options.confined = confined;
        self
    }

    /// Whether to leave out lines and points, such as the loose edges of a CAD model.
    #[must_use]
    pub fn faces_only(mut self, faces_only: bool) -> Self {
        self.options.faces_only = faces_only;
        self
    }

    /// Whether to make every material double-sided. glTF materials are single-sided unless they set
    /// `doubleSided`.
    #[must_use]
    pub fn two_sided(mut self, two_sided: bool) -> Self {
        self.options.two_sided = two_sided;
        self
    }

    /// Which of a glTF file's [material variants](Loaded::material_variants) to load, by its name or its number
    /// from 0. Loading fails if no file has it.
    #[must_use]
    pub fn material_variant(mut self, variant: impl Into<Option<String>>) -> Self {
        self.options.material_variant = variant.into();
        self
    }

    /// The linear colour of geometry that has neither a material nor vertex colours. The default is a light grey.
    #[must_use]
    pub fn default_color(mut self, color: impl Into<Option<Vec3>>) -> Self {
        self.options.default_color = color.into();
        self
    }

    /// The property of a PLY file's faces or vertices to keep as [labels](crate::Mesh::label), in any case. Loading
    /// fails if no file has it.
    #[must_use]
    pub fn label_property(mut self, name: impl Into<Option<String>>) -> Self {
        self.options.label_property = name.into();
        self
    }

    /// Which animation poses each glTF file: a name, a number from 0, or `all` to play them together. Loading fails
    /// if no file has that name or number. Without this and a [`time`](Self::time), a file is in its rest pose.
    #[must_use]
    pub fn animation(mut self, animation: impl Into<Option<String>>) -> Self {
        self.options.animation = animation.into();
        self
    }

    /// The time of the pose in seconds. The default is 0. Without an [`animation`](Self::animation), it
    /// chooses the first one of each file that has any.
    #[must_use]
    pub fn time(mut self, seconds: impl Into<Option<f64>>) -> Self {
        self.options.time = seconds.into();
        self
    }

    /// Whether to centre the scene on the origin, and scale it so that the longest side of its bounding box is 1.
    /// [`Loaded::normalization`] has the transform, which every later pose of an animation shares.
    #[must_use]
    pub fn normalize(mut self, normalize: bool) -> Self {
        self.options.normalize = normalize;
        self
    }

    /// The poses that [`normalize`](Self::normalize) fits into the unit box together. The default is only the one that
    /// is loaded.
    #[must_use]
    pub fn normalized_times(mut self, timeline: Timeline) -> Self {
        self.options.normalized_times = timeline;
        self
    }

    /// Whether each file becomes one instance with one object id, however many nodes or objects it has. The file
    /// then stays in the pose in which it is loaded.
    #[must_use]
    pub fn one_object_per_file(mut self, merges: bool) -> Self {
        self.options.one_object_per_file = merges;
        self
    }

    /// How many bytes the decoded textures of each model file may take, at four bytes a texel. If they
    /// need more, the largest are scaled down, with a warning. The default is 4 GiB, and 512 MiB on a
    /// 32-bit target such as WebAssembly.
    #[must_use]
    pub fn texture_memory(mut self, bytes: u64) -> Self {
        self.options.texture_budget = TextureBudget(bytes);
        self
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
        let confined = self.options.confined;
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
        let (options, mut diagnostics) =
            (std::mem::take(&mut self.options), Diagnostics::default());
        let (mut read, mut files) = (Vec::new(), Vec::new());
        for path in paths {
            let path = path.as_ref();
            let resolver =
                resolver_for(path).map_err(|error| ReadError::from(error).in_file(path))?;
            let mut context = LoadContext {
                path,
                resolver,
                diagnostics: &mut diagnostics,
                textures: TextureCache::default(),
                dependencies: Vec::new(),
                options: &options,
            };
            let contents = self.read(&mut context).map_err(|error| error.in_file(path))?;
            read.push((path.to_owned(), contents));

            let mut dependencies: Vec<_> =
                context.textures.into_files().chain(context.dependencies).collect();
            dependencies.sort_unstable();
            dependencies.dedup();
            files.extend(std::iter::once(path.to_owned()).chain(dependencies));
        }
        Ok(Loaded { files, ..merge(read, diagnostics, &options)? })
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
    loaded.animator = None;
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
