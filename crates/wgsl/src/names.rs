//! Names the shaders that a program has created.

use std::{fs, path::Path};

use walkdir::{DirEntry, WalkDir};

/// The most files and folders that are looked at, so that a run in a home folder does not search it all.
const MAX_ENTRIES: usize = 20_000;

/// Each distinct source with a distinct name: the path of a file that has its text, or else its label.
pub(crate) fn name_sources(
    labeled: impl IntoIterator<Item = (String, String)>,
    folder: &Path,
) -> Vec<(String, String)> {
    let is_searched = |entry: &DirEntry| {
        let name = entry.file_name().to_string_lossy();
        entry.depth() == 0 || !(name.starts_with('.') || name == "target" || name == "node_modules")
    };
    let entries = WalkDir::new(folder).sort_by_file_name().into_iter().filter_entry(is_searched);
    let is_wgsl = |entry: &DirEntry| {
        entry.file_type().is_file() && entry.path().extension() == Some("wgsl".as_ref())
    };
    let files = entries.flatten().take(MAX_ENTRIES).filter(is_wgsl);
    let files = Vec::from_iter(
        files.filter_map(|entry| Some((fs::read_to_string(entry.path()).ok()?, entry))),
    );

    let mut named = Vec::<(String, String)>::new();
    for (label, source) in labeled {
        if named.iter().any(|(_, earlier)| *earlier == source) {
            continue;
        }
        // Python reads a file's line breaks as `\n` on every system.
        let file = files.iter().find(|(text, _)| text.lines().eq(source.lines()));
        let base = file.map_or(label, |(_, entry)| {
            entry.path().strip_prefix(folder).unwrap_or(entry.path()).display().to_string()
        });
        let mut names =
            [base.clone()].into_iter().chain((2..).map(|number| format!("{base} ({number})")));
        let name = names.find(|name| named.iter().all(|(taken, _)| taken != name));
        named.push((name.unwrap_or(base), source));
    }
    named
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shader_is_named_by_its_file_or_by_its_label_and_only_once() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("sky.wgsl"), "a\r\nb\r\n").unwrap();
        let created = [("x", "a\nb\n"), ("mesh", "c"), ("mesh", "d"), ("again", "c")];
        let named = name_sources(
            created.map(|(label, source)| (label.into(), source.into())),
            folder.path(),
        );
        assert_eq!(
            Vec::from_iter(named.iter().map(|(name, _)| name)),
            ["sky.wgsl", "mesh", "mesh (2)"]
        );
    }
}
