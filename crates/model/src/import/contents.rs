//! What a format reader returns.

use std::{collections::HashMap, sync::Arc};

use super::area::AreaCalculator;
use crate::{Instance, Light, Model, Summary, Viewpoint, instance::group_by_model};

/// The scene in one file.
#[derive(Default)]
pub(crate) struct Contents {
    pub instances: Vec<Instance>,
    /// Each distinct model, with its statistics in model space.
    pub summaries: Vec<(Arc<Model>, Summary)>,
    pub cameras: Vec<Viewpoint>,
    pub lights: Vec<Light>,
    pub material_variants: Vec<String>,
}

impl Contents {
    /// The contents of a file that holds one untransformed model, as OBJ, PLY and STL files do.
    pub fn single((model, summary): (Model, Summary)) -> Self {
        let model = Arc::new(model);
        let instances = vec![Instance::new(model.clone())];
        Self { instances, summaries: vec![(model, summary)], ..Self::default() }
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

/// The index of the material variant that `wanted` names, or else numbers.
pub(crate) fn find_variant(names: &[String], wanted: &str) -> Option<usize> {
    let by_number = || wanted.parse().ok().filter(|&index| index < names.len());
    names.iter().position(|name| name == wanted).or_else(by_number)
}
