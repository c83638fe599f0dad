//! Where backends and drivers differ, and the workaround for each. Nothing else in this crate asks which
//! backend or driver it runs on. No matrix depends on that, because wgpu has one convention everywhere.
//!
//! Some workarounds need no test, because they work on every backend:
//!
//! | Cause | Workaround | Where |
//! |---|---|---|
//! | GL cannot copy a depth texture to a buffer, or always render to `R32Float` | Distances are drawn as bits into `R32Uint` | `plan` |
//! | GL cannot `textureLoad` a depth texture, and WebGL cannot filter one | It is bound as a float texture, with a non-filtering sampler | output.wesl |
//! | GL cannot use a multisampled texture as anything but an attachment | It gets no other usage, and depth is read from a pass with one sample | `passes/attachments.rs`, `plan` |
//! | GL cannot view a texture in another format | sRGB is encoded in a shader | output.wesl |
//! | GL cannot always read half floats back | Radiance is drawn as bits into `Rgba32Uint` | output.wesl |
//! | GL fixes whether a texture is an array or a cube when it is created | The descriptor says which | `passes/layers.rs` |
//! | WebGL 2 has no compute shaders, and no arrays of cube maps | The environment is prefiltered by render passes, and a point light's faces are layers of a 2D array | `passes/prefilter.rs`, light/punctual.wesl |
//! | WebGL 2 has no base instance | The instance buffer is bound at an offset | `view/instance_data.rs` |
//! | lavapipe divides a centroid varying by w at the pixel's centre | The shader measures that factor, and divides by it | scene/varyings.wesl |
//! | Under per-sample shading, some drivers interpolate every varying at the sample | The shader extrapolates back to the pixel's centre | scene/varyings.wesl |
//! | Metal's fast math reorders products, and assumes no NaN | Zero vectors are selected, and not multiplied in | math.wesl |

use clipspace_gpu::{Error, is_webgl, lacks_msaa};
use clipspace_shaders::DepthSource;
use convention::{DepthDirection, LensKind, Projection};
use wgpu::{
    Backend, BufferUsages, DeviceType, DownlevelFlags, Features, TextureFormat,
    TextureFormatFeatureFlags as Flags, TextureUsages,
};

/// What an adapter needs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Quirks {
    /// wgpu reaches GL's −1..1 depth range by adding z ← 2z − w to every vertex shader. That rounds depth to
    /// steps of 2⁻²⁵, and so loses the small values that reversed Z depends on.
    rounds_small_depths: bool,
    /// Under MSAA, SwiftShader evaluates a sample's depth at another position than its coverage, so back faces
    /// show through along every silhouette. Depth that the shader interpolates for each sample is right.
    misplaces_sample_depths: bool,
    has_sample_shading: bool,
    /// The most indices or vertices that one render pass draws. Mesa's software drivers keep 300 bytes for each
    /// triangle until the pass ends, and are fastest while that fits the processor's cache. There is no limit
    /// on hardware, as a tile-based GPU loads and stores its attachments for every pass.
    pub elements_per_render_pass: u64,
    /// The format in which colour is drawn, blended and resolved. Half floats keep the colour of a nearly
    /// transparent pixel, which premultiplied bytes lose, but OpenGL ES before 3.2 may not render to them.
    pub linear_color_format: TextureFormat,
    /// Whether a mip level can be drawn while another is sampled. Before GL 4.2 wgpu's textures are mutable, and
    /// a framebuffer is incomplete if its level is outside the range that the texture was last bound with.
    pub renders_to_any_mip_level: bool,
}

