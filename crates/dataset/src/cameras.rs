//! Turns camera settings and a loaded scene into one complete camera for each frame.
//!
//! A [`CameraSource`] gives each frame's view, and may give its lens and picture size. A
//! [`LensOverride`] replaces those. What is still open, usually the near and far planes, is fitted to
//! the scene.

use clipspace_model::{Aabb, Animator, Assembly, Loaded, Timeline, Viewpoint};
use clipspace_notation::Dialect;
use clipspace_poses::{Format, Frame, Poses, pinhole};
use clipspace_renderer::{Framing, ViewDirection};
use clipspace_text::Wording;
use convention::{Angle, AspectMode, Camera, Lens, Projection, Size, View};
use glam::{DVec3, Vec4Swizzles};
use serde_json::json;

use crate::{
    Advice, Error, Shot, Shots,
    camera_warnings::scale_warning,
    motion::{MAX_FRAMES, ModelCatalog, Placement, Sweep},
    referenced_files::ReferencedFiles,
    shots::SceneInfo,
};

/// Where the cameras come from.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum CameraSource {
    /// One camera, placed by [`CameraSetup::framing`] so that it shows the whole scene.
    #[default]
    Framed,
    /// This many cameras, evenly spaced on a circle around the scene.
    Turntable(u32),
    /// A camera in each of these directions from the scene's centre, all at one distance.
    Orbit {
        /// From 1 to a million directions.
        directions: Vec<ViewDirection>,
        /// By default, the least at which every camera shows the whole scene.
        distance: Option<f64>,
    },
    /// The poses of a dataset. For a BOP scene, load its models as [`bop::model_files`](crate::bop::model_files) says.
    Poses(Poses),
    /// A camera that the scene's file defines, by its name or index; or `all` for every one.
    Scene(String),
}

/// What replaces each camera's own lens.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub enum LensOverride {
    /// Each camera keeps its own intrinsics, or else has a vertical field of view of 30°.
    #[default]
    None,
    /// The field of view of this lens. Its near and far planes are ignored.
    FieldOfView(Lens),
    /// This projection, with its near and far planes.
    Projection(Projection),
}

/// The camera settings that are known before the scene is loaded.
#[derive(Clone, Debug, derive_setters::Setters)]
#[setters(prefix = "with_")]
#[non_exhaustive]
pub struct CameraSetup {
    /// The convention or engine in which cameras are built and reported.
    #[setters(skip)]
    pub dialect: Dialect,
    /// Where the cameras come from.
    pub source: CameraSource,
    /// What replaces each camera's own lens.
    pub lens: LensOverride,
    /// The eye, target and up vector of a framed camera or a turntable, and the planes of any camera.
    /// What it leaves open is fitted to the scene.
    pub framing: Framing,
    /// The size of the pictures. The default is each pose's own size, or else [`size_for`] the lens.
    #[setters(into)]
    pub size: Option<Size>,
    /// The times at which a playing animation is drawn. Each is drawn from every camera, and a camera that frames the
    /// scene shows it at all of them.
    pub timeline: Timeline,
    /// How [`Shots::warnings`] word their advice.
    pub wording: Wording<Advice>,
}

/// A camera as its source gives it, before any override.
#[derive(Clone)]
struct SourceCamera {
    number: usize,
    name: Option<String>,
    view: View,
    lens: Option<Lens>,
    size: Option<Size>,
    /// Whether the source chose the planes of `lens`. Intrinsics have none.
    has_planes: bool,
    time: Option<f64>,
    direction: Option<ViewDirection>,
    /// The objects of a BOP frame, and the corners of their bounding boxes.
    placed: Option<(Placement, Vec<DVec3>)>,
}

impl SourceCamera {
    const fn from_view((number, view): (usize, View)) -> Self {
        Self {
            number,
            name: None,
            view,
            lens: None,
            size: None,
            has_planes: false,
            time: None,
            direction: None,
            placed: None,
        }
    }

