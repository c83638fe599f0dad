//! Opens saved captures, and merges those of several folders.

use std::{collections::HashMap, path::Path};

use clipspace_files::{InputFile, is_zip};
use clipspace_text::natural_order;

use super::{
    files::DRIVER_TOLERANCE,
    manifest::{MANIFEST, Manifest},
    pictures::Pictures,
};
use crate::{
    CapturedScene, Captures, Error,
    stored::{FileSet, Stored},
};

impl Captures {
    /// Whether a path is of a kind that [`open`](Self::open) reads: a folder or a `.zip`.
    #[must_use]
    pub fn may_be_at(path: &Path) -> bool {
        path.is_dir() || is_zip(&path.into())
    }

    /// Opens the captures of a [`ReportFolder`](crate::ReportFolder), the [`Pictures`] of any other
    /// folder, or either [from a `.zip`](Self::from_zip). No picture is decoded yet.
    ///
    /// # Errors
    /// If the path holds neither captures nor pictures, or its manifest is damaged or of a later
    /// version.
    pub fn open(folder: &Path) -> Result<Self, Error> {
        let refusal = |reason: &str| Error::Captures(folder.into(), reason.to_owned());
        match folder {
            _ if !folder.exists() => return Err(refusal("it does not exist")),
            _ if folder.is_dir() => {}
            _ if Self::may_be_at(folder) => return Self::from_zip(folder),
            _ => return Err(Error::NotAFolder(folder.into())),
        }
        let saved = || {
            let file = Some(folder.join(MANIFEST)).filter(|path| path.is_file());
            let manifest = file.map(|path| Manifest::open(&path.into())).transpose()?.flatten();
            manifest.map(|one| one.into_captures(|name| Ok(folder.join(name).into()))).transpose()
        };
        match saved().map_err(|cause| refusal(&format!("{cause:#}")))? {
            Some(captures) => Ok(captures),
            None => Pictures::list(folder)?.to_captures(folder),
        }
    }

    /// [Opens](Self::open) folders and [joins](Self::join) them. Each folder's path becomes the
    /// [`source`](crate::Adapter::source) of its adapters.
    ///
    /// # Errors
    /// The errors of [`open`](Self::open) and of [`join`](Self::join).
    pub fn merge(folders: impl IntoIterator<Item: AsRef<Path>>) -> Result<Self, Error> {
        let opened = |folder: &Path| {
            let name = folder.display().to_string();
            Ok((name.clone(), Self::open(folder)?.with_source(&name)))
        };
        let all = folders.into_iter().map(|folder| opened(folder.as_ref()));
        Self::join(all.collect::<Result<Vec<_>, Error>>()?)
    }

    /// Concatenates the adapters of several sets of captures, and matches their scenes by id. Each
    /// set comes with a name for error messages. A scene that is [newer](CapturedScene::suite_version)
    /// than a set is [left out](crate::Adapter::left_out) by its adapters.
    ///
    /// # Errors
    /// If two scenes have the same id but different fingerprints, or a scene was not opened from
    /// files.
    pub fn join(all: impl IntoIterator<Item = (String, Self)>) -> Result<Self, Error> {
        let (mut adapters, mut rows) = (Vec::new(), Vec::<(CapturedScene, Stored, String)>::new());
        let (mut indices, mut suite_versions) = (HashMap::new(), Vec::new());
        for (origin, more) in all {
            let version = more.scenes.iter().map(|scene| scene.suite_version).max().unwrap_or(0);
            suite_versions.resize(adapters.len() + more.adapters.len(), version);
            for mut scene in more.scenes {
                let files = scene.stored.take().ok_or_else(|| {
                    Error::Mismatch(format!("{:?} is not from a folder", scene.title))
                })?;
                let index = *indices.entry(scene.id.clone()).or_insert_with(|| {
                    rows.push((scene.clone(), Stored::default(), origin.clone()));
                    rows.len() - 1
                });
                let (first, stored, first_origin) = &mut rows[index];
                if first.fingerprint.is_empty() != scene.fingerprint.is_empty() {
                    let folders = [first_origin.clone(), origin];
                    return Err(Error::MixedScenes { id: scene.id, folders });
                }
                if first.fingerprint != scene.fingerprint {
                    return Err(Error::Mismatch(format!(
                        "these are different scenes: {:?} in {first_origin}, and {:?} in {origin}; the model, \
                         the camera, the size and the settings must all be the same",
                        first.title, scene.title
                    )));
                }
                first.unrepeatable_on = first.unrepeatable_on.take().or(scene.unrepeatable_on);
                stored.captures.resize(adapters.len(), None);
                stored.captures.extend(files.captures);
                let references = stored.reference.take().into_iter().chain(files.reference);
                // The most complete reference is kept. Among equals a folder's is preferred,
                // because an archive may be untrusted.
                stored.reference = references.min_by_key(|FileSet(all)| {
                    (!all.contains_key(DRIVER_TOLERANCE), all.values().any(InputFile::is_in_memory))
                });
            }
            adapters.extend(more.adapters);
        }
        for (adapter, version) in adapters.iter_mut().zip(suite_versions) {
            for (later, ..) in rows.iter().filter(|(scene, ..)| scene.suite_version > version) {
                adapter.left_out.insert(later.id.clone(), "its release had fewer scenes".into());
            }
        }
        let scene = |(scene, mut stored, _): (CapturedScene, Stored, String)| {
            stored.captures.resize(adapters.len(), None);
            CapturedScene { stored: Some(stored), ..scene }
        };
        let mut scenes: Vec<CapturedScene> = rows.into_iter().map(scene).collect();
        // Scenes with a fingerprint keep their order. Plain pictures follow, sorted by name.
        scenes.sort_by_cached_key(|one| one.fingerprint.is_empty().then(|| natural_order(&one.id)));
        Ok(Self::new(adapters, scenes))
    }
}
