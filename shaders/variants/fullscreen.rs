//! The variants of the shaders that draw one triangle over their viewport.

use super::scene::LightingVariant;
use crate::shader::Shader;

/// What the output shader reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum OutputSource {
    /// The scene's linear colour, which it composites over the background.
    Color,
    /// The scene's depth buffer, which it shows as grey.
    Depth,
    /// Nothing: it draws the background alone.
    None,
}

/// What the output shader writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum OutputEncoding {
    /// sRGB-encoded values from 0 to 1, with straight alpha.
    Srgb,
    /// Linear values from 0 to 1, with straight alpha, for a format that encodes them or has no need to.
    Linear,
    /// Linear, premultiplied values of any size.
    Radiance,
    /// The bits of those values as 32-bit floats, for an integer format.
    RadianceBits,
}

/// A variant of the shader that composites a picture over its background.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct OutputVariant {
    /// What it reads.
    pub source: OutputSource,
    /// Whether it tone-maps the scene's colour.
    pub tone_map: bool,
    /// What it writes.
    pub encoding: OutputEncoding,
}

/// A variant of the shader that draws what is behind the meshes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BackdropVariant {
    /// Whether it draws the environment.
    pub shows_environment: bool,
    /// Whether it draws the shadow on the ground.
    pub ground: bool,
    /// What lights the ground.
    pub lighting: LightingVariant,
    /// Whether it tone-maps its colour.
    pub tone_map: bool,
    /// Whether its colour is sRGB-encoded, and not linear.
    pub encode_srgb: bool,
}

/// One of the shaders that draw a triangle over their viewport.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FullscreenVariant {
    /// output.wesl.
    Output(OutputVariant),
    /// backdrop.wesl.
    Backdrop(BackdropVariant),
    /// downsample.wesl.
    Downsample,
    /// prefilter.wesl, from an equirectangular image.
    CubeFromImage,
    /// prefilter.wesl, from another cube map.
    ConvolveCube,
}

impl From<FullscreenVariant> for Shader {
    fn from(variant: FullscreenVariant) -> Self {
        let (root, flags) = match variant {
            FullscreenVariant::Output(output) => ("output", output.flags()),
            FullscreenVariant::Backdrop(backdrop) => ("backdrop", backdrop.flags()),
            FullscreenVariant::Downsample => ("downsample", Vec::new()),
            FullscreenVariant::CubeFromImage => ("prefilter", vec![("EQUIRECTANGULAR", true)]),
            FullscreenVariant::ConvolveCube => ("prefilter", vec![("EQUIRECTANGULAR", false)]),
        };
        Self { root, flags }
    }
}

impl OutputVariant {
    fn flags(self) -> Vec<(&'static str, bool)> {
        use OutputEncoding::{Radiance, RadianceBits, Srgb};

        vec![
            ("SOURCE_COLOR", self.source == OutputSource::Color),
            ("SOURCE_DEPTH", self.source == OutputSource::Depth),
            ("SOURCE_NONE", self.source == OutputSource::None),
            ("TONE_MAP", self.tone_map),
            ("ENCODE_SRGB", self.encoding == Srgb),
            ("RADIANCE", matches!(self.encoding, Radiance | RadianceBits)),
            ("FLOAT_BITS", self.encoding == RadianceBits),
        ]
    }
}

impl BackdropVariant {
    fn flags(self) -> Vec<(&'static str, bool)> {
        let own = [
            ("SHOWS_ENVIRONMENT", self.shows_environment),
            ("GROUND", self.ground),
            ("TONE_MAP", self.tone_map),
            ("ENCODE_SRGB", self.encode_srgb),
        ];
        own.into_iter().chain(self.lighting.flags()).collect()
    }
}