    /// Roughly how many pixels the largest object of a BOP frame spans.
    fn object_pixels(&self) -> Option<f64> {
        let focal_length =
            f64::from(self.size?.height()) / (2.0 * (self.lens?.fovy()?.to_radians() / 2.0).tan());
        let span = |corners: &[DVec3; 8]| {
            corners[0].distance(corners[7]) / corners[0].distance(self.view.position())
        };
        self.placed
            .as_ref()?
            .1
            .as_chunks()
            .0
            .iter()
            .map(|corners| span(corners) * focal_length.abs())
            .reduce(f64::max)
    }

    fn from_frame(frame: &Frame, catalog: Option<&ModelCatalog<'_>>) -> Result<Self, Error> {
        Ok(Self {
            name: frame.name.clone(),
            lens: frame.intrinsics.map(|own| pinhole(own, 1.0, f64::INFINITY)).transpose()?,
            size: frame.intrinsics.map(|own| own.size),
            placed: catalog.map(|catalog| catalog.place(frame)),
            ..Self::from_view((frame.number, frame.view))
        })
    }
}

impl CameraSetup {
    /// One camera that frames the scene.
    pub fn new(dialect: impl Into<Dialect>) -> Self {
        let (source, lens, framing, timeline, wording) = Default::default();
        Self { dialect: dialect.into(), source, lens, framing, size: None, timeline, wording }
    }

    /// Completes a camera and a picture size for each frame. The result has a warning if a camera
    /// cannot see the scene.
    ///
    /// # Errors
    /// If the settings do not make a valid camera, or the scene lacks the camera that is named.
    pub fn shots(&self, loaded: &Loaded<Assembly>) -> Result<Shots, Error> {
        let (lens, framing) = self.lens_and_framing()?;
        let playing = loaded.animator.as_ref().filter(|animator| !animator.playing().is_empty());
        let stepped = playing.filter(|_| self.timeline != Timeline::Still);
        let sweep = stepped.map(|animator| Sweep::new(animator, self.timeline)).transpose()?;
        let scene = sweep.as_ref().map_or(&loaded.model, |sweep| &sweep.points);

        let mut cameras = self.source_cameras(loaded, scene, &loaded.cameras, &framing, lens)?;
        let (mut count, mut referenced_files, mut poses_json) =
            (cameras.len(), ReferencedFiles::default(), None);
        if let CameraSource::Poses(poses) = &self.source {
            (count, referenced_files) = (poses.count, ReferencedFiles::of(poses));
            poses_json = Some(
                json!({ "format": poses.format.to_string(), "read_as": poses.interpretation, "count": poses.count }),
            );
        }
        if let Some(sweep) = &sweep {
            let move_cameras = |viewpoints: &[Viewpoint]| match self.source {
                CameraSource::Scene(_) => {
                    self.source_cameras(loaded, scene, viewpoints, &framing, lens)
                }
                _ => Ok(cameras.clone()),
            };
            (cameras, count) = at_each_time(sweep, count, move_cameras)?;
        } else {
            cameras.iter_mut().for_each(|camera| camera.time = playing.map(Animator::loaded_time));
        }

        let mut warnings =
            Vec::from_iter(self.aspect_warning(cameras.iter().filter_map(|camera| camera.size)));
        warnings.extend(scale_warning(cameras.iter().filter_map(SourceCamera::object_pixels)));
        let complete = |camera| self.complete(camera, scene, framing, lens);
        let (all, bounds): (Vec<Shot>, Vec<_>) =
            cameras.into_iter().map(complete).collect::<Result<_, Error>>()?;
        if self.timeline != Timeline::Still && sweep.is_none() {
            warnings.push("there is no animation to step through".to_owned());
        }
        warnings.extend(self.intrinsics_warning());
        warnings.extend(self.visibility_warning(scene, &all, &bounds));
        let scene = SceneInfo {
            assembly: loaded.model.clone(),
            object_count: loaded.model.objects().count() as u32,
            swept: sweep.map(|sweep| sweep.points),
            paths: loaded.paths.clone(),
            animator: loaded.animator.clone(),
            normalization: loaded.normalization,
            poses: poses_json,
        };
        Ok(Shots { all, count, warnings, framing, dialect: self.dialect, referenced_files, scene })
    }

