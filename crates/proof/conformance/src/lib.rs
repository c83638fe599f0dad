//! `convention` on raw OpenGL, Vulkan, WebGL 2, WebGPU and Direct3D 11.
//!
//! wgpu cannot test their conventions, because it hides them. Here each API is driven directly,
//! and every number that depends on a convention comes from the crate.

#![expect(unsafe_code, reason = "these APIs are C")]

mod browser;
#[cfg(windows)]
mod direct3d;
mod lookup;
#[cfg(test)]
mod mistakes;
mod opengl;
#[cfg(test)]
mod passes;
#[cfg(test)]
mod tests;
mod vulkan;

use anyhow::Result;
use clipspace_testkit::Triangle;
use convention::{Convention, DepthCompare, Rect, Size, Winding, unproject::Language};
use glam::{Mat4, Vec2, Vec3};
use image::RgbaImage;

#[cfg(windows)]
pub use crate::direct3d::Direct3d;
pub use crate::{
    browser::{Browser, WebGl, WebGpu},
    lookup::{Answer, Lookup},
    opengl::OpenGl,
    vulkan::Vulkan,
};

/// One draw call, with back-face culling and a depth test, into a black target.
#[derive(Clone, Debug)]
pub struct Draw {
    /// What is drawn, in this order.
    pub triangles: Vec<Triangle>,
    /// For each triangle that shows the texture, its index and its corners' coordinates.
    pub textured: Vec<(usize, [Vec2; 3])>,
    /// Uploaded as it lies in memory.
    pub texture: RgbaImage,
    /// Whether the texture's format is sRGB, and whether the target's is.
    pub srgb: [bool; 2],
    /// Whether the target has four samples a pixel. Then its depths are not read.
    pub multisampled: bool,
    /// From the triangles to clip space.
    pub matrix: Mat4,
    /// The convention that the API is set up to follow.
    pub convention: Convention,
    /// As the upright picture is seen.
    pub front_face: Winding,
    /// The depth test.
    pub depth_compare: DepthCompare,
    /// What the depth buffer starts as.
    pub depth_clear: f32,
    /// The factor of the depth bias that grows with a triangle's slope.
    pub slope_bias: f32,
    /// The size of the target.
    pub size: Size,
    /// From the convention's window origin.
    pub viewport: Rect,
    /// From the convention's window origin.
    pub scissor: Rect,
}

impl Draw {
    /// For each corner: a position, a colour, and texture coordinates with a 1 if they count.
    fn vertices(&self) -> Vec<[Vec3; 3]> {
        let corners = |triangle: &Triangle| {
            let color = Vec3::from(triangle.color.map(f32::from)) / 255.0;
            triangle.corners.map(|corner| [corner.as_vec3(), color, Vec3::ZERO])
        };
        let mut vertices: Vec<_> = self.triangles.iter().flat_map(corners).collect();
        for (index, places) in &self.textured {
            for (vertex, place) in vertices[3 * index..].iter_mut().zip(places) {
                vertex[2] = place.extend(1.0);
            }
        }
        vertices
    }

    fn is_plain(&self) -> bool {
        self.textured.is_empty() && self.srgb == [false; 2] && !self.multisampled
    }

    fn pixel_count(&self) -> usize {
        self.size.width() as usize * self.size.height() as usize
    }
}

/// Whether two conventions differ only in what is the program's own choice.
fn is_set_up_as(convention: Convention, api: Convention) -> bool {
    convention.with_eye_space(api.eye_space()).with_depth_direction(api.depth_direction()) == api
}

/// A target as the API reads it back, with its rows in the API's order.
#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    /// RGBA.
    pub colors: Vec<[u8; 4]>,
    /// The depth buffer.
    pub depths: Vec<f32>,
    /// Whether the driver may round a corner to a sixteenth of a pixel, as WebGL and WebGPU allow and
    /// SwiftShader does. The others round to a 256th.
    pub is_coarse: bool,
}

/// A graphics API with nothing in between.
pub trait Api {
    /// Whether the driver has the extension, if any, that a convention takes.
    fn follows(&self, convention: Convention) -> bool;

    /// Draws, and reads the result back.
    ///
    /// # Errors
    /// If the API or its validation layer reports anything.
    fn draw(&self, draw: &Draw) -> Result<Frame>;
}

/// One that also draws with textures, sRGB and MSAA, and runs the passes after the first.
pub trait FullApi: Api {
    /// The languages that it can be given a function in, its own first.
    fn languages(&self) -> Vec<Language>;

    /// Runs a later pass, with an answer for each of its points.
    ///
    /// # Errors
    /// If the shader does not compile, or the API or its validation layer reports anything.
    fn look_up(&self, lookup: &Lookup) -> Result<Vec<Answer>>;
}
