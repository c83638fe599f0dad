//! A device, and the pipelines that it has needed so far.

use std::collections::HashMap;

use clipspace_gpu::{Selection, guarded, open_device_async, wait};
use convention::Size;
use glam::DVec2;
use wgpu::{Adapter, Device, Queue};

use crate::{
    Error, Plot, Region, Settings,
    demands::Demands,
    fixed::{Plane, check_size},
    kernel::{Kernel, Method},
    pool::Pool,
    reference::Reference,
};

/// Draws the set on one device.
#[derive(Debug)]
pub struct Plotter {
    device: Device,
    queue: Queue,
    kernels: HashMap<Method, Kernel>,
}

impl Plotter {
    /// A plotter on the best adapter of a selection that has compute shaders.
    ///
    /// # Errors
    /// If there is none.
    pub fn open(selection: &Selection) -> Result<Self, Error> {
        wait(Self::open_async(selection))
    }

    /// The async form of [`open`](Self::open).
    ///
    /// # Errors
    /// As that.
    pub async fn open_async(selection: &Selection) -> Result<Self, Error> {
        selection.first_async(Self::new_async).await
    }

    /// A plotter with a device of its own.
    ///
    /// # Errors
    /// If the adapter gives no device, or has no compute shaders.
    pub fn new(adapter: &Adapter) -> Result<Self, Error> {
        wait(Self::new_async(adapter))
    }

    /// The async form of [`new`](Self::new).
    ///
    /// # Errors
    /// As that.
    pub async fn new_async(adapter: &Adapter) -> Result<Self, Error> {
        let (device, queue) = open_device_async(adapter, wgpu::Features::empty()).await?;
        Self::with_device(&device, &queue)
    }

    /// A plotter on your own device. It needs no more than wgpu's downlevel limits.
    ///
    /// # Errors
    /// If the device has no compute shaders.
    pub fn with_device(device: &Device, queue: &Queue) -> Result<Self, Error> {
        if !Self::works_on(device) {
            return Err(Error::Gpu(clipspace_gpu::Error::UnusableAdapter {
                adapter: device.adapter_info().name,
                reason: "it has no compute shaders; on gl those take OpenGL 4.3 or OpenGL ES 3.1"
                    .into(),
            }));
        }
        Ok(Self { device: device.clone(), queue: queue.clone(), kernels: HashMap::new() })
    }

    /// Whether a device has compute shaders. WebGL 2 has none.
    #[must_use]
    pub fn works_on(device: &Device) -> bool {
        let limits = device.limits();
        limits.max_compute_workgroup_size_x >= 64
            && limits.max_storage_buffers_per_shader_stage >= 2
            && !clipspace_gpu::is_old_gl(device)
    }

    /// The device, which also knows its adapter.
    #[must_use]
    pub const fn device(&self) -> &Device {
        &self.device
    }

    /// Refuses a size that no plot may have, as [`start`](Self::start) would later.
    ///
    /// # Errors
    /// Beyond 65,536 pixels a side, or 2²⁸ in all.
    pub fn check_size(size: Size) -> Result<(), Error> {
        check_size(size)
    }

    /// Draws a region, and waits until it is finished.
    ///
    /// # Errors
    /// If the picture is too large, a setting is out of range, or the device fails.
    pub fn plot(
        &mut self,
        region: &Region,
        size: Size,
        settings: &Settings,
    ) -> Result<Plot, Error> {
        wait(self.plot_async(region, size, settings))
    }

    /// The async form of [`plot`](Self::plot).
    ///
    /// # Errors
    /// As that.
    pub async fn plot_async(
        &mut self,
        region: &Region,
        size: Size,
        settings: &Settings,
    ) -> Result<Plot, Error> {
        let mut plot = self.start(region, size, settings)?;
        while !plot.is_finished() {
            plot.advance_async().await?;
        }
        Ok(plot)
    }

    /// A plot with nothing drawn yet.
    ///
    /// # Errors
    /// If the picture is too large, a setting is out of range, or the device fails.
    pub fn start(
        &mut self,
        region: &Region,
        size: Size,
        settings: &Settings,
    ) -> Result<Plot, Error> {
        self.start_with(region, size, settings, |plane, demands| {
            (Reference::new(plane, demands), DVec2::ZERO)
        })
    }

    /// [`start`](Self::start) for a view that moves. The reference orbit of an `earlier` plot on this
    /// device is used again while it will do, which in a deep view saves most of the wait. A chaotic
    /// pixel may then have another count.
    ///
    /// # Errors
    /// As that.
    pub fn restart(
        &mut self,
        earlier: Plot,
        region: &Region,
        size: Size,
        settings: &Settings,
    ) -> Result<Plot, Error> {
        let earlier = earlier.pool.into_reference(&self.device);
        self.start_with(region, size, settings, |plane, demands| {
            let shift = earlier.as_ref().and_then(|one| one.shift_to(plane, demands.limit));
            let new = || (Reference::new(plane, demands.widened()), DVec2::ZERO);
            earlier.zip(shift).unwrap_or_else(new)
        })
    }

    fn start_with(
        &mut self,
        region: &Region,
        size: Size,
        settings: &Settings,
        reference: impl FnOnce(&Plane, Demands) -> (Reference, DVec2),
    ) -> Result<Plot, Error> {
        let (limit, plane) = (settings.limit(region)?, Plane::of_picture(region, size)?);
        let method = Method::new(&plane, settings);
        let kernel = match self.kernels.get(&method) {
            Some(kernel) => kernel.clone(),
            None => guarded(&self.device, || Ok::<_, Error>(Kernel::new(&self.device, method)))?,
        };
        self.kernels.insert(method, kernel.clone());
        let reference =
            method.perturbs.then(|| reference(&plane, Demands::new(&plane, DVec2::ZERO, limit)));
        let pool = guarded(&self.device, || {
            Ok::<_, Error>(Pool::new(&self.device, &self.queue, kernel, &plane, limit, reference))
        })?;
        Plot::new(
            pool,
            plane,
            region.clone(),
            Settings { iterations: Some(limit), ..settings.clone() },
        )
    }
}