    /// The lens that overrides each camera's own, or else the default one; and the framing, with the planes of a
    /// projection that is given.
    fn lens_and_framing(&self) -> Result<(Lens, Framing), Error> {
        let aspect = self.size.map_or(4.0 / 3.0, Size::aspect);
        let default_lens = Lens::vertical_fov(Angle::degrees(30.0), aspect, 1.0, f64::INFINITY)?;
        Ok(match self.lens {
            LensOverride::None => (default_lens, self.framing),
            LensOverride::FieldOfView(lens) => (lens, self.framing),
            LensOverride::Projection(projection) => {
                let lens = projection.lens().unwrap_or(default_lens);
                (lens, self.framing.with_near(lens.near()).with_far(lens.far()))
            }
        })
    }

    /// Applies the overrides to a camera, and fits its planes. Also returns the bounding box of what it should see.
    fn complete(
        &self,
        camera: SourceCamera,
        scene: &Assembly,
        framing: Framing,
        lens: Lens,
    ) -> Result<(Shot, Option<Aabb>), Error> {
        let SourceCamera { number, name, view, time, direction, .. } = camera;
        let (own_lens, own_size) = match self.lens {
            LensOverride::None => (camera.lens, camera.size),
            _ => (None, None),
        };
        let lens = own_lens.unwrap_or(lens);
        let planes = match camera.has_planes && own_lens.is_some() {
            true => framing
                .with_near(framing.near.or(Some(lens.near())))
                .with_far(framing.far.or(Some(lens.far()))),
            false => framing,
        };
        let (placement, corners) = camera.placed.unzip();
        let bounds = corners
            .as_ref()
            .map_or_else(|| scene.bounds(), |all| Aabb::around(all.iter().copied()));
        let (projection, aspect) = match self.lens {
            LensOverride::Projection(projection) => {
                let [x, y] = [0, 1].map(|row| projection.matrix_f64().row(row).xy().length());
                (projection, y / x)
            }
            _ => {
                let points = corners.unwrap_or_else(|| Framing::outermost(scene, &view).collect());
                let fitted = planes.lens_for(points.into_iter(), &view, lens)?;
                (Projection::new(fitted, self.dialect.convention), lens.aspect())
            }
        };
        let size = self.size.or(own_size).map_or_else(|| size_for(aspect), Ok)?;
        let camera = Camera::new(view, projection);
        Ok((Shot { number, name, camera, size, time, direction, placement }, bounds))
    }

    /// The cameras of the source. One that frames the scene is placed so that `lens` shows all of it.
    fn source_cameras(
        &self,
        loaded: &Loaded<Assembly>,
        scene: &Assembly,
        viewpoints: &[Viewpoint],
        framing: &Framing,
        lens: Lens,
    ) -> Result<Vec<SourceCamera>, Error> {
        let points = scene.framing_points();
        match &self.source {
            CameraSource::Framed => {
                Ok(vec![SourceCamera::from_view((0, framing.view_of(points, lens)?))])
            }
            CameraSource::Turntable(count @ 1..=1_000_000) => {
                let views = framing.turntable(points, lens, *count)?;
                Ok(views.into_iter().enumerate().map(SourceCamera::from_view).collect())
            }
            CameraSource::Turntable(_) => {
                Err(Error::Request("a turntable has from 1 to a million frames".into()))
            }
            CameraSource::Orbit { directions, distance }
                if (1..=MAX_FRAMES).contains(&directions.len()) =>
            {
                let views =
                    framing.orbit(points, lens, directions, *distance)?.into_iter().enumerate();
                let camera = |(view, &direction)| SourceCamera {
                    direction: Some(direction),
                    ..SourceCamera::from_view(view)
                };
                Ok(views.zip(directions).map(camera).collect())
            }
            CameraSource::Orbit { .. } => {
                Err(Error::Request("an orbit has from 1 to a million directions".into()))
            }
            CameraSource::Poses(poses) => {
                let catalog = (poses.format == Format::Bop)
                    .then(|| ModelCatalog::new(poses, loaded))
                    .transpose()?;
                poses
                    .frames
                    .iter()
                    .map(|frame| SourceCamera::from_frame(frame, catalog.as_ref()))
                    .collect()
            }
            CameraSource::Scene(name) => {
                let convert = |(number, camera): (usize, &Viewpoint)| {
                    // glTF asks that a picture with another aspect ratio is not stretched. The vertical
                    // field of view stays, and the horizontal one follows the picture.
                    let aspect = self
                        .size
                        .map(Size::aspect)
                        .or(camera.fits_picture.then_some(lens.aspect()));
                    let own = aspect.map_or(Ok(camera.lens), |aspect| {
                        camera.lens.with_aspect(aspect, AspectMode::KeepHeight)
                    })?;
                    Ok(SourceCamera {
                        name: Some(camera.name.clone()),
                        lens: Some(own),
                        has_planes: true,
                        ..SourceCamera::from_view((number, camera.view))
                    })
                };
                find_cameras(viewpoints, name)?.iter().enumerate().map(convert).collect()
            }
        }
    }

