//! Finds triangles that overlap in one plane, where the depth test alone cannot say which is nearer.
//!
//! - Where two face opposite ways, as when a surface is listed once for each side, the front face must
//!   show. Their back faces are drawn separately with a depth bias. That transforms their vertices twice, so
//!   it is done only for the clusters that are found here.
//! - Where two of different meshes face the same way, the first that is drawn shows. Such meshes are drawn
//!   in the order of their upload, and are not sorted by pipeline.
//!
//! Each triangle's plane is quantised and hashed, and bounding boxes are compared within a plane. A false
//! positive costs only drawing time.

use std::{hash::BuildHasher, iter::zip, num::NonZeroU64, ops::Range};

use clipspace_model::{Aabb, Assembly, Mesh, Primitive, Vertex};
use glam::{DAffine3, DVec3};
use hashbrown::HashMap;
use rayon::prelude::*;

use crate::bounds::CLUSTER_INDICES;

/// Offsets the quantisation, so that its boundaries miss the round numbers that models are made of.
const GRID_OFFSET: f64 = 0.381_966;

/// What is found in one mesh.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct CoplanarFaces {
    /// The ranges of its indices, in order, that hold a triangle which overlaps an opposite one.
    pub back_to_back: Vec<Range<usize>>,
    /// Whether it overlaps a triangle of another mesh that faces the same way.
    pub overlaps_another_mesh: bool,
}

/// The result for each mesh of each of the [models](Assembly::models), in order.
pub(super) fn find_coplanar_faces(assembly: &Assembly) -> Vec<CoplanarFaces> {
    let mesh_count = assembly.models().0.iter().map(|model| model.meshes().len()).sum();
    let mut found = vec![CoplanarFaces::default(); mesh_count];
    let groups = triangle_groups(assembly);
    let planes: Vec<Vec<Option<Plane>>> = groups.par_iter().map(TriangleGroup::planes).collect();
    let candidates = candidates(&groups, &planes);

    let mut boxes: HashMap<(Plane, usize), Aabb> = HashMap::new();
    for candidate in &candidates {
        let (key, bounds) = ((candidate.plane, candidate.group.mesh), candidate.bounds());
        boxes.entry(key).and_modify(|all| *all = union(*all, bounds)).or_insert(bounds);
    }
    let mut boxes = Vec::from_iter(boxes);
    boxes.par_sort_unstable_by_key(|&(key, _)| key);

    let mut plane_bounds: HashMap<Plane, Aabb> = HashMap::new();
    for meshes in boxes.chunk_by(|((plane, _), _), ((next, _), _)| plane == next) {
        /// With more meshes than this in a plane, all are assumed to overlap.
        const MOST_COMPARED: usize = 64;

        for &((plane, mesh), bounds) in meshes {
            let overlaps = |&((_, other), theirs): &_| other != mesh && overlap(bounds, theirs);
            found[mesh].overlaps_another_mesh |=
                meshes.len() > MOST_COMPARED || meshes.iter().any(overlaps);
            plane_bounds
                .entry(plane)
                .and_modify(|all| *all = union(*all, bounds))
                .or_insert(bounds);
        }
    }

    let is_back_to_back = |one: &&Candidate<'_>| {
        plane_bounds.get(&one.plane.opposite()).is_some_and(|&other| overlap(one.bounds(), other))
    };
    let mut clusters: Vec<(usize, usize)> =
        candidates.iter().filter(is_back_to_back).map(Candidate::cluster).collect();
    clusters.sort_unstable();
    for (mesh, start) in clusters {
        let end = start + CLUSTER_INDICES as usize;
        match found[mesh].back_to_back.last_mut() {
            Some(last) if last.end >= start => last.end = end,
            _ => found[mesh].back_to_back.push(start..end),
        }
    }
    found
}

/// A triangle's normal, quantised so that it shares its cell with the opposite normal.
pub(super) struct QuantizedNormal {
    pub cell: [u8; 3],
    /// The unit normal or its negative, whichever lies in a fixed hemisphere.
    axis: DVec3,
    /// Whether `axis` is the negative.
    pub is_flipped: bool,
}

impl QuantizedNormal {
    /// `None` for a degenerate triangle.
    #[inline]
    pub fn of([a, b, c]: [DVec3; 3]) -> Option<Self> {
        let normal = (b - a).cross(c - a).try_normalize()?;
        // The pole of that hemisphere is arbitrary, but no common normal is perpendicular to it.
        let is_flipped =
            normal.dot(DVec3::new(1.0, GRID_OFFSET, GRID_OFFSET * GRID_OFFSET * 1.7)) < 0.0;
        let axis = if is_flipped { -normal } else { normal };
        let DVec3 { x, y, z } = axis * 64.0 + (128.0 + GRID_OFFSET);
        Some(Self { cell: [x as u8, y as u8, z as u8], axis, is_flipped })
    }
}

