//! Rebuilds normals: the mean of the faces around a corner, each weighted by its angle there
//! (Thürmer and Wüthrich, "Computing Vertex Normals from Polygonal Facets", 1998), so that how a
//! surface is cut into faces does not show.

use std::collections::HashMap;

use glam::{DVec3, Vec3};

use super::{
    Geometry,
    outline::{Element, Smoothing},
    triangulate::area_vector,
};

/// The cosine of the crease angle, 40°: without smoothing groups, a sharper edge stays sharp. A
/// chamfer or an octagon (45°) is kept, and a cylinder of ten sides (36°) is round.
const CREASE: f32 = 0.766;
/// Creases are found by comparing each pair of faces at a vertex. Past this many it is the tip of
/// a cone or the middle of a disc, where each face's own normal is right.
const MOST_FACES_COMPARED: usize = 256;

/// One face's part in the normal at a vertex.
struct Share {
    /// Shares with the same key are neighbours.
    key: (u32, Smoothing),
    corner: u32,
    normal: Vec3,
    angle: f32,
}

/// A unit normal for every corner of every face.
pub(super) fn rebuild(geometry: &Geometry, elements: &[Element]) -> Vec<Vec3> {
    let mut normals = vec![Vec3::ZERO; geometry.corners.len()];
    let mut shares = Vec::new();
    let mut welder = Welder::new(geometry);
    for face in elements.iter().filter(|element| element.is_face()) {
        let corners = face.corners();
        let area = area_vector(corners.clone().map(|corner| geometry.position(corner)));
        let normal = area.try_normalize().map(DVec3::as_vec3);
        // A face without area is never seen, so any direction will do for it.
        normals[corners.clone()].fill(normal.unwrap_or(Vec3::Z));
        let Some(normal) = normal.filter(|_| face.smoothing != Smoothing::Flat) else { continue };
        for corner in corners.clone() {
            let previous = if corner == corners.start { corners.end } else { corner } - 1;
            let next = if corner + 1 == corners.end { corners.start } else { corner + 1 };
            let [back, ahead] =
                [previous, next].map(|c| geometry.position(c) - geometry.position(corner));
            // A file with groups says which faces share a vertex. One without may be loose
            // triangles from an STL file, whose neighbours only positions can tell.
            let vertex = match face.smoothing {
                Smoothing::ByAngle => welder.weld(corner),
                _ => geometry.source(corner),
            };
            let angle = back.cross(ahead).length().atan2(back.dot(ahead)) as f32;
            shares.push(Share {
                key: (vertex, face.smoothing),
                corner: corner as u32,
                normal,
                angle,
            });
        }
    }

    shares.sort_unstable_by_key(|share| (share.key, share.corner));
    for around in shares.chunk_by(|a, b| a.key == b.key) {
        let mean = |counts: &dyn Fn(&Share) -> bool| {
            let sum: Vec3 = around.iter().filter(|s| counts(s)).map(|s| s.normal * s.angle).sum();
            // Faces back to back cancel, and leave only rounding.
            (sum.length() > 1e-4).then(|| sum.normalize())
        };
        let of_group = (around[0].key.1 != Smoothing::ByAngle).then(|| mean(&|_| true));
        for share in around {
            let smooth = of_group.unwrap_or_else(|| {
                let is_near = |other: &Share| other.normal.dot(share.normal) >= CREASE;
                (around.len() <= MOST_FACES_COMPARED).then(|| mean(&is_near)).flatten()
            });
            normals[share.corner as usize] = smooth.unwrap_or(share.normal);
        }
    }
    normals
}

/// Gives one number to all vertices at the same position.
struct Welder<'a> {
    geometry: &'a Geometry,
    by_vertex: Vec<Option<u32>>,
    by_position: HashMap<[u64; 3], u32>,
}

impl<'a> Welder<'a> {
    fn new(geometry: &'a Geometry) -> Self {
        Self {
            geometry,
            by_vertex: vec![None; geometry.vertex_count()],
            by_position: HashMap::new(),
        }
    }

    fn weld(&mut self, corner: usize) -> u32 {
        *self.by_vertex[self.geometry.vertex(corner)].get_or_insert_with(|| {
            // Adding 0 makes −0 and 0 the same bits.
            let bits = (self.geometry.position(corner) + 0.0).to_array().map(f64::to_bits);
            let next = self.by_position.len() as u32;
            *self.by_position.entry(bits).or_insert(next)
        })
    }
}
