//! The model viewer: one assembly of models, an orbit camera, and a panel of controls.

mod dropped_file;
mod lens_controls;
mod light_panel;
mod panel;
mod playback;

use std::{collections::VecDeque, path::PathBuf, sync::Arc, time::Duration};

use clipspace_model::{Aabb, Animator, Assembly, Environment, Model};
use clipspace_renderer::{Framing, Mode, Selection, Settings};
use convention::{Angle, Camera, Convention, LensKind, Size};
use egui::{Key, Ui};
use glam::DVec3;

pub use self::playback::Playback;
use self::{
    dropped_file::{Contents, DroppedFile},
    lens_controls::{LensChoice, LensControls},
    panel::Panel,
};
use crate::{
    Error, Orbit,
    window::{self, AfterPresent, App, Graphics, HAS_WINDOW, Input, PaneContent, keys},
};

/// A model in a window, with a panel that switches the mode, the convention, the lens, the planes,
/// the lighting and the backend, and shows the matrix, the distance under the cursor and the loader's warnings.
///
/// Beyond the [common controls](crate): 1 to 7 choose the mode, B the next backend, F frames the
/// model, Space plays or pauses an animation, H hides the panel, and a model or an environment that is dropped on the window opens.
#[derive(Debug, derive_setters::Setters)]
#[setters(prefix = "with_", generate_private = false)]
pub struct Viewer {
    /// How the model is drawn.
    pub settings: Settings,
    /// The camera orbits about this framing's `target`, and keeps its `up`. A near or far plane that it
    /// leaves unset is fitted to the model as the camera moves.
    pub framing: Framing,
    /// Whether a dropped model may refer only to files in its own folder.
    pub confined: bool,
    /// The warnings that the panel lists. Those of a dropped model replace them.
    pub warnings: Vec<String>,
    /// Prints the camera when the user presses C or the panel's button, and returns a message for the panel. It is
    /// given the picture's size, and the distance to the point that the camera orbits.
    #[setters(strip_option)]
    pub camera_printer: Option<fn(&Camera, Size, f64) -> String>,
    name: String,
    /// The scene in its present pose.
    model: Assembly,
    playback: Option<Playback>,
    size: Size,
    /// The size of the picture in the last frame.
    shown_size: Size,
    /// The camera of the last frame in which the controls gave a valid one.
    camera: Camera,
    /// Created on first use, because they depend on `framing`, which the caller may set after `new`.
    controls: Option<(Orbit, LensControls)>,
    shows_panel: bool,
    /// Whether the next frame moves the camera to show the whole model.
    needs_framing: bool,
    /// The pixel under the cursor, whose distance is read back into `distance` after the frame.
    hovered: Option<(u32, u32)>,
    distance: Option<f32>,
    message: String,
    backend_request: Option<wgpu::Backend>,
    loading: VecDeque<DroppedFile>,
    own_environment: Option<Environment>,
}

impl Viewer {
    /// A viewer that starts with the picture that `camera` takes at `size`.
    pub fn new(
        name: impl Into<String>,
        model: impl Into<Arc<Model>>,
        camera: Camera,
        size: Size,
    ) -> Self {
        Self::of_assembly(name, model.into().into(), camera, size)
    }

    /// A viewer for several models, which starts with the picture that `camera` takes at `size`.
    pub fn of_assembly(
        name: impl Into<String>,
        assembly: Assembly,
        camera: Camera,
        size: Size,
    ) -> Self {
        Self {
            settings: Settings::default(),
            framing: Framing::default(),
            confined: false,
            warnings: Vec::new(),
            camera_printer: None,
            shown_size: size,
            name: name.into(),
            model: assembly,
            playback: None,
            size,
            camera,
            controls: None,
            shows_panel: true,
            needs_framing: false,
            hovered: None,
            distance: None,
            message: String::new(),
            backend_request: None,
            loading: VecDeque::new(),
            own_environment: None,
        }
    }

    /// Plays the animations of the model's [animator](clipspace_model::Loaded::animator), if it has one.
    #[must_use]
    pub fn with_animator(mut self, animator: Option<Animator>) -> Self {
        self.set_animator(animator);
        self
    }

    /// Whether the animation starts paused.
    #[must_use]
    pub fn with_paused(mut self, is_paused: bool) -> Self {
        self.playback.iter_mut().for_each(|playback| playback.is_paused = is_paused);
        self
    }

