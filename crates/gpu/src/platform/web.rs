//! A browser, in which nothing happens until we return to it. `gl` is WebGL 2.

use std::{
    future::poll_fn,
    pin::pin,
    task::{Context, Poll, Waker},
};

use gloo_timers::future::TimeoutFuture;
use wasm_bindgen::JsCast;
use wgpu::{Adapter, Backend, Backends, Device, SurfaceTarget, hal::api::Gles};

use crate::Error;

pub(crate) const BACKENDS: Backends = Backends::BROWSER_WEBGPU.union(Backends::GL);
pub(crate) const BACKEND_NAMES: &str = "webgpu and gl";

/// Whether it is `gl`.
#[must_use]
pub const fn is_webgl(backend: Backend) -> bool {
    matches!(backend, Backend::Gl)
}

/// The result of a future that has nothing to wait for.
///
/// # Errors
/// Its own; or if it has, as a wait would hang the tab.
pub fn wait<T, E: From<Error>>(future: impl Future<Output = Result<T, E>>) -> Result<T, E> {
    match pin!(future).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(result) => result,
        Poll::Pending => Err(Error::WouldBlock.into()),
    }
}

/// An instance has one API, and a browser one adapter for each.
pub(crate) async fn adapters(backends: Backends) -> Vec<Adapter> {
    let mut all = Vec::new();
    for backends in (backends & BACKENDS).iter() {
        let descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor { backends, ..descriptor });
        // WebGL has no adapter without a canvas.
        let canvas = (backends == Backends::GL).then(hidden_canvas).flatten();
        let surface = canvas.and_then(|canvas| instance.create_surface(canvas).ok());
        let options = wgpu::RequestAdapterOptions {
            compatible_surface: surface.as_ref(),
            ..Default::default()
        };
        all.extend(instance.request_adapter(&options).await);
    }
    all
}

fn hidden_canvas() -> Option<SurfaceTarget<'static>> {
    Some(match web_sys::window().and_then(|window| window.document()) {
        Some(page) => SurfaceTarget::Canvas(page.create_element("canvas").ok()?.unchecked_into()),
        None => SurfaceTarget::OffscreenCanvas(web_sys::OffscreenCanvas::new(1, 1).ok()?),
    })
}

/// Whether it is the browser's own WebGPU.
pub(crate) fn answers_later(device: &Device) -> bool {
    device.adapter_info().backend == Backend::BrowserWebGpu
}

/// Has the device do all that has been submitted, and gives the `answer` that this leads to.
pub(crate) async fn drive<T>(device: &Device, answer: impl Future<Output = T>) -> Result<T, Error> {
    if answers_later(device) {
        return Ok(answer.await);
    }
    // WebGL's fences advance only between tasks, and its callbacks run only in `poll`.
    let mut answer = pin!(answer);
    while !has_lost_context(device) {
        device.poll(wgpu::PollType::Poll).map_err(Error::unread)?;
        match poll_fn(|context| Poll::Ready(answer.as_mut().poll(context))).await {
            Poll::Ready(answer) => return Ok(answer),
            Poll::Pending => TimeoutFuture::new(1).await,
        }
    }
    Err(Error::Lost)
}

/// wgpu does not notice when WebGL loses its context, and goes on drawing nothing.
#[expect(unsafe_code, reason = "wgpu has no safe way to the context")]
pub(crate) fn has_lost_context(device: &Device) -> bool {
    // SAFETY: the device is not destroyed through this handle.
    let device = unsafe { device.as_hal::<Gles>() };
    device.is_some_and(|device| device.context().webgl2_context.is_context_lost())
}

/// The drivers are in another process, and memory that is asked for is never given back.
pub(crate) const fn has_room(_: usize) -> bool {
    true
}

/// What to tell someone who has no adapter on any of these backends.
pub(crate) fn remedy(backends: Backends) -> &'static str {
    match backends.contains(Backends::GL) {
        true => "The browser's graphics acceleration may be turned off",
        false => "It takes a recent browser, and a page from https or localhost",
    }
}
