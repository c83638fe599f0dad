//! A device and a target on every adapter, and the picture that a test leaves there.

use std::{
    env::consts::{ARCH, OS},
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError},
};

use clipspace_compare::{Adapter, image::RgbaImage};
use clipspace_gpu::{
    Selection, copy_to_buffer, mapped, open_device_async, padded_row, texture_descriptor, wait,
    wgpu::{self, Device, Features, Queue, TextureFormat, TextureUsages, TextureView},
};

use crate::{Failure, Snapshot, store::note, verdicts::Drawn};

#[derive(Clone, Debug)]
pub(crate) struct Target {
    size: (u32, u32),
    format: TextureFormat,
    features: Features,
}

impl Default for Target {
    fn default() -> Self {
        Self {
            size: (256, 256),
            format: TextureFormat::Rgba8UnormSrgb,
            features: Features::empty(),
        }
    }
}

/// Drops something, [one at a time](one_at_a_time).
fn close<T>(handles: T) {
    let _lock = one_at_a_time();
    drop(handles);
}

/// Drivers are not all safe to start and stop on several threads at once. Tests draw without this.
fn one_at_a_time() -> MutexGuard<'static, ()> {
    static DRIVERS: Mutex<()> = Mutex::new(());
    DRIVERS.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Snapshot {
    /// The target's size, which is otherwise 256×256.
    pub const fn with_size(mut self, width: u32, height: u32) -> Self {
        self.target.size = (width, height);
        self
    }

    /// The target's format: `Rgba8UnormSrgb` by default, `Rgba8Unorm`, or either as `Bgra8`.
    pub const fn with_format(mut self, format: TextureFormat) -> Self {
        self.target.format = format;
        self
    }

    /// Features for the device. An adapter that lacks one is left out, with a line on standard error.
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

    /// [`draw`](Self::draw), for a test that goes on after a failure.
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
        if let Some(known) = self.known.iter().find(|known| !is_backend(&known.backend)) {
            return Err(self.failure(clipspace_gpu::Error::UnknownBackend(known.backend.clone())));
        }
        // An instance for each test, as the devices of one share their GL context.
        let adapters = Selection::from_env().and_then(|selection| {
            let _lock = one_at_a_time();
            selection.adapters()
        });
        let mut drawn = Vec::new();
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
            drawn.push(Drawn::new(column, self.target.picture(adapter, &mut draw)));
        }
        close(adapters);
        match drawn.is_empty() {
            true => Err(self.failure(format_args!("no adapter has the features {features}"))),
            false => self.judge(&drawn),
        }
    }
}

impl Target {
    fn picture(
        &self,
        adapter: &wgpu::Adapter,
        draw: &mut impl FnMut(&Device, &Queue, &TextureView),
    ) -> Result<RgbaImage, String> {
        let opened = {
            let _lock = one_at_a_time();
            wait(open_device_async(adapter, self.features))
        };
        let (device, queue) = opened.map_err(|error| error.to_string())?;
        // Not an error scope, which would miss the errors of other threads.
        let first = Arc::new(OnceLock::new());
        let record = Arc::clone(&first);
        device.on_uncaptured_error(Arc::new(move |error| drop(record.set(error.to_string()))));
        let first_error = || first.get().cloned().map_or(Ok(()), Err);

        let picture = catch_unwind(AssertUnwindSafe(|| {
            let texture = device.create_texture(&texture_descriptor(
                "snapshot",
                self.size,
                self.format,
                self.usage(adapter),
            ));
            first_error()?;
            draw(&device, &queue, &texture.create_view(&Default::default()));
            first_error()?;
            self.read_back(&device, &queue, &texture)
        }));
        // What wgpu reports first is the reason for what follows.
        let picture = first_error().and(picture.unwrap_or_else(|panic| {
            let text = panic
                .downcast_ref::<String>()
                .map(String::as_str)
                .or(panic.downcast_ref().copied());
            Err(format!("it panicked: {}", text.unwrap_or_default()))
        }));
        close((device, queue));
        picture
    }

    fn usage(&self, adapter: &wgpu::Adapter) -> TextureUsages {
        let storage = self.format.guaranteed_format_features(self.features).allowed_usages
            & adapter.get_texture_format_features(self.format).allowed_usages
            & TextureUsages::STORAGE_BINDING;
        let copies = TextureUsages::COPY_SRC | TextureUsages::COPY_DST;
        TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING | copies | storage
    }

    fn read_back(
        &self,
        device: &Device,
        queue: &Queue,
        texture: &wgpu::Texture,
    ) -> Result<RgbaImage, String> {
        let mut encoder = device.create_command_encoder(&Default::default());
        let buffer = copy_to_buffer(device, &mut encoder, texture, None);
        queue.submit([encoder.finish()]);
        let bytes = mapped(device, buffer.slice(..)).map_err(|error| error.to_string())?;

        let mut picture = RgbaImage::new(self.size.0, self.size.1);
        let rows = bytes.chunks(padded_row(self.size.0) as usize);
        for (row, padded) in picture.chunks_mut(4 * self.size.0 as usize).zip(rows) {
            row.copy_from_slice(&padded[..row.len()]);
        }
        if self.format.remove_srgb_suffix() == TextureFormat::Bgra8Unorm {
            picture.pixels_mut().for_each(|pixel| pixel.0.swap(0, 2));
        }
        Ok(picture)
    }
}