    /// Like [`with_animator`](Self::with_animator), after [`set_model`](Self::set_model).
    pub fn set_animator(&mut self, animator: Option<Animator>) {
        self.playback = animator.map(Playback::new);
    }

    /// The state of the animation, if the model has any.
    pub const fn playback(&mut self) -> Option<&mut Playback> {
        self.playback.as_mut()
    }

    /// Shows the window until it is closed.
    ///
    /// # Errors
    /// If there is no display or no adapter, or the device fails.
    pub fn run(mut self, selection: &Selection) -> Result<(), Error> {
        let is_own =
            |one: &Environment| ![Environment::studio(), Environment::black()].contains(one);
        self.own_environment = self.settings.lighting.environment.clone().filter(is_own);
        let size = self.size;
        window::run(&mut self, size, selection)
    }

    /// Replaces the model, and moves the camera to show all of the new one.
    pub fn set_model(&mut self, name: impl Into<String>, model: Assembly) {
        (self.name, self.model, self.needs_framing) = (name.into(), model, true);
        self.playback = None;
        self.framing = self.framing.with_near(None).with_far(None);
    }

    /// Lights the model with an environment, which stays among the panel's choices.
    pub fn set_environment(&mut self, environment: Environment) {
        self.settings.lighting.environment = Some(self.own_environment.insert(environment).clone());
    }

    /// The last environment that was [set](Self::set_environment).
    #[must_use]
    pub const fn own_environment(&self) -> Option<&Environment> {
        self.own_environment.as_ref()
    }

    /// Draws the same view in another convention.
    pub fn set_convention(&mut self, convention: Convention) {
        self.controls().1.convention = convention;
    }

    /// Changes the lens. An orthographic lens is as high as the field of view `fovy` is at the orbit's pivot.
    pub fn set_lens(&mut self, kind: LensKind, fovy: Angle) {
        let lens = &mut self.controls().1;
        let is_orthographic = kind == LensKind::Orthographic;
        lens.choice =
            if is_orthographic { LensChoice::Orthographic } else { LensChoice::Perspective };
        lens.fovy_degrees = fovy.to_degrees();
    }

    /// The camera of the last frame.
    #[must_use]
    pub const fn camera(&self) -> Camera {
        self.camera
    }

    /// The distance along the view axis to the surface that was under the cursor in the last frame.
    #[must_use]
    pub const fn distance(&self) -> Option<f32> {
        self.distance
    }

    /// Returns and clears the panel's message, such as the reason why the near and far planes are invalid.
    pub fn take_message(&mut self) -> String {
        std::mem::take(&mut self.message)
    }

    fn controls(&mut self) -> &mut (Orbit, LensControls) {
        let controls = self.controls.unwrap_or_else(|| {
            let orbit = self.orbit_from(self.camera.view);
            (
                orbit,
                LensControls::from_projection(self.camera.projection, self.size, orbit.distance()),
            )
        });
        self.controls.insert(controls)
    }

    fn orbit_from(&self, view: convention::View) -> Orbit {
        let center = Aabb::around(self.model.framing_points()).map_or(DVec3::ZERO, Aabb::center);
        Orbit::around(view, self.framing.target.unwrap_or(center), self.framing.up)
    }

    /// Shows the dropped files that have been loaded, or their errors, in the order in which they were dropped.
    fn finish_loading(&mut self) {
        while let Some(file) = self.loading.pop_front_if(|file| file.is_loaded()) {
            let name = file.name.clone();
            match file.contents() {
                Ok(Contents::Model(loaded)) => {
                    self.message.clear();
                    self.warnings = loaded.warnings.iter().map(ToString::to_string).collect();
                    if !loaded.model.is_empty() {
                        self.set_model(name, loaded.model);
                        self.set_animator(loaded.animator);
                    }
                }
                Ok(Contents::Environment(environment)) => {
                    self.message = environment.warning().unwrap_or_default();
                    self.set_environment(environment);
                }
                Err(message) => self.show_error(message),
            }
        }
    }

    fn print_camera(&mut self) {
        let Some(print) = self.camera_printer else { return };
        let distance = self.controls().0.distance();
        self.message = print(&self.camera, self.shown_size, distance);
    }

