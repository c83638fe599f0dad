//! The state as Vulkan's own numbers, for any binding.
//!
//! Vulkan can draw in every convention. A swapchain shows the first row at the top, so a convention
//! whose origin is the bottom left is for drawing into textures.
//!
//! ```
//! use convention::{Convention, Rect, vulkan};
//!
//! // Direct3D's matrices as they are, through a viewport that is upside down:
//! let viewport = vulkan::viewport(Convention::DIRECT3D, Rect::new(0, 0, 800, 600));
//! assert_eq!((viewport.y, viewport.height), (600.0, -600.0));
//! ```

use crate::{Convention, DepthCompare, DepthRange, Rect, Winding, WindowOrigin};

/// A `VkViewport`, field for field.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "bytemuck", derive(bytemuck::Pod, bytemuck::Zeroable))]
#[repr(C)]
#[expect(missing_docs, reason = "the fields are Vulkan's")]
pub struct Viewport {
    pub x: f32,
    pub y: f32,
    pub width: f32,
    pub height: f32,
    pub min_depth: f32,
    pub max_depth: f32,
}

/// The viewport that fills `area` under a convention. Its height is negative (Vulkan 1.1, or
/// `VK_KHR_maintenance1`) if NDC Y and window y run opposite ways.
#[must_use]
pub fn viewport(convention: Convention, area: Rect) -> Viewport {
    let (y, height) = (area.y as f32, area.height as f32);
    let (y, height) =
        if convention.window_y_sign() < 0.0 { (y + height, -height) } else { (y, height) };
    Viewport {
        x: area.x as f32,
        y,
        width: area.width as f32,
        height,
        min_depth: 0.0,
        max_depth: 1.0,
    }
}

/// The `negativeOneToOne` of `VK_EXT_depth_clip_control`, which is needed only if this is true.
#[must_use]
pub const fn negative_one_to_one(convention: Convention) -> bool {
    matches!(convention.depth_range(), DepthRange::NegativeOneToOne)
}

/// The `VkCompareOp`.
#[must_use]
pub const fn compare_op(compare: DepthCompare) -> i32 {
    match compare {
        DepthCompare::Less => 1,
        DepthCompare::LessEqual => 3,
        DepthCompare::Greater => 4,
        DepthCompare::GreaterEqual => 6,
    }
}

/// The `VkFrontFace` for a winding as the upright picture is seen. Vulkan judges with the first row
/// at the top, so a convention whose origin is the bottom left needs the opposite.
#[must_use]
pub const fn front_face(convention: Convention, winding: Winding) -> i32 {
    match winding.opposite_if(matches!(convention.window_origin(), WindowOrigin::BottomLeft)) {
        Winding::CounterClockwise => 0,
        Winding::Clockwise => 1,
    }
}
