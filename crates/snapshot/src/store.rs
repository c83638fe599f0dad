//! The stored picture, and the files that a failure writes beside it.

use std::{
    collections::BTreeMap,
    env, fs,
    io::{self, Write},
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
    thread,
};

use clipspace_compare::{Error, ReferenceFolder};
use clipspace_files::OutputFile;

pub(crate) const NEW: &str = "new.png";
pub(crate) const DIFF: &str = "diff.png";
pub(crate) const REPORT: &str = "diff.html";
pub(crate) const SHADERS: &str = "diff.shaders.html";

/// One snapshot in a folder of references.
pub(crate) struct Store<'a> {
    pub folder: ReferenceFolder,
    name: &'a str,
    /// The path of the stored picture, which need not exist.
    pub path: PathBuf,
}

impl<'a> Store<'a> {
    /// Reads the snapshot. A relative `folder` starts at the package's root.
    pub fn open(folder: &Path, name: &'a str) -> Result<Self, Error> {
        let folder = ReferenceFolder::open_one(&package_root().join(folder), name)?;
        Ok(Self { path: folder.file(name, "png")?, folder, name })
    }

    /// Registers the current test as the one that may replace this picture. Two tests with the same
    /// snapshot name would otherwise overwrite each other's picture, and both pass.
    pub fn register_owner(&self) -> Result<(), String> {
        static OWNERS: Mutex<BTreeMap<PathBuf, String>> = Mutex::new(BTreeMap::new());

        let test = thread::current().name().unwrap_or_default().to_owned();
        let mut owners = OWNERS.lock().unwrap_or_else(PoisonError::into_inner);
        match owners.entry(self.path.clone()).or_insert_with(|| test.clone()) {
            owner if *owner == test => Ok(()),
            owner => Err(format!("the test {owner} stores its own picture under this name")),
        }
    }

    pub fn reserve(&self, suffix: &str) -> Result<OutputFile, Error> {
        self.folder.reserve(self.name, suffix)
    }

    /// Removes the files of an earlier failure.
    pub fn clean(&self) {
        for suffix in [NEW, DIFF, REPORT, SHADERS] {
            let _ = fs::remove_file(self.path.with_extension(suffix));
        }
    }
}

/// The folder of the package whose tests are running.
pub(crate) fn package_root() -> PathBuf {
    let root = env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
    root.or(env::current_dir().ok()).unwrap_or_default()
}

/// Writes a line to standard error. The test harness would hide `eprintln!` in a test that passes.
pub(crate) fn note(text: std::fmt::Arguments<'_>) {
    let _ = io::stderr().write_all(format!("snapshot: {text}\n").as_bytes());
}
