//! The backends of this platform, and what to do about one that has no adapter.

use wgpu::{Backend, Backends};

const IS_BROWSER: bool = cfg!(target_family = "wasm");

pub(crate) const BACKENDS: Backends = match IS_BROWSER {
    true => Backends::BROWSER_WEBGPU.union(Backends::GL),
    false => Backends::VULKAN.union(Backends::METAL).union(Backends::DX12).union(Backends::GL),
};
pub(crate) const BACKEND_NAMES: &str =
    if IS_BROWSER { "webgpu and gl" } else { "vulkan, metal, dx12 and gl" };

/// Whether a backend is WebGL 2, which wgpu calls `gl` in a browser.
#[must_use]
pub const fn is_webgl(backend: Backend) -> bool {
    IS_BROWSER && matches!(backend, Backend::Gl)
}

/// A backend's name in a report, which is wgpu's name for it, except that GL in a browser is `webgl`.
#[must_use]
pub fn backend_name(backend: Backend) -> &'static str {
    if is_webgl(backend) { "webgl" } else { backend.to_str() }
}

/// The message for a machine that has no adapter on any of these backends.
pub(crate) fn no_adapter_message(backends: Backends) -> String {
    let requested = Backend::ALL.into_iter().filter(|&backend| backends.contains(backend.into()));
    let (names, remedy) = (Vec::from_iter(requested.map(Backend::to_str)), remedy(backends));
    match backends {
        BACKENDS => format!("there is no graphics adapter. {remedy}"),
        _ => format!("there is no graphics adapter for {}. {remedy}", names.join(" or ")),
    }
}

fn remedy(backends: Backends) -> &'static str {
    if IS_BROWSER && backends.contains(Backends::GL) {
        "The browser's graphics acceleration may be turned off"
    } else if IS_BROWSER {
        "WebGPU needs a recent browser, and a page served from https or localhost"
    } else if cfg!(target_vendor = "apple") {
        "On Apple's systems clipspace draws only on metal"
    } else if !backends.intersects(wgpu::Instance::enabled_backend_features()) {
        "Metal runs only on Apple's systems, and DX12 only on Windows. Choose another backend"
    } else if cfg!(windows) {
        "Install or update the graphics card's driver; dx12 works without one, on WARP"
    } else {
        "Install a graphics driver. Mesa's need neither a GPU nor a display; on Debian or Ubuntu:\n  \
         for vulkan: apt install mesa-vulkan-drivers libvulkan1\n  \
         for gl:     apt install libegl1 libegl-mesa0 libgl1-mesa-dri"
    }
}
