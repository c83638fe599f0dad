//! A test case: a named workload that every adapter renders, and that becomes one row of a report.

use std::sync::Arc;

use clipspace_compare::{Capture, CapturedScene};
use clipspace_gpu::{wait, wgpu::Device};
use clipspace_model::Assembly;
use clipspace_renderer::{Renderer, Settings};
use convention::{Camera, Size};
use sha2::Digest;

use crate::{error::Error, model::ModelWorkload, workload::Workload};

/// Something for every adapter to render, with a way to compute the correct picture on the CPU.
#[derive(Clone, Debug)]
pub struct TestCase {
    /// The id, title and description for the report. It has no reference and no captures.
    metadata: CapturedScene,
    workload: Arc<dyn Workload>,
}

impl TestCase {
    pub(crate) fn new(id: &str, about: &str, workload: impl Workload + 'static) -> Self {
        let metadata = CapturedScene::default().with_id(id).with_title(id).with_about(about);
        Self { metadata, workload: Arc::new(workload) }
    }

    /// A test case that renders a model or an assembly from a camera.
    pub fn model(
        id: &str,
        model: impl Into<Assembly>,
        camera: Camera,
        size: Size,
        settings: Settings,
    ) -> Self {
        Self::new(id, "", ModelWorkload { assembly: model.into(), camera, size, settings })
    }

    /// Sets the name that a report shows. The default is the id.
    #[must_use]
    pub fn with_title(self, title: impl Into<String>) -> Self {
        Self { metadata: self.metadata.with_title(title), ..self }
    }

    /// Records the version of the suite that added the test case, so that earlier captures may lack it.
    pub(crate) fn with_suite_version(self, version: u32) -> Self {
        Self { metadata: self.metadata.with_suite_version(version), ..self }
    }

    /// Records that a backend is expected to differ, so that it does not fail the report.
    pub(crate) fn with_known_difference(self, backend: &str, reason: &str) -> Self {
        let metadata = self.metadata.with_known_difference((backend.into(), reason.into()));
        Self { metadata, ..self }
    }

    /// The identifier, which is unique within a report.
    #[must_use]
    pub fn id(&self) -> &str {
        &self.metadata.id
    }

    /// Whether a device can render this case. The Mandelbrot cases need compute shaders, which WebGL 2 lacks.
    #[must_use]
    pub fn is_supported(&self, device: &Device) -> bool {
        self.workload.is_supported(device)
    }

    /// Why a device cannot render this case, as a report words it; or `None` if it can.
    #[must_use]
    pub fn reason_to_leave_out(&self, device: &Device) -> Option<&'static str> {
        (!self.is_supported(device)).then_some("it has no compute shaders")
    }

    /// Renders this case on the renderer's device, and reads the result back.
    ///
    /// # Errors
    /// If the device fails, or does not support this case.
    pub fn capture(&self, renderer: &mut Renderer) -> Result<Capture, Error> {
        wait(self.capture_async(renderer))
    }

    /// The async form of [`capture`](Self::capture).
    ///
    /// # Errors
    /// If the device fails, or does not support this case.
    pub async fn capture_async(&self, renderer: &mut Renderer) -> Result<Capture, Error> {
        self.workload.capture(renderer).await
    }

    /// This case's row of a report, given each adapter's capture. It computes the reference, on all cores.
    #[must_use]
    pub fn captured_scene(&self, captures: Vec<Option<Capture>>) -> CapturedScene {
        // If every adapter failed, the picture may be too large for the CPU as well.
        let has_capture = captures.iter().any(Option::is_some);
        if has_capture { self.reference_scene() } else { self.empty_scene() }
            .with_captures(captures)
    }

    /// This case's row of a report, with its reference but no captures. Call it on another thread to compute
    /// the reference while the adapters render.
    #[must_use]
    pub fn reference_scene(&self) -> CapturedScene {
        self.empty_scene().with_reference(self.workload.reference())
    }

    fn empty_scene(&self) -> CapturedScene {
        let hash = self.workload.hash().finalize();
        let fingerprint: String = hash[..16].iter().map(|byte| format!("{byte:02x}")).collect();
        self.workload.annotate(self.metadata.clone()).with_fingerprint(fingerprint)
    }
}
