//! Tessellates parametric surfaces.

use glam::{DVec2, DVec3};

/// A vertex of a surface.
pub struct Point {
    pub position: DVec3,
    pub normal: DVec3,
    /// Its parameters `around` and `along`, each from 0 to 1.
    pub parameters: DVec2,
}

/// A grid of quads, and of triangles at a pole.
pub struct Surface {
    pub points: Vec<Point>,
    /// The indices of each face's points.
    pub faces: Vec<Vec<usize>>,
}

impl Surface {
    /// The surface of `point(around, along)`, with this many faces in those two directions. Its front is the side
    /// from which `around` runs to the right when `along` runs up.
    pub fn new([columns, rows]: [usize; 2], point: impl Fn(f64, f64) -> DVec3) -> Self {
        const STEP: f64 = 1e-4;

        let vertex = |(row, column): (usize, usize)| {
            let (u, v) = (column as f64 / columns as f64, row as f64 / rows as f64);
            // Tangents are taken slightly inside the ends, because they are degenerate at a pole.
            let inner = v.clamp(2.0 * STEP, 1.0 - 2.0 * STEP);
            let around = point(u + STEP, inner) - point(u - STEP, inner);
            let along = point(u, inner + STEP) - point(u, inner - STEP);
            let normal = around.cross(along).normalize();
            Point { position: point(u, v), normal, parameters: DVec2::new(u, v) }
        };
        let points: Vec<Point> = grid(rows + 1, columns + 1).map(vertex).collect();
        let face = |(row, column): (usize, usize)| {
            let first = row * (columns + 1) + column;
            let mut indices = vec![first, first + 1, first + columns + 2, first + columns + 1];
            // At a pole two vertices coincide, and the quad becomes a triangle.
            indices.dedup_by(|a, b| points[*a].position.distance(points[*b].position) < 1e-9);
            indices
        };
        Self { faces: grid(rows, columns).map(face).collect(), points }
    }
}

fn grid(rows: usize, columns: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..rows).flat_map(move |row| (0..columns).map(move |column| (row, column)))
}
