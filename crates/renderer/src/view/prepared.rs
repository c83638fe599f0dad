//! A scene that is ready to be drawn from one camera.

use clipspace_shaders::Topology;
use convention::Camera;
use glam::DMat4;

use super::{
    batches::{Batch, sorted_batches},
    culling::cull_draws,
    draw::Draw,
    draw_list::{DrawListOptions, draw_list},
    instance_data::{InstanceBuffer, InstanceList},
    uniform::ViewUniform,
};
use crate::{
    error::Error,
    light::PreparedLighting,
    passes::PassContext,
    plan::{MeshPassState, Plan, wgpu_convention},
    scene::Scene,
    settings::{Cull, Settings},
};

pub(crate) struct PreparedView<'a> {
    /// In wgpu's convention.
    pub camera: Camera,
    pub settings: &'a Settings,
    pub plan: Plan,
    pub uniform: ViewUniform,
    /// `None` unless shading is physically based.
    pub lighting: Option<PreparedLighting>,
    pub shadow_draws: Vec<Draw<'a>>,
    /// The surfaces that are not transmissive, and then the back faces of thin ones that are.
    pub transmission_draws: [Vec<Draw<'a>>; 2],
    pub color_draws: Vec<Draw<'a>>,
    pub aov_draws: Vec<Draw<'a>>,
    pub instance_buffer: InstanceBuffer,
    instances: InstanceList,
}

impl<'a> PreparedView<'a> {
    pub fn new(
        context: &mut PassContext,
        scene: &'a Scene,
        camera: &Camera,
        settings: &'a Settings,
        plan: Plan,
    ) -> Result<Self, Error> {
        let camera = camera.to(wgpu_convention(camera));
        let lighting = plan.color.and_then(|pass| pass.variant.pbr).map(|_| {
            let environment = context.environment(settings.lighting.environment_or_default())?;
            PreparedLighting::new(scene, &camera, settings, plan, environment)
        });

        let (device, mut instances) = (&context.device, InstanceList::default());
        let shadows = plan.environment_shadows.or(plan.light_shadows);
        let batches = sorted_batches(scene, &camera, shadows.is_none(), &mut instances);
        let mut draws = |pass: Option<MeshPassState>, cull, includes: fn(&&Batch<'a>) -> bool| {
            let options = pass.map(|pass| DrawListOptions {
                pass,
                cull,
                lens: camera.projection.kind(),
                only_object: plan.only_object,
            });
            let list = |options| {
                draw_list(device, batches.iter().filter(includes), &options, &mut instances)
            };
            options.map(list).unwrap_or_default()
        };
        let back_faces = plan.transmission.filter(|_| settings.cull == Cull::None);
        Ok(Self {
            camera,
            settings,
            plan,
            uniform: ViewUniform::new(scene, &camera, settings, plan),
            lighting: lighting.transpose()?,
            shadow_draws: draws(shadows, Cull::None, |batch| {
                batch.variant.topology == Topology::Triangles
            }),
            transmission_draws: [
                draws(plan.transmission, settings.cull, |batch| {
                    !batch.variant.material.pbr.transmission
                }),
                draws(back_faces, Cull::Front, is_thin_double_sided_glass),
            ],
            color_draws: draws(plan.color, settings.cull, |_| true),
            aov_draws: draws(plan.aov, settings.cull, |_| true),
            instance_buffer: instances.upload(device),
            instances,
        })
    }

    /// The parts of this view's `draws` that may show under the projection of a tile or of a light.
    pub fn cull(&self, draws: &[Draw<'a>], clip_from_eye: DMat4) -> Vec<Draw<'a>> {
        cull_draws(draws, clip_from_eye, &self.instances)
    }
}

fn is_thin_double_sided_glass(batch: &&Batch<'_>) -> bool {
    batch.variant.material.pbr.transmission
        && batch.variant.topology == Topology::Triangles
        && !(batch.material.is_one_sided || batch.material.has_volume)
}
