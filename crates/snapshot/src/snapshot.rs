//! A snapshot test: its options, and the steps from its pictures to a pass, an update or a failure.

use std::{path::PathBuf, sync::Once, time::Instant};

use clipspace_compare::{
    Adapter, Criteria, Expectations, KnownDifference, Picture, Rewrite, ScenePattern,
    image::DynamicImage,
};

use crate::{
    failure::{self, Failure},
    store::{self, Store},
    update::Update,
    verdicts::{Drawn, Verdicts},
};

/// A snapshot test: the name of a stored PNG, and how new pictures are compared with it.
#[derive(Clone, Debug)]
#[must_use = "nothing is judged until `draw` or `check` is called"]
pub struct Snapshot {
    pub(crate) name: String,
    pub(crate) folder: PathBuf,
    pub(crate) criteria: Criteria,
    pub(crate) known: Vec<KnownDifference>,
    update: Option<Update>,
    #[cfg(feature = "wgpu")]
    pub(crate) target: crate::target::Target,
    #[cfg(feature = "wgpu")]
    pub(crate) checks_shaders: bool,
}

impl Snapshot {
    /// A snapshot that is stored as `tests/snapshots/NAME.png` in the package. A `/` in the name
    /// makes a subfolder.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            folder: PathBuf::from_iter(["tests", "snapshots"]),
            criteria: Criteria::default(),
            known: Vec::new(),
            update: None,
            #[cfg(feature = "wgpu")]
            target: crate::target::Target::default(),
            #[cfg(feature = "wgpu")]
            checks_shaders: false,
        }
    }

    /// Stores the snapshot in another folder than `tests/snapshots`. A relative path starts at the
    /// package's root.
    pub fn with_folder(self, folder: impl Into<PathBuf>) -> Self {
        Self { folder: folder.into(), ..self }
    }

    /// Sets the rule, and the pixels to ignore. The default allows whatever the specifications
    /// leave to a driver.
    pub fn with_criteria(self, criteria: Criteria) -> Self {
        Self { criteria, ..self }
    }

    /// Overrides the environment variable `UPDATE_SNAPSHOTS`.
    pub fn with_update(self, update: Update) -> Self {
        Self { update: Some(update), ..self }
    }

    /// Declares that a backend, such as `"gl"` or `wgpu::Backend::Gl`, is known to draw this
    /// snapshot differently. The test fails once it no longer does, so that the declaration is
    /// removed.
    pub fn with_known_difference(self, backend: impl ToString, reason: impl Into<String>) -> Self {
        self.with_known_difference_on_adapter(backend, "", reason)
    }

    /// Like [`with_known_difference`](Self::with_known_difference), but only for the backend's
    /// adapters whose names contain `adapter`, in any letter case, or that have it as their
    /// [stable name](Adapter::stable_name), such as `lavapipe`.
    pub fn with_known_difference_on_adapter(
        mut self,
        backend: impl ToString,
        adapter: &str,
        reason: impl Into<String>,
    ) -> Self {
        let known = KnownDifference::new(ScenePattern::literal(&self.name), reason)
            .with_backend(backend.to_string())
            .with_adapter(Some(adapter.to_owned()).filter(|name| !name.is_empty()));
        self.known.push(known);
        self
    }

    /// Compares one picture, in sRGB with straight alpha, with the stored one.
    ///
    /// ```no_run
    /// use clipspace_snapshot::{Snapshot, image::RgbaImage};
    ///
    /// # let bytes = vec![0; 640 * 480 * 4];
    /// Snapshot::new("menu").check(RgbaImage::from_raw(640, 480, bytes).unwrap());
    /// ```
    ///
    /// # Panics
    /// With the [`Failure`], if there is one.
    #[track_caller]
    pub fn check(&self, picture: impl Into<DynamicImage>) {
        self.check_all([(Adapter::default().with_name("picture"), picture)]);
    }

    /// Compares the pictures of several backends with the stored picture, and with each other.
    ///
    /// ```no_run
    /// # use clipspace_snapshot::{Snapshot, image::RgbaImage};
    /// # let draw = |_| RgbaImage::new(1, 1);
    /// Snapshot::new("menu").check_all(["vulkan", "gl"].map(|backend| (backend, draw(backend))));
    /// ```
    ///
    /// # Panics
    /// With the [`Failure`], if there is one.
    #[track_caller]
    pub fn check_all(
        &self,
        pictures: impl IntoIterator<Item = (impl Into<Adapter>, impl Into<DynamicImage>)>,
    ) {
        if let Err(failure) = self.try_check_all(pictures) {
            panic!("{failure}");
        }
    }

    /// Like [`check_all`](Self::check_all), but returns the failure instead of panicking.
    ///
    /// # Errors
    /// If the snapshot is missing, there is no picture, or one differs.
    pub fn try_check_all(
        &self,
        pictures: impl IntoIterator<Item = (impl Into<Adapter>, impl Into<DynamicImage>)>,
    ) -> Result<(), Failure> {
        let drawn = pictures
            .into_iter()
            .map(|(adapter, picture)| Drawn::new(adapter.into(), Ok(picture.into().into_rgba8())));
        self.judge(&drawn.collect::<Vec<_>>())
    }

    pub(crate) fn judge(&self, drawn: &[Drawn]) -> Result<(), Failure> {
        let start = Instant::now();
        let fault = self.fault(drawn);
        if cfg!(debug_assertions) && start.elapsed().as_secs() >= 3 {
            static HINT: Once = Once::new();
            let hint = "judging is slow; see [profile.dev.package] in clipspace-snapshot's README";
            HINT.call_once(|| store::note(format_args!("{hint}")));
        }
        fault
            .unwrap_or_else(|error| Some(error.to_string()))
            .map_or(Ok(()), |fault| Err(self.failure(fault)))
    }

    pub(crate) fn failure(&self, fault: impl std::fmt::Display) -> Failure {
        Failure(format!("the snapshot {:?} failed: {fault}", self.name))
    }

    /// Compares the pictures, and updates the stored one if that is asked for. Returns the failure
    /// message, or `None` for a pass.
    fn fault(&self, drawn: &[Drawn]) -> Result<Option<String>, Box<dyn std::error::Error>> {
        let store = Store::open(&self.folder, &self.name)?;
        let update = self.update.map_or_else(Update::from_env, Ok)?;
        if drawn.is_empty() {
            return Err("there is no picture to judge".into());
        }
        let alike = Expectations::from(self.criteria.clone()).with_known(self.known.clone());
        let mut by_stored =
            Verdicts::new(&self.name, drawn, &alike.clone().with_references(store.folder.clone()))?;
        store.clean();
        let passes = by_stored.all_pass() && by_stored.0.error().is_none();
        if passes && update != Update::All {
            return Ok(None);
        }
        let among_themselves = Verdicts::new(&self.name, drawn, &alike)?;
        if let Some(error) = among_themselves.0.error() {
            return Err(error.into());
        }
        if let Some(picture) = among_themselves.agreed().filter(|_| update != Update::None) {
            if !passes {
                store.register_owner()?;
            }
            let rewrite = if update == Update::All { Rewrite::All } else { Rewrite::Failing };
            by_stored.0.update_references(rewrite)?;
            if let Some(path) = by_stored.0.updated_references().next() {
                let names = by_stored.0.adapter_names().into_iter().enumerate();
                let agrees =
                    |column| among_themselves.cell(column).is_some_and(|cell| !cell.is_known);
                let names = Vec::from_iter(
                    names.filter_map(|(column, name)| agrees(column).then_some(name)),
                );
                let alone = if names.len() == 1 { " alone" } else { "" };
                let blank = if Picture::from(picture).is_blank() {
                    ", which is all one colour"
                } else {
                    ""
                };
                let (path, names) = (path.display(), names.join(", "));
                store::note(format_args!("wrote {path} from {names}{alone}{blank}"));
            }
        }
        failure::describe(&store, &by_stored, &among_themselves)
    }
}
