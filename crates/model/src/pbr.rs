//! The physically based parameters of a material, as glTF 2.0 and its `KHR_materials_*` extensions define them.

use std::{collections::BTreeMap, fmt, sync::Arc};

use glam::Vec3;

use crate::TextureMap;

/// What a [`Material`](crate::Material) needs for physically based rendering, beside its base colour, normal
/// map, emission and alpha. Names, ranges and defaults are glTF's, and colours are linear.
///
/// ```
/// use clipspace_model::{Material, Pbr, glam::Vec3};
///
/// let lacquer = Pbr::dielectric(0.6).with_clearcoat(1.0);
/// let red_lacquer = Material::matte(Vec3::new(0.6, 0.02, 0.02)).with_pbr(lacquer);
/// ```
#[derive(Clone, Debug, PartialEq, derive_setters::Setters)]
#[setters(prefix = "with_")]
#[non_exhaustive]
pub struct Pbr {
    /// 0 for a dielectric, and 1 for a metal.
    pub metallic: f32,
    /// The perceptual roughness, from 0 to 1. GGX's α is its square.
    pub roughness: f32,
    /// How much of the occlusion map applies, from 0 to 1.
    pub occlusion_strength: f32,
    /// The index of refraction. 0 makes [`specular_color`](Self::specular_color) the reflectance itself, as
    /// in the specular-glossiness workflow.
    pub ior: f32,
    /// The strength of a dielectric's specular reflection, from 0 to 1.
    pub specular: f32,
    /// The tint of a dielectric's specular reflection at normal incidence.
    pub specular_color: Vec3,
    /// The strength of the clear coat, from 0 to 1.
    pub clearcoat: f32,
    /// The perceptual roughness of the clear coat.
    pub clearcoat_roughness: f32,
    /// The factor for the x and y of the clear coat's normal map.
    pub clearcoat_normal_scale: f32,
    /// The colour of the sheen of cloth. Black is none.
    pub sheen_color: Vec3,
    /// The perceptual roughness of the sheen.
    pub sheen_roughness: f32,
    /// The fraction of the light that enters a dielectric which is transmitted, and not diffusely reflected.
    pub transmission: f32,
    /// The thickness of the volume under the surface, in the mesh's units. 0 is a thin wall, which does not refract.
    pub thickness: f32,
    /// The colour that white light has after [`attenuation_distance`](Self::attenuation_distance) in the volume.
    pub attenuation_color: Vec3,
    /// The distance for [`attenuation_color`](Self::attenuation_color), in world units.
    pub attenuation_distance: f32,
    /// How much rougher the surface is along its tangent, from 0 to 1.
    pub anisotropy: f32,
    /// The angle from the tangent to the direction of the anisotropy, counter-clockwise in radians.
    pub anisotropy_rotation: f32,
    /// The strength of thin-film interference, from 0 to 1.
    pub iridescence: f32,
    /// The film's index of refraction.
    pub iridescence_ior: f32,
    /// The film's thickness in nanometres where its map is 0, and where that is 1 or absent.
    pub iridescence_thickness: [f32; 2],
    /// The texture maps. Those that need more than [`MAX_TEXTURES`](Self::MAX_TEXTURES) are not drawn.
    #[setters(skip)]
    pub maps: BTreeMap<PbrMap, TextureMap>,
}

/// What a texture map of a [`Pbr`] holds. Unless it says otherwise, each multiplies the parameter of its name,
/// and is read from the channels that glTF specifies. The more important come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum PbrMap {
    /// In green.
    Roughness,
    /// In blue.
    Metallic,
    /// In alpha. It multiplies one minus the roughness.
    Glossiness,
    /// In red.
    Transmission,
    /// In red, green and blue, sRGB-encoded.
    SpecularColor,
    /// In alpha.
    Specular,
    /// In red, green and blue, sRGB-encoded.
    SheenColor,
    /// In red.
    Clearcoat,
    /// In red.
    Iridescence,
    /// The direction in tangent space in red and green, and the strength in blue.
    Anisotropy,
    /// In green.
    Thickness,
    /// In green. It interpolates between the two thicknesses.
    IridescenceThickness,
    /// A normal map in tangent space.
    ClearcoatNormal,
    /// In red: the fraction of the environment's light that reaches the surface.
    Occlusion,
    /// In green.
    ClearcoatRoughness,
    /// In alpha.
    SheenRoughness,
}

