//! The egui panel beside the model viewer's picture: its controls, the projection matrix, the distance
//! under the cursor and the loader's warnings.

use clipspace_model::Environment;
use clipspace_renderer::{Framing, Mode, Settings};
use convention::{Camera, Convention, DepthDirection, EyeSpace, LensKind};
use egui::{
    Button, CollapsingHeader, ComboBox, DragValue, Grid, RichText, Slider, SliderClamping, Ui,
};

use super::{
    lens_controls::{LensChoice, LensControls},
    light_panel,
    playback::Playback,
};

/// The panel's width, in egui's points.
pub(super) const WIDTH: f32 = 280.0;

const APIS: [(Convention, &str); 3] = [
    (Convention::OPENGL, "OpenGL"),
    (Convention::VULKAN, "Vulkan"),
    (Convention::WEBGPU, "wgpu, D3D, Metal"),
];
const EYE_SPACES: [(EyeSpace, &str); 3] = [
    (EyeSpace::RightHanded, "right-handed"),
    (EyeSpace::LeftHanded, "left-handed"),
    (EyeSpace::OpenCv, "OpenCV"),
];
const DIRECTIONS: [(DepthDirection, &str); 2] =
    [(DepthDirection::Forward, "forward"), (DepthDirection::Reversed, "reversed")];
const LENSES: [(LensChoice, &str); 3] = [
    (LensChoice::Perspective, "perspective"),
    (LensChoice::Orthographic, "orthographic"),
    (LensChoice::Initial, "as given"),
];
const HELP: &str = "Drag orbits, right-drag pans, scroll zooms.\n1-7 views, B backend, F frames,\nSpace pauses, S saves, H hides, Q quits.\nDrop a model, an .hdr or an .exr to open it.";

/// The parts of the viewer that the panel shows or edits, borrowed for one frame.
pub(super) struct Panel<'a> {
    pub settings: &'a mut Settings,
    pub own_environment: Option<&'a Environment>,
    pub warnings: &'a [String],
    /// Whether the button that prints the camera has been clicked, or `None` if there is no such button.
    pub prints_camera: Option<bool>,
    pub playback: Option<&'a mut Playback>,
    pub lens: &'a mut LensControls,
    /// The panel sets its near and far planes.
    pub framing: &'a mut Framing,
    pub message: &'a mut String,
    /// Set when the user picks another backend.
    pub backend_request: &'a mut Option<wgpu::Backend>,
    /// The camera of the last frame.
    pub camera: Camera,
    /// The distance under the cursor.
    pub distance: Option<f32>,
}

impl Panel<'_> {
    pub fn show(&mut self, ui: &mut Ui, adapter: &wgpu::AdapterInfo) {
        let frame = egui::Frame::side_top_panel(ui.style()).inner_margin(12);
        egui::Panel::left("panel")
            .exact_size(WIDTH)
            .resizable(false)
            .show_separator_line(false)
            .frame(frame)
            .show(ui, |ui| {
                egui::ScrollArea::vertical().show(ui, |ui| {
                    Grid::new("controls").num_columns(2).spacing([10.0, 7.0]).show(ui, |ui| {
                        if let Some(playback) = &mut self.playback {
                            playback_rows(ui, playback);
                        }
                        let modes = Vec::from_iter(Mode::all().map(|mode| (mode, mode.name())));
                        combo_row(ui, "View", &mut self.settings.mode, &modes);
                        convention_rows(ui, &mut self.lens.convention);
                        self.lens_rows(ui);
                        self.backend_row(ui, adapter);
                    });
                    ui.separator();
                    self.readouts(ui);
                    ui.separator();
                    self.messages(ui);
                    CollapsingHeader::new("Light").default_open(true).show_unindented(ui, |ui| {
                        light_panel::show(ui, self.settings, self.own_environment);
                    });
                    ui.separator();
                    if let Some(is_clicked) = &mut self.prints_camera {
                        *is_clicked = ui.button("Print the camera (C)").clicked();
                    }
                    ui.label(RichText::new(HELP).size(11.0).weak());
                });
            });
    }

    fn messages(&self, ui: &mut Ui) {
        let color = ui.visuals().warn_fg_color;
        if !self.message.is_empty() {
            ui.colored_label(color, self.message.as_str());
        }
        if !self.warnings.is_empty() {
            let title = RichText::new(format!("Warnings ({})", self.warnings.len())).color(color);
            CollapsingHeader::new(title).id_salt("warnings").default_open(true).show_unindented(
                ui,
                |ui| {
                    egui::ScrollArea::vertical().max_height(100.0).show(ui, |ui| {
                        for warning in self.warnings {
                            ui.label(RichText::new(warning).size(11.0).color(color));
                        }
                    });
                },
            );
        }
    }

    fn lens_rows(&mut self, ui: &mut Ui) {
        let before = (self.lens.choice, *self.framing);
        combo_row(
            ui,
            "Lens",
            &mut self.lens.choice,
            &LENSES[..if self.lens.initial.is_some() { 3 } else { 2 }],
        );
        ui.label("Vertical fov");
        let degrees = DragValue::new(&mut self.lens.fovy_degrees)
            .range(1.0..=170.0)
            .clamp_existing_to_range(false)
            .max_decimals(1)
            .suffix("°");
        ui.add_enabled(self.lens.choice != LensChoice::Initial, degrees);
        ui.end_row();

        // An oblique matrix has no planes to move.
        let Some(lens) = self.camera.projection.lens() else { return };
        ui.label("Near");
        ui.horizontal(|ui| plane_field(ui, &mut self.framing.near, lens.near()));
        ui.end_row();
        ui.label("Far");
        ui.horizontal(|ui| {
            let far = &mut self.framing.far;
            let mut is_infinite = *far == Some(f64::INFINITY);
            if !is_infinite {
                plane_field(ui, far, lens.far());
            }
            if lens.kind() == LensKind::Perspective && ui.checkbox(&mut is_infinite, "∞").changed()
            {
                *far = is_infinite.then_some(f64::INFINITY);
            }
        });
        ui.end_row();

        if before.0 != self.lens.choice {
            // Each kind of lens allows planes that the other does not.
            self.framing.near = self.framing.near.filter(|&near| near > 0.0);
            self.framing.far = self.framing.far.filter(|far| far.is_finite());
        }
        if before != (self.lens.choice, *self.framing) {
            self.message.clear();
            ui.ctx().request_repaint();
        }
    }

    fn backend_row(&mut self, ui: &mut Ui, adapter: &wgpu::AdapterInfo) {
        ui.label("Backend");
        ui.horizontal(|ui| {
            for backend in crate::window::keys::backends() {
                let is_current = backend == adapter.backend;
                let button = ui.selectable_label(is_current, backend.to_str());
                if is_current {
                    button.on_hover_text(&adapter.name);
                } else if button.clicked() {
                    *self.backend_request = Some(backend);
                }
            }
        });
        ui.end_row();
    }

    fn readouts(&self, ui: &mut Ui) {
        let (matrix, convention) = (self.camera.projection.matrix_f64(), self.camera.convention());
        ui.label(format!("Projection, {convention}"));
        let line = |row: usize| {
            matrix.row(row).to_array().map(|entry| format!("{:>9}", format_number(entry))).concat()
        };
        ui.label(RichText::new([0, 1, 2, 3].map(line).join("\n")).monospace().size(11.0).strong());
        let state = format!(
            "depth test {:?}, cleared to {}",
            convention.depth_compare(),
            convention.depth_clear()
        );
        ui.label(RichText::new(state.to_lowercase()).size(11.0));
        ui.separator();
        ui.horizontal(|ui| {
            ui.label("Distance at the cursor");
            ui.label(
                RichText::new(
                    self.distance.map_or("none".into(), |distance| format_number(distance.into())),
                )
                .monospace()
                .strong(),
            );
        });
    }
}

