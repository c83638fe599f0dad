//! Workarounds for drivers and for wgpu that change the whole process, and so cannot be in a library.

#[cfg(target_os = "linux")]
mod driver_crash;

use std::{env, ffi::OsString, panic, path::Path, sync::LazyLock};

const VALIDATE_INDIRECT: &str = "WGPU_VALIDATION_INDIRECT_CALL";
const DISABLED_DRIVERS: &str = "VK_LOADER_DRIVERS_DISABLE";

/// The original values of the environment variables that [`install`] sets. They are restored for the program
/// of `compare --run`.
pub static ORIGINAL_ENVIRONMENT: LazyLock<[(&str, Option<OsString>); 4]> = LazyLock::new(|| {
    ["XDG_RUNTIME_DIR", "WAYLAND_SOCKET", VALIDATE_INDIRECT, DISABLED_DRIVERS]
        .map(|name| (name, env::var_os(name)))
});

/// Must be called before any other thread exists.
pub fn install() {
    LazyLock::force(&ORIGINAL_ENVIRONMENT);
    set_environment();
    #[cfg(target_os = "linux")]
    driver_crash::install_handler();
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    keep_freed_memory();
    silence_caught_panics();
}

/// By default glibc returns a frame's images and a software driver's buffers to the kernel as soon as they are
/// freed. Faulting their pages in again would take a quarter of the time of each frame of a dataset.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[expect(unsafe_code, reason = "the standard library has no `mallopt`")]
fn keep_freed_memory() {
    // SAFETY: these only tune the allocator, and there is no other thread yet.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 8 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 32 << 20);
    }
}

#[expect(unsafe_code, reason = "setting an environment variable is unsafe")]
fn set_environment() {
    // SAFETY: there is no other thread yet.
    unsafe { clipspace_gpu::quiet_wayland() };
    // wgpu would build two pipelines to validate indirect draws, which the command never issues.
    // SAFETY: there is no other thread yet.
    unsafe { env::set_var(VALIDATE_INDIRECT, "0") };
    // Without `/dev/dri`, Mesa's hardware drivers cannot find a GPU, but loading them still takes a tenth of
    // a short run.
    if cfg!(target_os = "linux")
        && env::var_os(DISABLED_DRIVERS).is_none()
        && !Path::new("/dev/dri").exists()
    {
        let drivers = "radeon_icd*,intel_icd*,intel_hasvk_icd*,nouveau_icd*";
        // SAFETY: there is no other thread yet.
        unsafe { env::set_var(DISABLED_DRIVERS, drivers) };
    }
}

/// `Device::poll` panics if the device is lost, and a decoder might on a damaged file. The libraries catch those
/// panics and return an error, but the default hook would still print them.
fn silence_caught_panics() {
    const DECODERS: [&str; 3] = ["basisu-", "draco-core-", "optimesh-"];

    let default_hook = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        let is_device_loss =
            panic.payload_as_str().is_some_and(|text| text.starts_with("Error in Device::poll"));
        let is_in_decoder =
            panic.location().is_some_and(|at| DECODERS.iter().any(|name| at.file().contains(name)));
        if !is_device_loss && !is_in_decoder {
            default_hook(panic);
        }
    }));
}
