//! A file to be read, on disk or in memory.

use std::{
    fmt, fs,
    io::{self, BufRead, BufReader, Cursor, Seek},
    path::{Path, PathBuf},
    sync::Arc,
};

/// A file that can be read any number of times. Any path converts into one.
#[derive(Clone)]
pub struct InputFile {
    path: PathBuf,
    bytes: Option<Arc<[u8]>>,
}

/// An open [`InputFile`].
pub trait Reader: BufRead + Seek + Send {}

impl<T: BufRead + Seek + Send> Reader for T {}

impl InputFile {
    /// One that is on no disk. Its name is for messages, and for its extension.
    pub fn in_memory(name: impl Into<PathBuf>, bytes: impl Into<Arc<[u8]>>) -> Self {
        Self { path: name.into(), bytes: Some(bytes.into()) }
    }

    /// Its path, or the name of one in memory.
    #[must_use]
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether it is on no disk.
    #[must_use]
    pub const fn is_in_memory(&self) -> bool {
        self.bytes.is_some()
    }

    /// Whether its content is another file's, which may be anywhere.
    #[must_use]
    pub fn is_link(&self) -> bool {
        !self.is_in_memory() && self.path.is_symlink()
    }

    /// Opens it at its start.
    ///
    /// # Errors
    /// If it cannot be opened or is not a regular file: a pipe would wait for ever.
    pub fn open(&self) -> io::Result<Box<dyn Reader>> {
        match &self.bytes {
            Some(bytes) => Ok(Box::new(Cursor::new(bytes.clone()))),
            None if fs::metadata(&self.path)?.is_file() => {
                Ok(Box::new(BufReader::new(fs::File::open(&self.path)?)))
            }
            None => Err(io::Error::other("it is not a regular file")),
        }
    }

    /// All of it.
    ///
    /// # Errors
    /// If it cannot be read.
    pub fn read(&self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.open()?.read_to_end(&mut bytes).map(|_| bytes)
    }
}

impl<P: AsRef<Path>> From<P> for InputFile {
    fn from(path: P) -> Self {
        Self { path: path.as_ref().to_owned(), bytes: None }
    }
}

impl From<&Self> for InputFile {
    fn from(file: &Self) -> Self {
        file.clone()
    }
}

impl fmt::Debug for InputFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path.fmt(f)
    }
}
