//! The state as OpenGL's own numbers, for any binding.
//!
//! With `glClipControl` (OpenGL 4.5, `ARB_clip_control`, `EXT_clip_control`) OpenGL can draw in
//! every convention. A window shows the first row at the bottom, so a convention whose origin is
//! the top left is for drawing into textures.
//!
//! ```
//! use convention::{Convention, DepthRange, gl};
//!
//! let reversed_z = Convention::OPENGL.with_depth_range(DepthRange::ZeroToOne).reversed();
//! let control = gl::clip_control(reversed_z).expect("this is not OpenGL's default");
//! assert_eq!((control.origin, control.depth), (0x8CA1, 0x935F)); // LOWER_LEFT, ZERO_TO_ONE
//! assert_eq!(gl::depth_func(reversed_z.depth_compare()), 0x0204); // GREATER
//! ```

use crate::{Convention, DepthCompare, DepthRange, NdcY, Winding};

/// The arguments of `glClipControl`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ClipControl {
    /// `GL_LOWER_LEFT` or `GL_UPPER_LEFT`.
    pub origin: u32,
    /// `GL_NEGATIVE_ONE_TO_ONE` or `GL_ZERO_TO_ONE`.
    pub depth: u32,
}

/// What a new context has.
impl Default for ClipControl {
    fn default() -> Self {
        Self { origin: 0x8CA1, depth: 0x935E }
    }
}

/// The `glClipControl` that makes OpenGL follow a convention; `None` if the default does.
#[must_use]
pub fn clip_control(convention: Convention) -> Option<ClipControl> {
    let default = ClipControl::default();
    let control = ClipControl {
        origin: default.origin + u32::from(convention.window_y_sign() < 0.0),
        depth: default.depth + u32::from(convention.depth_range() == DepthRange::ZeroToOne),
    };
    (control != default).then_some(control)
}

/// The argument of `glDepthFunc`.
#[must_use]
pub const fn depth_func(compare: DepthCompare) -> u32 {
    match compare {
        DepthCompare::Less => 0x0201,
        DepthCompare::LessEqual => 0x0203,
        DepthCompare::Greater => 0x0204,
        DepthCompare::GreaterEqual => 0x0206,
    }
}

/// The argument of `glFrontFace` for a winding as the upright picture is seen. OpenGL judges with
/// NDC Y up under either origin, so a convention with Y down needs the opposite.
#[must_use]
pub const fn front_face(convention: Convention, winding: Winding) -> u32 {
    match winding.opposite_if(matches!(convention.ndc_y(), NdcY::Down)) {
        Winding::Clockwise => 0x0900,
        Winding::CounterClockwise => 0x0901,
    }
}
