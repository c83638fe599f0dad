//! Materials and their texture maps.

use std::{borrow::Cow, sync::Arc};

use glam::{Affine2, Vec2, Vec3};
use image::RgbaImage;

use crate::{Pbr, PbrMap};

/// A material: Blinn-Phong as MTL defines it, or physically based if it has [`pbr`](Self::pbr). Colours are
/// linear, as Blender writes them: unlit, `Kd 0.5` is drawn as the 8-bit sRGB value 188.
#[derive(Clone, Debug, PartialEq, derive_setters::Setters)]
#[setters(prefix = "with_")]
#[non_exhaustive]
pub struct Material {
    /// The material's name in its file. It is empty for the default material.
    #[setters(into)]
    pub name: String,
    /// The diffuse colour (MTL's `Kd`), or the base colour of a physically based material.
    pub diffuse: Vec3,
    /// The specular colour (MTL's `Ks`).
    pub specular: Vec3,
    /// The specular exponent (MTL's `Ns`).
    pub shininess: f32,
    /// The emissive colour (MTL's `Ke`).
    pub emission: Vec3,
    /// The opacity, from 0 to 1 (MTL's `d`, or one minus `Tr`).
    pub opacity: f32,
    /// An sRGB texture that multiplies [`diffuse`](Self::diffuse) (MTL's `map_Kd`).
    #[setters(into)]
    pub color_map: Option<TextureMap>,
    /// The normal map (MTL's `norm`, `bump` or `map_Bump`).
    #[setters(into)]
    pub normal_map: Option<TextureMap>,
    /// A texture that multiplies [`opacity`](Self::opacity) (MTL's `map_d`).
    #[setters(into)]
    pub alpha_map: Option<TextureMap>,
    /// An sRGB texture that multiplies [`emission`](Self::emission) (MTL's `map_Ke`).
    #[setters(into)]
    pub emission_map: Option<TextureMap>,
    /// The factor for the x and y of the normal map (glTF's `normalTexture.scale`).
    pub normal_scale: f32,
    /// How alpha is used. Alpha is the product of the opacity, the textures' alpha and the
    /// vertices' alpha.
    pub alpha_mode: AlphaMode,
    /// Whether back faces are culled.
    pub one_sided: bool,
    /// Whether the surface shows its colour without lighting (glTF's `KHR_materials_unlit`).
    pub unlit: bool,
    /// The physically based parameters, which take the place of `specular` and `shininess`.
    #[setters(skip)]
    pub pbr: Option<Arc<Pbr>>,
    /// Whether [`pbr`](Self::pbr) is only an alternative to the Blinn-Phong parameters, as MTL's PBR statements
    /// are. It is then used only if the lighting or another material needs physically based shading.
    pub prefers_blinn_phong: bool,
}

/// How a material's alpha is used, as in glTF's `alphaMode`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum AlphaMode {
    /// Chosen from the content, for formats that have no alpha mode. A texture whose alpha is
    /// nearly all 0 or 1 is alpha-tested, and any other alpha is blended.
    #[default]
    Auto,
    /// Alpha is ignored.
    Opaque,
    /// Alpha test: fragments with an alpha below this cutoff are discarded.
    Mask(f32),
    /// Alpha blending.
    Blend,
}

impl Material {
    /// An opaque material with this linear diffuse colour and no specular highlight.
    #[must_use]
    pub const fn matte(diffuse: Vec3) -> Self {
        Self {
            name: String::new(),
            diffuse,
            specular: Vec3::ZERO,
            shininess: 0.0,
            emission: Vec3::ZERO,
            opacity: 1.0,
            color_map: None,
            normal_map: None,
            alpha_map: None,
            emission_map: None,
            normal_scale: 1.0,
            alpha_mode: AlphaMode::Auto,
            one_sided: false,
            unlit: false,
            pbr: None,
            prefers_blinn_phong: false,
        }
    }

    /// Makes it physically based.
    #[must_use]
    pub fn with_pbr(self, pbr: Pbr) -> Self {
        Self { pbr: Some(Arc::new(pbr)), prefers_blinn_phong: false, ..self }
    }

    /// Whether a scene with this material is drawn with physically based shading, whatever its lighting.
    #[must_use]
    pub const fn is_physically_based(&self) -> bool {
        self.pbr.is_some() && !self.prefers_blinn_phong && !self.unlit
    }

