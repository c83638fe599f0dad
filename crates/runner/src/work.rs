//! The test cases to render, with a serializable description from which a worker process rebuilds them.

use std::ffi::OsString;

use clipspace_model::{Assembly, Loaded, Loader};
use clipspace_renderer::Settings;
use clipspace_suite::TestCase;
use convention::{Camera, Size};
use serde::{Deserialize, Serialize};

/// The test cases that every adapter renders.
#[derive(Clone, Debug)]
pub struct Work {
    cases: Vec<TestCase>,
    pub(crate) description: Description,
}

/// Model files and loader options, from which this process and each worker load the same scene.
#[derive(Clone, Debug, Serialize, Deserialize, derive_setters::Setters)]
#[setters(prefix = "with_", generate_private = false)]
pub struct ModelFiles {
    /// These are not `PathBuf`s, because serde rejects a path that is not UTF-8.
    paths: Vec<OsString>,
    /// Whether the loader is [confined](Loader::confined).
    pub confined: bool,
    /// Whether the loader reads [faces only](Loader::faces_only).
    pub faces_only: bool,
    /// Whether the loader makes every material [two-sided](Loader::two_sided).
    pub two_sided: bool,
    /// The [material variant](Loader::material_variant) to load.
    pub material_variant: Option<String>,
    /// The [default colour](Loader::default_color), as linear RGB.
    pub default_color: Option<[f32; 3]>,
    /// The [animation](Loader::animation) that poses the model.
    pub animation: Option<String>,
    /// The [time](Loader::time) of the pose.
    pub time: Option<f64>,
    /// Whether the model is [normalised](Loader::normalize).
    pub normalize: bool,
}

impl ModelFiles {
    /// The models at these paths. No paths means the built-in teapot.
    pub fn new(paths: impl IntoIterator<Item: Into<OsString>>) -> Self {
        Self {
            paths: paths.into_iter().map(Into::into).collect(),
            confined: false,
            faces_only: false,
            two_sided: false,
            material_variant: None,
            default_color: None,
            animation: None,
            time: None,
            normalize: false,
        }
    }

    /// A name to display: the paths separated by commas, or `teapot`.
    #[must_use]
    pub fn name(&self) -> String {
        let names: Vec<_> = self.paths.iter().map(|path| path.to_string_lossy()).collect();
        if names.is_empty() { "teapot".into() } else { names.join(", ") }
    }

    /// Loads the files into one assembly. `loader` may carry further options, such as a progress callback.
    ///
    /// # Errors
    /// If a file cannot be loaded as a model.
    pub fn load(&self, loader: Loader<'_>) -> Result<Loaded<Assembly>, clipspace_model::Error> {
        let loader = self.configure(loader);
        if self.paths.is_empty() {
            clipspace_assets::teapot_with(loader)
        } else {
            loader.assemble(&self.paths)
        }
    }

    /// Gives a loader these options.
    #[must_use]
    pub fn configure<'a>(&self, loader: Loader<'a>) -> Loader<'a> {
        (loader.confined(self.confined).faces_only(self.faces_only).two_sided(self.two_sided))
            .material_variant(self.material_variant.clone())
            .default_color(self.default_color.map(Into::into))
            .animation(self.animation.clone())
            .time(self.time)
            .normalize(self.normalize)
    }
}

/// What is sent to a worker in place of the meshes and textures themselves.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Description {
    Suite,
    Model(Box<(ModelFiles, Camera, Size, Settings)>),
}

impl Work {
    /// The built-in test suite.
    #[must_use]
    pub fn suite() -> Self {
        Self { cases: clipspace_suite::test_cases(), description: Description::Suite }
    }

    /// A single test case with the id `model`. `model` must be the result of loading `files`.
    #[must_use]
    pub fn model(
        files: ModelFiles,
        model: Assembly,
        camera: Camera,
        size: Size,
        settings: Settings,
    ) -> Self {
        let case = TestCase::model("model", model, camera, size, settings.clone())
            .with_title(files.name());
        Self {
            cases: vec![case],
            description: Description::Model((files, camera, size, settings).into()),
        }
    }

    /// The test cases, in the order in which they are rendered.
    #[must_use]
    pub fn test_cases(&self) -> &[TestCase] {
        &self.cases
    }

    /// The former name of [`test_cases`](Self::test_cases).
    #[deprecated(note = "use `test_cases`")]
    #[must_use]
    pub fn subjects(&self) -> &[TestCase] {
        self.test_cases()
    }
}

impl Description {
    pub fn load(self) -> Result<Work, clipspace_model::Error> {
        let Self::Model(parts) = self else { return Ok(Work::suite()) };
        let (files, camera, size, settings) = *parts;
        let loaded = files.load(Loader::new())?;
        Ok(Work::model(files, loaded.model, camera, size, settings))
    }
}
