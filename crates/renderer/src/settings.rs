//! The settings of a frame.

use std::ops::Range;

use crate::{error::Error, lighting::Lighting};

/// What a picture shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Mode {
    /// The materials under the [`Lighting`].
    #[default]
    Shaded,
    /// The diffuse colour alone.
    Unlit,
    /// The normal of the side that is seen: right, up and toward the camera as red, green and
    /// blue, with −1..1 as the 8-bit values 0..255.
    Normals,
    /// u and v as red and green, with 0..1 as the 8-bit values 0..255, repeating.
    Uv,
    /// The edges of the triangles that are seen.
    Wireframe,
    /// The depth buffer, with 0..1 as the grey values 0..255. It has no background and no MSAA.
    Depth,
    /// The distance along the view axis in the viridis colour map, from yellow (near) to violet.
    LinearDepth,
}

impl Mode {
    /// Every mode.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        use Mode::{Depth, LinearDepth, Normals, Shaded, Unlit, Uv, Wireframe};
        [Shaded, Unlit, Normals, Uv, Wireframe, Depth, LinearDepth].into_iter()
    }

    /// Its name in kebab case, such as `linear-depth`.
    #[must_use]
    pub const fn name(self) -> &'static str {
        ["shaded", "unlit", "normals", "uv", "wireframe", "depth", "linear-depth"][self as usize]
    }
}

/// Which faces are culled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Cull {
    /// No culling: both sides are drawn, and both are lit.
    #[default]
    None,
    /// Triangles that face away from the camera are culled.
    Back,
    /// Triangles that face the camera are culled.
    Front,
}

/// How many samples a pixel has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Msaa {
    /// One sample, at the pixel's centre.
    Off,
    /// Four samples, the only other count that WebGPU guarantees.
    #[default]
    X4,
}

impl Msaa {
    pub(crate) const fn samples(self) -> u32 {
        match self {
            Self::Off => 1,
            Self::X4 => 4,
        }
    }
}

/// How textures are filtered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Filter {
    /// Trilinear filtering, which gives the same result on every driver.
    Linear,
    /// The nearest texel, without mipmaps, so that texels are never mixed.
    Nearest,
    /// 16× anisotropic filtering, which is sharper at a grazing angle. Its result differs between drivers,
    /// and it is slow on software ones.
    Anisotropic,
}

/// How radiance is mapped to the range of a display.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum ToneMap {
    /// Khronos's PBR Neutral, which keeps base colours and compresses only the highlights.
    Neutral,
    /// None: each channel is clamped to 1.
    None,
}

impl ToneMap {
    /// Every tone mapper.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        [Self::Neutral, Self::None].into_iter()
    }

    /// Its name in lower case.
    #[must_use]
    pub const fn name(self) -> &'static str {
        ["neutral", "none"][self as usize]
    }
}

/// How a scene is drawn. Start from the default, and change what you need:
///
/// ```
/// use clipspace_renderer::{Mode, Msaa, Settings};
///
/// let settings = Settings::default().with_mode(Mode::Unlit).with_msaa(Msaa::Off);
/// ```
#[derive(Clone, Debug, PartialEq, derive_setters::Setters)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[setters(prefix = "with_")]
#[non_exhaustive]
pub struct Settings {
    /// What the picture shows.
    pub mode: Mode,
    /// The background colour: sRGB-encoded, with straight alpha. The default is a dark grey.
    pub background: [u8; 4],
    /// Anti-aliasing.
    pub msaa: Msaa,
    /// Which faces are culled. With [`Cull::None`], the back faces of a one-sided material still are.
    pub cull: Cull,
    /// A filter for all textures. By default each has its map's own, which is trilinear unless the file says otherwise.
    #[setters(into)]
    pub filter: Option<Filter>,
    /// The width of lines and of a wireframe's edges, in pixels. The default is 1.
    pub line_width: f32,
    /// The side of a point's square, in pixels. The default is 3.
    pub point_size: f32,
    /// The distances that [`Mode::LinearDepth`] spans. By default, those of the nearest and the
    /// farthest vertex, as far as they lie between the camera's planes.
    #[setters(into)]
    pub distance_range: Option<Range<f64>>,
    /// Whether to work around the precision that wgpu loses under reversed Z on GL, by writing depth in the
    /// fragment shader. It is on by default. It disables the early depth test, but only on GL and only for a
    /// scene that reaches beyond 128 times the near distance.
    pub keeps_depth_precision: bool,
    /// What lights [`Mode::Shaded`].
    #[cfg_attr(feature = "serde", serde(default))]
    pub lighting: Lighting,
    /// The exposure of [`Mode::Shaded`] in stops: each one doubles the radiance. It does not affect the
    /// background colour. The default is 0.
    #[cfg_attr(feature = "serde", serde(default))]
    pub exposure: f32,
    /// The tone mapper of [`Mode::Shaded`]. By default, physically based shading has [`ToneMap::Neutral`] and
    /// Blinn-Phong shading has none.
    #[setters(into)]
    pub tone_map: Option<ToneMap>,
    /// How many renderings of [`Mode::Shaded`] are averaged, from 1 to [`MAX_SAMPLES`](Self::MAX_SAMPLES). Each tests
    /// 32 more directions for the environment's shadows. With 4 or more, their jitter takes the place of MSAA,
    /// and also smooths highlights and alpha tests. The default is 8 with shadows, and otherwise 1.
    #[setters(into)]
    pub samples: Option<u32>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            mode: Mode::default(),
            background: [0x23, 0x27, 0x2f, 0xff],
            msaa: Msaa::default(),
            cull: Cull::default(),
            filter: None,
            line_width: 1.0,
            point_size: 3.0,
            distance_range: None,
            keeps_depth_precision: true,
            lighting: Lighting::default(),
            exposure: 0.0,
            tone_map: None,
            samples: None,
        }
    }
}

impl Settings {
    /// The most [`samples`](Self::samples). Their mean is kept in half floats, to which a later one would add little.
    pub const MAX_SAMPLES: u32 = 64;

    pub(crate) fn exposure_factor(&self) -> f32 {
        self.exposure.exp2()
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        self.lighting.check()?;
        if !(-40.0..=40.0).contains(&self.exposure) {
            return Err(Error::Setting { field: "exposure", rule: "from -40 to 40 stops" });
        }
        if self.samples.is_some_and(|samples| !(1..=Self::MAX_SAMPLES).contains(&samples)) {
            return Err(Error::Setting { field: "samples", rule: "from 1 to 64" });
        }
        for (field, pixels) in [("line_width", self.line_width), ("point_size", self.point_size)] {
            if !(pixels > 0.0 && pixels <= 1024.0) {
                return Err(Error::Setting { field, rule: "more than 0 and at most 1024 pixels" });
            }
        }
        match &self.distance_range {
            Some(range) if range.is_empty() || !(range.end - range.start).is_finite() => {
                Err(Error::Setting {
                    field: "distance_range",
                    rule: "finite, with its start below its end",
                })
            }
            _ => Ok(()),
        }
    }
}
