//! A workload that renders a model from a camera. Its reference comes from the CPU ray caster.

use clipspace_compare::{Capture, CapturedScene, Reference, ReferenceSettings};
use clipspace_model::{Assembly, Mesh, Nearest};
use clipspace_renderer::{Cull, Filter, Mode, Msaa, Readback, Renderer, Settings};
use convention::{Camera, Size};
use sha2::Sha256;

use crate::{
    fingerprint::hash_model,
    workload::{CaptureFuture, Workload},
};

#[derive(Clone, Debug)]
pub(crate) struct ModelWorkload {
    pub assembly: Assembly,
    pub camera: Camera,
    pub size: Size,
    pub settings: Settings,
}

/// The settings for the picture that is compared with the reference, which does no lighting.
fn unlit(settings: &Settings) -> Settings {
    let msaa = if settings.mode == Mode::Unlit { settings.msaa } else { Msaa::Off };
    settings.clone().with_mode(Mode::Unlit).with_msaa(msaa)
}

impl Workload for ModelWorkload {
    fn capture<'a>(&'a self, renderer: &'a mut Renderer) -> CaptureFuture<'a> {
        let Self { camera, size, settings, .. } = self;
        Box::pin(async {
            let scene = &renderer.upload_assembly(self.assembly.clone())?;
            let readback = Readback::PICTURE.with_distances(true);
            let images = renderer.render_async(scene, camera, *size, settings, readback).await?;
            let mut capture = Capture::default().with_picture(images.picture);
            capture.distances = Some(images.distances);
            if settings.mode != Mode::Unlit {
                let settings = &unlit(settings);
                let images = renderer
                    .render_async(scene, camera, *size, settings, Readback::PICTURE)
                    .await?;
                capture.unlit = Some(images.picture);
            }
            Ok(capture)
        })
    }

    /// Returns `None` if the projection is an arbitrary matrix, since the ray caster needs a `Lens`.
    fn reference(&self) -> Option<Reference> {
        let settings = unlit(&self.settings);
        let reference_settings =
            ReferenceSettings::new(self.camera.view, self.camera.projection.lens()?, self.size)
                .with_background(settings.background)
                .with_multisampled(settings.msaa != Msaa::Off)
                .with_sides([settings.cull != Cull::Front, settings.cull != Cull::Back])
                .with_sprite_sizes([settings.line_width, settings.point_size])
                .with_shows_uv(self.settings.mode == Mode::Uv)
                .with_nearest(settings.filter.map(|filter| {
                    if filter == Filter::Nearest { Nearest::Always } else { Nearest::Never }
                }))
                .with_anisotropic(settings.filter == Some(Filter::Anisotropic));
        Some(Reference::of_assembly(&self.assembly, &reference_settings))
    }

    fn annotate(&self, scene: CapturedScene) -> CapturedScene {
        let models = self.assembly.models().0;
        let mut materials = models.iter().flat_map(|model| model.meshes()).map(Mesh::material);
        let shows_background = match self.settings.mode {
            Mode::Depth => false,
            Mode::Shaded => {
                !(self.settings.lighting.shows_environment || self.settings.lighting.ground)
            }
            // Wireframe edges are also drawn across transparent texels, where the reference sees no surface.
            Mode::Wireframe => materials.all(|material| {
                material.opacity > 0.0
                    && material.color_map.is_none()
                    && material.alpha_map.is_none()
            }),
            _ => true,
        };
        scene
            .with_multisampled(self.settings.msaa != Msaa::Off)
            .with_shows_background(shows_background)
    }

    fn hash(&self) -> Sha256 {
        hash_model(&self.assembly, &self.camera, self.size, &self.settings)
    }
}
