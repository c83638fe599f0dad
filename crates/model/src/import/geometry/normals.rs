//! Generates angle-weighted vertex normals (Thürmer and Wüthrich, "Computing Vertex Normals from
//! Polygonal Facets", 1998).
//!
//! Each face's normal is weighted by the face's angle at the vertex, so the result does not depend
//! on how the surface is tessellated. There is a normal for each corner (each use of a vertex by a
//! face), because a vertex on a crease has several.

use std::{
    f32::consts::{FRAC_PI_2, PI},
    hash::BuildHasher,
    iter::zip,
};

use glam::{DVec3, Vec3, Vec3A};
use hashbrown::{DefaultHashBuilder, HashTable};
use rayon::prelude::*;

use super::{
    elements::{Element, Geometry, Smoothing},
    triangulate::newell_normal,
};

/// The cosine of the crease angle, 40°. Without smoothing groups, a sharper edge is not smoothed: a
/// chamfer or an octagon (45°) stays faceted, and a cylinder of ten sides (36°) is smooth.
const COS_CREASE_ANGLE: f32 = 0.766;
/// Creases are found by comparing every pair of faces at a vertex. A vertex with more faces than
/// this is the tip of a cone or the centre of a disc, and each of them keeps its face normal.
const MAX_FACES_COMPARED: usize = 256;
/// The cosine of a little under half the crease angle. If all faces at a vertex are within this
/// angle of one of them, no two of them form a crease.
const COS_HALF_CREASE_ANGLE: f32 = 0.94;

/// One face's contribution to the normal at a vertex.
struct Contribution {
    /// The position and the smoothing group. Contributions with the same key may be averaged.
    key: (u32, Smoothing),
    corner: u32,
    normal: Vec3,
    angle: f32,
}

/// The running sum of the face normals around one position. It is the fast path: unless there may
/// be a crease, the sum is the vertex normal, and no pairs of faces are compared.
#[derive(Clone, Copy, Default)]
struct VertexFan {
    sum: Vec3,
    first: Vec3,
    faces: u32,
    may_have_crease: bool,
}

impl VertexFan {
    fn normal(&self) -> Option<Vec3> {
        mean(self.sum)
            .filter(|_| !self.may_have_crease && self.faces as usize <= MAX_FACES_COMPARED)
    }
}

/// Normalises a sum of normals. Returns `None` if they cancel, as those of back-to-back faces do.
fn mean(sum: Vec3) -> Option<Vec3> {
    (sum.length() > 1e-4).then(|| sum.normalize())
}

/// A unit normal for every corner of every face, and zero for the corners of lines and points.
pub(super) struct GeneratedNormals {
    /// For each corner, an index into `normals`.
    normal_indices: Vec<u32>,
    normals: Vec<Vec3>,
    /// For each vertex, whether all its corners have one normal. It may be empty.
    is_shared: Vec<bool>,
}

impl GeneratedNormals {
    /// Whether a vertex is known to have the same normal in all its faces.
    #[inline]
    pub fn is_shared(&self, vertex: usize) -> bool {
        self.is_shared.get(vertex) == Some(&true)
    }

    pub fn at(&self, corner: usize) -> Vec3 {
        self.normals[self.normal_indices[corner] as usize]
    }

