//! The options of a [`Loader`](crate::Loader), whose methods describe them.

use glam::Vec3;

use super::texture_budget::TextureBudget;
use crate::{Material, Timeline};

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub confined: bool,
    pub faces_only: bool,
    pub two_sided: bool,
    pub default_color: Option<Vec3>,
    pub material_variant: Option<String>,
    pub label_property: Option<String>,
    pub animation: Option<String>,
    pub time: Option<f64>,
    pub normalize: bool,
    pub normalized_times: Timeline,
    pub one_object_per_file: bool,
    pub texture_budget: TextureBudget,
}

impl Options {
    /// The material of geometry that has neither a material nor vertex colours.
    pub fn default_material(&self) -> Material {
        let default = Material::default();
        Material { diffuse: self.default_color.unwrap_or(default.diffuse), ..default }
    }

    /// The indices of those of a file's animations that play.
    pub fn playing(&self, names: &[String]) -> Vec<usize> {
        let wanted = self.animation.as_deref();
        match (wanted.map(|wanted| find_by_name_or_number(names, wanted)), wanted) {
            (Some(Some(index)), _) => vec![index],
            (_, Some("all")) => (0..names.len()).collect(),
            (None, _) if self.time.is_some() && !names.is_empty() => vec![0],
            _ => Vec::new(),
        }
    }
}

/// The index of the item that `wanted` names, or else numbers.
pub(crate) fn find_by_name_or_number(names: &[String], wanted: &str) -> Option<usize> {
    let by_number = || wanted.parse().ok().filter(|&index| index < names.len());
    names.iter().position(|name| name == wanted).or_else(by_number)
}