    fn handle_keys(&mut self, input: &Input, graphics: &mut Graphics) {
        use Key::{Num1, Num2, Num3, Num4, Num5, Num6, Num7};
        for (key, mode) in [Num1, Num2, Num3, Num4, Num5, Num6, Num7].into_iter().zip(Mode::all()) {
            if input.key_pressed(key) {
                self.settings.mode = mode;
            }
        }
        self.backend_request = keys::next_backend(input, graphics).or(self.backend_request);
        if input.key_pressed(Key::C) {
            self.print_camera();
        }
        if let Some(playback) = &mut self.playback {
            playback.is_paused ^= input.key_pressed(Key::Space);
        }
        self.shows_panel ^= HAS_WINDOW && input.key_pressed(Key::H);
        if let Some(outcome) = keys::save(input, |file| graphics.screenshot(file)) {
            self.message = outcome;
        }
    }
}

impl App for Viewer {
    fn title(&self) -> String {
        self.name.clone()
    }

    fn panel_width(&self) -> f32 {
        panel::WIDTH
    }

    fn panel(&mut self, ui: &mut Ui, graphics: &Graphics) {
        if !HAS_WINDOW {
            return;
        }
        self.finish_loading();
        if !self.loading.is_empty() {
            ui.ctx().request_repaint_after(Duration::from_millis(100));
        }
        if self.shows_panel {
            let mut lens = self.controls().1;
            let mut panel = Panel {
                settings: &mut self.settings,
                own_environment: self.own_environment.as_ref(),
                warnings: &self.warnings,
                prints_camera: self.camera_printer.map(|_| false),
                playback: self.playback.as_mut(),
                lens: &mut lens,
                framing: &mut self.framing,
                message: &mut self.message,
                backend_request: &mut self.backend_request,
                camera: self.camera,
                distance: self.distance,
            };
            panel.show(ui, &graphics.renderer.device().adapter_info());
            if panel.prints_camera == Some(true) {
                self.print_camera();
            }
            self.controls().1 = lens;
        }
    }

    fn frame(&mut self, input: &Input, graphics: &mut Graphics) -> Result<(), Error> {
        let ((mut orbit, mut lens), size) = (*self.controls(), input.size);
        self.handle_keys(input, graphics);
        if let Some(playback) = &mut self.playback {
            match playback.advance(input.seconds) {
                Ok(pose) => self.model = pose.unwrap_or_else(|| self.model.clone()),
                Err(error) => self.message = error.to_string(),
            }
            graphics.frame.needs_redraw |= playback.is_moving();
        }
        if std::mem::take(&mut self.needs_framing) || input.key_pressed(Key::F) {
            lens.leave_initial_lens();
            self.framing = self.framing.with_eye(None).with_target(None);
            orbit = self.orbit_from(
                self.framing.view_of(self.model.framing_points(), lens.perspective(size)?)?,
            );
        }
        input.gesture.move_orbit(&mut orbit, size, self.camera.projection.lens());
        (self.controls, self.shown_size) = (Some((orbit, lens)), size);

        let shown = self.camera;
        match lens.projection(&self.model, &orbit, &self.framing, size) {
            Ok(projection) => self.camera = Camera::new(orbit.view(), projection),
            Err(error) => self.message = error.to_string(),
        }
        let (assembly, mut settings) = (self.model.clone(), self.settings.clone());
        if let Some(playback) = &mut self.playback {
            playback.hold_ground(&mut settings.lighting, &assembly);
        }
        graphics.add(&PaneContent { assembly, camera: self.camera, settings }, size)?;
        self.hovered =
            input.gesture.hover.filter(|_| self.shows_panel).map(|at| (at.x as u32, at.y as u32));
        // The panel is laid out before the picture, so it shows a change only in the next frame.
        let needs_redraw =
            self.shows_panel && shown != self.camera || !input.gesture.keys.is_empty();
        graphics.frame.needs_redraw |= HAS_WINDOW && needs_redraw;
        Ok(())
    }

    fn after_present<'a>(&'a mut self, graphics: &'a mut Graphics) -> AfterPresent<'a> {
        Box::pin(async {
            let shown = self.distance.take();
            if let Some((x, y)) = self.hovered.take() {
                self.distance = graphics.distance_at(x, y).await?;
            }
            Ok(HAS_WINDOW && shown != self.distance)
        })
    }

    fn open(&mut self, path: PathBuf) {
        self.message = format!("loading {}", path.display());
        self.loading.push_back(DroppedFile::load(path, self.confined));
    }

    fn take_backend_request(&mut self) -> Option<wgpu::Backend> {
        self.backend_request.take()
    }

    fn show_error(&mut self, message: String) {
        (self.message, self.shows_panel) = (message, true);
    }
}
