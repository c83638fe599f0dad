//! Copies the names of nodes, cameras and materials, within a limit.
//!
//! Each instance gets a copy of its node's name, so a small file could otherwise fill any amount of memory.

use std::fmt::Display;

use super::document::Document;
use crate::{NoteKind, import::FileDiagnostics};

/// The copies may total this many bytes more than the JSON itself.
const MAX_EXTRA_BYTES: usize = 64 << 20;
/// The length in bytes to which names are truncated once that allowance is used up.
const TRUNCATED_LEN: usize = 64;

pub(super) struct Names {
    /// How many more bytes of long names may be copied without truncation.
    budget: usize,
}

impl Names {
    pub const fn new(document: &Document) -> Self {
        Self { budget: document.json_len + MAX_EXTRA_BYTES }
    }

    /// A copy of an item's name, or a label such as `node 3` if it has none.
    pub fn get(
        &mut self,
        name: Option<&String>,
        what: &str,
        index: impl Display,
        diagnostics: &mut FileDiagnostics<'_>,
    ) -> String {
        let Some(name) = name.filter(|name| !name.is_empty()) else {
            return format!("{what} {index}");
        };
        if name.len() > TRUNCATED_LEN {
            let Some(left) = self.budget.checked_sub(name.len()) else {
                let message = "its instances repeat more than the limit of 64 MiB of long names, \
                               so further ones are cut to 64 bytes";
                diagnostics.add(NoteKind::Unused, None, message);
                return name[..name.floor_char_boundary(TRUNCATED_LEN)].to_owned();
            };
            self.budget = left;
        }
        name.clone()
    }
}
