//! Files and folders that are not meant to stay. Each is listed, so that an interrupted program can
//! still remove it.

use std::{
    collections::BTreeSet,
    fs, io,
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, PoisonError},
};

static LIST: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
/// The folders that were made for outputs.
static MADE: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
/// Held by work that must not be interrupted. It is taken before the lists.
static TURN: Mutex<()> = Mutex::new(());

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A place on the list, until it is dropped.
#[derive(Debug)]
pub(crate) struct Listed(PathBuf);

impl Drop for Listed {
    fn drop(&mut self) {
        lock(&LIST).remove(&self.0);
    }
}

pub(crate) fn listed<T: AsRef<Path>>(
    make: impl FnOnce() -> io::Result<T>,
) -> io::Result<(T, Listed)> {
    let mut list = lock(&LIST);
    let made = make()?;
    let path = made.as_ref().to_owned();
    list.insert(path.clone());
    Ok((made, Listed(path)))
}

/// Makes a folder and those above it, which an interruption removes again while they are empty.
pub(crate) fn make_folders(path: &Path) -> io::Result<()> {
    let mut made = lock(&MADE);
    made.extend(path.ancestors().take_while(|one| !one.exists()).map(Path::to_owned));
    fs::create_dir_all(path)
}

pub(crate) fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    let _turn = lock(&TURN);
    work()
}

/// A folder in the system's temporary one, which goes with all in it when this is dropped.
#[derive(Debug)]
pub struct ScratchFolder((tempfile::TempDir, Listed));

impl ScratchFolder {
    /// An empty one.
    ///
    /// # Errors
    /// If it cannot be made.
    pub fn new() -> io::Result<Self> {
        listed(|| tempfile::Builder::new().prefix("clipspace-").tempdir()).map(Self)
    }

    /// Where it is.
    #[must_use]
    pub fn path(&self) -> &Path {
        self.0.0.path()
    }
}

/// Removes every [`Draft`](crate::Draft) and [`ScratchFolder`], and what [`create_folder`](crate::create_folder)
/// made that is still empty, for a program that is about to end at Ctrl-C. Any thread that goes on to make, keep or drop one waits for ever.
pub fn discard_scratch() {
    let (turn, list, made) = (lock(&TURN), lock(&LIST), lock(&MADE));
    for path in list.iter() {
        // Another process may still be writing into a folder.
        let is_gone = |_| fs::remove_file(path).or_else(|_| fs::remove_dir_all(path)).is_ok();
        let _ = (0..3).any(is_gone);
    }
    made.iter().rev().for_each(|folder| drop(fs::remove_dir(folder)));
    std::mem::forget((turn, list, made));
}
