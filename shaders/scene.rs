//! The shader that draws a scene, with no more passing in and out of its stages than a draw needs.

/// All of its lines, which make a module only through [`SceneShader::source`].
pub const SCENE: &str = concat!(
    include_str!("srgb.wgsl"),
    include_str!("geometry.wgsl"),
    include_str!("material.wgsl"),
    include_str!("lighting.wgsl"),
    include_str!("modes.wgsl"),
    include_str!("stages.wgsl"),
);

/// Who computes a fragment's depth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Depth {
    /// As usual.
    Rasterizer,
    /// The fragment stage, once a pixel.
    Pixel,
    /// The fragment stage, once a sample, so that MSAA still smooths where surfaces cross.
    Sample,
}

/// One form of the shader.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SceneShader {
    /// Whether it writes colour; distance; and the normal with the id. They take the locations from 0.
    pub targets: [bool; 3],
    /// Who computes depth.
    pub depth: Depth,
    /// Whether a pixel has several samples.
    pub has_msaa: bool,
    /// Whether any vertex is not white.
    pub is_tinted: bool,
    /// Whether it draws the edges of triangles.
    pub has_wires: bool,
}

impl SceneShader {
    /// Each that the renderer may ask for.
    pub fn all() -> impl Iterator<Item = Self> {
        let form = |bits: u8, depth| {
            let [color, distance, surface, has_msaa, is_tinted, has_wires] =
                std::array::from_fn(|bit| (bits >> bit) & 1 == 1);
            let targets = [color, distance, surface];
            let is_drawn = match targets {
                [true, false, false] => has_msaa || depth != Depth::Sample,
                _ => targets != [false; 3] && !(has_msaa || has_wires || depth == Depth::Sample),
            };
            is_drawn.then_some(Self { targets, depth, has_msaa, is_tinted, has_wires })
        };
        let depths = [Depth::Rasterizer, Depth::Pixel, Depth::Sample].into_iter();
        depths.flat_map(move |depth| (0..64).filter_map(move |bits| form(bits, depth)))
    }

    /// Its WGSL.
    #[must_use]
    pub fn source(self) -> String {
        let constants = [
            ("COLOR", self.targets[0]),
            ("DISTANCE", self.targets[1]),
            ("SURFACE", self.targets[2]),
            ("OWN_DEPTH", self.depth != Depth::Rasterizer),
            ("PIXEL_DEPTH", self.depth == Depth::Pixel),
            ("SAMPLE_DEPTH", self.depth == Depth::Sample),
            ("MSAA", self.has_msaa),
            ("TINTED", self.is_tinted),
            ("WIRES", self.has_wires),
        ];
        let stays = |line: &&str| {
            line.split_once(" // if ")
                .is_none_or(|(_, name)| constants.contains(&(name.trim(), true)))
        };
        let lines: String = SCENE.split_inclusive('\n').filter(stays).collect();
        lines + &constants.map(|(name, value)| format!("const {name} = {value};\n")).concat()
    }
}
