#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

mod angle;
mod camera;
mod clip;
mod convention;
mod conversion;
mod error;
mod formula;
mod frustum;
mod intrinsics;
mod lens;
mod matrix;
mod projection;
mod reframe;
#[cfg(feature = "serde")]
mod serialize;
mod state;
mod text;
mod view;
#[cfg(feature = "wgpu")]
pub mod wgpu;
mod window;

pub use glam;

pub use crate::{
    angle::Angle,
    camera::{Camera, Ray, Trace},
    clip::{ClipPlane, ClipPlanes, ClippedTriangle},
    convention::{
        Convention, DepthDirection, DepthRange, EyeSpace, Handedness, NdcY, WindowOrigin,
    },
    conversion::Conversion,
    error::Error,
    frustum::{Containment, Frustum, Plane},
    intrinsics::{Intrinsics, PixelCenter},
    lens::{Bounds, Lens, LensKind},
    matrix::Matrix,
    projection::Projection,
    state::{DepthCompare, RowOrder, Winding},
    text::ParseConventionError,
    view::View,
    window::{Rect, Size},
};