impl Quirks {
    pub fn of(adapter: &wgpu::Adapter) -> Self {
        let half = adapter.get_texture_format_features(TextureFormat::Rgba16Float);
        let renders_half_floats = half.allowed_usages.contains(TextureUsages::RENDER_ATTACHMENT)
            && half
                .flags
                .contains(Flags::BLENDABLE | Flags::MULTISAMPLE_X4 | Flags::MULTISAMPLE_RESOLVE);
        let (info, downlevel) = (adapter.get_info(), adapter.get_downlevel_capabilities().flags);
        let is_software = info.device_type == DeviceType::Cpu;
        Self {
            rounds_small_depths: info.backend == Backend::Gl,
            // WebGPU does not reveal an adapter's name, and Chromium's software adapter is SwiftShader.
            misplaces_sample_depths: info.name.contains("SwiftShader")
                || is_software && info.backend == Backend::BrowserWebGpu,
            // WebGL may claim it, but its GLSL ES 3.00 has no `sample` qualifier.
            has_sample_shading: downlevel.contains(DownlevelFlags::MULTISAMPLED_SHADING)
                && !is_webgl(info.backend),
            renders_to_any_mip_level: info.backend != Backend::Gl || is_webgl(info.backend),
            elements_per_render_pass: if is_software { 3 << 13 } else { u64::MAX },
            linear_color_format: match renders_half_floats {
                true => TextureFormat::Rgba16Float,
                false => TextureFormat::Rgba8UnormSrgb,
            },
        }
    }

    /// What must compute depth. Depth that the fragment shader writes escapes GL's rounding, but disables the
    /// early depth test, so it is used only if the scene's `farthest` distance needs it.
    pub fn depth_source(
        self,
        projection: &Projection,
        farthest: impl FnOnce() -> f64,
        samples: u32,
    ) -> DepthSource {
        /// At this many times the near distance, one step of rounding is 4 millionths of the distance.
        const HARMLESS_RATIO: f64 = 128.0;

        let loses_precision = self.rounds_small_depths
            && projection.convention().depth_direction() == DepthDirection::Reversed
            && projection.kind() == LensKind::Perspective
            && (projection.lens())
                .is_none_or(|lens| farthest().min(lens.far()) > HARMLESS_RATIO * lens.near());
        match (loses_precision, samples > 1 && self.has_sample_shading) {
            (_, true) if loses_precision || self.misplaces_sample_depths => DepthSource::PerSample,
            (true, _) => DepthSource::PerPixel,
            (false, _) => DepthSource::Rasterizer,
        }
    }
}

/// The features that the renderer requests for a device of its own. A software driver's buffers are in main
/// memory, so if they can be mapped they are filled in place, without a staging copy.
pub(crate) fn optional_features(adapter: &wgpu::Adapter) -> Features {
    let info = adapter.get_info();
    match (info.device_type, info.backend) {
        (DeviceType::Cpu, Backend::Vulkan) => {
            adapter.features() & Features::MAPPABLE_PRIMARY_BUFFERS
        }
        _ => Features::empty(),
    }
}

/// The usage that lets a buffer be filled in place. A caller's hardware device may have that feature too, but
/// would read such a buffer slowly.
pub(crate) fn upload_usage(device: &wgpu::Device) -> BufferUsages {
    let fills_in_place = device.features().contains(Features::MAPPABLE_PRIMARY_BUFFERS)
        && device.adapter_info().device_type == DeviceType::Cpu;
    if fills_in_place { BufferUsages::MAP_WRITE } else { BufferUsages::empty() }
}

/// The size in bytes of the largest buffer to create. Drivers report limits of many gigabytes, but compute
/// offsets in 32 bits.
pub(crate) fn largest_buffer(device: &wgpu::Device) -> usize {
    device.limits().max_buffer_size.min(1 << 30) as usize
}

/// Mesa's softpipe has no MSAA, and there wgpu draws nothing and reports no error.
pub(crate) fn check_sample_count(device: &wgpu::Device, samples: u32) -> Result<(), Error> {
    if samples > 1 && lacks_msaa(device) {
        let reason = "it has no MSAA; draw with one sample a pixel".to_owned();
        return Err(Error::UnusableAdapter { adapter: device.adapter_info().name, reason });
    }
    Ok(())
}
