//! Resolves the defaults of a shaded picture, which depend on the scene's materials.

use clipspace_shaders::LightingVariant;
use convention::Camera;

use crate::{
    images::Readback,
    resources::GpuMaterial,
    scene::Scene,
    settings::{Msaa, Settings, ToneMap},
};

/// How a picture is shaded, sampled and tone-mapped.
pub(super) struct Look {
    /// The lighting, if shading is physically based.
    pub pbr: Option<LightingVariant>,
    pub has_transmission: bool,
    /// Whether colour may exceed 1 before the output pass.
    pub hdr: bool,
    pub tone_map: bool,
    pub samples: u32,
    pub jitters: bool,
}

impl Look {
    /// That of a picture which shows something other than light.
    pub const PLAIN: Self = Self {
        pbr: None,
        has_transmission: false,
        hdr: false,
        tone_map: false,
        samples: 1,
        jitters: false,
    };

    /// `shares_depth` says that the picture is drawn straight into the caller's attachments, where nothing can
    /// be averaged.
    pub fn new(
        scene: &Scene,
        camera: &Camera,
        settings: &Settings,
        readback: Readback,
        shares_depth: bool,
    ) -> Self {
        const SAMPLES_WITH_SHADOWS: u32 = 8;
        /// Fewer jittered samples would smooth an edge less than MSAA does.
        const MIN_JITTERED_SAMPLES: u32 = 4;

        let any_material = |test: fn(&GpuMaterial) -> bool| {
            scene.visible().any(|(_, instance)| {
                instance.model().0.meshes.iter().any(|mesh| test(instance.material_of(mesh)))
            })
        };
        let (lighting, shadows) = (&settings.lighting, settings.lighting.casts_shadows());
        let is_pbr = lighting.is_physically_based() || any_material(|one| one.is_physically_based);
        let pbr = is_pbr.then(|| {
            let punctual_lights =
                !lighting.punctual_lights(scene.assembly().lights(), &camera.view).is_empty();
            let is_lit =
                || lighting.environment_or_default().image().iter().any(|&value| value > 0.0);
            LightingVariant {
                punctual_lights,
                light_shadows: shadows && punctual_lights,
                environment_shadows: shadows && lighting.environment_intensity > 0.0 && is_lit(),
            }
        });
        let samples = match settings.samples {
            _ if shares_depth => 1,
            Some(samples) => samples,
            None if shadows => SAMPLES_WITH_SHADOWS,
            None => 1,
        };
        let tone_map = settings.tone_map.map_or(is_pbr, |chosen| chosen == ToneMap::Neutral);
        Self {
            pbr,
            has_transmission: is_pbr && any_material(|one| one.features.pbr.transmission),
            hdr: is_pbr || tone_map || settings.exposure != 0.0 || readback.radiance || samples > 1,
            tone_map,
            samples,
            jitters: samples >= MIN_JITTERED_SAMPLES && settings.msaa != Msaa::Off,
        }
    }
}
