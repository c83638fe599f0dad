//! The caller's attachments, into which [`Renderer::draw`](crate::Renderer::draw) draws.

use clipspace_shaders::OutputEncoding;
use convention::Rect;

use crate::error::Error;

/// A colour attachment, the part of it to fill, and optionally a depth attachment. Make one from a texture
/// view, which gives all of that texture and no depth.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Target {
    /// The colour attachment. Its format must be blendable.
    pub view: wgpu::TextureView,
    /// The view's format. sRGB and float formats are written linear values, and all others sRGB-encoded ones.
    pub format: wgpu::TextureFormat,
    /// The part to fill, from the top left.
    pub viewport: Rect,
    /// A depth attachment that the scene shares with your own geometry. See [`with_depth`](Self::with_depth).
    pub depth: Option<wgpu::TextureView>,
}

impl From<wgpu::TextureView> for Target {
    fn from(view: wgpu::TextureView) -> Self {
        let texture = view.texture();
        let viewport = Rect::new(0, 0, texture.width(), texture.height());
        Self { format: texture.format(), viewport, view, depth: None }
    }
}

impl Target {
    /// Tests the scene against your depth attachment, and writes the depth of its opaque surfaces there.
    ///
    /// - It may have any depth format, and must have the colour attachment's size and sample count: 1 or 4.
    ///   That count replaces [`Settings::msaa`](crate::Settings::msaa).
    /// - You clear it, to the camera's [`depth_clear`](convention::Convention::depth_clear). The background
    ///   is drawn only where it still has that value.
    /// - It holds the depths of the camera in wgpu's convention, with the camera's own depth direction:
    ///   `camera.to(Convention::WGPU.with_depth_direction(camera.convention().depth_direction()))`.
    /// - Draw your opaque geometry first, so that the scene's transparent surfaces and anti-aliased edges
    ///   are blended over it.
    /// - Meshes are drawn straight into the colour attachment. So blending and your resolve work on linear
    ///   values, as they should, only if it has an sRGB or a float format.
    /// - Each surface is tone-mapped before it is blended, and shadows have one
    ///   [sample](crate::Settings::samples). Your geometry casts no shadow, and glass does not refract it.
    /// - A wireframe's faces are filled with the background's colour.
    #[must_use]
    pub fn with_depth(self, depth: wgpu::TextureView) -> Self {
        Self { depth: Some(depth), ..self }
    }

    pub(crate) fn encoding(&self) -> OutputEncoding {
        if takes_linear_values(self.format) { OutputEncoding::Linear } else { OutputEncoding::Srgb }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let (area, color) = (self.viewport, self.view.texture());
        let fits = |start: i32, length: u32, limit: u32| {
            start >= 0 && i64::from(start) + i64::from(length) <= limit.into()
        };
        if !fits(area.x, area.width, color.width()) || !fits(area.y, area.height, color.height()) {
            return Err(Error::Viewport(area));
        }
        let Some(depth) = self.depth.as_ref().map(wgpu::TextureView::texture) else {
            return Ok(());
        };
        let shape =
            |texture: &wgpu::Texture| (texture.width(), texture.height(), texture.sample_count());
        let rule = if !depth.format().has_depth_aspect() {
            "a texture with a depth format"
        } else if !depth.usage().contains(wgpu::TextureUsages::RENDER_ATTACHMENT) {
            "a texture with the usage RENDER_ATTACHMENT"
        } else if shape(depth) != shape(color) {
            "of the same size and sample count as the colour attachment"
        } else if !matches!(depth.sample_count(), 1 | 4) {
            "a texture with 1 or 4 samples"
        } else {
            return Ok(());
        };
        Err(Error::Setting { field: "Target::depth", rule })
    }
}

/// Whether a shader must write linear values to a format, and not sRGB-encoded ones.
pub(crate) fn takes_linear_values(format: wgpu::TextureFormat) -> bool {
    use wgpu::TextureFormat::{
        R16Float, R32Float, Rg11b10Ufloat, Rg16Float, Rg32Float, Rgba16Float, Rgba32Float,
    };

    format.has_srgb_suffix()
        || matches!(
            format,
            R16Float | Rg16Float | Rgba16Float | R32Float | Rg32Float | Rgba32Float | Rg11b10Ufloat
        )
}