    pub fn new(geometry: &Geometry) -> Self {
        // With smoothing groups, the file's indices say which faces share a vertex. A file without
        // them may be a triangle soup, so its vertices are welded by position.
        let needs_welding = geometry
            .elements
            .iter()
            .any(|element| element.is_face() && element.smoothing == Smoothing::ByAngle);
        let (welded, (face_normals, angles)) = rayon::join(
            || if needs_welding { weld(&geometry.positions) } else { Vec::new() },
            || face_normals_and_angles(geometry),
        );
        let faces =
            || zip(&geometry.elements, &face_normals).filter(|(element, _)| element.is_face());
        let mut fans = vec![VertexFan::default(); welded.len()];
        // Entry 0 is the zero normal of lines and points, and one entry for each fan follows.
        let normals = vec![Vec3::ZERO; 1 + fans.len()];
        let mut generated = Self {
            normal_indices: vec![0; geometry.indices.len()],
            normals,
            is_shared: vec![true; welded.len()],
        };

        for (face, &normal) in faces() {
            match (normal, face.smoothing) {
                (Some(normal), Smoothing::ByAngle) => {
                    for corner in face.corners() {
                        let vertex = welded[geometry.vertex(corner)];
                        let fan = &mut fans[vertex as usize];
                        fan.first = if fan.faces == 0 { normal } else { fan.first };
                        fan.may_have_crease |= fan.first.dot(normal) < COS_HALF_CREASE_ANGLE;
                        fan.sum += normal * angles[corner];
                        fan.faces += 1;
                        generated.normal_indices[corner] = 1 + vertex;
                    }
                }
                // Flat faces get their face normal, and so do those of a smoothing group until
                // `compare_neighbors` replaces it. A degenerate face is never seen, so any
                // direction will do for it.
                (normal, _) => {
                    let index = generated.add(normal.unwrap_or(Vec3::Z));
                    generated.normal_indices[face.corners()].fill(index);
                    for corner in face.corners().filter(|_| needs_welding) {
                        generated.is_shared[geometry.vertex(corner)] = false;
                    }
                }
            }
        }
        for (normal, fan) in generated.normals[1..].iter_mut().zip(fans) {
            *normal = fan.normal().unwrap_or_default();
        }

        for (is_shared, &vertex) in zip(&mut generated.is_shared, &welded) {
            *is_shared &= generated.normals[1 + vertex as usize] != Vec3::ZERO;
        }

        let mut contributions = Vec::new();
        for (face, &normal) in faces().filter(|(face, _)| face.smoothing != Smoothing::Flat) {
            let Some(normal) = normal else { continue };
            for corner in face.corners() {
                let vertex = match face.smoothing {
                    Smoothing::ByAngle
                        if generated.is_shared(geometry.vertex(corner))
                            || generated.at(corner) != Vec3::ZERO =>
                    {
                        continue;
                    }
                    Smoothing::ByAngle => welded[geometry.vertex(corner)],
                    _ => geometry.position_indices[geometry.vertex(corner)],
                };
                let (key, angle) = ((vertex, face.smoothing), angles[corner]);
                contributions.push(Contribution { key, corner: corner as u32, normal, angle });
            }
        }
        generated.compare_neighbors(contributions);
        generated
    }

    fn add(&mut self, normal: Vec3) -> u32 {
        self.normals.push(normal);
        self.normals.len() as u32 - 1
    }

    /// The slow path, for smoothing groups and possible creases: averages each corner's face normal
    /// with those of the neighbouring faces that it is smooth with.
    fn compare_neighbors(&mut self, mut contributions: Vec<Contribution>) {
        contributions.sort_unstable_by_key(|contribution| (contribution.key, contribution.corner));
        for around in contributions.chunk_by(|a, b| a.key == b.key) {
            let mean = |is_included: &dyn Fn(&Contribution) -> bool| {
                mean(
                    around
                        .iter()
                        .filter(|face| is_included(face))
                        .map(|face| face.normal * face.angle)
                        .sum(),
                )
            };
            let of_group = (around[0].key.1 != Smoothing::ByAngle).then(|| mean(&|_| true));
            for contribution in around {
                let smooth = of_group.unwrap_or_else(|| {
                    let is_near = |other: &Contribution| {
                        other.normal.dot(contribution.normal) >= COS_CREASE_ANGLE
                    };
                    (around.len() <= MAX_FACES_COMPARED).then(|| mean(&is_near)).flatten()
                });
                self.normal_indices[contribution.corner as usize] =
                    self.add(smooth.unwrap_or(contribution.normal));
            }
        }
    }
}

/// Computes in parallel the normal of each element (`None` unless it is a face with area), and the
/// angle at each corner of a face that is not flat-shaded.
fn face_normals_and_angles(geometry: &Geometry) -> (Vec<Option<Vec3>>, Vec<f32>) {
    const BATCH_LEN: usize = 1 << 14;

    let (mut normals, mut angles) =
        (vec![None; geometry.elements.len()], vec![0.0; geometry.indices.len()]);
    let (mut rest, mut start, mut batches) = (&mut angles[..], 0, Vec::new());
    for (elements, normals) in
        zip(geometry.elements.chunks(BATCH_LEN), normals.chunks_mut(BATCH_LEN))
    {
        let end = elements[elements.len() - 1].corners().end;
        let own;
        (own, rest) = rest.split_at_mut(end - start);
        batches.push((elements, normals, own, start));
        start = end;
    }
    batches.into_par_iter().for_each(|(elements, normals, angles, start)| {
        for (face, normal) in zip(elements, normals).filter(|(element, _)| element.is_face()) {
            let (corners, is_smooth) = (face.corners(), face.smoothing != Smoothing::Flat);
            let angles = &mut angles[corners.start - start..corners.end - start];
            if is_smooth && let Ok(angles) = <&mut [f32; 3]>::try_from(&mut *angles) {
                let at = |step: usize| geometry.position(corners.start + step);
                (*normal, *angles) = triangle_normal_and_angles([at(0), at(1), at(2)]);
                continue;
            }
            *normal = normal_of(geometry, face);
            for (corner, angle) in zip(corners, angles).filter(|_| is_smooth) {
                *angle = angle_at(geometry, face, corner);
            }
        }
    });
    (normals, angles)
}

