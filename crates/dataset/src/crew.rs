//! How many threads work on a job, and which of them have a device of their own.

use std::{
    collections::HashSet,
    sync::{Arc, Mutex, PoisonError},
    thread,
};

use clipspace_model::Assembly;
use clipspace_renderer::{
    Renderer, Scene, Selection,
    wgpu::{Backend, DeviceType, Limits},
};

use crate::Shot;

/// Of the frames that are in memory together.
const MOST_PIXELS: u64 = 1 << 24;
/// Of the further copies of a scene.
const MOST_BYTES: usize = 256 << 20;
/// Fewer do not pay for opening a device.
const FRAMES_A_DEVICE: usize = 8;

/// While one thread draws, the others encode and write. But a software driver takes all vertices through
/// one core, so there they draw too.
pub(crate) struct Crew<'a> {
    pub threads: usize,
    devices: usize,
    selection: Selection,
    limits: Limits,
    shared: Mutex<&'a mut Renderer>,
    scene: &'a Scene,
}

/// What one thread draws with.
pub(crate) struct Easel<'a, 'b> {
    crew: &'b Crew<'a>,
    own: Option<(Scene, Renderer)>,
}

impl<'a> Crew<'a> {
    pub fn new(renderer: &'a mut Renderer, scene: &'a Scene, shots: &[Shot]) -> Self {
        let pixels = |shot: &Shot| u64::from(shot.size.width()) * u64::from(shot.size.height());
        let room = MOST_PIXELS / shots.iter().map(pixels).max().unwrap_or(1);
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let info = renderer.device().adapter_info();
        let devices = match (info.device_type, info.backend, shots.len() / FRAMES_A_DEVICE) {
            (DeviceType::Cpu, Backend::Vulkan, worth @ 2..) => {
                worth.min(4).min(1 + MOST_BYTES / bytes_of(scene.assembly()).max(1))
            }
            _ => 1,
        };
        Self {
            threads: cores.min(shots.len()).min(room as usize).min(16),
            devices,
            selection: Selection::default().with_backends(info.backend).with_name(info.name),
            limits: renderer.device().limits(),
            shared: Mutex::new(renderer),
            scene,
        }
    }

    /// For the thread with this number. One that gets no device shares the first.
    pub fn easel(&self, number: usize) -> Easel<'a, '_> {
        let open = || {
            // A caller's own device may have lower limits, under which textures are scaled down.
            let is_alike = |one: &Renderer| one.device().limits() == self.limits;
            let renderer = Renderer::open(&self.selection).ok().filter(is_alike)?;
            Some((renderer.upload_assembly(self.scene.assembly().clone()).ok()?, renderer))
        };
        Easel { crew: self, own: (1..self.devices).contains(&number).then(open).flatten() }
    }
}

impl Easel<'_, '_> {
    pub fn draw<T>(&mut self, draw: impl FnOnce(&mut Renderer, &Scene) -> T) -> T {
        let Crew { shared, scene, .. } = self.crew;
        match &mut self.own {
            Some((scene, renderer)) => draw(renderer, scene),
            None => draw(&mut shared.lock().unwrap_or_else(PoisonError::into_inner), scene),
        }
    }
}

/// About what it takes on a device.
fn bytes_of(assembly: &Assembly) -> usize {
    let (mut bytes, mut pictures) = (0, HashSet::new());
    for mesh in assembly.models().0.into_iter().flat_map(|model| model.meshes()) {
        bytes += size_of_val(mesh.vertices()) + size_of_val(mesh.indices());
        for map in mesh.material().maps().into_iter().flatten() {
            bytes +=
                if pictures.insert(Arc::as_ptr(&map.image)) { map.image.len() / 3 * 4 } else { 0 };
        }
    }
    bytes
}
