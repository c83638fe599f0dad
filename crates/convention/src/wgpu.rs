//! The state as wgpu 31's own types. [`DepthCompare`] and [`Winding`] convert with `into()`.

use wgpu_types::{CompareFunction, DepthStencilState, FrontFace, TextureFormat};

use crate::{Convention, DepthCompare, Winding};

/// A depth test that writes, and under which the nearer surface wins. Clear the attachment to
/// [`Convention::depth_clear`].
#[must_use]
pub fn depth_stencil_state(convention: Convention, format: TextureFormat) -> DepthStencilState {
    DepthStencilState {
        format,
        depth_write_enabled: Some(true),
        depth_compare: Some(convention.depth_compare().into()),
        stencil: wgpu_types::StencilState::default(),
        bias: wgpu_types::DepthBiasState::default(),
    }
}

impl From<DepthCompare> for CompareFunction {
    fn from(compare: DepthCompare) -> Self {
        match compare {
            DepthCompare::Less => Self::Less,
            DepthCompare::LessEqual => Self::LessEqual,
            DepthCompare::Greater => Self::Greater,
            DepthCompare::GreaterEqual => Self::GreaterEqual,
        }
    }
}

impl From<Winding> for FrontFace {
    fn from(winding: Winding) -> Self {
        match winding {
            Winding::CounterClockwise => Self::Ccw,
            Winding::Clockwise => Self::Cw,
        }
    }
}
