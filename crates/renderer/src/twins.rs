//! Surfaces that are written twice, once for each side.
//!
//! Where a front and a back coincide, rounding would decide which shows. So a scene that has such
//! twins draws its backs apart, a hair farther away. That is twice the work for each vertex, and a
//! scene without them is spared it.

use std::{hash::BuildHasher, iter::zip, num::NonZeroU64};

use clipspace_model::{Aabb, Assembly, Instance, Mesh, Model, Primitive, Vertex};
use glam::{DAffine3, DVec3, Vec3};
use hashbrown::{DefaultHashBuilder, HashMap, HashSet};
use rayon::prelude::*;

/// Keeps the borders of cells away from the round numbers that models are made of.
const ASKEW: f64 = 0.381_966;

/// A direction as a coarse cell that its opposite shares, its unit vector on that cell's side, and
/// whether it is the opposite. `None` for a triangle without area.
#[inline]
fn axis_of([a, b, c]: [DVec3; 3]) -> Option<([u8; 3], DVec3, bool)> {
    let normal = (b - a).cross(c - a).try_normalize()?;
    let is_opposite = normal.dot(DVec3::new(1.0, ASKEW, ASKEW * ASKEW * 1.7)) < 0.0;
    let axis = if is_opposite { -normal } else { normal };
    Some(((axis * 64.0 + (128.0 + ASKEW)).to_array().map(|step| step as u8), axis, is_opposite))
}

fn meshes(instance: &Instance) -> std::slice::Iter<'_, Mesh> {
    instance.model.meshes().iter()
}

fn triangles(mesh: &Mesh) -> &[[u32; 3]] {
    if mesh.primitive() == Primitive::Triangles { mesh.indices().as_chunks().0 } else { &[] }
}

/// Whether triangles that face opposite ways may overlap in one plane. A wrong yes costs only time.
pub(crate) fn has_twins(assembly: &Assembly, bounds: Aabb) -> bool {
    /// Every model is examined once, and its further instances as far as these triangles go.
    const REPEATED: usize = 1 << 20;

    let (mut examined, mut seen, mut count, mut repeated) = (Vec::new(), HashSet::new(), 0, 0);
    for (instance, model) in assembly.instances().iter().zip(assembly.models().1) {
        let own: usize = meshes(instance).map(|mesh| mesh.indices().len() / 3).sum();
        let is_first = seen.insert(model);
        repeated += if is_first { 0 } else { own };
        if is_first || repeated <= REPEATED {
            examined.push(instance);
            count += own;
        }
    }
    let materials = || examined.iter().flat_map(|one| meshes(one)).map(Mesh::material);
    if materials().all(|material| material.one_sided) {
        return false;
    }
    // In steps of a thousandth of the scene, from its middle.
    let scale = 1024.0 / bounds.min.distance(bounds.max);
    let mut batches = Vec::new();
    for instance in &examined {
        let mut place = instance.world_from_vertex();
        (place.matrix3, place.translation) =
            (place.matrix3 * scale, (place.translation - bounds.center()) * scale);
        let mirrors = place.matrix3.determinant() < 0.0;
        for mesh in meshes(instance) {
            let batch = |triangles| Batch { place, mirrors, vertices: mesh.vertices(), triangles };
            batches.extend(triangles(mesh).chunks(1 << 14).map(batch));
        }
    }
    let hasher = DefaultHashBuilder::default();
    let plane_of = |corners: [DVec3; 3]| {
        let (cell, axis, is_opposite) = axis_of(corners)?;
        let height = (axis.dot(corners[0]) + (1024.0 + ASKEW)) as i16;
        NonZeroU64::new(hasher.hash_one((cell, height)) & !1 | u64::from(is_opposite))
    };

    // A bit for each plane and side leaves few planes that need a closer look.
    let bits = (32 * count).next_power_of_two().clamp(64, 1 << 28);
    let mut sides = vec![0_u64; bits / 64];
    let bit = |plane: u64| (plane as usize % bits / 64, 1 << (plane % 64));
    let planes_of = |batch: &Batch<'_>| -> Vec<Option<NonZeroU64>> {
        batch.triangles.iter().map(|triangle| plane_of(batch.corners(triangle))).collect()
    };
    let planes: Vec<_> = batches.par_iter().map(planes_of).collect();
    let all = || planes.iter().flatten().flatten();
    all().map(|plane| bit(plane.get())).for_each(|(word, bit)| sides[word] |= bit);

    let mut boxes: HashMap<u64, Aabb> = HashMap::new();
    let mut meets_opposite = |batch: &Batch<'_>, (triangle, plane): (_, &Option<NonZeroU64>)| {
        let has_opposite = |plane: &u64| {
            let (word, bit) = bit(plane ^ 1);
            sides[word] & bit != 0
        };
        let Some(plane) = plane.map(u64::from).filter(has_opposite) else { return false };
        let [a, b, c] = batch.corners(triangle);
        let own = Aabb { min: a.min(b).min(c), max: a.max(b).max(c) };
        let grow =
            |all: &mut Aabb| *all = Aabb { min: all.min.min(own.min), max: all.max.max(own.max) };
        let all = *boxes.entry(plane).and_modify(grow).or_insert(own);
        let overlaps =
            |other: &Aabb| (all.min.max(other.min) - all.max.min(other.max)).max_element() < 0.1;
        boxes.get(&(plane ^ 1)).is_some_and(overlaps)
    };
    zip(&batches, &planes)
        .any(|(batch, planes)| zip(batch.triangles, planes).any(|one| meets_opposite(batch, one)))
}

/// Some triangles of an instance.
struct Batch<'a> {
    place: DAffine3,
    mirrors: bool,
    vertices: &'a [Vertex],
    triangles: &'a [[u32; 3]],
}

impl Batch<'_> {
    /// In an order that a mirror does not turn.
    #[inline]
    fn corners(&self, &[a, b, c]: &[u32; 3]) -> [DVec3; 3] {
        let at = |index: u32| {
            self.place.transform_point3(self.vertices[index as usize].position.as_dvec3())
        };
        let (b, c) = if self.mirrors { (c, b) } else { (b, c) };
        [at(a), at(b), at(c)]
    }
}

/// The bits of a position, the cell of a direction, and whether it is the opposite.
type Corner = ([u32; 3], [u8; 3], bool);

/// The corners of a model, each with the ways that its triangles face. Transparent triangles have
/// no depth test to choose between twins, so a back that has one is left out.
pub(crate) struct Corners(HashSet<Corner>);

impl Corners {
    pub fn of(model: &Model) -> Self {
        let all = model.meshes().iter().flat_map(|mesh| {
            let position = |index: u32| mesh.vertices()[index as usize].position;
            triangles(mesh).iter().map(move |corners| corners.map(position))
        });
        Self(all.filter_map(|corners| Self::keys(corners, false)).flatten().collect())
    }

    /// Whether an opposite face has each of the corners of this one.
    pub fn has_twin(&self, corners: [Vec3; 3]) -> bool {
        Self::keys(corners, true).is_some_and(|keys| keys.iter().all(|key| self.0.contains(key)))
    }

    fn keys(corners: [Vec3; 3], turned: bool) -> Option<[Corner; 3]> {
        let (cell, _, is_opposite) = axis_of(corners.map(Vec3::as_dvec3))?;
        // Adding 0 makes −0 and 0 the same bits.
        Some(corners.map(|corner| {
            ((corner + 0.0).to_array().map(f32::to_bits), cell, is_opposite != turned)
        }))
    }
}
