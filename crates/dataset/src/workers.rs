//! The worker pool of a job: how many threads it has, and which of them open a device of their own.
//!
//! Normally the workers share the caller's renderer, so one draws while the others encode and write
//! files. Where [`useful_devices`] allows it, several workers each open a device and upload their
//! own copy of the scene.

use std::{
    collections::HashSet,
    sync::{Arc, Mutex},
    thread,
};

use clipspace_model::Assembly;
use clipspace_renderer::{Renderer, Scene, Selection};

use crate::{Shot, parallel::lock, quirks::useful_devices};

/// The limit on the total pixels of the frames that are in memory at once.
const MAX_PIXELS_IN_FLIGHT: u64 = 1 << 24;
/// The limit on the total size of the workers' copies of the scene.
const MAX_COPIED_BYTES: usize = 256 << 20;
/// Opening a device costs more than it saves on fewer frames than this.
const MIN_FRAMES_PER_DEVICE: usize = 8;

/// A renderer that threads take turns with.
pub(crate) type SharedRenderer<'r> = Mutex<&'r mut Renderer>;

/// The state that the workers of a job share.
pub(crate) struct WorkerPool<'a, 'r> {
    pub threads: usize,
    /// The number of devices, including the caller's.
    devices: usize,
    shared: &'a SharedRenderer<'r>,
    scene: &'a Scene,
}

/// One thread's access to a renderer: its own, or else the pool's shared one.
pub(crate) struct Worker<'a, 'r> {
    pool: &'a WorkerPool<'a, 'r>,
    own: Option<(Scene, Renderer)>,
}

impl<'a, 'r> WorkerPool<'a, 'r> {
    /// A pool that draws on the calling thread.
    pub const fn single(shared: &'a SharedRenderer<'r>, scene: &'a Scene) -> Self {
        Self { threads: 1, devices: 1, shared, scene }
    }

    pub fn new(shared: &'a SharedRenderer<'r>, scene: &'a Scene, shots: &[Shot]) -> Self {
        let pixels = |shot: &Shot| u64::from(shot.size.width()) * u64::from(shot.size.height());
        let frames_in_flight = MAX_PIXELS_IN_FLIGHT / shots.iter().map(pixels).max().unwrap_or(1);
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let info = lock(shared).device().adapter_info();
        let devices = match useful_devices(&info).min(shots.len() / MIN_FRAMES_PER_DEVICE) {
            useful @ 2.. if matches_its_assembly(scene) => {
                useful.min(1 + MAX_COPIED_BYTES / gpu_bytes(scene.assembly()).max(1))
            }
            _ => 1,
        };
        let threads = cores.min(shots.len()).min(frames_in_flight as usize).min(16);
        Self { threads, devices, shared, scene }
    }

    /// Creates the worker for the thread with this number. A worker that cannot open a device uses
    /// the shared renderer.
    pub fn worker(&self, number: usize) -> Worker<'_, 'r> {
        let open = || {
            let device = lock(self.shared).device().clone();
            let info = device.adapter_info();
            let selection = Selection::default().with_backends(info.backend).with_name(info.name);
            // The caller's device may have lower limits, under which textures are scaled down. All
            // frames must look the same, so the limits must match.
            let has_same_limits = |one: &Renderer| one.device().limits() == device.limits();
            let renderer = Renderer::open(&selection).ok().filter(has_same_limits)?;
            Some((renderer.upload_assembly(self.scene.assembly().clone()).ok()?, renderer))
        };
        Worker { pool: self, own: (1..self.devices).contains(&number).then(open).flatten() }
    }
}

impl Worker<'_, '_> {
    /// The scene as the caller uploaded it.
    pub const fn scene(&self) -> &Scene {
        self.pool.scene
    }

    /// Calls `draw` with a renderer and the scene. It waits if another worker is using the shared
    /// renderer.
    pub fn draw<T>(&mut self, draw: impl FnOnce(&mut Renderer, &Scene) -> T) -> T {
        let WorkerPool { shared, scene, .. } = self.pool;
        match &mut self.own {
            Some((scene, renderer)) => draw(renderer, scene),
            None => draw(&mut lock(shared), scene),
        }
    }
}

/// Whether a scene is still as it was uploaded. The other devices upload its assembly, which does not
/// have the instances that were added, moved, hidden or given a material since.
fn matches_its_assembly(scene: &Scene) -> bool {
    let assembly = scene.assembly();
    let uploaded = assembly.first_ids().zip(assembly.instances());
    scene.iter().len() == assembly.instances().len()
        && scene.iter().zip(uploaded).all(|((id, now), (first_id, then))| {
            id.object_id() == first_id
                && now.visible
                && now.material.is_none()
                && now.transform == then.transform
                && Arc::ptr_eq(now.model().source(), &then.model)
        })
}

/// Estimates the device memory of a scene. A texture's mipmaps add a third to its size.
fn gpu_bytes(assembly: &Assembly) -> usize {
    let (mut bytes, mut images) = (0, HashSet::new());
    for mesh in assembly.models().0.into_iter().flat_map(|model| model.meshes()) {
        bytes += size_of_val(mesh.vertices()) + size_of_val(mesh.indices());
        for map in mesh.material().all_maps() {
            bytes +=
                if images.insert(Arc::as_ptr(&map.image)) { map.image.len() / 3 * 4 } else { 0 };
        }
    }
    bytes
}
