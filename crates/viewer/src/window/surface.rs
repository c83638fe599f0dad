//! The surface of a window or a canvas, and getting it back when it is outdated or lost.

use std::sync::{Arc, mpsc};

use clipspace_renderer::Renderer;
use wgpu::{CurrentSurfaceTexture, TextureFormat};

use crate::Error;

/// Gives what a surface is made on.
pub(crate) type Target = Box<dyn Fn() -> wgpu::SurfaceTarget<'static>>;

/// The pictures of one window.
pub(crate) struct Surface {
    /// `None` while it is lost.
    surface: Option<wgpu::Surface<'static>>,
    pub config: wgpu::SurfaceConfiguration,
    is_configured: bool,
    device: wgpu::Device,
    instance: wgpu::Instance,
    failures: mpsc::Receiver<String>,
    target: Target,
}

/// What there is to draw into.
#[derive(Debug)]
pub(crate) enum Next {
    Frame(wgpu::SurfaceTexture),
    /// Nothing yet: ask again.
    Retry,
    /// Nothing until the window changes.
    Hidden,
}

impl Surface {
    /// A surface, and a renderer on the first of the `adapters` that can draw into it.
    pub async fn open(
        instance: wgpu::Instance,
        target: Target,
        adapters: impl AsyncFnOnce(&wgpu::Instance, &wgpu::Surface<'_>) -> Vec<wgpu::Adapter>,
    ) -> Result<(Self, Renderer), Error> {
        let surface = instance.create_surface(target()).map_err(Error::window)?;
        let mut failure = Error::window("no adapter can draw into it");
        for adapter in adapters(&instance, &surface).await {
            let Some(mut config) = surface.get_default_config(&adapter, 0, 0) else { continue };
            // egui blends levels and not light. Any other format is allowed for, and looks a bit thin.
            let is_plain = |format: &TextureFormat| {
                matches!(format, TextureFormat::Bgra8Unorm | TextureFormat::Rgba8Unorm)
            };
            config.format = surface
                .get_capabilities(&adapter)
                .formats
                .into_iter()
                .find(is_plain)
                .unwrap_or(config.format);
            config.present_mode = wgpu::PresentMode::AutoVsync;
            match Renderer::new_async(&adapter).await {
                Err(error) => failure = error.into(),
                Ok(renderer) => {
                    let (device, surface) = (renderer.device().clone(), Some(surface));
                    let failures = watch(&device);
                    return Ok((
                        Self {
                            surface,
                            config,
                            is_configured: false,
                            device,
                            instance,
                            failures,
                            target,
                        },
                        renderer,
                    ));
                }
            }
        }
        Err(failure)
    }

    /// The next frame of a window of this size.
    pub fn next(&mut self, (width, height): (u32, u32)) -> Result<Next, Error> {
        if let Ok(failure) = self.failures.try_recv() {
            return Err(clipspace_gpu::Error::Device(failure).into());
        }
        if width == 0 || height == 0 {
            return Ok(Next::Hidden);
        }
        let largest = self.device.limits().max_texture_dimension_2d;
        let size = (width.min(largest), height.min(largest));
        let surface = match self.surface.take() {
            Some(surface) => surface,
            None => self.instance.create_surface((self.target)()).map_err(Error::window)?,
        };
        if !self.is_configured || size != (self.config.width, self.config.height) {
            (self.config.width, self.config.height, self.is_configured) = (size.0, size.1, true);
            surface.configure(&self.device, &self.config);
        }
        let status = self.surface.insert(surface).get_current_texture();
        Ok(self.recover(status))
    }

    pub fn recover(&mut self, status: CurrentSurfaceTexture) -> Next {
        match status {
            CurrentSurfaceTexture::Success(frame) => return Next::Frame(frame),
            CurrentSurfaceTexture::Occluded => return Next::Hidden,
            CurrentSurfaceTexture::Suboptimal(frame) => {
                self.is_configured = false;
                return Next::Frame(frame);
            }
            CurrentSurfaceTexture::Outdated => self.is_configured = false,
            CurrentSurfaceTexture::Lost => (self.surface, self.is_configured) = (None, false),
            // What failed validation is among the failures by the next call.
            CurrentSurfaceTexture::Timeout | CurrentSurfaceTexture::Validation => {}
        }
        Next::Retry
    }
}

/// What a device reports outside any error scope. Left alone, wgpu would panic.
fn watch(device: &wgpu::Device) -> mpsc::Receiver<String> {
    let (on_error, failures) = mpsc::channel();
    let on_loss = on_error.clone();
    device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
        drop(on_error.send(error.to_string()));
    }));
    device.set_device_lost_callback(move |_, reason| {
        drop(on_loss.send(format!("it was lost: {reason}")));
    });
    failures
}
