//! The way from a file to a model, stage by stage.

use std::{
    fmt,
    io::{self, Read},
    path::{Path, PathBuf},
};

use crate::{
    Aabb, Error, ErrorKind, Model, Note, error::Fault, folder::Folder, mtl, notes::Notes, obj,
    text::Statements,
};

/// A model, and the account of how it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// What to draw.
    pub model: Model,
    /// Its figures.
    pub summary: Summary,
    /// What the files ask for and the model lacks. Show these to the user.
    pub warnings: Vec<Note>,
    /// What was put right with nothing lost.
    pub repairs: Vec<Note>,
    /// The files that were read: the model, and then its libraries and textures.
    pub files: Vec<PathBuf>,
}

/// The figures of a model, in the file's own coordinates and at `f64` precision.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The number of triangles.
    pub triangles: u64,
    /// The number of line segments.
    pub lines: u64,
    /// The number of points.
    pub points: u64,
    /// The area of the triangles.
    pub area: f64,
    /// The box around the vertices that faces use, or around all if there are no faces.
    pub bounds: Option<Aabb>,
    /// The names of the materials that faces use and that a library defines, in order of first use.
    pub materials: Vec<String>,
    /// The names of those that only lines and points use.
    pub line_materials: Vec<String>,
    /// The number of different colour maps that all of those materials loaded.
    pub textures: usize,
}

/// How far the OBJ file has been read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Bytes read so far.
    pub done: u64,
    /// The length of the file.
    pub total: u64,
}

/// Loads OBJ files, with the libraries and textures that they name.
///
/// ```no_run
/// let loaded = clipspace_model::Loader::new().confined(true).load("uploads/42/model.obj")?;
/// # Ok::<(), clipspace_model::Error>(())
/// ```
#[derive(Default)]
pub struct Loader<'a> {
    confined: bool,
    on_progress: Option<Box<dyn FnMut(Progress) + Send + 'a>>,
}

impl fmt::Debug for Loader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Loader").field("confined", &self.confined).finish_non_exhaustive()
    }
}

impl<'a> Loader<'a> {
    /// A loader that follows a model's paths wherever they lead.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether a model may name only what lies in its own folder or below, links resolved. Turn
    /// this on for strangers' files, or one can put any picture on your disk into its render.
    #[must_use]
    pub fn confined(self, confined: bool) -> Self {
        Self { confined, ..self }
    }

    /// Calls `report` as the OBJ file is read.
    #[must_use]
    pub fn on_progress(self, report: impl FnMut(Progress) + Send + 'a) -> Self {
        Self { on_progress: Some(Box::new(report)), ..self }
    }

    /// Loads a model from disk.
    ///
    /// # Errors
    /// If the file cannot be read or cannot be a model. Trouble with a library or a texture is
    /// only a warning.
    pub fn load(self, path: impl AsRef<Path>) -> Result<Loaded, Error> {
        let path = path.as_ref();
        let folder = Folder::of(path, self.confined).map_err(Fault::from);
        folder.and_then(|folder| self.run(path, folder)).map_err(|fault| fault.in_file(path))
    }

    /// Loads the model called `name` from a list of file names and contents. It touches no disk.
    ///
    /// # Errors
    /// If there is no such name in the list, or that file cannot be a model.
    pub fn load_from_memory(self, name: &str, files: &[(&str, &[u8])]) -> Result<Loaded, Error> {
        let path = Path::new(name);
        self.run(path, Folder::Memory(files)).map_err(|fault| fault.in_file(path))
    }

    fn run(self, path: &Path, mut folder: Folder<'_>) -> Result<Loaded, Fault> {
        /// A smaller file is read in about a millisecond, which no thread would shorten.
        const LARGE: u64 = 128 << 10;

        let (source, total) = folder.open(path)?;
        if total == 0 {
            return Err(ErrorKind::Empty.into());
        }
        let progress = Progress { done: 0, total };
        let source = Reporting { source, progress, report: self.on_progress };
        let mut notes = Notes::default();

        let (statements, is_large) = (Statements::new(source, total)?, total > LARGE);
        let parse = |requests| obj::parse(statements, is_large, requests, notes.about(path));
        let ((geometry, outline), textures) = match is_large {
            true => mtl::decoding_ahead(path, folder.clone(), parse, |both| &mut both.1.materials)?,
            false => (parse(mtl::Requests::default())?, mtl::Textures::default()),
        };
        let materials = mtl::resolve(&outline.materials, textures, path, &mut folder, &mut notes);
        let (model, summary) = obj::assemble(geometry, outline, &materials, notes.about(path));

        let (warnings, repairs) = notes.finish();
        let files = std::iter::once(path.to_owned()).chain(materials.files).collect();
        Ok(Loaded { model, summary, warnings, repairs, files })
    }
}

struct Reporting<R, F> {
    source: R,
    progress: Progress,
    report: Option<F>,
}

impl<R: Read, F: FnMut(Progress)> Read for Reporting<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        self.progress.done += count as u64;
        if let Some(report) = &mut self.report {
            report(self.progress);
        }
        Ok(count)
    }
}