    /// The parameters for physically based shading: its own, or else a dielectric with a highlight of the
    /// same width.
    #[must_use]
    pub fn to_pbr(&self) -> Cow<'_, Pbr> {
        let converted = || Cow::Owned(Pbr::from_blinn_phong(self.specular, self.shininess));
        self.pbr.as_deref().map_or_else(converted, Cow::Borrowed)
    }

    /// The map whose texture coordinates define the tangent space.
    #[doc(hidden)]
    #[must_use]
    pub fn tangent_space_map(&self) -> Option<&TextureMap> {
        let of_pbr = |kind| self.pbr.as_ref()?.maps.get(&kind);
        self.normal_map.as_ref().or(of_pbr(PbrMap::ClearcoatNormal)).or(of_pbr(PbrMap::Anisotropy))
    }

    pub(crate) fn needs_tangents(&self) -> bool {
        self.tangent_space_map().is_some()
            || self.pbr.as_ref().is_some_and(|pbr| pbr.anisotropy > 0.0)
    }

    /// Every texture map: those of [`maps`](Self::maps), and then those of [`pbr`](Self::pbr).
    pub fn all_maps(&self) -> impl Iterator<Item = &TextureMap> {
        self.maps().into_iter().flatten().chain(self.pbr.iter().flat_map(|pbr| pbr.maps.values()))
    }

    /// The colour, normal, alpha and emission maps.
    #[must_use]
    pub fn maps(&self) -> [Option<&TextureMap>; 4] {
        [&self.color_map, &self.normal_map, &self.alpha_map, &self.emission_map].map(Option::as_ref)
    }
}

/// Light grey with a soft specular highlight, which shows curvature well.
impl Default for Material {
    fn default() -> Self {
        Self { specular: Vec3::splat(0.08), shininess: 40.0, ..Self::matte(Vec3::splat(0.6)) }
    }
}

/// A texture with its sampler state and its UV transform. Texture coordinates are scaled, then
/// rotated, then offset.
#[derive(Clone, Debug, PartialEq, derive_setters::Setters)]
#[setters(prefix = "with_")]
#[non_exhaustive]
pub struct TextureMap {
    /// The image, top row first. Maps that name the same file share it.
    #[setters(skip)]
    pub image: Arc<RgbaImage>,
    /// The scale of the texture coordinates (MTL's option `-s`).
    pub scale: Vec2,
    /// The offset of the texture coordinates (MTL's option `-o`).
    pub offset: Vec2,
    /// Whether both axes clamp to the edge, overriding [`wrap`](Self::wrap) (MTL's option
    /// `-clamp`).
    pub clamp: bool,
    /// The wrap modes for u and v. [`wraps`](Self::wraps) gives those in effect.
    pub wrap: [Wrap; 2],
    /// The rotation of the texture coordinates in radians, from u toward v.
    pub rotation: f32,
    /// When nearest-neighbour filtering is used.
    pub nearest: Nearest,
    /// The minification filter. [`Nearest::Always`] overrides it.
    pub minification: Minification,
    /// Which of a mesh's texture coordinates it uses.
    pub uv_set: UvSet,
}

/// One of a mesh's sets of texture coordinates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum UvSet {
    /// [`Vertex::uv`](crate::Vertex::uv).
    #[default]
    First,
    /// [`Mesh::second_uvs`](crate::Mesh::second_uvs). Lines and points use the first set in its place.
    Second,
}

/// How a texture is sampled outside 0..1: its wrap mode, which wgpu calls the address mode.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Wrap {
    /// The texture repeats.
    #[default]
    Repeat,
    /// The texture repeats, mirrored every other time.
    Mirror,
    /// Coordinates are clamped to the edge.
    Clamp,
}

/// When a texture is sampled with nearest-neighbour filtering.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Nearest {
    /// Never: it is magnified with linear filtering.
    #[default]
    Never,
    /// Under magnification only, as for pixel art.
    Magnified,
    /// Under magnification and minification, without mipmaps, as for label images.
    Always,
}

/// A texture's minification filter, which applies where a texel is smaller than a pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Minification {
    /// Trilinear filtering of its mipmaps.
    #[default]
    Mipmapped,
    /// Bilinear filtering of the full-size image, without mipmaps.
    Linear,
    /// The nearest texel of the full-size image, without mipmaps.
    Nearest,
}

impl TextureMap {
    /// A map with the identity UV transform, repeat wrapping and trilinear filtering.
    #[must_use]
    pub fn new(image: impl Into<Arc<RgbaImage>>) -> Self {
        Self {
            image: image.into(),
            scale: Vec2::ONE,
            offset: Vec2::ZERO,
            clamp: false,
            wrap: [Wrap::Repeat; 2],
            rotation: 0.0,
            nearest: Nearest::Never,
            minification: Minification::Mipmapped,
            uv_set: UvSet::First,
        }
    }

    /// The UV transform, from a vertex's `uv` to the coordinates at which the texture is sampled.
    #[must_use]
    pub fn transform(&self) -> Affine2 {
        Affine2::from_scale_angle_translation(self.scale, self.rotation, self.offset)
    }

    /// The wrap modes in effect for u and v, taking [`clamp`](Self::clamp) into account.
    #[must_use]
    pub const fn wraps(&self) -> [Wrap; 2] {
        if self.clamp { [Wrap::Clamp; 2] } else { self.wrap }
    }
}