fn normal_of(geometry: &Geometry, face: &Element) -> Option<Vec3> {
    let area = newell_normal(face.corners().map(|corner| geometry.position(corner)));
    area.try_normalize().map(DVec3::as_vec3)
}

fn angle_at(geometry: &Geometry, face: &Element, corner: usize) -> f32 {
    let corners = face.corners();
    let previous = if corner == corners.start { corners.end } else { corner } - 1;
    let next = if corner + 1 == corners.end { corners.start } else { corner + 1 };
    let [back, forward] =
        [previous, next].map(|c| geometry.position(c) - geometry.position(corner));
    back.cross(forward).length().atan2(back.dot(forward)) as f32
}

/// The fast path for a triangle, whose three corners share one cross product.
fn triangle_normal_and_angles([a, b, c]: [DVec3; 3]) -> (Option<Vec3>, [f32; 3]) {
    let (ab, bc, ca) = (b - a, c - b, a - c);
    let area = ab.cross(c - a);
    let scale = area.length().recip();
    if !(scale.is_finite() && scale > 0.0) {
        return (None, [0.0; 3]);
    }
    let cotangents = -DVec3::new(ab.dot(ca), bc.dot(ab), ca.dot(bc)) * scale;
    (Some((area * scale).as_vec3()), arccotangent(cotangents.as_vec3a()).into())
}

/// The angles from 0 to π with these cotangents, to the precision of `f32`. The polynomial for the arctangent
/// on 0..1 is formula 4.4.49 of Abramowitz and Stegun.
/// Calls of `atan2` would take a fifth of the time of loading a scan.
fn arccotangent(x: Vec3A) -> Vec3A {
    const COEFFICIENTS: [f32; 9] = [
        1.0,
        -0.333_331_45,
        0.199_935_51,
        -0.142_089,
        0.106_562_64,
        -0.075_289_64,
        0.042_909_615,
        -0.016_165_737,
        0.002_866_225_7,
    ];

    let is_large = x.abs().cmpgt(Vec3A::ONE);
    let t = Vec3A::select(is_large, x.abs().recip(), x.abs());
    let arctangent =
        t * COEFFICIENTS.iter().rev().fold(Vec3A::ZERO, |sum, &term| sum * (t * t) + term);
    let angle = Vec3A::select(is_large, arctangent, FRAC_PI_2 - arctangent);
    Vec3A::select(x.cmplt(Vec3A::ZERO), PI - angle, angle)
}

/// For each vertex, the index of the first vertex with exactly the same position.
fn weld(positions: &[DVec3]) -> Vec<u32> {
    // Adding 0 makes −0 and 0 the same bits.
    let bits = |&vertex: &u32| {
        let DVec3 { x, y, z } = positions[vertex as usize] + 0.0;
        (x.to_bits(), y.to_bits(), z.to_bits())
    };
    let (hasher, mut firsts) =
        (DefaultHashBuilder::default(), HashTable::with_capacity(positions.len()));
    let hash = |vertex: &u32| hasher.hash_one(bits(vertex));
    let first = |vertex: u32| {
        *firsts
            .entry(hash(&vertex), |other| bits(other) == bits(&vertex), hash)
            .or_insert(vertex)
            .get()
    };
    (0..positions.len() as u32).map(first).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_arccotangent_is_that_of_the_standard_library() {
        for step in 0..=1000 {
            let angle = std::f64::consts::PI * f64::from(step) / 1000.0;
            let found = arccotangent(Vec3A::splat((angle.cos() / angle.sin()) as f32)).x;
            // Two units in the last place of an angle near π.
            assert!((f64::from(found) - angle).abs() < 5e-7, "{found} is not {angle}");
        }
    }
}
