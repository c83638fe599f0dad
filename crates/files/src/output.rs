//! Atomic file output, in three steps:
//!
//! 1. [`OutputFile::reserve`] checks the destination before any long work starts.
//! 2. A `write_…` method fills a [`TemporaryFile`] in the same folder.
//! 3. [`TemporaryFile::persist`] renames that over the destination.

use std::{
    collections::HashSet,
    fmt::Display,
    fs,
    io::{BufWriter, Write},
    path::{Path, PathBuf},
};

use tempfile::{NamedTempFile, TempPath};

use crate::{
    cleanup::{self, Registration},
    error::Error,
    path::extension,
};

/// The files that a program has read, and so must not overwrite.
#[derive(Clone, Debug, Default)]
pub struct Inputs(HashSet<PathBuf>);

impl Inputs {
    /// Collects those of `paths` that exist.
    pub fn new(paths: impl IntoIterator<Item: AsRef<Path>>) -> Self {
        Self(paths.into_iter().filter_map(|path| path.as_ref().canonicalize().ok()).collect())
    }

    /// Checks that writing to `output` would not overwrite an input.
    ///
    /// # Errors
    /// If `output` resolves to the same file as one of the inputs.
    pub fn check_output(&self, output: &Path) -> Result<(), Error> {
        let is_input = output.canonicalize().is_ok_and(|real| self.0.contains(&real));
        if is_input { Err(Error::IsInput(output.to_owned())) } else { Ok(()) }
    }
}

/// A completely written file beside its destination. Dropping it deletes it.
#[derive(Debug)]
#[must_use = "a temporary file is deleted unless it is persisted"]
pub struct TemporaryFile {
    path: TempPath,
    _registration: Registration,
    destination: OutputFile,
}

impl TemporaryFile {
    /// Renames the file to its destination, replacing any file that is there.
    ///
    /// # Errors
    /// If it cannot be renamed.
    pub fn persist(self) -> Result<(), Error> {
        Self::persist_all([self])
    }

    /// Persists several files. An [interruption](crate::discard_scratch) waits until all are renamed.
    ///
    /// # Errors
    /// If one cannot be renamed.
    pub fn persist_all(files: impl IntoIterator<Item = Self>) -> Result<(), Error> {
        let files = Vec::from_iter(files);
        cleanup::uninterrupted(|| files.into_iter().try_for_each(Self::rename))
    }

    fn rename(self) -> Result<(), Error> {
        let Self { path, destination, _registration } = self;
        let rename =
            if destination.must_be_new { TempPath::persist_noclobber } else { TempPath::persist };
        rename(path, destination.link_target())
            .map_err(|cause| destination.write_error(cause.error))?;
        cleanup::keep_folders_of(&destination.path);
        Ok(())
    }
}

/// A path that has been checked to be writable.
#[derive(Clone, Debug)]
pub struct OutputFile {
    path: PathBuf,
    must_be_new: bool,
}

impl OutputFile {
    /// Checks that a file can be written at `path`, without creating it. `extensions` lists the allowed
    /// extensions in lower case, such as `png`. An empty list allows any.
    ///
    /// # Errors
    /// If the path has another extension, or no file can be written there.
    pub fn reserve(path: &Path, extensions: &[&str]) -> Result<Self, Error> {
        let file = Self { path: path.to_owned(), must_be_new: false };
        let invalid = |reason: &str| Err(Error::Name(path.to_owned(), reason.to_owned()));
        match path.metadata() {
            _ if !extensions.is_empty() && !extensions.contains(&&*file.extension()) => {
                invalid(&format!("the name must end in .{}", extensions.join(" or .")))
            }
            Ok(existing) if !existing.is_file() => invalid("it is not a regular file"),
            Ok(existing) if existing.permissions().readonly() => {
                Err(file.write_error("it is read-only"))
            }
            _ if !folder_of(path).is_dir() => Err(file.write_error("its folder does not exist")),
            _ => file.create_temporary().map(|_| file),
        }
    }

    /// Reserves the first of `STEM-1.EXTENSION`, `STEM-2.EXTENSION` and so on that does not exist. If
    /// another program creates it in the meantime, persisting fails instead of replacing it.
    ///
    /// # Errors
    /// If no file can be written there.
    pub fn reserve_numbered(stem: &str, extension: &str) -> Result<Self, Error> {
        let mut names =
            (1_u64..).map(|number| PathBuf::from(format!("{stem}-{number}.{extension}")));
        let unused = names.find(|name| name.symlink_metadata().is_err()).unwrap_or_default();
        Ok(Self { must_be_new: true, ..Self::reserve(&unused, &[])? })
    }

    /// The path as it was given.
    #[must_use]
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The extension of the path, in lower case.
    #[must_use]
    pub fn extension(&self) -> String {
        extension(&self.path)
    }

    /// Whether both resolve to the same file, which need not exist yet.
    #[must_use]
    pub fn is_same(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }

    /// The absolute path, with symbolic links resolved.
    #[must_use]
    pub fn identity(&self) -> PathBuf {
        let path = self.link_target();
        let folder = folder_of(&path).canonicalize();
        folder.map_or(path.clone(), |folder| folder.join(path.file_name().unwrap_or_default()))
    }

    /// Lets `fill` write the content of a temporary file beside this path.
    ///
    /// # Errors
    /// If the file cannot be written, or `fill` fails.
    pub fn write_with<E: Display>(
        &self,
        fill: impl FnOnce(&mut BufWriter<&fs::File>) -> Result<(), E>,
    ) -> Result<TemporaryFile, Error> {
        let (temporary, _registration) = self.create_temporary()?;
        let mut writer = BufWriter::new(temporary.as_file());
        fill(&mut writer).map_err(|cause| self.write_error(cause))?;
        writer.flush().map_err(|cause| self.write_error(cause))?;
        drop(writer);
        if let Ok(existing) = self.path.metadata() {
            // A failure is ignored, because some file systems have no permissions.
            let _ = temporary.as_file().set_permissions(existing.permissions());
        }
        let path = temporary.into_temp_path();
        Ok(TemporaryFile { path, _registration, destination: self.clone() })
    }

    /// Writes these bytes to a temporary file beside this path.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn write_bytes(&self, bytes: &[u8]) -> Result<TemporaryFile, Error> {
        self.write_with(|writer| writer.write_all(bytes))
    }

    /// If the path is a symbolic link, the link is preserved and its target is replaced.
    fn link_target(&self) -> PathBuf {
        let target = self.path.is_symlink().then(|| self.path.canonicalize().ok());
        target.flatten().unwrap_or_else(|| self.path.clone())
    }

    fn create_temporary(&self) -> Result<(NamedTempFile, Registration), Error> {
        // tempfile would make the file readable by its owner only. This way the umask decides.
        let create = |path: &Path| fs::File::create_new(path);
        let path = self.link_target();
        cleanup::register(|| {
            tempfile::Builder::new().prefix(".clipspace-").make_in(folder_of(&path), create)
        })
        .map_err(|cause| self.write_error(cause))
    }

    pub(crate) fn write_error(&self, cause: impl Display) -> Error {
        Error::Write(self.path.clone(), format!("{cause:#}"))
    }
}

/// Creates a folder and any missing parents. It is not an error if the folder exists.
///
/// # Errors
/// If it cannot be created.
pub fn create_folder(path: &Path) -> Result<(), Error> {
    cleanup::create_folders(path).map_err(|cause| Error::Folder(path.to_owned(), cause.to_string()))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
