//! One row of a report: a scene, with each adapter's capture of it.

use crate::{
    Capture, Reference,
    stored::{FORMATS, Stored},
};

/// The description of a scene, its reference if it has one, and each adapter's capture of it.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize, derive_setters::Setters)]
#[setters(prefix = "with_")]
#[non_exhaustive]
pub struct CapturedScene {
    /// Unique among the scenes of a report. It may be any text.
    #[setters(into)]
    pub id: String,
    /// The name that a report shows.
    #[setters(into)]
    pub title: String,
    /// A description of what the scene tests.
    #[setters(into)]
    pub about: String,
    /// A hash of everything that determines its pictures, so that only equal scenes are merged. It
    /// is empty for pictures from other programs.
    #[setters(into)]
    pub fingerprint: String,
    /// Whether its pictures have MSAA.
    pub multisampled: bool,
    /// Whether its pictures show the reference's background colour. A view of the depth buffer does
    /// not.
    #[serde(default)]
    pub shows_background: bool,
    /// A backend that is known to differ on this scene, and the reason. That difference does not
    /// fail the report.
    #[setters(into)]
    pub known_difference: Option<(String, String)>,
    /// Whether a picture that is all one colour may pass, as another program's may.
    #[serde(default)]
    pub may_be_blank: bool,
    /// The version of the built-in suite that added the scene, counted from 0. In a merge, a folder
    /// whose scenes are all of earlier versions may lack it.
    #[serde(default)]
    pub suite_version: u32,
    /// The backend and name of an adapter on which two runs gave different pictures.
    #[serde(default)]
    #[setters(into)]
    pub unrepeatable_on: Option<String>,
    /// The index of an adapter whose capture is known to be correct. It is used only if there is no
    /// reference.
    #[serde(skip)]
    #[setters(into)]
    pub trusted: Option<usize>,
    /// The expected picture. Without one, as for a projection that the ray caster does not support,
    /// the adapters are compared only with each other.
    #[serde(skip)]
    #[setters(into)]
    pub reference: Option<Reference>,
    /// One entry for each adapter of the report. For a scene that was opened from a folder, this
    /// and `reference` are empty: the pixels stay in their files, and are read only while the scene
    /// is judged.
    #[serde(skip)]
    pub captures: Vec<Option<Capture>>,
    #[serde(skip)]
    #[setters(skip)]
    pub(crate) stored: Option<Stored>,
}

impl CapturedScene {
    /// A scene of another program, of which only the name is known.
    pub(crate) fn of_pictures(id: &str) -> Self {
        Self::default().with_id(id).with_title(id).with_may_be_blank(true)
    }

    /// The files of an adapter's capture, if the scene is from a folder.
    #[cfg(feature = "files")]
    pub(crate) fn files_of(&self, adapter: usize) -> Option<&crate::stored::FileSet> {
        self.stored.as_ref()?.captures.get(adapter)?.as_ref()
    }

    /// The suffix of the file in which an adapter's picture is saved, or else its depth map.
    pub(crate) fn picture_suffix(&self, adapter: usize) -> Option<&'static str> {
        let Some(stored) = &self.stored else {
            return Some(if self.captures.get(adapter)?.as_ref()?.has_picture() {
                "png"
            } else {
                "npy"
            });
        };
        let suffixes = stored.captures.get(adapter)?.as_ref()?.0.keys().copied();
        let suffixes = suffixes.filter(|suffix| FORMATS.contains(suffix));
        suffixes.min_by_key(|&suffix| (suffix == "npy", suffix == "exr"))
    }

    pub(crate) fn has_reference(&self) -> bool {
        self.reference.is_some() || self.stored.as_ref().is_some_and(|one| one.reference.is_some())
    }
}
