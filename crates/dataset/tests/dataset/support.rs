//! A temporary folder to render in, the adapters, and two small models.

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::Command,
    sync::{LazyLock, Mutex, PoisonError},
    thread,
};

use clipspace_dataset::{
    CameraSetup, CameraSource, Error, LensOverride, Outputs, Shots,
    poses::{self, Poses, ReadOptions, pinhole},
};
use clipspace_model::{Assembly, Loaded, Loader};
use clipspace_notation::Dialect;
use clipspace_renderer::{Renderer, Settings};
use clipspace_testkit::{adapters, available, logged_errors};
use convention::{Intrinsics, PixelCenter, Size};
use image::RgbaImage;
use serde_json::Value;
use tempfile::TempDir;

/// A red rectangle at z = −2, from (0.1, 0.2) to (0.9, 0.6).
pub const CARD: [(&str, &str); 2] = [
    (
        "card.obj",
        "mtllib card.mtl\nusemtl red\nv 0.1 0.2 -2\nv 0.9 0.2 -2\nv 0.9 0.6 -2\nv 0.1 0.6 -2\nf 1 2 3 4\n",
    ),
    ("card.mtl", "newmtl red\nKd 1 0 0\n"),
];

/// A rectangle at z = 2, from (−1, −1) to (1, 0.2).
pub const WALL: (&str, &str) =
    ("wall.obj", "v -1 -1 2\nv 1 -1 2\nv 1 0.2 2\nv -1 0.2 2\nf 1 2 3 4\n");

/// The convention in which a plain matrix is an OpenCV pose.
pub const OPENCV: &str = "vulkan,opencv,reversed";

/// A renderer for each adapter. The lock keeps two tests from drawing at once, so that an error in the
/// log belongs to the test that finds it.
static RENDERERS: LazyLock<Mutex<Vec<Renderer>>> = LazyLock::new(|| {
    Mutex::new(adapters().iter().map(|one| Renderer::new(one).unwrap()).collect())
});

/// Runs a test on every adapter, and fails it on any error from wgpu, a driver or a validation layer.
pub fn on_every_adapter(mut test: impl FnMut(&mut Renderer)) {
    for renderer in RENDERERS.lock().unwrap_or_else(PoisonError::into_inner).iter_mut() {
        println!("on {}", renderer.device().adapter_info().name);
        test(renderer);
        assert_eq!(logged_errors(), [""; 0]);
    }
}

/// Runs a test on every adapter and on SwiftShader. The Vulkan loader finds that only through the
/// environment, so the calling test runs again in a child process.
pub fn on_every_adapter_and_swiftshader(test: impl FnMut(&mut Renderer)) {
    const DRIVERS: &str = "VK_ADD_DRIVER_FILES";

    let manifest = Path::new("/usr/lib/chromium/vk_swiftshader_icd.json");
    if env::var_os(DRIVERS).is_some() || !available("swiftshader", manifest.exists()) {
        return on_every_adapter(test);
    }
    let mut child = Command::new(env::current_exe().unwrap());
    child.args([thread::current().name().unwrap(), "--exact"]).env(DRIVERS, manifest);
    let output = child.output().unwrap();
    let log = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success() && log.contains("1 passed"), "{log}");
}

pub fn dialect(name: &str) -> Dialect {
    name.parse().unwrap()
}

pub fn size(width: u32, height: u32) -> Size {
    Size::new(width, height).unwrap()
}

pub fn options(name: &str) -> ReadOptions {
    let Dialect { convention, engine, .. } = dialect(name);
    ReadOptions::new(convention).with_engine(engine)
}

/// The cameras of a text of poses, in the named convention.
pub fn posed(text: &str, name: &str) -> CameraSetup {
    from_poses(Poses::parse(text, options(name)).unwrap(), name)
}

pub fn from_poses(poses: Poses, name: &str) -> CameraSetup {
    CameraSetup::new(dialect(name)).with_source(CameraSource::Poses(poses))
}

/// Overrides the lens with intrinsics for 64×48 pixels, whose first pixel's centre is at 0.
pub fn calibrated(setup: CameraSetup, [fx, fy, cx, cy]: [f64; 4]) -> CameraSetup {
    let (size, pixel_center) = (size(64, 48), PixelCenter::Integer);
    let lens = pinhole(Intrinsics { fx, fy, cx, cy, size, pixel_center }, 1.0, 2.0).unwrap();
    setup.with_lens(LensOverride::FieldOfView(lens)).with_size(size)
}

/// A camera at the origin that looks along +Z with Y down. At z = 1, the point (x, y) is at the centre of the pixel
/// in column 10x − 0.5 and row 10y − 0.5 of 64×48, so that whole tenths lie between pixels.
pub fn corner_camera() -> CameraSetup {
    calibrated(posed("1 0 0 0  0 1 0 0  0 0 1 0  0 0 0 1", OPENCV), [10.0, 10.0, -0.5, -0.5])
}

/// A temporary folder with a scene in it.
pub struct Folder {
    root: TempDir,
    /// The names of the model files that make the scene. Without any, it is the built-in teapot.
    pub models: Vec<String>,
    pub settings: Settings,
    /// Makes the loader of the scene.
    pub loader: fn() -> Loader<'static>,
}

impl Folder {
    /// Writes the files. The first one is the scene.
    pub fn with(files: &[(&str, &str)]) -> Self {
        let models = files.iter().take(1).map(|(name, _)| (*name).to_owned()).collect();
        let folder = Self {
            root: TempDir::new().unwrap(),
            models,
            settings: Settings::default(),
            loader: Loader::new,
        };
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root.path().join(name)
    }

    /// Writes a file, and creates the folders above it.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn picture(&self, name: &str) -> RgbaImage {
        image::open(self.path(name)).unwrap().into_rgba8()
    }

    pub fn array<T: npyz::Deserialize>(&self, name: &str) -> Vec<T> {
        npyz::NpyFile::new(fs::File::open(self.path(name)).unwrap()).unwrap().into_vec().unwrap()
    }

    pub fn read_poses(&self, name: &str, convention: &str) -> Poses {
        poses::read(&self.path(name), options(convention)).unwrap().0
    }

    pub fn load(&self) -> Loaded<Assembly> {
        if self.models.is_empty() {
            return clipspace_assets::teapot().map(Assembly::from);
        }
        (self.loader)().assemble(self.models.iter().map(|name| self.path(name))).unwrap()
    }

    pub fn shots(&self, setup: &CameraSetup) -> Shots {
        setup.shots(&self.load()).unwrap()
    }

    /// Outputs with this picture, relative to the folder.
    pub fn outputs(&self, picture: &str) -> Outputs {
        Outputs::new(self.path(picture))
    }

    /// Draws every frame of the scene, and returns their JSON.
    pub fn render(
        &self,
        renderer: &mut Renderer,
        setup: &CameraSetup,
        outputs: &Outputs,
    ) -> Result<Vec<Value>, Error> {
        let loaded = self.load();
        let shots = setup.shots(&loaded)?;
        let job = outputs.reserve(&shots, &loaded.files)?;
        let scene = renderer.upload_assembly(loaded.model)?;
        job.run(renderer, &scene, &self.settings, |_| ())
    }
}
