//! Expands the placeholders of an output path.
//!
//! They are replaced in one pass, so that a name which itself contains braces stays as it is.

use std::{
    ffi::OsStr,
    path::{Path, PathBuf},
};

/// A frame's number, and its name.
const OF_FRAME: [&str; 2] = ["{}", "{name}"];
/// An object's id, and its index from 0 in six digits, as in the names of BOP's masks.
const OF_OBJECT: [&str; 2] = ["{object}", "{index}"];
/// A model file's stem, its path and its extension.
const OF_MODEL: [&str; 3] = ["{model}", "{path}", "{extension}"];

/// What `{model}`, `{path}` and `{extension}` stand for.
#[derive(Clone, Debug, Default)]
pub(crate) struct ModelNames {
    pub stem: String,
    /// With `/` as the separator, and without the extension.
    pub path: String,
    pub extension: String,
}

/// The values for one file.
#[derive(Clone, Copy, Default)]
pub(crate) struct Fields<'a> {
    pub model: Option<&'a ModelNames>,
    /// The frame's number and name, and how many frames there are.
    pub frame: Option<(usize, Option<&'a str>, usize)>,
    /// The object's id, and the most objects that a frame has.
    pub object: Option<(u32, u32)>,
}

fn has_any(path: &Path, placeholders: &[&str]) -> bool {
    placeholders.iter().any(|placeholder| path.to_string_lossy().contains(placeholder))
}

pub(crate) fn has_placeholder(path: &Path) -> bool {
    [&OF_FRAME[..], &OF_OBJECT, &OF_MODEL].iter().any(|placeholders| has_any(path, placeholders))
}

pub(crate) fn names_model(path: &Path) -> bool {
    has_any(path, &OF_MODEL[..2])
}

impl Fields<'_> {
    /// The placeholders that these fields fill in, each with its text.
    fn values(&self) -> Vec<(&'static str, String)> {
        let mut values = Vec::new();
        if let Some((number, name, count)) = self.frame {
            let number = padded(number, count);
            values
                .extend(OF_FRAME.into_iter().zip([number.clone(), name.map_or(number, sanitize)]));
        }
        if let Some((id, _)) = self.object {
            values.extend(OF_OBJECT.into_iter().zip([id.to_string(), format!("{:06}", id - 1)]));
        }
        if let Some(ModelNames { stem, path, extension }) = self.model {
            values.extend(OF_MODEL.into_iter().zip([stem, path, extension].map(String::clone)));
        }
        values
    }

    pub fn placeholders(&self) -> Vec<&'static str> {
        self.values().into_iter().map(|(placeholder, _)| placeholder).collect()
    }

    /// The text between the first braces that these fields do not fill in, such as the `id` of `{id}`.
    pub fn unknown_placeholder(&self, path: &Path) -> Option<String> {
        let empty = Vec::from_iter(self.placeholders().into_iter().map(|one| (one, String::new())));
        let rest = substitute(&path.to_string_lossy(), &empty);
        Some(rest.split_once('{')?.1.split_once('}')?.0.to_owned())
    }

    /// The file's path. If there are several frames or objects and the pattern has no placeholder for them, the
    /// frame's number and the object's id go before the extension.
    pub fn expand(&self, pattern: &Path) -> PathBuf {
        let values = self.values();
        // Components without a placeholder are copied, as they need not be valid UTF-8.
        let fill = |part: &OsStr| match has_placeholder(part.as_ref()) {
            true => substitute(&part.to_string_lossy(), &values).into(),
            false => part.to_owned(),
        };
        let path: PathBuf = match has_placeholder(pattern) {
            true => pattern.iter().map(fill).collect(),
            false => pattern.to_owned(),
        };
        let frame = self.frame.filter(|&(.., count)| count > 1 && !has_any(pattern, &OF_FRAME));
        let object = self.object.filter(|&(_, count)| count > 1 && !has_any(pattern, &OF_OBJECT));
        let suffixes = [
            frame.map(|(number, _, count)| padded(number, count)),
            object.map(|(id, _)| id.to_string()),
        ];
        suffixes.into_iter().flatten().fold(path, |path, suffix| {
            let mut stem = path.file_stem().unwrap_or_default().to_owned();
            stem.push(format!("-{suffix}"));
            path.with_file_name(stem).with_added_extension(path.extension().unwrap_or_default())
        })
    }
}

fn padded(number: usize, count: usize) -> String {
    let width = count.saturating_sub(1).to_string().len().max(4);
    format!("{number:0width$}")
}

fn substitute(mut text: &str, values: &[(&str, String)]) -> String {
    let mut result = String::new();
    while let Some(first) = text.chars().next() {
        let (length, value) =
            match values.iter().find(|(placeholder, _)| text.starts_with(placeholder)) {
                Some((placeholder, value)) => (placeholder.len(), &value[..]),
                None => (first.len_utf8(), &text[..first.len_utf8()]),
            };
        result.push_str(value);
        text = &text[length..];
    }
    result
}

/// Prevents path traversal by a name that comes from a dataset. It may have subfolders, but `..` and
/// the characters that Windows forbids become `_`, and so does the empty component of an absolute path.
fn sanitize(name: &str) -> String {
    let part = |part: &str| match part.trim_matches(['.', ' ']) {
        "" => "_".to_owned(),
        _ => part.replace(|c: char| c.is_control() || r#"\:*?"<>|"#.contains(c), "_"),
    };
    name.split('/').map(part).collect::<Vec<_>>().join("/")
}
