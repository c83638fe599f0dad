//! The panel beside the picture.

use clipspace_renderer::Mode;
use convention::{Convention, DepthDirection, EyeSpace, LensKind};
use egui::{ComboBox, DragValue, Grid, RichText, Ui};

use super::{
    Viewer,
    optics::{Choice, Optics},
};

/// In points.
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
const LENSES: [(Choice, &str); 3] = [
    (Choice::Perspective, "perspective"),
    (Choice::Orthographic, "orthographic"),
    (Choice::Given, "as given"),
];
const HELP: &str = "Drag orbits, right-drag pans, scroll zooms.\n1-7 views, B backend, F frames,\nS saves, H hides, Q quits.\nDrop a model's file to open it.";

impl Viewer {
    pub(super) fn show_panel(
        &mut self,
        ui: &mut Ui,
        optics: &mut Optics,
        adapter: &wgpu::AdapterInfo,
    ) {
        let frame = egui::Frame::side_top_panel(ui.style()).inner_margin(12);
        egui::Panel::left("panel")
            .exact_size(WIDTH)
            .resizable(false)
            .show_separator_line(false)
            .frame(frame)
            .show(ui, |ui| {
                egui::ScrollArea::vertical().show(ui, |ui| {
                    Grid::new("controls").num_columns(2).spacing([10.0, 7.0]).show(ui, |ui| {
                        let modes = Vec::from_iter(Mode::all().map(|mode| (mode, mode.name())));
                        choice(ui, "View", &mut self.settings.mode, &modes);
                        convention(ui, &mut optics.convention);
                        self.lens(ui, optics);
                        self.backend(ui, adapter);
                    });
                    ui.separator();
                    self.readouts(ui);
                    ui.separator();
                    ui.label(RichText::new(HELP).size(11.0).weak());
                    ui.colored_label(ui.visuals().warn_fg_color, &self.message);
                });
            });
    }

    fn lens(&mut self, ui: &mut Ui, optics: &mut Optics) {
        let before = (optics.choice, self.framing);
        choice(
            ui,
            "Lens",
            &mut optics.choice,
            &LENSES[..if optics.given.is_some() { 3 } else { 2 }],
        );
        ui.label("Vertical fov");
        let degrees = DragValue::new(&mut optics.fovy_degrees)
            .range(1.0..=170.0)
            .clamp_existing_to_range(false)
            .max_decimals(1)
            .suffix("°");
        ui.add_enabled(optics.choice != Choice::Given, degrees);
        ui.end_row();

        // An oblique matrix has no planes to move.
        let Some(lens) = self.camera.projection.lens() else { return };
        ui.label("Near");
        ui.horizontal(|ui| plane(ui, &mut self.framing.near, lens.near()));
        ui.end_row();
        ui.label("Far");
        ui.horizontal(|ui| {
            let far = &mut self.framing.far;
            let mut is_infinite = *far == Some(f64::INFINITY);
            if !is_infinite {
                plane(ui, far, lens.far());
            }
            if lens.kind() == LensKind::Perspective && ui.checkbox(&mut is_infinite, "∞").changed()
            {
                *far = is_infinite.then_some(f64::INFINITY);
            }
        });
        ui.end_row();

        if before.0 != optics.choice {
            // Each kind of lens allows planes that the other does not.
            self.framing.near = self.framing.near.filter(|&near| near > 0.0);
            self.framing.far = self.framing.far.filter(|far| far.is_finite());
        }
        if before != (optics.choice, self.framing) {
            self.message.clear();
            ui.ctx().request_repaint();
        }
    }

    fn backend(&mut self, ui: &mut Ui, adapter: &wgpu::AdapterInfo) {
        ui.label("Backend");
        ui.horizontal(|ui| {
            for backend in crate::window::keys::backends() {
                let is_current = backend == adapter.backend;
                let button = ui.selectable_label(is_current, backend.to_str());
                if is_current {
                    button.on_hover_text(&adapter.name);
                } else if button.clicked() {
                    self.backend_request = Some(backend);
                }
            }
        });
        ui.end_row();
    }

    fn readouts(&self, ui: &mut Ui) {
        let (matrix, convention) = (self.camera.projection.matrix_f64(), self.camera.convention());
        ui.label(format!("Projection, {convention}"));
        let line = |row: usize| {
            matrix.row(row).to_array().map(|entry| format!("{:>9}", short(entry))).concat()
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
                    self.distance.map_or("none".into(), |distance| short(distance.into())),
                )
                .monospace()
                .strong(),
            );
        });
    }
}

/// A row of the grid. A value that is none of the choices stays until one is picked.
fn choice<T: Copy + PartialEq>(ui: &mut Ui, label: &str, value: &mut T, choices: &[(T, &str)]) {
    ui.label(label);
    let current = choices.iter().find(|(one, _)| one == value).map_or("other", |(_, name)| name);
    ComboBox::from_id_salt(label).width(160.0).selected_text(current).show_ui(ui, |ui| {
        for &(one, name) in choices {
            ui.selectable_value(value, one, name);
        }
    });
    ui.end_row();
}

fn convention(ui: &mut Ui, convention: &mut Convention) {
    let (mut eye_space, mut direction) = (convention.eye_space(), convention.depth_direction());
    let mut api = convention
        .with_eye_space(EyeSpace::RightHanded)
        .with_depth_direction(DepthDirection::Forward);
    choice(ui, "Convention", &mut api, &APIS);
    choice(ui, "Eye space", &mut eye_space, &EYE_SPACES);
    choice(ui, "Depth", &mut direction, &DIRECTIONS);
    *convention = api.with_eye_space(eye_space).with_depth_direction(direction);
}

/// A plane that follows the model until it is moved.
fn plane(ui: &mut Ui, fixed: &mut Option<f64>, current: f64) {
    let (mut distance, mut follows) = (fixed.unwrap_or(current), fixed.is_none());
    let speed = 0.01 * distance.abs().max(1e-9);
    if ui
        .add(DragValue::new(&mut distance).speed(speed).custom_formatter(|value, _| short(value)))
        .changed()
    {
        *fixed = Some(distance);
    }
    if ui.checkbox(&mut follows, "fit").changed() {
        *fixed = (!follows).then_some(distance);
    }
}

/// A number in at most eight characters.
fn short(value: f64) -> String {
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
