//! The visible volume as planes and corners, for culling.
//!
//! The planes are sums of a matrix's rows, after Gribb and Hartmann, "Fast Extraction of Viewing
//! Frustum Planes from the World-View-Projection Matrix" (2001).

use glam::{DMat4, DVec3, DVec4, Vec4Swizzles};

use crate::{
    ClipPlane, Convention, Conversion, Error, Matrix,
    matrix::{checked, rows},
};

/// The points `p` with `normal · p + offset = 0`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Plane {
    /// Points to the side that is kept. In a [`Frustum`] it is a unit vector.
    pub normal: DVec3,
    /// The value at the origin.
    pub offset: f64,
}

impl Plane {
    /// How far a point lies on the kept side, in lengths of the normal.
    #[must_use]
    pub fn signed_distance(self, point: DVec3) -> f64 {
        self.normal.dot(point) + self.offset
    }

    pub(crate) fn equation(self) -> DVec4 {
        self.normal.extend(self.offset)
    }

    /// `None` for the plane at infinity.
    fn normalized(equation: DVec4) -> Option<Self> {
        // A very distant plane has a normal so short that its square would vanish.
        let equation = equation / equation.xyz().abs().max_element();
        let equation = equation / equation.xyz().length() + 0.0;
        equation.is_finite().then(|| Self { normal: equation.xyz(), offset: equation.w })
    }
}

/// How a shape lies to a [`Frustum`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Containment {
    /// Wholly beyond one plane: safe to cull.
    Outside,
    /// Across a plane. Beside an edge of the frustum, such a shape may still be unseen.
    Intersecting,
    /// Wholly seen.
    Inside,
}

/// The volume that a camera sees: six planes that face inward, or five if far is infinite.
///
/// ```
/// use convention::{Angle, Camera, Containment, Convention, Lens, Projection, glam::dvec3};
///
/// let lens = Lens::vertical_fov(Angle::degrees(90.0), 1.0, 0.1, f64::INFINITY)?;
/// let frustum = Camera::from(Projection::new(lens, Convention::WGPU.reversed())).frustum();
/// assert_eq!(frustum.planes().count(), 5);
/// assert_eq!(frustum.test_sphere(dvec3(0.0, 0.0, -1e9), 1.0), Containment::Inside);
/// assert_eq!(frustum.test_sphere(dvec3(0.0, 0.0, 5.0), 1.0), Containment::Outside);
/// # Ok::<(), convention::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frustum {
    planes: [Option<Plane>; 6],
}

impl Frustum {
    /// From a matrix into [`Convention::PLAIN`], and the far plane. That is w − z, but taking it
    /// from the reversed matrix keeps the digits that the subtraction would cancel.
    pub(crate) fn new(plain: DMat4, far: DVec4) -> Self {
        let [x, y, near, w] = rows(plain);
        Self { planes: [w + x, w - x, w + y, w - y, near, far].map(Plane::normalized) }
    }

    /// The frustum of any matrix into `convention`'s clip space, in the space that the matrix
    /// starts from. With a [`Camera`](crate::Camera) at hand, its
    /// [`frustum`](crate::Camera::frustum) is more precise.
    ///
    /// # Errors
    /// If the matrix is not finite or not invertible.
    pub fn from_matrix(matrix: impl Matrix, convention: Convention) -> Result<Self, Error> {
        let matrix = checked("matrix", matrix)?;
        matrix.try_inverse().ok_or(Error::Singular { field: "matrix" })?;
        let into = |plain| Conversion::new(convention, plain).clip_side(matrix);
        Ok(Self::new(into(Convention::PLAIN), into(Convention::PLAIN.reversed()).row(2)))
    }

    /// One plane; `None` if it is at infinity.
    #[must_use]
    pub const fn plane(&self, side: ClipPlane) -> Option<Plane> {
        self.planes[side as usize]
    }

    /// The planes that are not at infinity, in the order of [`ClipPlane::ALL`].
    pub fn planes(&self) -> impl Iterator<Item = Plane> + Clone + use<> {
        self.planes.into_iter().flatten()
    }

    /// The corners of the near plane, as seen: bottom left, bottom right, top right, top left.
    /// `None` if an oblique near plane does not cross all four edges.
    #[must_use]
    pub fn near_corners(&self) -> Option<[DVec3; 4]> {
        self.corners_on(ClipPlane::Near)
    }

    /// The corners of the far plane, in the order of [`near_corners`](Self::near_corners). `None`
    /// if it is at infinity, or is oblique and does not cross all four edges.
    #[must_use]
    pub fn far_corners(&self) -> Option<[DVec3; 4]> {
        self.corners_on(ClipPlane::Far)
    }

    fn corners_on(&self, cap: ClipPlane) -> Option<[DVec3; 4]> {
        use ClipPlane::{Bottom, Left, Right, Top};
        let equation = |side| self.plane(side).map(Plane::equation);
        let corner = |side, level, opposite| {
            let point = meet(equation(side)?, equation(level)?, equation(cap)?)?;
            // The edges go on through the eye, and behind it they have changed sides.
            (self.plane(opposite)?.signed_distance(point) >= 0.0).then_some(point)
        };
        Some([
            corner(Left, Bottom, Right)?,
            corner(Right, Bottom, Left)?,
            corner(Right, Top, Left)?,
            corner(Left, Top, Right)?,
        ])
    }

    /// Whether a point is inside or on the boundary.
    #[must_use]
    pub fn contains(&self, point: DVec3) -> bool {
        self.planes().all(|plane| plane.signed_distance(point) >= 0.0)
    }

    /// How a sphere lies to the frustum.
    #[must_use]
    pub fn test_sphere(&self, center: DVec3, radius: f64) -> Containment {
        self.test(center, |_| radius.abs())
    }

    /// How the axis-aligned box between two opposite corners lies to the frustum.
    #[must_use]
    pub fn test_box(&self, min: DVec3, max: DVec3) -> Containment {
        let half = (max - min).abs() / 2.0;
        self.test(min.midpoint(max), |normal| half.dot(normal.abs()))
    }

    /// `reach` is how far the shape extends from its centre along a direction. NaN compares
    /// false, so a shape with NaN in it is `Intersecting` and is never culled.
    fn test(&self, center: DVec3, reach: impl Fn(DVec3) -> f64) -> Containment {
        let mut inside = true;
        for plane in self.planes() {
            let (distance, reach) = (plane.signed_distance(center), reach(plane.normal));
            if distance < -reach {
                return Containment::Outside;
            }
            inside &= distance >= reach;
        }
        if inside { Containment::Inside } else { Containment::Intersecting }
    }
}

/// The point that three planes share, by Cramer's rule.
pub(crate) fn meet(a: DVec4, b: DVec4, c: DVec4) -> Option<DVec3> {
    let (bc, ca, ab) = (b.xyz().cross(c.xyz()), c.xyz().cross(a.xyz()), a.xyz().cross(b.xyz()));
    let point = -(a.w * bc + b.w * ca + c.w * ab) / a.xyz().dot(bc) + 0.0;
    point.is_finite().then_some(point)
}
