//! The variants of the shader that draws meshes.

use crate::shader::Shader;

/// What a draw's vertices make.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Topology {
    /// Triangles.
    Triangles,
    /// Lines, each drawn as a quad.
    Lines,
    /// Points, each drawn as a quad.
    Points,
}

/// What the colour attachment shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shading {
    /// The lit material.
    Shaded,
    /// The base colour.
    Unlit,
    /// The shading normal.
    Normals,
    /// The texture coordinates.
    Uv,
    /// The edges of triangles.
    Wireframe,
    /// The distance along the view axis, through a colour map.
    LinearDepth,
}

/// Which kinds of light and shadow physically based shading has, beside the environment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct LightingVariant {
    /// Directional, point or spot lights.
    pub punctual_lights: bool,
    /// Shadows from those lights.
    pub light_shadows: bool,
    /// Shadows from the environment.
    pub environment_shadows: bool,
}

impl LightingVariant {
    pub(super) const fn flags(self) -> [(&'static str, bool); 3] {
        [
            ("PUNCTUAL_LIGHTS", self.punctual_lights),
            ("LIGHT_SHADOWS", self.light_shadows),
            ("ENVIRONMENT_SHADOWS", self.environment_shadows),
        ]
    }
}

/// What a pass that draws a shadow map writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ShadowCaster {
    /// Depth alone.
    Depth,
    /// Depth, and the base colour.
    DepthAndAlbedo,
}

/// What computes a fragment's depth.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum DepthSource {
    /// The rasteriser, which allows the early depth test.
    #[default]
    Rasterizer,
    /// The fragment shader, once for each pixel.
    PerPixel,
    /// The fragment shader, once for each sample, so that MSAA still smooths intersections.
    PerSample,
}

/// What a material's alpha does, in glTF's terms. Opaque draws come first, and blended ones last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Alpha {
    /// It is ignored.
    Opaque,
    /// It is tested against the material's cutoff.
    Mask,
    /// It is blended.
    Blend,
}

/// The parts of the shader that a material needs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MaterialFeatures {
    /// A base colour texture.
    pub base_color_map: bool,
    /// A tangent-space normal map.
    pub normal_map: bool,
    /// A separate alpha texture.
    pub alpha_map: bool,
    /// An emissive texture.
    pub emissive_map: bool,
    /// A specular highlight.
    pub specular: bool,
    /// What physically based shading needs.
    pub pbr: PbrFeatures,
}

/// The parts of physically based shading that a material needs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PbrFeatures {
    /// How many textures its parameters have, up to 6.
    pub textures: u8,
    /// `KHR_materials_clearcoat`.
    pub clearcoat: bool,
    /// `KHR_materials_sheen`.
    pub sheen: bool,
    /// `KHR_materials_transmission`, with or without a volume.
    pub transmission: bool,
    /// `KHR_materials_anisotropy`.
    pub anisotropy: bool,
    /// `KHR_materials_iridescence`.
    pub iridescence: bool,
}

/// The part of a [`SceneVariant`] that all draws of a pass share.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct PassVariant {
    /// What the colour attachment shows, if there is one.
    pub shading: Option<Shading>,
    /// The lighting, if [`Shading::Shaded`] is physically based and not Blinn-Phong.
    pub pbr: Option<LightingVariant>,
    /// Whether the colour is exposed, and not clamped to 1.
    pub hdr: bool,
    /// Whether that colour is then tone-mapped.
    pub tone_map: bool,
    /// Whether this is one of several jittered samples of the picture.
    pub supersampled: bool,
    /// What it writes, if it draws a shadow map.
    pub shadow_caster: Option<ShadowCaster>,
    /// Whether the colour is sRGB-encoded, and not linear.
    pub encode_srgb: bool,
    /// Whether the next attachment takes the distance along the view axis.
    pub distance: bool,
    /// Whether the last attachment takes the normal and the object id.
    pub normal_and_id: bool,
    /// Whether that attachment takes barycentric coordinates and the primitive's number in their place.
    pub primitives: bool,
    /// Whether the attachments have several samples.
    pub multisampled: bool,
    /// What computes depth.
    pub depth: DepthSource,
}

/// The part of a [`SceneVariant`] that depends on the mesh and its material.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DrawVariant {
    /// What the vertices make.
    pub topology: Topology,
    /// Whether any vertex is not opaque white.
    pub vertex_colors: bool,
    /// Whether the mesh has tangents.
    pub tangents: bool,
    /// Whether the mesh has a second set of texture coordinates.
    pub second_uvs: bool,
    /// What alpha does.
    pub alpha: Alpha,
    /// What the material needs.
    pub material: MaterialFeatures,
    /// Whether depth is biased away from the eye.
    pub depth_bias: bool,
}

