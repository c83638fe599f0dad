//! Runs a test's drawing code on every adapter.

use std::env::consts::{ARCH, OS};

use clipspace_compare::Adapter;
use clipspace_gpu::{
    Selection,
    wgpu::{self, Device, Features, Queue, TextureFormat, TextureView},
};

use crate::{
    Failure, Snapshot,
    store::note,
    target::{Target, close, lock_drivers},
    verdicts::Drawn,
};

impl Snapshot {
    /// Sets the size of the render target. The default is 256×256.
    pub const fn with_size(mut self, width: u32, height: u32) -> Self {
        self.target.size = (width, height);
        self
    }

    /// Sets the format of the render target: `Rgba8UnormSrgb` (the default), `Rgba8Unorm`,
    /// `Bgra8UnormSrgb` or `Bgra8Unorm`.
    pub const fn with_format(mut self, format: TextureFormat) -> Self {
        self.target.format = format;
        self
    }

    /// Sets the features that the device must have. An adapter that lacks one is skipped, with a
    /// note on standard error.
    pub const fn with_features(mut self, features: Features) -> Self {
        self.target.features = features;
        self
    }

    /// Calls `draw` once for each adapter that `WGPU_BACKEND` and `WGPU_ADAPTER_NAME` allow, and judges
    /// what it submits to the target.
    ///
    /// Each call has a device of its own, with the adapter's limits. The target is transparent black at
    /// first. It can be drawn into, copied and sampled, and in `Rgba8Unorm` it is a storage texture too.
    ///
    /// # Panics
    /// With the [`Failure`], if there is one.
    #[track_caller]
    pub fn draw(&self, draw: impl FnMut(&Device, &Queue, &TextureView)) {
        if let Err(failure) = self.try_draw(draw) {
            panic!("{failure}");
        }
    }

    /// Like [`draw`](Self::draw), but returns the failure instead of panicking.
    ///
    /// # Errors
    /// If the snapshot is missing, or there is no adapter; or if on any adapter `draw` panics, wgpu
    /// reports an error, or the picture differs.
    pub fn try_draw(
        &self,
        mut draw: impl FnMut(&Device, &Queue, &TextureView),
    ) -> Result<(), Failure> {
        let Target { format, features, .. } = self.target;
        if ![TextureFormat::Rgba8Unorm, TextureFormat::Bgra8Unorm]
            .contains(&format.remove_srgb_suffix())
        {
            return Err(self.failure(format_args!(
                "a PNG cannot hold {format:?}; use an Rgba8 or a Bgra8 format"
            )));
        }
        let is_backend = |name: &str| {
            wgpu::Backend::ALL.iter().any(|one| one.to_str().eq_ignore_ascii_case(name))
        };
        if let Some(name) =
            self.known.iter().flat_map(|known| &known.backend).find(|name| !is_backend(name))
        {
            return Err(self.failure(clipspace_gpu::Error::UnknownBackend(name.clone())));
        }
        // Each test gets its own wgpu instance, because the devices of one instance share a GL
        // context.
        let adapters = Selection::from_env().and_then(|selection| {
            let _lock = lock_drivers();
            selection.adapters()
        });
        let (mut drawn, mut working, mut seen) = (Vec::new(), Vec::new(), Vec::new());
        let adapters = adapters.map_err(|error| self.failure(error))?;
        for adapter in &adapters {
            let wgpu::AdapterInfo { backend, name, driver, driver_info, .. } = adapter.get_info();
            let lacking = features - adapter.features();
            if !lacking.is_empty() {
                note(format_args!(
                    "{:?} leaves out {name} on {backend}, which lacks {lacking}",
                    self.name
                ));
                continue;
            }
            let column = Adapter::from(backend.to_str())
                .with_name(name)
                .with_driver(format!("{driver} {driver_info}").trim())
                .with_system(format!("{OS} {ARCH}"));
            let mut picture = || self.target.picture(adapter, &mut draw);
            let (picture, shaders) = match self.checks_shaders {
                true => clipspace_hook::intercept(Vec::new(), picture),
                false => (picture(), Vec::new()),
            };
            seen.extend(shaders);
            working.extend(picture.is_ok().then(|| (column.stable_name(), adapter)));
            drawn.push(Drawn::new(column, picture));
        }
        let mut result = match drawn.is_empty() {
            true => Err(self.failure(format_args!("no adapter has the features {features}"))),
            false => self.judge(&drawn),
        };
        if self.checks_shaders && !working.is_empty() {
            // The other adapters are needed only to explain a difference.
            working.truncate(if result.is_ok() { 1 } else { usize::MAX });
            let picture = |adapter: &wgpu::Adapter| self.target.picture(adapter, &mut draw);
            if let Some(fault) = self.shader_fault(seen, working, picture) {
                result = Err(match result {
                    Ok(()) => self.failure(fault),
                    Err(earlier) => Failure(format!("{earlier}\n\nAlso, {fault}")),
                });
            }
        }
        close(adapters);
        result
    }
}