/// The hash of a quantised, oriented plane. The lowest bit is its orientation.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Plane(NonZeroU64);

impl Plane {
    #[inline]
    fn of(positions: [DVec3; 3]) -> Option<Self> {
        let QuantizedNormal { cell, axis, is_flipped } = QuantizedNormal::of(positions)?;
        let distance = (axis.dot(positions[0]) + (1024.0 + GRID_OFFSET)) as i16;
        // The seed is fixed, so that even a collision has the same result in every run.
        let hash = foldhash::fast::FixedState::default().hash_one((cell, distance));
        NonZeroU64::new(hash << 1 | 1 << 63 | u64::from(is_flipped)).map(Self)
    }

    fn opposite(self) -> Self {
        NonZeroU64::new(self.0.get() ^ 1).map_or(self, Self)
    }
}

/// A Bloom filter with one hash function.
struct PlaneFilter(Vec<u64>);

impl PlaneFilter {
    fn for_count(planes: usize) -> Self {
        Self(vec![0; (32 * planes).next_power_of_two().clamp(64, 1 << 28) / 64])
    }

    fn bit(&self, Plane(hash): Plane) -> (usize, u64) {
        ((hash.get() / 64) as usize & (self.0.len() - 1), 1 << (hash.get() % 64))
    }

    fn insert(&mut self, plane: Plane) {
        let (word, bit) = self.bit(plane);
        self.0[word] |= bit;
    }

    fn may_contain(&self, plane: Plane) -> bool {
        let (word, bit) = self.bit(plane);
        self.0[word] & bit != 0
    }
}

/// Consecutive triangles of one mesh of one instance: the unit of parallel work.
struct TriangleGroup<'a> {
    /// The index of its mesh, in the list of all meshes of all models.
    mesh: usize,
    first_triangle: usize,
    triangles: &'a [[u32; 3]],
    vertices: &'a [Vertex],
    /// To a space whose origin is the assembly's centre, and in which its diagonal is 1024 long.
    transform: DAffine3,
    is_mirrored: bool,
}

impl TriangleGroup<'_> {
    /// In an order that keeps the front face the front under a mirroring transform.
    #[inline]
    fn positions(&self, [a, b, c]: [u32; 3]) -> [DVec3; 3] {
        let at = |index: u32| {
            self.transform.transform_point3(self.vertices[index as usize].position.as_dvec3())
        };
        let (b, c) = if self.is_mirrored { (c, b) } else { (b, c) };
        [at(a), at(b), at(c)]
    }

    fn planes(&self) -> Vec<Option<Plane>> {
        self.triangles.iter().map(|&triangle| Plane::of(self.positions(triangle))).collect()
    }
}

/// The triangles to examine, in the order of their meshes.
fn triangle_groups(assembly: &Assembly) -> Vec<TriangleGroup<'_>> {
    /// Every model is examined once, and its further instances until they add up to this many triangles.
    const MOST_REPEATED: usize = 1 << 20;
    const GROUP: usize = 1 << 14;

    let Some(bounds) = assembly.bounds() else { return Vec::new() };
    let scale = 1024.0 / bounds.min.distance(bounds.max);
    let (models, model_indices) = assembly.models();
    let first_meshes: Vec<usize> = models
        .iter()
        .scan(0, |next, model| Some(std::mem::replace(next, *next + model.meshes().len())))
        .collect();
    let (mut groups, mut is_seen, mut repeated) = (Vec::new(), vec![false; models.len()], 0);
    for (instance, model) in zip(assembly.instances(), model_indices) {
        let meshes = instance.model.meshes();
        if std::mem::replace(&mut is_seen[model], true) {
            if repeated <= MOST_REPEATED {
                repeated += meshes.iter().map(|mesh| triangles(mesh).len()).sum::<usize>();
            }
            if repeated > MOST_REPEATED {
                continue;
            }
        }
        let mut transform = instance.world_from_vertex();
        transform.matrix3 *= scale;
        transform.translation = (transform.translation - bounds.center()) * scale;
        let is_mirrored = transform.matrix3.determinant() < 0.0;
        for (mesh, source) in (first_meshes[model]..).zip(meshes) {
            groups.extend(triangles(source).chunks(GROUP).enumerate().map(|(index, triangles)| {
                let (first_triangle, vertices) = (index * GROUP, source.vertices());
                TriangleGroup { mesh, first_triangle, triangles, vertices, transform, is_mirrored }
            }));
        }
    }
    groups.sort_by_key(|group| group.mesh);
    groups
}

/// A triangle whose plane may also hold an opposite triangle, or one of another mesh.
struct Candidate<'a> {
    group: &'a TriangleGroup<'a>,
    /// Within the group.
    index: usize,
    plane: Plane,
}

