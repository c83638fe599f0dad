//! What [`Renderer::render`](crate::Renderer::render) can read back: a picture, and the arbitrary output
//! variables (AOVs) of the nearest surface at each pixel.

use image::{ImageBuffer, Luma, Rgb32FImage, Rgba32FImage, RgbaImage};

/// For each pixel centre, the distance along the view axis to the nearest surface, in the model's
/// units; 0 where there is none. The top row is first.
pub type Distances = ImageBuffer<Luma<f32>, Vec<f32>>;

/// Which of the [`Images`] to read back. The default is the picture alone.
///
/// ```
/// use clipspace_renderer::Readback;
///
/// let picture_and_ids = Readback::PICTURE.with_ids(true);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, derive_setters::Setters)]
#[setters(prefix = "with_")]
#[non_exhaustive]
pub struct Readback {
    /// Whether to read [`Images::picture`]. Without it and the radiance, nothing is shaded.
    pub picture: bool,
    /// Whether to read [`Images::distances`].
    pub distances: bool,
    /// Whether to read [`Images::normals`].
    pub normals: bool,
    /// Whether to read [`Images::ids`].
    pub ids: bool,
    /// Whether to read [`Images::radiance`].
    pub radiance: bool,
    /// Whether to read [`Images::primitives`] and [`Images::barycentrics`]. They take a pass of their own, and a
    /// copy of each mesh without shared vertices.
    pub primitives: bool,
}

impl Readback {
    /// No image, as a start for the `with_…` methods.
    pub const NONE: Self = Self {
        picture: false,
        distances: false,
        normals: false,
        ids: false,
        radiance: false,
        primitives: false,
    };
    /// The picture alone.
    pub const PICTURE: Self = Self { picture: true, ..Self::NONE };
    /// The distances alone.
    pub const DISTANCES: Self = Self { distances: true, ..Self::NONE };
    /// The picture, the distances, the normals and the ids.
    pub const ALL: Self = Self { distances: true, normals: true, ids: true, ..Self::PICTURE };
    /// The radiance alone.
    pub const RADIANCE: Self = Self { radiance: true, ..Self::NONE };

    /// Normals and ids share an attachment.
    pub(crate) const fn normals_or_ids(self) -> bool {
        self.normals || self.ids
    }
}

impl Default for Readback {
    fn default() -> Self {
        Self::PICTURE
    }
}

/// The images of one view, each with its top row first. One that the [`Readback`] did not ask for has no
/// pixels.
///
/// Distances, normals and ids are those of the nearest surface at each pixel's centre, whatever the MSAA.
/// An alpha-blended surface counts as a surface, and a fragment that fails an alpha test does not.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Images {
    /// sRGB-encoded, with straight alpha.
    pub picture: RgbaImage,
    /// The picture before tone mapping: linear, exposed, up to 65504, and with premultiplied alpha.
    pub radiance: Rgba32FImage,
    /// The distance along the view axis, in the model's units; 0 where there is no surface.
    pub distances: Distances,
    /// The unit normal of the side that is seen, without normal maps, in the eye space of the camera's
    /// convention; zero where there is no surface.
    pub normals: Rgb32FImage,
    /// The [object id](crate::InstanceId::object_id); 0 where there is no surface. In a scene that was
    /// uploaded from an assembly, these are the ids of its [objects](clipspace_model::Assembly::objects).
    pub ids: ImageBuffer<Luma<u32>, Vec<u32>>,
    /// Which triangle, line or point of its model is seen, counted from 1 through all the model's meshes; 0 where
    /// there is no surface. [`Model::first_primitives`](clipspace_model::Model::first_primitives) tells its mesh.
    pub primitives: ImageBuffer<Luma<u32>, Vec<u32>>,
    /// The weights of that primitive's vertices at the point that is seen.
    pub barycentrics: Rgb32FImage,
}
