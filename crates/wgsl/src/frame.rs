//! The pictures that a host draws, and the pixels in which two sets of them differ.

use std::{
    borrow::Cow,
    collections::{BTreeMap, BTreeSet},
    io::Cursor,
};

use base64::{Engine, prelude::BASE64_STANDARD};
use clipspace_compare::{
    Capture, Criteria, Picture, Verdict,
    image::{ImageFormat, Rgba, Rgba32FImage, RgbaImage},
};
use serde::{Deserialize, Serialize};

/// One picture that a [`Host`](crate::Host) has drawn.
#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    pub(crate) scene: String,
    layers: Vec<Picture>,
}

impl Frame {
    /// The picture of the scene with this name.
    pub fn new(scene: impl Into<String>, picture: impl Into<Picture>) -> Self {
        Self { scene: scene.into(), layers: vec![picture.into()] }
    }

    /// The frame of a capture: its picture, with its depth map as another layer. `None` if it has neither.
    pub fn from_capture(scene: impl Into<String>, capture: &Capture) -> Option<Self> {
        let depth = capture.distances.as_ref().map(|map| {
            let grey = |x, y| Rgba([map[(x, y)][0], map[(x, y)][0], map[(x, y)][0], 1.0]);
            Picture::from_linear(&Rgba32FImage::from_fn(map.width(), map.height(), grey))
        });
        let layers =
            Vec::from_iter(capture.to_picture().map(Cow::into_owned).into_iter().chain(depth));
        (!layers.is_empty()).then(|| Self { scene: scene.into(), layers })
    }

    /// Adds a picture of the same size that is judged too, but not shown, such as an alpha channel.
    #[must_use]
    pub fn with_layer(mut self, layer: impl Into<Picture>) -> Self {
        self.layers.push(layer.into());
        self
    }

    /// The picture that a report shows.
    #[must_use]
    pub fn picture(&self) -> &Picture {
        &self.layers[0]
    }
}

/// How one scene differs between two draws.
#[derive(Clone, Debug, Default)]
pub(crate) struct SceneChange {
    /// The picture's width and height.
    pub size: (u32, u32),
    /// The pixels that differ by more than rounding.
    pub pixels: BTreeSet<[u32; 2]>,
    /// Whether the verdict is `different`.
    pub is_different: bool,
}

/// How two draws differ, by the name of the scene. Scenes without a change are left out.
#[derive(Clone, Debug, Default)]
pub(crate) struct Change(pub BTreeMap<String, SceneChange>);

impl Change {
    /// Compares the scenes that both draws have in the same size.
    pub fn between(before: &[Frame], after: &[Frame], criteria: &Criteria) -> Self {
        let mut change = Self::default();
        for frame in before {
            let others = after.iter().filter(|other| other.scene == frame.scene);
            let layers = others.flat_map(|other| frame.layers.iter().zip(&other.layers));
            for (a, b) in layers.filter(|(a, b)| a != b) {
                let Ok(judgement) = a.judge_without_causes(b, criteria) else { continue };
                let pixels = judgement.differing_pixels().collect();
                let is_different = judgement.verdict == Verdict::Different;
                change
                    .add(&frame.scene, SceneChange { size: a.dimensions(), pixels, is_different });
            }
        }
        change
    }

    fn add(&mut self, scene: &str, change: SceneChange) {
        if change.is_different || !change.pixels.is_empty() {
            let entry = self.0.entry(scene.into()).or_default();
            entry.size = change.size;
            entry.pixels.extend(change.pixels);
            entry.is_different |= change.is_different;
        }
    }

    pub fn merge(&mut self, other: Self) {
        other.0.into_iter().for_each(|(scene, change)| self.add(&scene, change));
    }

    /// Keeps only the scenes whose verdict is `different`.
    pub fn only_different(mut self) -> Self {
        self.0.retain(|_, scene| scene.is_different);
        self
    }

    pub fn of_scenes(&self, scenes: &[&String]) -> Self {
        let wanted = self.0.iter().filter(|(scene, _)| scenes.contains(scene));
        Self(wanted.map(|(scene, change)| (scene.clone(), change.clone())).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn pixel_count(&self) -> u64 {
        self.0.values().map(|scene| scene.pixels.len() as u64).sum()
    }

    /// The pixels of the scene that changes most.
    pub fn highlight(&self) -> Option<Highlight> {
        const HIGHLIGHT_COLOR: Rgba<u8> = Rgba([255, 79, 216, 255]);

        let (scene, change) = self.0.iter().max_by_key(|(_, change)| change.pixels.len())?;
        let (width, height) = change.size;
        let mut mask = RgbaImage::new(width, height);
        let (mut least, mut most) = ([u32::MAX; 2], [0; 2]);
        for &[x, y] in change.pixels.iter().filter(|&&[x, y]| x < width && y < height) {
            mask.put_pixel(x, y, HIGHLIGHT_COLOR);
            (least, most) = ([least[0].min(x), least[1].min(y)], [most[0].max(x), most[1].max(y)]);
        }
        let [x, y] = least;
        Some(Highlight {
            scene: scene.clone(),
            size: [width, height],
            bounds: [x, y, most[0].checked_sub(x)? + 1, most[1].checked_sub(y)? + 1],
            mask: data_url(&mask),
        })
    }
}

/// A finding's pixels in one scene, for the report.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Highlight {
    pub scene: String,
    pub size: [u32; 2],
    /// The x, y, width and height of the box around the pixels.
    pub bounds: [u32; 4],
    /// A data URL of a picture that is transparent except in those pixels.
    pub mask: String,
}

pub(crate) fn data_url(image: &RgbaImage) -> String {
    let mut png = Cursor::new(Vec::new());
    // Encoding into memory fails only for an empty picture, which then stays empty.
    let _ = image.write_to(&mut png, ImageFormat::Png);
    format!("data:image/png;base64,{}", BASE64_STANDARD.encode(png.into_inner()))
}
