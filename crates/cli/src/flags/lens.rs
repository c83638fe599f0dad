//! The flags for the lens, the clip planes and the picture's size.

use anyhow::{Context, Result, ensure};
use clipspace_dataset::poses::pinhole;
use clipspace_notation::{Dialect, lens_warnings};
use convention::{Angle, Bounds, Intrinsics, Lens, LensKind, PixelCenter, Size};

use super::values;
use crate::output::warn;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Lens", allow_negative_numbers = true)]
pub struct LensFlags {
    /// The vertical field of view [default: 30 where a model is drawn, and otherwise 60]
    #[arg(long, value_name = "DEG", group = "lens", value_parser = values::finite)]
    fovy: Option<f64>,
    /// The horizontal field of view
    #[arg(long, value_name = "DEG", group = "lens", value_parser = values::finite)]
    fovx: Option<f64>,
    /// A perspective lens with these bounds on the near plane, as in glFrustum; at distance 1
    /// without --near
    #[arg(long, value_name = "L,R,B,T", group = "lens", allow_hyphen_values = true, value_parser = values::bounds)]
    frustum: Option<Bounds>,
    /// A perspective lens by the tangents from the view axis to each side. OpenVR's left, right, top,
    /// bottom are in this order as they come, since its "top" is the lower edge
    #[arg(long, value_name = "L,R,B,T", group = "lens", allow_hyphen_values = true, value_parser = values::bounds)]
    tangents: Option<Bounds>,
    /// A perspective lens by the degrees from the view axis to each side. OpenXR has these signs, but
    /// radians and the order left, right, up, down
    #[arg(long, value_name = "L,R,B,T", group = "lens", allow_hyphen_values = true, value_parser = values::bounds)]
    half_angles: Option<Bounds>,
    /// An orthographic lens
    #[arg(long, value_name = "L,R,B,T", group = "lens", allow_hyphen_values = true, value_parser = values::bounds)]
    ortho: Option<Bounds>,
    /// Pinhole intrinsics, with the top-left pixel's centre at 0,0 as in OpenCV
    #[arg(long, value_name = "FX,FY,CX,CY", group = "lens", requires = "size", allow_hyphen_values = true, value_parser = values::numbers::<4>)]
    intrinsics: Option<[f64; 4]>,
    /// Width over height for a field of view, such as 1.5 or 16:9 [default: that of --size]
    #[arg(long, value_name = "A", conflicts_with_all = ["frustum", "tangents", "half_angles", "ortho", "intrinsics"], value_parser = values::ratio)]
    aspect: Option<f64>,
    /// The picture's size in pixels [default where a model is drawn: the dataset's, or 1024 on the long side]
    #[arg(long, value_name = "WxH", value_parser = values::size)]
    pub size: Option<Size>,
    /// The distance to the near plane
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = values::finite)]
    pub near: Option<f64>,
    /// The distance to the far plane; inf for none, unless the lens is orthographic
    #[arg(long, value_name = "F", allow_hyphen_values = true, value_parser = values::number)]
    pub far: Option<f64>,
}

/// A command's defaults for the flags that are not given.
#[derive(Clone, Copy, Debug)]
struct LensDefaults {
    fovy: f64,
    aspect: f64,
}

impl LensFlags {
    /// Whether any flag sets the field of view.
    pub fn is_given(&self) -> bool {
        [self.fovy, self.fovx, self.aspect].iter().any(Option::is_some)
            || [self.frustum, self.tangents, self.half_angles, self.ortho]
                .iter()
                .any(Option::is_some)
            || self.intrinsics.is_some()
    }

    /// The lens for a command that fits the planes to a model afterwards. Its own planes are
    /// arbitrary.
    pub fn field_of_view(&self) -> Result<Lens> {
        self.with_planes(1.0, 2.0, LensDefaults { fovy: 30.0, aspect: 4.0 / 3.0 })
    }

    /// The lens for a command that has no model, with the planes of `--near` and `--far`, or else
    /// those that are usual in the dialect.
    pub fn lens(&self, dialect: Dialect) -> Result<Lens> {
        let kind =
            if self.ortho.is_some() { LensKind::Orthographic } else { LensKind::Perspective };
        let near = self.near.or(self.frustum.map(|_| 1.0));
        let (near, far) = dialect.planes(kind, near, self.far);
        ensure!(
            self.far.is_some() || near < far,
            "--near is not within the default --far {far}; give --far too"
        );
        self.with_planes(near, far, LensDefaults { fovy: 60.0, aspect: 1.0 })
    }

    /// Builds the lens with these planes, and prints any warnings about it.
    fn with_planes(&self, near: f64, far: f64, defaults: LensDefaults) -> Result<Lens> {
        let aspect = self.aspect.or(self.size.map(Size::aspect)).unwrap_or(defaults.aspect);
        let lens = if let Some(bounds) = self.frustum {
            Lens::frustum(bounds, self.near.unwrap_or(1.0), f64::INFINITY)?.with_planes(near, far)
        } else if let Some(tangents) = self.tangents {
            Lens::from_tangents(tangents, near, far)
        } else if let Some(Bounds { left, right, bottom, top }) = self.half_angles {
            let [left, right, bottom, top] = [left, right, bottom, top].map(Angle::degrees);
            Lens::from_half_angles(Bounds::new(left, right, bottom, top), near, far)
        } else if let Some(bounds) = self.ortho {
            Lens::orthographic(bounds, near, far)
        } else if let Some([fx, fy, cx, cy]) = self.intrinsics {
            let size = self.size.context("--intrinsics needs --size")?;
            let pixel_center = PixelCenter::Integer;
            pinhole(Intrinsics { fx, fy, cx, cy, size, pixel_center }, near, far)
        } else if let Some(fovx) = self.fovx {
            Lens::horizontal_fov(Angle::degrees(fovx), aspect, near, far)
        } else {
            Lens::vertical_fov(
                Angle::degrees(self.fovy.unwrap_or(defaults.fovy)),
                aspect,
                near,
                far,
            )
        };
        let lens = lens?;
        self.warnings(lens).iter().for_each(warn);
        Ok(lens)
    }

    /// Warnings about flags that are probably a mistake, such as an angle in radians.
    pub fn warnings(&self, lens: Lens) -> Vec<String> {
        // A negative focal length mirrors on purpose.
        if self.intrinsics.is_some() {
            return Vec::new();
        }
        let half_angles = self.half_angles.into_iter().flat_map(Bounds::to_array);
        lens_warnings(lens, &half_angles.chain(self.fovy).chain(self.fovx).collect::<Vec<_>>())
    }
}