/// A row of the grid with a label and a combo box. A value that is none of the choices shows as "other".
pub(super) fn combo_row<T: Clone + PartialEq>(
    ui: &mut Ui,
    label: &str,
    value: &mut T,
    choices: &[(T, &str)],
) {
    ui.label(label);
    let current = choices.iter().find(|(one, _)| one == value).map_or("other", |(_, name)| name);
    ComboBox::from_id_salt(label).width(160.0).truncate().selected_text(current).show_ui(
        ui,
        |ui| {
            for (one, name) in choices {
                ui.selectable_value(value, one.clone(), *name);
            }
        },
    );
    ui.end_row();
}

fn playback_rows(ui: &mut Ui, playback: &mut Playback) {
    let mut playing = playback.animator().playing().to_vec();
    combo_row(ui, "Animation", &mut playing, &playback.choices());
    playback.play(playing);

    let duration = playback.animator().duration();
    let button = Button::new(if playback.is_paused { "Play" } else { "Pause" });
    playback.is_paused ^= ui.add_enabled(duration > 0.0, button).on_hover_text("Space").clicked();
    let slider = Slider::new(&mut playback.time, 0.0..=duration).clamping(SliderClamping::Edits);
    playback.is_paused |=
        ui.add_enabled(duration > 0.0, slider.fixed_decimals(2).suffix(" s")).changed();
    ui.end_row();
}

fn convention_rows(ui: &mut Ui, convention: &mut Convention) {
    let (mut eye_space, mut direction) = (convention.eye_space(), convention.depth_direction());
    let mut api = convention
        .with_eye_space(EyeSpace::RightHanded)
        .with_depth_direction(DepthDirection::Forward);
    combo_row(ui, "Convention", &mut api, &APIS);
    combo_row(ui, "Eye space", &mut eye_space, &EYE_SPACES);
    combo_row(ui, "Depth", &mut direction, &DIRECTIONS);
    *convention = api.with_eye_space(eye_space).with_depth_direction(direction);
}

/// The field of a near or far plane. While `fixed` is `None`, the plane is fitted to the model and is at
/// `current`.
fn plane_field(ui: &mut Ui, fixed: &mut Option<f64>, current: f64) {
    let (mut distance, mut follows) = (fixed.unwrap_or(current), fixed.is_none());
    let speed = 0.01 * distance.abs().max(1e-9);
    if ui
        .add(
            DragValue::new(&mut distance)
                .speed(speed)
                .custom_formatter(|value, _| format_number(value)),
        )
        .changed()
    {
        *fixed = Some(distance);
    }
    if ui.checkbox(&mut follows, "fit").changed() {
        *fixed = (!follows).then_some(distance);
    }
}

/// Formats a number in at most eight characters.
fn format_number(value: f64) -> String {
    match value.abs() {
        0.0 => "0".to_owned(),
        size @ 0.001..1e5 => {
            let text = format!(
                "{value:.*}",
                4_usize.saturating_sub(size.log10().max(0.0) as usize).max(1)
            );
            text.trim_end_matches('0').trim_end_matches('.').to_owned()
        }
        _ => format!("{value:.1e}"),
    }
}
