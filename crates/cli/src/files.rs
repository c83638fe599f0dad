//! Reading pictures, and writing files. Each is written whole or not at all, and is claimed before the long work.

use std::{
    fs,
    io::{BufReader, BufWriter, Write},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use image::{DynamicImage, ImageFormat, ImageReader, RgbaImage};
use tempfile::NamedTempFile;

/// A picture in whatever format its content shows.
pub fn read_picture(path: &Path) -> Result<DynamicImage> {
    let read =
        || anyhow::Ok(ImageReader::new(open_regular(path)?).with_guessed_format()?.decode()?);
    read().with_context(|| format!("{} cannot be read", path.display()))
}

/// Opening a pipe would wait for ever.
pub fn open_regular(path: &Path) -> Result<BufReader<fs::File>> {
    ensure!(fs::metadata(path)?.is_file(), "it is not a regular file");
    Ok(BufReader::new(fs::File::open(path)?))
}

/// In lower case.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Whether both exist and are one file or folder, however they are spelled.
pub fn is_same(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

/// A place where a file can be written.
#[derive(Debug)]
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
        ensure!(!path.exists() || path.is_file(), "{}: it is not a regular file", path.display());
        let has_folder =
            path.parent().is_none_or(|folder| folder.as_os_str().is_empty() || folder.is_dir());
        ensure!(has_folder, "{}: its folder does not exist", file.failure());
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

    /// Fills a scratch file beside this one, which takes its place only when it is complete.
    pub fn write(&self, fill: impl FnOnce(&mut BufWriter<&fs::File>) -> Result<()>) -> Result<()> {
        let attempt = || -> Result<()> {
            let scratch = self.scratch()?;
            let mut writer = BufWriter::new(scratch.as_file());
            fill(&mut writer)?;
            writer.flush()?;
            drop(writer);
            scratch.persist(&self.path).map_err(|failure| failure.error)?;
            Ok(())
        };
        attempt().with_context(|| self.failure())
    }

    pub fn write_png(&self, picture: &RgbaImage) -> Result<()> {
        self.write(|writer| Ok(picture.write_to(writer, ImageFormat::Png)?))
    }

    /// The file of one frame among many: `{}` in the name becomes its number, and a name without
    /// that gets `-NUMBER` before its extension.
    pub fn numbered(&self, index: usize, count: usize) -> Self {
        let stem = self.path.file_stem().unwrap_or_default().to_string_lossy();
        let number = format!("{index:0width$}", width = (count - 1).to_string().len().max(4));
        let stem = match stem.contains("{}") {
            true => stem.replace("{}", &number),
            false if count > 1 => format!("{stem}-{number}"),
            false => return Self { path: self.path.clone() },
        };
        Self {
            path: self
                .path
                .with_file_name(stem)
                .with_added_extension(self.path.extension().unwrap_or_default()),
        }
    }

    fn scratch(&self) -> std::io::Result<NamedTempFile> {
        let folder = self.path.parent().filter(|folder| !folder.as_os_str().is_empty());
        // Opened here, because tempfile's own files are for their owner's eyes only.
        let create = |path: &Path| fs::File::create_new(path);
        tempfile::Builder::new()
            .prefix(".clipspace-")
            .make_in(folder.unwrap_or(Path::new(".")), create)
    }

    fn failure(&self) -> String {
        format!("{} cannot be written", self.path.display())
    }
}