impl Candidate<'_> {
    fn bounds(&self) -> Aabb {
        let [a, b, c] = self.group.positions(self.group.triangles[self.index]);
        Aabb { min: a.min(b).min(c), max: a.max(b).max(c) }
    }

    /// Its mesh, and the first index of its cluster.
    fn cluster(&self) -> (usize, usize) {
        let index = 3 * (self.group.first_triangle + self.index);
        (self.group.mesh, index - index % CLUSTER_INDICES as usize)
    }
}

/// Few triangles of a typical model are candidates, which keeps the exact search small.
fn candidates<'a>(
    groups: &'a [TriangleGroup<'a>],
    planes: &[Vec<Option<Plane>>],
) -> Vec<Candidate<'a>> {
    let count = planes.iter().map(Vec::len).sum();
    let has_several_meshes =
        groups.first().map(|one| one.mesh) != groups.last().map(|one| one.mesh);
    let mut seen = PlaneFilter::for_count(count);
    let mut shared = PlaneFilter::for_count(if has_several_meshes { count } else { 0 });
    let mut remaining = planes;
    for of_one_mesh in groups.chunk_by(|a, b| a.mesh == b.mesh) {
        let own = remaining.split_off(..of_one_mesh.len()).unwrap_or_default();
        let own = own.iter().flatten().flatten().copied();
        if has_several_meshes {
            own.clone()
                .filter(|&plane| seen.may_contain(plane))
                .for_each(|plane| shared.insert(plane));
        }
        own.for_each(|plane| seen.insert(plane));
    }
    let is_candidate =
        |&plane: &Plane| seen.may_contain(plane.opposite()) || shared.may_contain(plane);
    let of_group = |(group, planes): (&'a TriangleGroup<'a>, &Vec<Option<Plane>>)| {
        let candidate = |(index, plane): (usize, &Option<Plane>)| {
            Some(Candidate { group, index, plane: plane.filter(is_candidate)? })
        };
        planes.iter().enumerate().filter_map(candidate).collect::<Vec<_>>()
    };
    groups.par_iter().zip(planes).flat_map_iter(of_group).collect()
}

pub(super) fn triangles(mesh: &Mesh) -> &[[u32; 3]] {
    if mesh.primitive() == Primitive::Triangles { mesh.indices().as_chunks().0 } else { &[] }
}

fn union(a: Aabb, b: Aabb) -> Aabb {
    Aabb { min: a.min.min(b.min), max: a.max.max(b.max) }
}

/// Whether two boxes come within a ten-thousandth of the assembly's diagonal of each other.
fn overlap(a: Aabb, b: Aabb) -> bool {
    (a.min.max(b.min) - a.max.min(b.max)).max_element() < 0.1
}

#[cfg(test)]
mod tests {
    use clipspace_model::{Material, Model};
    use glam::{Vec2, Vec3};

    use super::*;

    /// A unit right triangle at each offset, facing +Z or else −Z.
    fn mesh(triangles: impl IntoIterator<Item = (Vec3, bool)>) -> Mesh {
        let corners = |(offset, faces_up): (Vec3, bool)| {
            if faces_up { [Vec3::ZERO, Vec3::X, Vec3::Y] } else { [Vec3::ZERO, Vec3::Y, Vec3::X] }
                .map(|corner| Vertex::new(corner + offset, Vec3::Z, Vec2::ZERO))
        };
        let vertices: Vec<Vertex> = triangles.into_iter().flat_map(corners).collect();
        let indices = (0..vertices.len() as u32).collect();
        Mesh::new(Primitive::Triangles, vertices, indices, Material::default()).unwrap()
    }

    fn find(meshes: Vec<Mesh>) -> Vec<CoplanarFaces> {
        find_coplanar_faces(&Model::new(DVec3::ZERO, meshes).into())
    }

    #[test]
    fn one_back_to_back_pair_marks_only_its_two_clusters() {
        let mut triangles = vec![(Vec3::ZERO, true); 2048];
        (triangles[600], triangles[2000]) = ((Vec3::Z, true), (Vec3::Z, false));
        let found = find(vec![mesh(triangles), mesh([(Vec3::NEG_Z, false)])]);
        assert_eq!(found[0].back_to_back, [3 * 512..3 * 1024, 3 * 1536..3 * 2048]);
        assert_eq!(found[1], CoplanarFaces::default());
    }

    #[test]
    fn only_meshes_that_overlap_in_a_plane_can_tie() {
        let offsets = [Vec3::ZERO, 0.5 * Vec3::X, 3.0 * Vec3::X, Vec3::Z];
        let found = find(offsets.map(|offset| mesh([(offset, true)])).into());
        assert_eq!(
            Vec::from_iter(found.iter().map(|one| one.overlaps_another_mesh)),
            [true, true, false, false]
        );
        assert!(found.iter().all(|one| one.back_to_back.is_empty()));
    }
}
