//! Writing files. Each is claimed before the long work, and is written whole or not at all.

use std::{
    collections::HashSet,
    fs,
    io::{BufWriter, Write},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use image::{ImageFormat, RgbaImage};
use tempfile::{NamedTempFile, TempPath};

use crate::files::{extension, is_same};

/// The files that a command has read, and so must not write.
#[derive(Debug)]
pub struct Inputs(HashSet<PathBuf>);

impl Inputs {
    pub fn new<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> Self {
        Self(paths.into_iter().filter_map(|path| path.canonicalize().ok()).collect())
    }

    /// Refuses an output that is one of them, however it is spelled.
    pub fn spare(&self, output: &Path) -> Result<()> {
        ensure!(
            !output.canonicalize().is_ok_and(|real| self.0.contains(&real)),
            "{} is one of the files that are read, and would be overwritten; choose another name",
            output.display()
        );
        Ok(())
    }
}

/// A complete file that is yet to take its place. A command drafts all that belong together before
/// it keeps any, so that a failure leaves the earlier set.
#[derive(Debug)]
#[must_use = "a draft that is not kept is deleted"]
pub struct Draft {
    scratch: TempPath,
    file: OutputFile,
}

impl Draft {
    pub fn keep(self) -> Result<()> {
        let renamed = self.scratch.persist(self.file.real_path());
        renamed.map_err(|failure| failure.error).with_context(|| self.file.failure())
    }
}

/// A place where a file can be written.
#[derive(Clone, Debug)]
pub struct OutputFile {
    path: PathBuf,
}

impl OutputFile {
    /// Checks that `path` ends in one of `extensions`, and that it can be written.
    pub fn claim(path: &Path, extensions: &[&str]) -> Result<Self> {
        let file = Self { path: path.to_owned() };
        let names = extensions.join(" or .");
        ensure!(
            extensions.contains(&&*file.extension()),
            "{}: the name must end in .{names}",
            path.display()
        );
        if let Ok(earlier) = path.metadata() {
            ensure!(earlier.is_file(), "{}: it is not a regular file", path.display());
            ensure!(!earlier.permissions().readonly(), "{}: it is read-only", file.failure());
        }
        ensure!(folder_of(path).is_dir(), "{}: its folder does not exist", file.failure());
        file.scratch().with_context(|| file.failure())?;
        Ok(file)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// In lower case.
    pub fn extension(&self) -> String {
        extension(&self.path)
    }

    /// Whether both are one file, which need not exist yet.
    pub fn is_same(&self, other: &Self) -> bool {
        let (ours, theirs) = (self.real_path(), other.real_path());
        ours.file_name() == theirs.file_name() && is_same(folder_of(&ours), folder_of(&theirs))
    }

    /// Fills a scratch file beside this one.
    pub fn draft(
        &self,
        fill: impl FnOnce(&mut BufWriter<&fs::File>) -> Result<()>,
    ) -> Result<Draft> {
        let attempt = || -> Result<Draft> {
            let scratch = self.scratch()?;
            let mut writer = BufWriter::new(scratch.as_file());
            fill(&mut writer)?;
            writer.flush()?;
            drop(writer);
            if let Ok(earlier) = self.path.metadata() {
                // Not every file system has them.
                let _ = scratch.as_file().set_permissions(earlier.permissions());
            }
            Ok(Draft { scratch: scratch.into_temp_path(), file: self.clone() })
        };
        attempt().with_context(|| self.failure())
    }

    pub fn draft_png(&self, picture: &RgbaImage) -> Result<Draft> {
        self.draft(|writer| Ok(picture.write_to(writer, ImageFormat::Png)?))
    }

    /// Claims the file of one frame among many: `{}` in the name becomes its number, and a name
    /// without that gets `-NUMBER` before its extension.
    pub fn numbered(&self, index: usize, count: usize) -> Result<Self> {
        let stem = self.path.file_stem().unwrap_or_default().to_string_lossy();
        let number = format!("{index:0width$}", width = (count - 1).to_string().len().max(4));
        let stem = match stem.contains("{}") {
            true => stem.replace("{}", &number),
            false if count > 1 => format!("{stem}-{number}"),
            false => return Ok(Self { path: self.path.clone() }),
        };
        let path = self.path.with_file_name(stem);
        let path = path.with_added_extension(self.path.extension().unwrap_or_default());
        Self::claim(&path, &[&self.extension()])
    }

    /// A link stays, and the file that it leads to is replaced.
    fn real_path(&self) -> PathBuf {
        let target = self.path.is_symlink().then(|| self.path.canonicalize().ok());
        target.flatten().unwrap_or_else(|| self.path.clone())
    }

    fn scratch(&self) -> std::io::Result<NamedTempFile> {
        // Opened here, because tempfile's own files are for their owner's eyes only.
        let create = |path: &Path| fs::File::create_new(path);
        tempfile::Builder::new().prefix(".clipspace-").make_in(folder_of(&self.real_path()), create)
    }

    fn failure(&self) -> String {
        format!("{} cannot be written", self.path.display())
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
