//! The vertex that lies farthest in a direction, found without a look at most of the others.

use glam::{DVec3, Vec3};

use crate::{Aabb, Instance, Mesh, Model};

/// A model's vertices, sorted into the cells of a grid.
#[derive(Debug)]
pub(crate) struct Cells {
    bounds: Option<Aabb>,
    /// Those that are not empty, each with the box around what it has.
    cells: Vec<(Aabb, Vec<Vec3>)>,
}

impl Cells {
    pub fn of(model: &Model) -> Self {
        let points = || model.meshes().iter().flat_map(Mesh::vertices).map(|one| one.position);
        let bounds = Aabb::around(points().map(DVec3::from));
        let (low, high) = bounds.map(|all| (all.min, all.max)).unwrap_or_default();
        // A surface fills about the square of this, so there are as many cells as each has points.
        let side = (points().count().isqrt().isqrt() / 2).max(1);
        let scale = side as f64 / (high - low).max(DVec3::splat(f64::MIN_POSITIVE));
        let mut grid = vec![Vec::new(); side.pow(3)];
        for point in points() {
            let [x, y, z] =
                ((point.as_dvec3() - low) * scale).to_array().map(|at| (at as usize).min(side - 1));
            grid[x + side * (y + side * z)].push(point);
        }
        let boxed =
            |cell: Vec<Vec3>| Some((Aabb::around(cell.iter().map(|at| at.as_dvec3()))?, cell));
        Self { bounds, cells: grid.into_iter().filter_map(boxed).collect() }
    }
}

/// A point, after how far it lies.
type Found = (f64, DVec3);

/// In the world.
pub(crate) fn farthest<'a>(
    instances: impl Iterator<Item = (&'a Instance, &'a Cells)>,
    direction: DVec3,
) -> Option<DVec3> {
    let candidate = |(instance, cells): (&Instance, &'a Cells)| {
        let place = instance.world_from_vertex();
        let (way, start) =
            (place.matrix3.transpose() * direction, place.translation.dot(direction));
        Some((start + reach(cells.bounds?, way), (place, way, start, cells)))
    };
    let found =
        best_of(instances.filter_map(candidate), |(place, way, start, Cells { cells, .. })| {
            let cells = cells.iter().map(|(bounds, points)| (reach(*bounds, way), points));
            let (along, point) = best_of(cells, |points| {
                let all = points.iter().map(|point| (way.dot(point.as_dvec3()), point.as_dvec3()));
                all.max_by(|a, b| a.0.total_cmp(&b.0))
            })?;
            Some((start + along, place.transform_point3(point)))
        });
    found.map(|(_, point)| point)
}

fn reach(bounds: Aabb, way: DVec3) -> f64 {
    (bounds.min * way).max(bounds.max * way).element_sum()
}

/// Searches the groups, each of which comes with the most that it may hold, until none can do better.
fn best_of<T>(
    groups: impl Iterator<Item = (f64, T)>,
    search: impl Fn(T) -> Option<Found>,
) -> Option<Found> {
    let mut groups: Vec<(f64, T)> = groups.collect();
    groups.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    let mut best: Option<Found> = None;
    for (most, group) in groups {
        if best.is_some_and(|(along, _)| along >= most) {
            break;
        }
        best = best.into_iter().chain(search(group)).max_by(|a, b| a.0.total_cmp(&b.0));
    }
    best
}
