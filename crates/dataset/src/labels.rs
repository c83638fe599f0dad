//! Maps of labels and of triangle indices, looked up from the primitive that each pixel shows.

use std::{collections::HashMap, sync::Arc};

use clipspace_model::{Mesh, Primitive};
use clipspace_renderer::{Images, Scene};
use glam::Vec3;
use image::{ImageBuffer, Luma};

/// A value for each pixel, or −1 where there is none.
type Map = ImageBuffer<Luma<i32>, Vec<i32>>;

/// The label of each pixel's face, or else of the vertex with the greatest barycentric weight.
pub(crate) fn label_map(images: &Images, scene: &Scene) -> Map {
    look_up(images, scene, |mesh, primitive, weights| mesh.label(primitive, weights.max_position()))
}

pub(crate) fn triangle_map(images: &Images, scene: &Scene) -> Map {
    look_up(images, scene, |mesh, primitive, _| {
        (mesh.primitive() == Primitive::Triangles)
            .then(|| mesh.triangle_in_file(primitive as u32) as i32)
    })
}

/// `value` is given a mesh, the index of a primitive in it, and the barycentric weights.
fn look_up(
    images: &Images,
    scene: &Scene,
    value: impl Fn(&Mesh, usize, Vec3) -> Option<i32>,
) -> Map {
    let models = Vec::from_iter(
        scene.iter().map(|(id, instance)| (id.object_id(), instance.model().source())),
    );
    let mut first_primitives = HashMap::new();
    for (_, model) in &models {
        first_primitives
            .entry(Arc::as_ptr(model))
            .or_insert_with(|| Vec::from_iter(model.first_primitives()));
    }
    let at = |x, y| {
        let (id, primitive) =
            (images.ids[(x, y)][0], images.primitives[(x, y)][0].checked_sub(1)? as usize);
        let (_, model) =
            models[..models.partition_point(|&(first_id, _)| first_id <= id)].last()?;
        let firsts = &first_primitives[&Arc::as_ptr(model)];
        let mesh = firsts.partition_point(|&first| first <= primitive).checked_sub(1)?;
        value(&model.meshes()[mesh], primitive - firsts[mesh], images.barycentrics[(x, y)].0.into())
    };
    Map::from_fn(images.ids.width(), images.ids.height(), |x, y| Luma([at(x, y).unwrap_or(-1)]))
}