impl PbrMap {
    /// Whether its red, green and blue are an sRGB-encoded colour.
    #[must_use]
    pub const fn is_color(self) -> bool {
        matches!(self, Self::SpecularColor | Self::SheenColor)
    }

    /// Whether its texture is sampled as sRGB. Alpha is linear in either format, and files pack it with a colour.
    const fn is_srgb(self) -> bool {
        self.is_color() || matches!(self, Self::Glossiness | Self::Specular | Self::SheenRoughness)
    }
}

/// Its name in lower case, such as `clearcoat roughness`.
impl fmt::Display for PbrMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, letter) in format!("{self:?}").char_indices() {
            let space = if index > 0 && letter.is_uppercase() { " " } else { "" };
            write!(f, "{space}{}", letter.to_ascii_lowercase())?;
        }
        Ok(())
    }
}

/// A texture that supplies one or more maps of a [`Pbr`] with a single lookup.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct PbrTexture<'a> {
    pub map: &'a TextureMap,
    pub is_srgb: bool,
    pub uses: Vec<PbrMap>,
}

/// glTF's default material: a fully rough metal.
impl Default for Pbr {
    fn default() -> Self {
        Self {
            metallic: 1.0,
            roughness: 1.0,
            occlusion_strength: 1.0,
            ior: 1.5,
            specular: 1.0,
            specular_color: Vec3::ONE,
            clearcoat: 0.0,
            clearcoat_roughness: 0.0,
            clearcoat_normal_scale: 1.0,
            sheen_color: Vec3::ZERO,
            sheen_roughness: 0.0,
            transmission: 0.0,
            thickness: 0.0,
            attenuation_color: Vec3::ONE,
            attenuation_distance: f32::INFINITY,
            anisotropy: 0.0,
            anisotropy_rotation: 0.0,
            iridescence: 0.0,
            iridescence_ior: 1.3,
            iridescence_thickness: [100.0, 400.0],
            maps: BTreeMap::new(),
        }
    }
}

impl Pbr {
    /// How many different textures the [`maps`](Self::maps) may use. Maps count as one if they have the same
    /// image, sampler and texture coordinates. The limit keeps a draw within WebGL 2's 16 texture units.
    pub const MAX_TEXTURES: usize = 6;

    /// A metal with this perceptual roughness.
    #[must_use]
    pub fn metal(roughness: f32) -> Self {
        Self { roughness, ..Self::default() }
    }

    /// A dielectric, such as plastic or paint, with this perceptual roughness.
    #[must_use]
    pub fn dielectric(roughness: f32) -> Self {
        Self { metallic: 0.0, roughness, ..Self::default() }
    }

    /// Adds a texture map.
    #[must_use]
    pub fn with_map(mut self, kind: PbrMap, map: TextureMap) -> Self {
        self.maps.insert(kind, map);
        self
    }

    /// The dielectric whose highlight is as wide as that of a Blinn-Phong exponent, by α² = 2 / (exponent + 2)
    /// (Walter et al., 2007). Without a specular colour it is Lambertian.
    pub(crate) fn from_blinn_phong(specular: Vec3, shininess: f32) -> Self {
        let roughness = (2.0 / (shininess.max(0.0) + 2.0)).sqrt().sqrt();
        Self::dielectric(roughness).with_specular((specular != Vec3::ZERO).into())
    }

    /// The different textures of the maps, with the most important first.
    #[doc(hidden)]
    #[must_use]
    pub fn textures(&self) -> Vec<PbrTexture<'_>> {
        let mut textures: Vec<PbrTexture<'_>> = Vec::new();
        for (&kind, map) in &self.maps {
            let is_same = |other: &&mut PbrTexture<'_>| {
                other.is_srgb == kind.is_srgb()
                    && Arc::ptr_eq(&other.map.image, &map.image)
                    && other.map == map
            };
            match textures.iter_mut().find(is_same) {
                Some(texture) => texture.uses.push(kind),
                None => {
                    textures.push(PbrTexture { map, is_srgb: kind.is_srgb(), uses: vec![kind] });
                }
            }
        }
        textures
    }
}
