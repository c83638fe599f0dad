//! What a format reader returns.

use std::{collections::HashMap, sync::Arc};

use super::area::AreaCalculator;
use crate::{
    Animation, Assembly, Instance, Light, Model, Pose, Summary, Viewpoint, animator::Posable,
    instance::group_by_model,
};

/// The scene in one file.
#[derive(Default)]
pub(crate) struct Contents {
    pub instances: Vec<Instance>,
    /// Each distinct model, with its statistics in model space.
    pub summaries: Vec<(Arc<Model>, Summary)>,
    pub cameras: Vec<Viewpoint>,
    pub lights: Vec<Light>,
    pub material_variants: Vec<String>,
    /// The names of the properties that could be labels.
    pub label_properties: Vec<String>,
    pub animations: Vec<Animation>,
    /// The indices of the `animations` that the instances are posed by.
    pub playing: Vec<usize>,
    /// Gives the other poses, if there are `animations`.
    pub posable: Option<Arc<dyn Posable>>,
}

impl Contents {
    /// The contents of a file that holds one untransformed model, as OBJ, PLY and STL files do.
    pub fn single((model, summary): (Model, Summary)) -> Self {
        let model = Arc::new(model);
        let instances = vec![Instance::new(model.clone())];
        Self { instances, summaries: vec![(model, summary)], ..Self::default() }
    }

    pub fn to_pose(&self) -> Pose {
        let assembly = Assembly::from_iter(self.instances.clone()).with_lights(self.lights.clone());
        Pose { assembly, cameras: self.cameras.clone() }
    }

    /// For each model that has instances, the world-space statistics of all its instances together.
    pub fn world_summaries(&self, calculator: &mut AreaCalculator) -> Vec<Summary> {
        let local: HashMap<_, _> =
            self.summaries.iter().map(|(model, local)| (Arc::as_ptr(model), local)).collect();
        let summarize = |group: Vec<&Instance>| {
            local[&Arc::as_ptr(&group[0].model)].instanced(&group, calculator)
        };
        group_by_model(&self.instances).into_iter().map(summarize).collect()
    }
}
