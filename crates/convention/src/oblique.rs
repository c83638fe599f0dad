//! A near plane at any angle, after Lengyel, "Oblique View Frustum Depth Projection and Clipping"
//! (2005). His formula is for OpenGL alone; here it is applied where clip z is zero on the near
//! plane, and the result is converted.

use glam::{DVec4, Vec4Swizzles};

use crate::{
    Camera, Convention, Error, LensKind, Plane, Projection,
    error::finite,
    matrix::{from_rows, rows},
};

impl Projection {
    /// The same picture with `plane`, in the convention's eye space, as its near plane: the mirror
    /// of a reflection, or the mouth of a portal. The side to which the normal points is kept.
    ///
    /// The far plane has to tilt too. It is put as near as it can be without cutting into the old
    /// frustum, and depth loses precision as the new plane turns away from the old.
    ///
    /// # Errors
    /// If the plane is not finite, faces the camera, or leaves nothing of the frustum.
    pub fn with_near_plane(self, plane: Plane) -> Result<Self, Error> {
        finite("plane", &plane.equation().to_array())?;
        let plane = plane.equation() * self.convention().eye_space().signs().extend(1.0);
        let plane = plane / plane.xyz().abs().max_element();
        let faces_away = match self.kind() {
            LensKind::Perspective => plane.w < 0.0,
            LensKind::Orthographic => plane.z > 0.0,
        };

        // Scale the plane so that the old far corner that it reaches last gets depth 1.
        let eye_from_clip = self.to(Convention::PLAIN.reversed()).inverse_matrix_f64();
        let in_clip_space = eye_from_clip.transpose() * plane;
        let farthest = in_clip_space.with_z(0.0).abs().with_w(in_clip_space.w).dot(DVec4::ONE);
        if !(faces_away && farthest > 0.0) {
            return Err(Error::BadNearPlane);
        }
        let [x, y, _, w] = rows(self.plain());
        let oblique = Self::from_matrix(from_rows([x, y, plane / farthest, w]), Convention::PLAIN);
        Ok(oblique.or(Err(Error::BadNearPlane))?.to(self.convention()))
    }
}

impl Camera {
    /// [`Projection::with_near_plane`] for a plane of the world.
    ///
    /// # Errors
    /// If the plane is not finite, faces the camera, or leaves nothing of the frustum.
    pub fn with_near_plane(self, plane: Plane) -> Result<Self, Error> {
        let pose = self.view.pose_f64(self.convention().eye_space());
        let in_eye_space = pose.transpose() * plane.equation();
        let plane = Plane { normal: in_eye_space.xyz(), offset: in_eye_space.w };
        Ok(Self::new(self.view, self.projection.with_near_plane(plane)?))
    }
}