    /// The number and name of each frame and how many there are, if that does not depend on the scene.
    pub(crate) fn known_frames(&self) -> Option<(Vec<FrameName<'_>>, usize)> {
        let numbered = |count: usize| {
            Some(((0..count.min(MAX_FRAMES)).map(|number| (number, None)).collect(), count))
        };
        match &self.source {
            _ if self.timeline != Timeline::Still => None,
            CameraSource::Framed => numbered(1),
            CameraSource::Turntable(count) => numbered(*count as usize),
            CameraSource::Orbit { directions, .. } => numbered(directions.len()),
            CameraSource::Poses(poses) => Some((
                poses.frames.iter().map(|frame| (frame.number, frame.name.as_deref())).collect(),
                poses.count,
            )),
            CameraSource::Scene(_) => None,
        }
    }
}

/// The cameras of every time of an animation, and the number of frames. `cameras_of` is given the files' own cameras
/// at one time, and returns those to draw from, which are numbered below `count`.
fn at_each_time(
    sweep: &Sweep,
    count: usize,
    cameras_of: impl Fn(&[Viewpoint]) -> Result<Vec<SourceCamera>, Error>,
) -> Result<(Vec<SourceCamera>, usize), Error> {
    let (steps, mut cameras) = (sweep.steps.len(), Vec::new());
    if count.saturating_mul(steps) > MAX_FRAMES {
        return Err(Error::Request(format!(
            "{count} cameras at {steps} times make more than a million frames"
        )));
    }
    for (step, (seconds, viewpoints)) in sweep.steps.iter().enumerate() {
        let at_step = |one: SourceCamera| SourceCamera {
            number: step * count + one.number,
            time: Some(*seconds),
            ..one
        };
        cameras.extend(cameras_of(viewpoints)?.into_iter().map(at_step));
    }
    Ok((cameras, count * steps))
}

/// A frame's number and name.
type FrameName<'a> = (usize, Option<&'a str>);

/// The default picture size for an aspect ratio (width over height): 1024 square pixels on the long side.
///
/// # Errors
/// If no picture has that aspect ratio.
pub fn size_for(aspect: f64) -> Result<Size, convention::Error> {
    const LONG_SIDE: f64 = 1024.0;
    let side = |ratio: f64| (LONG_SIDE * ratio.min(1.0)).round().max(1.0) as u32;
    Size::new(side(aspect), side(1.0 / aspect))
}

/// The camera with this name, or else with this index, or else every camera for `all`.
fn find_cameras<'a>(cameras: &'a [Viewpoint], name: &str) -> Result<&'a [Viewpoint], Error> {
    let by_index = || name.parse().ok().filter(|&index: &usize| index < cameras.len());
    match cameras.iter().position(|camera| camera.name == name).or_else(by_index) {
        Some(index) => Ok(&cameras[index..=index]),
        None if cameras.is_empty() => Err(Error::Request("the model has no camera".into())),
        None if name == "all" => Ok(cameras),
        None => {
            let describe =
                |(index, camera): (usize, &Viewpoint)| format!("{index} {:?}", camera.name);
            let known = Vec::from_iter(cameras.iter().enumerate().map(describe)).join(", ");
            Err(Error::Request(format!("the model has no camera {name:?}; it has {known}")))
        }
    }
}
