//! One thing for every adapter to draw.

use std::{pin::Pin, sync::Arc};

use clipspace_compare::{Capture, Reference, Scene};
use clipspace_gpu::{wait, wgpu::Device};
use clipspace_model::Assembly;
use clipspace_renderer::{Renderer, Settings};
use convention::{Camera, Size};
use sha2::{Digest, Sha256};

use crate::{Error, model::Shot};

/// A scene that is yet to be drawn.
#[derive(Clone, Debug)]
pub struct Subject {
    /// Its row of a report, as far as that is words.
    pub(crate) row: Scene,
    pub(crate) kind: Arc<dyn Kind>,
}

/// A capture that is being drawn.
pub(crate) type Drawing<'a> = Pin<Box<dyn Future<Output = Result<Capture, Error>> + 'a>>;

/// A way to draw, and to know what is right.
pub(crate) trait Kind: std::fmt::Debug + Send + Sync {
    fn capture<'a>(&'a self, renderer: &'a mut Renderer) -> Drawing<'a>;

    fn suits(&self, _: &Device) -> bool {
        true
    }

    fn reference(&self) -> Option<Reference>;

    /// Of all that decides the pictures. It is stored, so what goes in must stay as it is.
    fn hash(&self) -> Sha256;

    /// Adds to a row what a judge must know.
    fn describe(&self, row: Scene) -> Scene {
        row
    }
}

impl Subject {
    pub(crate) fn new(id: &str, about: &str, kind: impl Kind + 'static) -> Self {
        let row = Scene::default().with_id(id).with_title(id).with_about(about);
        Self { row, kind: Arc::new(kind) }
    }

    /// A model or an assembly under a camera.
    pub fn model(
        id: &str,
        model: impl Into<Assembly>,
        camera: Camera,
        size: Size,
        settings: Settings,
    ) -> Self {
        Self::new(id, "", Shot { assembly: model.into(), camera, size, settings })
    }

    /// Its name for people, which is otherwise its id.
    #[must_use]
    pub fn with_title(self, title: impl Into<String>) -> Self {
        Self { row: self.row.with_title(title), ..self }
    }

    /// Tells it from the others of a report.
    #[must_use]
    pub fn id(&self) -> &str {
        &self.row.id
    }

    /// Whether a device has what it takes: WebGL 2 has no compute shaders for the Mandelbrot set.
    #[must_use]
    pub fn suits(&self, device: &Device) -> bool {
        self.kind.suits(device)
    }

    /// Draws it on the renderer's device.
    ///
    /// # Errors
    /// If the device fails, or lacks what the scene needs.
    pub fn capture(&self, renderer: &mut Renderer) -> Result<Capture, Error> {
        wait(self.capture_async(renderer))
    }

    /// The async form of [`capture`](Self::capture).
    ///
    /// # Errors
    /// As that.
    pub async fn capture_async(&self, renderer: &mut Renderer) -> Result<Capture, Error> {
        self.kind.capture(renderer).await
    }

    /// Its row of a report, from what each adapter drew. This computes the reference, on all cores.
    #[must_use]
    pub fn scene(&self, captures: Vec<Option<Capture>>) -> Scene {
        // A size that no adapter can draw is better not attempted.
        let is_drawn = captures.iter().any(Option::is_some);
        if is_drawn { self.expectation() } else { self.bare_row() }.with_captures(captures)
    }

    /// That row with its reference and no captures yet, to be computed while the adapters draw.
    #[must_use]
    pub fn expectation(&self) -> Scene {
        self.bare_row().with_reference(self.kind.reference())
    }

    fn bare_row(&self) -> Scene {
        let hash = self.kind.hash().finalize();
        let fingerprint: String = hash[..16].iter().map(|byte| format!("{byte:02x}")).collect();
        self.kind.describe(self.row.clone()).with_fingerprint(fingerprint)
    }
}
