//! Pictures into files, whole or not at all.

use std::{
    fs::File,
    io::{self, Cursor, ErrorKind, Write},
    path::{Path, PathBuf},
};

use image::{ImageFormat, RgbaImage};
use tempfile::NamedTempFile;

use crate::Error;

fn failure(path: &Path, cause: impl ToString) -> Error {
    Error::Save { path: path.to_owned(), reason: cause.to_string() }
}

pub(crate) fn png(picture: &RgbaImage) -> Result<Vec<u8>, Error> {
    let mut bytes = Cursor::new(Vec::new());
    picture
        .write_to(&mut bytes, ImageFormat::Png)
        .map_err(|error| failure("a PNG".as_ref(), error))?;
    Ok(bytes.into_inner())
}

/// A complete file beside `path`, which is gone again unless it is given a name.
fn scratch(path: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut file = tempfile::Builder::new()
        .prefix(".clipspace-")
        .make_in(folder, |path| File::create_new(path))?;
    file.write_all(bytes).map(|()| file)
}

pub(crate) fn to(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    let saved = scratch(path, bytes).and_then(|file| Ok(file.persist(path)?));
    saved.map(drop).map_err(|error| failure(path, error))
}

/// Saves under the first name of `clipspace-1.png`, `clipspace-2.png` and so on that is free.
pub(crate) fn numbered(bytes: &[u8]) -> Result<PathBuf, Error> {
    let name = |number: u32| PathBuf::from(format!("clipspace-{number}.png"));
    let (mut number, mut file) =
        (1, scratch(&name(1), bytes).map_err(|error| failure(&name(1), error))?);
    loop {
        match file.persist_noclobber(name(number)) {
            Ok(_) => return Ok(name(number)),
            Err(taken) if taken.error.kind() == ErrorKind::AlreadyExists => {
                (number, file) = (number + 1, taken.file);
            }
            Err(other) => return Err(failure(&name(number), other.error)),
        }
    }
}
