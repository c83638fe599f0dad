//! Where the backends really differ, and what is done about each. Nothing else in this crate asks
//! which backend it is on, and no matrix depends on it: wgpu shows one convention everywhere.
//!
//! Some differences need no choice, because one way works on all:
//!
//! | GL cannot | So every backend |
//! |---|---|
//! | copy a depth texture to a buffer, or always render to `R32Float` | draws distances as bits into `R32Uint` |
//! | `textureLoad` a depth texture, nor on WebGL read one under the linear filter that wgpu leaves it | binds it as a float texture, with a sampler that does not filter |
//! | use a multisampled texture for anything but drawing | takes depth from a pass with one sample |
//! | view a texture in another format | encodes sRGB in a shader |

use clipspace_shaders::Depth;
use convention::{DepthDirection, LensKind, Projection};
use wgpu::{
    Backend, DownlevelFlags, Features, TextureFormat, TextureFormatFeatureFlags as Flags,
    TextureUsages,
};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Quirks {
    rounds_small_depths: bool,
    /// Under MSAA SwiftShader tests a sample's depth at another place than its coverage, so the far
    /// sheet of every silhouette shows through. Depth that is interpolated for each sample is right.
    misplaces_sample_depths: bool,
    shades_samples: bool,
    /// The most corners that one render pass draws. Mesa's software drivers keep 300 bytes for
    /// each triangle until the pass ends, and are quickest while that fits the processor's cache. On
    /// a GPU that draws in tiles, each pass costs a copy.
    pub corners_a_pass: u32,
    /// The format in which the scene is drawn, blended and resolved.
    pub working_format: TextureFormat,
}

impl Quirks {
    pub fn of(adapter: &wgpu::Adapter) -> Self {
        // Half floats keep the colour of a faint pixel, which premultiplied bytes lose. OpenGL ES
        // before 3.2 may not render to them.
        let half = adapter.get_texture_format_features(TextureFormat::Rgba16Float);
        let half_works = half.allowed_usages.contains(TextureUsages::RENDER_ATTACHMENT)
            && half
                .flags
                .contains(Flags::BLENDABLE | Flags::MULTISAMPLE_X4 | Flags::MULTISAMPLE_RESOLVE);
        let downlevel = adapter.get_downlevel_capabilities().flags;
        let info = adapter.get_info();
        let is_software = info.device_type == wgpu::DeviceType::Cpu;
        Self {
            rounds_small_depths: info.backend == Backend::Gl,
            // WebGPU keeps an adapter's name to itself, and Chromium's software one is SwiftShader.
            misplaces_sample_depths: info.name.contains("SwiftShader")
                || is_software && info.backend == Backend::BrowserWebGpu,
            // WebGL may claim it, but its GLSL ES 3.00 has no `sample` qualifier.
            shades_samples: downlevel.contains(DownlevelFlags::MULTISAMPLED_SHADING)
                && !clipspace_gpu::is_webgl(info.backend),
            corners_a_pass: if is_software { 3 << 13 } else { u32::MAX },
            working_format: if half_works {
                TextureFormat::Rgba16Float
            } else {
                TextureFormat::Rgba8UnormSrgb
            },
        }
    }

    /// What a device of our own is asked for. A software driver's memory is the processor's, so its
    /// buffers can be filled in place, with no copy from a second one.
    pub fn features(adapter: &wgpu::Adapter) -> Features {
        let info = adapter.get_info();
        match (info.device_type, info.backend) {
            (wgpu::DeviceType::Cpu, Backend::Vulkan) => {
                adapter.features() & Features::MAPPABLE_PRIMARY_BUFFERS
            }
            _ => Features::empty(),
        }
    }

    /// wgpu reaches GL's −1..1 by adding z ← 2z − w to every vertex shader. That rounds depth to
    /// steps of 2⁻²⁵, and so discards the small values that reversed Z lives on. Depth that the
    /// fragment shader writes is spared, but costs the early depth test, so it is used only for a
    /// scene that reaches far enough to need it.
    pub fn depth_source(self, projection: &Projection, farthest: f64, samples: u32) -> Depth {
        /// At this many times the near distance, one step is 4 millionths of the distance.
        const HARMLESS_RATIO: f64 = 128.0;

        let at_risk = self.rounds_small_depths
            && projection.convention().depth_direction() == DepthDirection::Reversed
            && projection.kind() == LensKind::Perspective
            && (projection.lens())
                .is_none_or(|lens| farthest.min(lens.far()) > HARMLESS_RATIO * lens.near());
        match (at_risk, samples > 1 && self.shades_samples) {
            (_, true) if at_risk || self.misplaces_sample_depths => Depth::Sample,
            (true, _) => Depth::Pixel,
            (false, _) => Depth::Rasterizer,
        }
    }
}
