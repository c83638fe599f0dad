#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

mod angle;
mod camera;
mod clip;
mod convention;
mod conversion;
mod depth;
mod error;
mod formula;
mod frustum;
pub mod gl;
mod identify;
mod intrinsics;
mod lens;
mod matrix;
mod oblique;
mod projection;
mod reframe;
#[cfg(feature = "serde")]
mod serialize;
mod state;
mod text;
mod view;
pub mod vulkan;
#[cfg(feature = "wgpu")]
pub mod wgpu;
mod window;
mod world;

pub use glam;

pub use crate::{
    angle::Angle,
    camera::{Camera, Ray, Trace},
    clip::{ClipPlane, ClipPlanes, ClippedTriangle},
    convention::{
        Convention, DepthDirection, DepthRange, EyeSpace, Handedness, NdcY, WindowOrigin,
    },
    conversion::Conversion,
    depth::{DepthCurve, DepthFormat},
    error::Error,
    frustum::{Containment, Frustum, Plane},
    identify::{Identification, Precision, Reading, identify, identify_rounded},
    intrinsics::{Intrinsics, PixelCenter},
    lens::{Bounds, Lens, LensKind},
    matrix::Matrix,
    projection::Projection,
    state::{DepthCompare, RowOrder, Winding},
    text::ParseConventionError,
    view::View,
    window::{Rect, Size},
    world::{UpAxis, WorldAxes},
};
