//! Clipping in clip space, before the divide, where the six planes are linear inequalities.
//!
//! Triangles are clipped after Sutherland and Hodgman, "Reentrant Polygon Clipping" (1974), in
//! homogeneous coordinates as in Blinn and Newell, "Clipping Using Homogeneous Coordinates" (1978).

use core::{fmt, ops::Deref};

use glam::DVec4;

use crate::Convention;

/// A side of the volume that is drawn, named as the picture is seen: `Top` is the top of the
/// picture wherever NDC Y points, and `Near` is near under reversed depth too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[expect(missing_docs, reason = "the names say it")]
pub enum ClipPlane {
    Left,
    Right,
    Bottom,
    Top,
    Near,
    Far,
}

impl ClipPlane {
    /// The six planes.
    pub const ALL: [Self; 6] =
        [Self::Left, Self::Right, Self::Bottom, Self::Top, Self::Near, Self::Far];
}

/// Writes the name in lower case.
impl fmt::Display for ClipPlane {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["left", "right", "bottom", "top", "near", "far"][*self as usize])
    }
}

/// A set of clip planes: an outcode.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct ClipPlanes(u8);

impl ClipPlanes {
    /// Whether the set has no plane.
    #[must_use]
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether the set has this plane.
    #[must_use]
    pub const fn contains(self, plane: ClipPlane) -> bool {
        self.0 & (1 << plane as u8) != 0
    }

    /// The planes, in the order of [`ClipPlane::ALL`].
    pub fn iter(self) -> impl Iterator<Item = ClipPlane> + Clone {
        ClipPlane::ALL.into_iter().filter(move |&plane| self.contains(plane))
    }
}

impl FromIterator<ClipPlane> for ClipPlanes {
    fn from_iter<I: IntoIterator<Item = ClipPlane>>(planes: I) -> Self {
        Self(planes.into_iter().fold(0, |bits, plane| bits | 1 << plane as u8))
    }
}

impl fmt::Debug for ClipPlanes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}

/// What clipping leaves of a triangle: no corners, or a convex polygon of up to nine in the
/// triangle's winding. It dereferences to a slice of clip-space points.
#[derive(Clone, Copy, Debug, Default)]
pub struct ClippedTriangle {
    corners: [DVec4; 9],
    len: usize,
}

impl ClippedTriangle {
    /// Each plane adds at most one corner to a convex polygon. Only rounding on a sliver can ask
    /// for more, and then the extra corner coincides with its neighbour.
    fn push(&mut self, corner: DVec4) {
        if let Some(slot) = self.corners.get_mut(self.len) {
            *slot = corner;
            self.len += 1;
        }
    }
}

impl Deref for ClippedTriangle {
    type Target = [DVec4];

    fn deref(&self) -> &[DVec4] {
        &self.corners[..self.len]
    }
}

impl Convention {
    /// The inequality of a plane: a clip-space point is on its drawn side if its dot product with
    /// this vector is at least 0.
    #[must_use]
    pub fn clip_plane(self, plane: ClipPlane) -> DVec4 {
        let (near, far) = (self.ndc_near(), self.ndc_far());
        let deeper = (far - near).signum();
        let equation = match plane {
            ClipPlane::Left => DVec4::new(1.0, 0.0, 0.0, 1.0),
            ClipPlane::Right => DVec4::new(-1.0, 0.0, 0.0, 1.0),
            ClipPlane::Bottom => DVec4::new(0.0, self.ndc_top(), 0.0, 1.0),
            ClipPlane::Top => DVec4::new(0.0, -self.ndc_top(), 0.0, 1.0),
            ClipPlane::Near => DVec4::new(0.0, 0.0, deeper, -deeper * near),
            ClipPlane::Far => DVec4::new(0.0, 0.0, -deeper, deeper * far),
        };
        equation + 0.0
    }

    /// The planes that cut a clip-space point away; none if it is drawn, all if it is not finite.
    #[must_use]
    pub fn clipped_by(self, clip: DVec4) -> ClipPlanes {
        let outside =
            |&plane: &ClipPlane| !clip.is_finite() || self.clip_plane(plane).dot(clip) < 0.0;
        ClipPlane::ALL.into_iter().filter(outside).collect()
    }

    /// The part of a clip-space line segment that is drawn, in the same direction.
    #[must_use]
    pub fn clip_segment(self, [mut a, mut b]: [DVec4; 2]) -> Option<[DVec4; 2]> {
        for plane in ClipPlane::ALL.map(|plane| self.clip_plane(plane)) {
            match (plane.dot(a) >= 0.0, plane.dot(b) >= 0.0) {
                (true, true) => {}
                (true, false) => b = crossing(plane, a, b),
                (false, true) => a = crossing(plane, b, a),
                (false, false) => return None,
            }
        }
        (a.is_finite() && b.is_finite()).then_some([a, b])
    }

    /// The part of a clip-space triangle that is drawn.
    #[must_use]
    pub fn clip_triangle(self, triangle: [DVec4; 3]) -> ClippedTriangle {
        let mut polygon = ClippedTriangle::default();
        if triangle.iter().all(|corner| corner.is_finite()) {
            triangle.into_iter().for_each(|corner| polygon.push(corner));
        }
        for plane in ClipPlane::ALL.map(|plane| self.clip_plane(plane)) {
            let before = core::mem::take(&mut polygon);
            for (&a, &b) in before.iter().zip(before.iter().cycle().skip(1)) {
                let (height_a, height_b) = (plane.dot(a), plane.dot(b));
                if height_a >= 0.0 {
                    polygon.push(a);
                }
                if height_a > 0.0 && height_b < 0.0 {
                    polygon.push(crossing(plane, a, b));
                } else if height_a < 0.0 && height_b > 0.0 {
                    polygon.push(crossing(plane, b, a));
                }
            }
        }
        if polygon.len < 3 { ClippedTriangle::default() } else { polygon }
    }
}

/// Where an edge crosses a plane. Always starting from the inner end gives two triangles that
/// share the edge the same point, so no crack opens between them.
fn crossing(plane: DVec4, inside: DVec4, outside: DVec4) -> DVec4 {
    let (above, below) = (plane.dot(inside), plane.dot(outside));
    inside + (outside - inside) * (above / (above - below))
}