impl DrawVariant {
    /// Without what a pass does not use, so that more of its draws share a pipeline.
    #[must_use]
    pub fn in_pass(mut self, pass: PassVariant) -> Self {
        let material = self.material;
        if pass.shadow_caster.is_some() {
            let MaterialFeatures { base_color_map, alpha_map, pbr, .. } = material;
            let textures = pbr.textures;
            let pbr =
                PbrFeatures { textures, transmission: pbr.transmission, ..Default::default() };
            self.material =
                MaterialFeatures { base_color_map, alpha_map, pbr, ..Default::default() };
            self.tangents = false;
        } else if pass.pbr.is_some() {
            self.material.specular = false;
        } else {
            self.material.pbr = PbrFeatures::default();
        }
        if pass.shading == Some(Shading::Wireframe) {
            (self.alpha, self.tangents, self.second_uvs) = (Alpha::Opaque, false, false);
        }
        self
    }
}

/// A variant of the shader that draws meshes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SceneVariant {
    /// What the pass decides.
    pub pass: PassVariant,
    /// What the draw decides.
    pub draw: DrawVariant,
}

impl From<SceneVariant> for Shader {
    fn from(SceneVariant { pass, draw }: SceneVariant) -> Self {
        let pbr = draw.material.pbr;
        let mut flags = vec![
            ("COLOR", pass.shading.is_some()),
            ("SHADED", pass.shading == Some(Shading::Shaded)),
            ("UNLIT", pass.shading == Some(Shading::Unlit)),
            ("NORMALS", pass.shading == Some(Shading::Normals)),
            ("UV", pass.shading == Some(Shading::Uv)),
            ("WIREFRAME", pass.shading == Some(Shading::Wireframe)),
            ("LINEAR_DEPTH", pass.shading == Some(Shading::LinearDepth)),
            ("PBR", pass.pbr.is_some()),
            ("HDR", pass.hdr),
            ("TONE_MAP", pass.tone_map),
            ("SUPERSAMPLED", pass.supersampled),
            ("SHADOW_CASTER", pass.shadow_caster.is_some()),
            ("OCCLUDER_ALBEDO", pass.shadow_caster == Some(ShadowCaster::DepthAndAlbedo)),
            ("ENCODE_SRGB", pass.encode_srgb),
            ("DISTANCE", pass.distance),
            ("NORMAL_AND_ID", pass.normal_and_id),
            ("PRIMITIVES", pass.primitives),
            ("MULTISAMPLED", pass.multisampled),
            ("DEPTH_PER_PIXEL", pass.depth == DepthSource::PerPixel),
            ("DEPTH_PER_SAMPLE", pass.depth == DepthSource::PerSample),
            ("TRIANGLES", draw.topology == Topology::Triangles),
            ("LINES", draw.topology == Topology::Lines),
            ("POINTS", draw.topology == Topology::Points),
            ("VERTEX_COLORS", draw.vertex_colors),
            ("TANGENTS", draw.tangents),
            ("SECOND_UVS", draw.second_uvs),
            ("ALPHA_MASK", draw.alpha == Alpha::Mask),
            ("ALPHA_BLEND", draw.alpha == Alpha::Blend),
            ("BASE_COLOR_MAP", draw.material.base_color_map),
            ("NORMAL_MAP", draw.material.normal_map),
            ("ALPHA_MAP", draw.material.alpha_map),
            ("EMISSIVE_MAP", draw.material.emissive_map),
            ("SPECULAR", draw.material.specular),
            ("DEPTH_BIAS", draw.depth_bias),
            ("PBR_TEXTURE_1", pbr.textures >= 1),
            ("PBR_TEXTURE_2", pbr.textures >= 2),
            ("PBR_TEXTURE_3", pbr.textures >= 3),
            ("PBR_TEXTURE_4", pbr.textures >= 4),
            ("PBR_TEXTURE_5", pbr.textures >= 5),
            ("PBR_TEXTURE_6", pbr.textures >= 6),
            ("CLEARCOAT", pbr.clearcoat),
            ("SHEEN", pbr.sheen),
            ("TRANSMISSION", pbr.transmission),
            ("ANISOTROPY", pbr.anisotropy),
            ("IRIDESCENCE", pbr.iridescence),
        ];
        flags.extend(pass.pbr.unwrap_or_default().flags());
        Self { root: "scene/main", flags }
    }
}
