//! The output of one adapter for one scene.

use std::borrow::Cow;

use image::RgbaImage;

use crate::{Floats, Picture, label_map::LabelMap};

/// One scene as one adapter drew it.
#[derive(Clone, Debug, Default, PartialEq, derive_setters::Setters)]
#[setters(prefix = "with_")]
#[non_exhaustive]
pub struct Capture {
    /// The picture, in sRGB with straight alpha. It is empty if the capture has only a depth map.
    pub picture: RgbaImage,
    /// The scene rendered unlit and without MSAA, to compare with the reference. `None` if
    /// `picture` is unlit already.
    #[setters(into)]
    pub unlit: Option<RgbaImage>,
    /// The linear depth at each pixel centre, along the view axis. `None` for a 2D scene.
    #[setters(into)]
    pub distances: Option<Floats>,
    /// The picture at full precision, if its file holds more than 8-bit sRGB.
    #[setters(skip)]
    pub(crate) exact: Option<Picture>,
    /// The values of `distances` as labels, if its file holds labels.
    #[setters(skip)]
    pub(crate) labels: Option<LabelMap>,
    /// The frames after the first, if its file has several.
    #[setters(skip)]
    pub(crate) later_frames: Vec<Self>,
    /// For a stored reference, the [record](crate::Adapter::record) of the adapter that drew it.
    #[setters(skip)]
    pub(crate) drawn_by: Option<String>,
}

impl Capture {
    /// The picture to judge, or `None` if the capture has only a depth map.
    #[must_use]
    pub fn to_picture(&self) -> Option<Cow<'_, Picture>> {
        match &self.exact {
            Some(exact) => Some(Cow::Borrowed(exact)),
            None => self.has_picture().then(|| Cow::Owned((&self.picture).into())),
        }
    }

    /// The frame with this index, if there is one, without the frames after it.
    pub(crate) fn frame(&self, index: usize) -> Option<Self> {
        let Self { picture, unlit, distances, exact, labels, .. } =
            index.checked_sub(1).map_or(Some(self), |later| self.later_frames.get(later))?;
        Some(Self {
            picture: picture.clone(),
            unlit: unlit.clone(),
            distances: distances.clone(),
            exact: exact.clone(),
            labels: labels.clone(),
            later_frames: Vec::new(),
            drawn_by: self.drawn_by.clone(),
        })
    }

    /// Whether an 8-bit picture and a map of floats hold all of it.
    #[cfg(feature = "files")]
    pub(crate) const fn is_plain(&self) -> bool {
        self.exact.is_none() && self.labels.is_none() && self.later_frames.is_empty()
    }

    pub(crate) fn has_picture(&self) -> bool {
        !self.picture.is_empty() || self.distances.is_none()
    }

    /// The name of a layer that `other` has and this capture does not.
    pub(crate) fn lacks_layer_of(&self, other: &Self) -> Option<&'static str> {
        match () {
            () if other.has_picture() && !self.has_picture() => Some("picture"),
            () if other.distances.is_some() && self.distances.is_none() => Some("depth map"),
            () => None,
        }
    }

    /// The size of the picture, or of the depth map if there is no picture.
    pub(crate) fn dimensions(&self) -> (u32, u32) {
        let depth = self.distances.as_ref().filter(|_| !self.has_picture());
        depth.map_or(self.picture.dimensions(), Floats::dimensions)
    }
}
