//! Draws a picture of several samples over several frames.

use clipspace_gpu::texture_descriptor;
use convention::Camera;

use crate::{
    error::Error, passes::Attachments, renderer::Renderer, scene::Scene, settings::Settings,
    target::Target,
};

/// The samples of a picture that [`Renderer::refine`] has drawn so far. Start a new one whenever the scene, the
/// camera or the settings change.
#[derive(Debug, Default)]
pub struct Refinement {
    /// The mean of the samples.
    mean: Option<wgpu::TextureView>,
    samples: u32,
    is_complete: bool,
}

impl Refinement {
    /// Whether every sample has been drawn, so that another call would give the same picture.
    #[must_use]
    pub const fn is_complete(&self) -> bool {
        self.is_complete
    }
}

impl Renderer {
    /// Like [`draw`](Self::draw), but draws only the next of the picture's [samples](Settings::samples), and shows
    /// the mean of those so far. Call it in every frame, and a window stays responsive while its shadows converge.
    ///
    /// # Errors
    /// The same errors as [`draw`](Self::draw).
    pub fn refine(
        &mut self,
        refinement: &mut Refinement,
        encoder: &mut wgpu::CommandEncoder,
        target: &Target,
        scene: &Scene,
        camera: &Camera,
        settings: &Settings,
    ) -> Result<(), Error> {
        let (device, format) = (self.device().clone(), self.passes.quirks.linear_color_format);
        let size = (target.viewport.width, target.viewport.height);
        let is_stale = |mean: &mut wgpu::TextureView| {
            (mean.texture().width(), mean.texture().height()) != size
        };
        if refinement.mean.take_if(is_stale).is_some() {
            refinement.samples = 0;
        }
        self.draw_samples(encoder, target, scene, camera, settings, |count| {
            if count == 1 {
                *refinement = Refinement { is_complete: true, ..Refinement::default() };
                return (0..1, Attachments::default());
            }
            let mean = refinement.mean.get_or_insert_with(|| {
                let usage =
                    wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING;
                let descriptor = texture_descriptor("mean colour", size, format, usage);
                device.create_texture(&descriptor).create_view(&Default::default())
            });
            let next = refinement.samples..count.min(refinement.samples + 1);
            (refinement.samples, refinement.is_complete) = (next.end, next.end == count);
            (next, Attachments::with_mean(mean.clone()))
        })
    }
}
