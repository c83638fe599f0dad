//! Converts a material's image into the texels that the shader expects, and classifies its alpha.

use std::borrow::Cow;

use clipspace_shaders::Alpha;
use glam::Vec3;
use image::{Rgba, RgbaImage};

use crate::encoding::{Encoding, premultiplied_linear};

/// What a material uses an image for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum TextureUse {
    /// sRGB colour with alpha, which is premultiplied.
    Color,
    /// sRGB colour whose alpha is ignored.
    OpaqueColor,
    /// A tangent-space normal map, or a height map from which one is made.
    Normal,
    /// Alpha alone.
    Alpha,
    /// Independent values in each channel.
    Data,
    /// sRGB colour, and an independent value in alpha.
    ColorAndData,
}

impl TextureUse {
    pub const fn encoding(self) -> Encoding {
        match self {
            Self::Color | Self::OpaqueColor | Self::ColorAndData => Encoding::Srgb,
            Self::Normal | Self::Alpha | Self::Data => Encoding::Linear,
        }
    }

    /// The first mip level. An empty image becomes one white texel.
    pub fn texels(self, image: &RgbaImage) -> Cow<'_, RgbaImage> {
        match self {
            _ if image.is_empty() => Cow::Owned(RgbaImage::from_pixel(1, 1, Rgba([255; 4]))),
            Self::Color | Self::OpaqueColor if is_opaque(image) => Cow::Borrowed(image),
            Self::Color => map(image, |texel| Encoding::Srgb.encode(premultiplied_linear(texel))),
            Self::OpaqueColor => map(image, |[r, g, b, _]| Rgba([r, g, b, 255])),
            // Exporters write both normal maps and height maps under MTL's `bump`.
            Self::Normal if is_grey(image) => Cow::Owned(normals_from_heights(image)),
            // An alpha map without an alpha channel holds its values as brightness.
            Self::Alpha if is_opaque(image) => {
                map(image, |[r, g, b, _]| Rgba([r.max(g).max(b); 4]))
            }
            Self::Normal | Self::Alpha | Self::Data | Self::ColorAndData => Cow::Borrowed(image),
        }
    }
}

fn map(image: &RgbaImage, change: impl Fn([u8; 4]) -> Rgba<u8>) -> Cow<'static, RgbaImage> {
    let mut result = image.clone();
    result.pixels_mut().for_each(|texel| *texel = change(texel.0));
    Cow::Owned(result)
}

fn is_opaque(image: &RgbaImage) -> bool {
    image.pixels().all(|texel| texel[3] == 255)
}

fn is_grey(image: &RgbaImage) -> bool {
    /// How far JPEG compression moves equal channels apart.
    const TOLERANCE: u8 = 8;

    image.pixels().all(|&Rgba([r, g, b, _])| r.abs_diff(g).max(g.abs_diff(b)) <= TOLERANCE)
}

/// By central differences, with the image repeating.
fn normals_from_heights(image: &RgbaImage) -> RgbaImage {
    /// The height of white above black, as a fraction of the image's width.
    const HEIGHT_SCALE: f32 = 1.0 / 128.0;

    let (width, height) = image.dimensions();
    let at = |x: u32, y: u32| f32::from(image.get_pixel(x % width, y % height)[1]) / 255.0;
    RgbaImage::from_fn(width, height, |x, y| {
        let rise_right = at(x + 1, y) - at(x + width - 1, y);
        let rise_up = at(x, y + height - 1) - at(x, y + 1);
        let normal =
            Vec3::new(-rise_right, -rise_up, 2.0 / (HEIGHT_SCALE * width as f32)).normalize();
        Encoding::Linear.encode((normal * 0.5 + 0.5).extend(1.0))
    })
}

/// The alpha mode that suits an image, for a file that states none: an alpha test if partial alpha occurs
/// only along thin, anti-aliased edges, as on a leaf, and blending if it fills areas.
pub(super) fn classify_alpha(image: &RgbaImage) -> Alpha {
    if is_opaque(image) {
        return Alpha::Opaque;
    }
    let (width, height) = image.dimensions();
    let is_partial =
        |x: u32, y: u32| (16..240).contains(&image.get_pixel(x % width, y % height)[3]);
    let (mut partial, mut in_an_area) = (0, 0);
    for (x, y, _) in image.enumerate_pixels().filter(|&(x, y, _)| is_partial(x, y)) {
        partial += 1;
        // An anti-aliased edge is too thin to hold a square of 5×5 texels.
        let square = [(4, 0), (0, 4), (4, 4), (2, 2)];
        in_an_area += usize::from(square.iter().all(|(i, j)| is_partial(x + i, y + j)));
    }
    let all = image.pixels().len();
    if partial > all / 4 || in_an_area > all / 100 { Alpha::Blend } else { Alpha::Mask }
}
