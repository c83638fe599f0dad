//! A process-wide registry of temporary files and folders. Destructors do not run when a program exits on
//! Ctrl-C, so its handler calls [`discard_scratch`] to remove whatever is registered.

use std::{
    collections::BTreeSet,
    fs, io,
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, PoisonError},
};

static TEMPORARY_PATHS: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
/// The folders that were created for outputs.
static CREATED_FOLDERS: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
/// Held during work that must not be interrupted. It is always locked before the two sets.
static CRITICAL_SECTION: Mutex<()> = Mutex::new(());

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Keeps a path in the registry until it is dropped.
#[derive(Debug)]
pub(crate) struct Registration(PathBuf);

impl Drop for Registration {
    fn drop(&mut self) {
        lock(&TEMPORARY_PATHS).remove(&self.0);
    }
}

/// Creates a file or a folder with the registry locked, so that an interruption cannot miss it.
pub(crate) fn register<T: AsRef<Path>>(
    create: impl FnOnce() -> io::Result<T>,
) -> io::Result<(T, Registration)> {
    let mut paths = lock(&TEMPORARY_PATHS);
    let created = create()?;
    let path = created.as_ref().to_owned();
    paths.insert(path.clone());
    Ok((created, Registration(path)))
}

/// Creates a folder and its missing parents. An interruption removes those that are still empty.
pub(crate) fn create_folders(path: &Path) -> io::Result<()> {
    let mut folders = lock(&CREATED_FOLDERS);
    folders.extend(path.ancestors().take_while(|folder| !folder.exists()).map(Path::to_owned));
    fs::create_dir_all(path)
}

/// Forgets the folders around a file that is there to stay, so that a long job's registry does not grow.
pub(crate) fn keep_folders_of(file: &Path) {
    let mut folders = lock(&CREATED_FOLDERS);
    file.ancestors().for_each(|folder| _ = folders.remove(folder));
}

/// Makes [`discard_scratch`] wait until `work` has finished.
pub(crate) fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    let _guard = lock(&CRITICAL_SECTION);
    work()
}

/// A folder in the system's temporary directory. Dropping it deletes the folder and its contents.
#[derive(Debug)]
pub struct ScratchFolder((tempfile::TempDir, Registration));

impl ScratchFolder {
    /// Creates an empty folder.
    ///
    /// # Errors
    /// If it cannot be created.
    pub fn new() -> io::Result<Self> {
        register(|| tempfile::Builder::new().prefix("clipspace-").tempdir()).map(Self)
    }

    /// The path of the folder.
    #[must_use]
    pub fn path(&self) -> &Path {
        self.0.0.path()
    }
}

/// Removes every [`TemporaryFile`](crate::TemporaryFile) and [`ScratchFolder`], and every folder from
/// [`create_folder`](crate::create_folder) that is still empty.
///
/// Call it only just before the process exits, as on Ctrl-C. The registry stays locked afterwards, so any
/// thread that then creates, persists or drops one of these blocks for ever.
pub fn discard_scratch() {
    let guard = lock(&CRITICAL_SECTION);
    let (paths, folders) = (lock(&TEMPORARY_PATHS), lock(&CREATED_FOLDERS));
    for path in paths.iter() {
        // Removal is retried, because a child process may still be writing into a folder.
        let remove = |_| fs::remove_file(path).or_else(|_| fs::remove_dir_all(path)).is_ok();
        let _ = (0..3).any(remove);
    }
    folders.iter().rev().for_each(|folder| drop(fs::remove_dir(folder)));
    std::mem::forget((guard, paths, folders));
}
