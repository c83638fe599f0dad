//! ZIP archives. An archive may be untrusted, so it is unpacked into memory within size limits, and the
//! names in it are never used as paths on disk.

use std::{
    collections::{BTreeMap, HashSet},
    io::{self, Cursor, Read, Seek, Write},
};

use anyhow::{Context, Result, ensure};
use clipspace_text::printable;
use zip::{CompressionMethod, ZipArchive, ZipWriter, write::SimpleFileOptions};

use crate::{error::Error, exr::Exr, frames, input::InputFile, npy, path::extension, picture};

const MAX_FILES: usize = 10_000;
const MAX_NAME_BYTES: usize = 512;
/// Applies to the archive itself, and to the sum of its unpacked files.
const MAX_BYTES: u64 = 512 << 20;
/// Enough for 7680×4320.
const MAX_PIXELS_PER_FILE: u64 = 1 << 25;
const MAX_PIXELS_IN_TOTAL: u64 = 1 << 28;

const ADVICE: &str = "if you trust it, unpack it yourself";

/// Unpacks a ZIP archive into memory. The keys are the files' names, with `/` as the separator.
///
/// # Errors
/// If the archive is damaged or encrypted; if it contains a symbolic link, a duplicate name, or a name that
/// leads outside it; or if it exceeds a limit: 10,000 files, 512 MiB, 2²⁵ pixels in one picture, or 2²⁸ in
/// total.
pub fn unzip(file: &InputFile) -> Result<BTreeMap<String, InputFile>, Error> {
    unpack(file).map_err(Error::reading(file.path()))
}

fn unpack(file: &InputFile) -> Result<BTreeMap<String, InputFile>> {
    let too_large = format!("it holds more than the limit of {} MiB; {ADVICE}", MAX_BYTES >> 20);
    let mut source = file.open()?;
    ensure!(source.seek(io::SeekFrom::End(0))? <= MAX_BYTES, too_large);
    let mut archive = ZipArchive::new(source).context("it is not a whole .zip")?;
    ensure!(archive.len() <= MAX_FILES, "it has more than {MAX_FILES} files; {ADVICE}");
    ensure!(archive.decompressed_size().unwrap_or(0) <= MAX_BYTES.into(), too_large);

    check_distinct_names(file.open()?, archive.central_directory_start())?;

    let (mut files, mut bytes_left, mut total_pixels) = (BTreeMap::new(), MAX_BYTES, 0);
    for index in 0..archive.len() {
        let mut entry = archive.by_index(index)?;
        // macOS writes UTF-8 without setting the flag for it, and Windows writes a legacy code page.
        let name = match str::from_utf8(entry.name_raw()) {
            Ok(name) => normalize_name(name)?,
            Err(_) => normalize_name(&entry.name()?)?,
        };
        ensure!(!entry.is_symlink(), "its entry {name:?} is a link");
        if entry.is_dir() {
            continue;
        }
        // The declared sizes may be false, so the limit is enforced again while decompressing.
        let mut bytes = Vec::new();
        let length = (&mut entry).take(bytes_left + 1).read_to_end(&mut bytes);
        let length = length.with_context(|| format!("its entry {name:?} cannot be unpacked"))?;
        bytes_left = bytes_left.checked_sub(length as u64).with_context(|| too_large.clone())?;

        let unpacked =
            InputFile::in_memory(format!("{}/{}", file.path().display(), printable(&name)), bytes);
        let pixels = declared_pixels(&unpacked).unwrap_or(0);
        ensure!(
            pixels <= MAX_PIXELS_PER_FILE,
            "its entry {name:?} has more than 2^25 pixels; {ADVICE}"
        );
        total_pixels += pixels;
        ensure!(
            total_pixels <= MAX_PIXELS_IN_TOTAL,
            "it has more than 2^28 pixels in all; {ADVICE}"
        );
        ensure!(files.insert(name.clone(), unpacked).is_none(), "it has two files named {name:?}");
    }
    Ok(files)
}

/// The `zip` crate keeps only the last of the entries that have one name, so they are looked for in the
/// central directory, which starts at this offset.
fn check_distinct_names(mut source: impl Read + Seek, start: u64) -> Result<()> {
    source.seek(io::SeekFrom::Start(start))?;
    let (mut header, mut names) = ([0; 46], HashSet::new());
    while source.read_exact(&mut header).is_ok() && header.starts_with(b"PK\x01\x02") {
        let [name, extra, comment] =
            [28, 30, 32].map(|at| u16::from_le_bytes([header[at], header[at + 1]]));
        let mut name = vec![0; name.into()];
        source.read_exact(&mut name)?;
        source.seek_relative(i64::from(extra) + i64::from(comment))?;
        let text = String::from_utf8_lossy(&name).into_owned();
        ensure!(text.ends_with('/') || names.insert(name), "it has two files named {text:?}");
    }
    Ok(())
}

/// Windows's archiver separates with `\`, and `tar` starts names with `./`.
fn normalize_name(raw: &str) -> Result<String> {
    ensure!(raw.len() <= MAX_NAME_BYTES, "it has a name of more than {MAX_NAME_BYTES} bytes");
    let parts = Vec::from_iter(raw.split(['/', '\\']).filter(|part| !matches!(*part, "" | ".")));
    let has_drive = matches!(raw.as_bytes(), [_, b':', ..]);
    let escapes = raw.starts_with(['/', '\\']) || has_drive || parts.contains(&"..");
    ensure!(!escapes, "the name {raw:?} leads out of it");
    Ok(parts.join("/"))
}

/// The number of pixels that decoding a file would allocate.
fn declared_pixels(file: &InputFile) -> Result<u64> {
    Ok(match &*extension(file.path()) {
        "npy" => {
            npy::Header::read(&mut file.open()?)?.shape.into_iter().fold(1, u64::saturating_mul)
        }
        "exr" => Exr::declared_pixels(file)?,
        _ => {
            let reader = picture::reader(file)?;
            let (format, (width, height)) = (reader.format(), reader.into_dimensions()?);
            let first = u64::from(width) * u64::from(height);
            // No header says how many frames a GIF has, so they are decoded.
            let format = format.filter(|_| first <= MAX_PIXELS_PER_FILE);
            format
                .map_or(0, |format| frames::count_pixels(file, format, MAX_PIXELS_PER_FILE))
                .max(first)
        }
    })
}

/// Packs files, each given as a name and its content, into a ZIP archive.
///
/// # Errors
/// If two files have the same name.
pub fn zip(files: impl IntoIterator<Item = (String, Vec<u8>)>) -> io::Result<Vec<u8>> {
    pack(&mut files.into_iter())
}

/// This is not generic, so the ZIP writer is compiled with this crate, which the site optimises for size.
fn pack(files: &mut dyn Iterator<Item = (String, Vec<u8>)>) -> io::Result<Vec<u8>> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Deflated);
    for (name, bytes) in files {
        archive.start_file(name, options)?;
        archive.write_all(&bytes)?;
    }
    Ok(archive.finish()?.into_inner())
}
