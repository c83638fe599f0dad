//! Environment maps: the light that arrives from every direction.

#[cfg(feature = "environment")]
mod decode;
#[cfg(feature = "serde")]
mod serialize;
mod studio;

use std::{
    f32::consts::{PI, TAU},
    fmt,
    sync::{Arc, LazyLock},
};

use glam::{Vec2, Vec3};
use image::{Rgb, Rgb32FImage};

/// An equirectangular image of linear radiance, for image-based lighting. Cloning is cheap, and two are equal
/// if one is a clone of the other.
///
/// The top row is +Y, the middle is +X, and a quarter of the width to the right of that is +Z, as in three.js
/// and in a glTF file that Blender has imported.
#[derive(Clone)]
pub struct Environment(Arc<Rgb32FImage>);

impl Environment {
    /// The environment of an image. Negative values and NaN become 0, and infinity becomes the highest finite
    /// value of the image. An image without pixels is black.
    #[must_use]
    pub fn new(mut image: Rgb32FImage) -> Self {
        if image.is_empty() {
            image = Rgb32FImage::new(1, 1);
        }
        let highest = image.iter().copied().filter(|value| value.is_finite()).fold(1.0, f32::max);
        for value in image.iter_mut() {
            *value = if *value > 0.0 { value.min(highest) } else { 0.0 };
        }
        Self(Arc::new(image))
    }

    /// An environment of this width, from the radiance in each unit direction.
    #[must_use]
    pub fn from_fn(width: u32, radiance: impl Fn(Vec3) -> Vec3) -> Self {
        let size = Vec2::new(width as f32, width.div_ceil(2) as f32);
        Self::new(Rgb32FImage::from_fn(width, width.div_ceil(2), |x, y| {
            Rgb(radiance(Self::direction((Vec2::new(x as f32, y as f32) + 0.5) / size)).into())
        }))
    }

    /// The same radiance from every direction.
    #[must_use]
    pub fn uniform(radiance: Vec3) -> Self {
        Self::from_fn(1, |_| radiance)
    }

    /// No light from any direction.
    #[must_use]
    pub fn black() -> Self {
        static BLACK: LazyLock<Environment> = LazyLock::new(|| Environment::uniform(Vec3::ZERO));
        BLACK.clone()
    }

    /// A neutral grey photographic studio with four softboxes, arranged for a model that faces +Z.
    #[must_use]
    pub fn studio() -> Self {
        static STUDIO: LazyLock<Environment> =
            LazyLock::new(|| Environment::from_fn(512, studio::radiance));
        STUDIO.clone()
    }

    /// The image, top row first.
    #[must_use]
    pub fn image(&self) -> &Rgb32FImage {
        &self.0
    }

    /// The unit direction at a position in the image, from (0, 0) at its top left to (1, 1).
    #[must_use]
    pub fn direction(uv: Vec2) -> Vec3 {
        let (longitude, (sin, cos)) = (Vec2::from_angle((uv.x - 0.5) * TAU), (uv.y * PI).sin_cos());
        Vec3::new(sin * longitude.x, cos, sin * longitude.y)
    }
}

impl PartialEq for Environment {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for Environment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Environment({}x{})", self.0.width(), self.0.height())
    }
}
