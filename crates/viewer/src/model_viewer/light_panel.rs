//! The section of the model viewer's panel that sets the lighting, the exposure and the tone mapper.

use clipspace_model::Environment;
use clipspace_renderer::{LightRig, Lighting, Settings, ToneMap};
use convention::Angle;
use egui::{DragValue, Grid, Ui};

use super::panel::combo_row;
use crate::Sun;

/// `own_environment` is the latest one that came from a file, which stays among the choices.
pub(super) fn show(ui: &mut Ui, settings: &mut Settings, own_environment: Option<&Environment>) {
    Grid::new("light").num_columns(2).spacing([10.0, 7.0]).show(ui, |ui| {
        let lighting = &mut settings.lighting;
        environment_rows(ui, lighting, own_environment);
        let rigs = LightRig::all().map(|rig| (Some(rig), rig.name()));
        combo_row(
            ui,
            "Lights",
            &mut lighting.rig,
            &Vec::from_iter([(None, "default")].into_iter().chain(rigs)),
        );
        sun_row(ui, lighting);
        ui.label("Shadows");
        ui.horizontal(|ui| {
            let mut casts = lighting.shadows || lighting.ground;
            if ui.checkbox(&mut casts, "cast").changed() {
                (lighting.shadows, lighting.ground) = (casts, false);
            }
            ui.checkbox(&mut lighting.ground, "on a ground");
        });
        ui.end_row();

        ui.label("Exposure");
        ui.add(
            DragValue::new(&mut settings.exposure).range(-40.0..=40.0).speed(0.03).suffix(" stops"),
        );
        ui.end_row();
        let tone_maps = ToneMap::all().map(|one| (Some(one), one.name()));
        combo_row(
            ui,
            "Tone map",
            &mut settings.tone_map,
            &Vec::from_iter([(None, "default")].into_iter().chain(tone_maps)),
        );
    });
}

fn environment_rows(ui: &mut Ui, lighting: &mut Lighting, own: Option<&Environment>) {
    let mut choices = vec![
        (None, "default"),
        (Some(Environment::studio()), "studio"),
        (Some(Environment::black()), "none"),
    ];
    choices.extend(own.map(|own| (Some(own.clone()), "from the file")));
    combo_row(ui, "Environment", &mut lighting.environment, &choices);
    ui.checkbox(&mut lighting.shows_environment, "show").on_hover_text("As the background");
    ui.horizontal(|ui| {
        angle_field(ui, &mut lighting.environment_rotation, 360.0, "Its rotation");
        let intensity =
            DragValue::new(&mut lighting.environment_intensity).range(0.0..=1e15).speed(0.01);
        ui.add(intensity.prefix("×")).on_hover_text("Its intensity");
    });
    ui.end_row();
}

fn sun_row(ui: &mut Ui, lighting: &mut Lighting) {
    let before = Sun::of(lighting);
    let mut sun = before.unwrap_or(Sun::new(Angle::degrees(-40.0), Angle::degrees(45.0)));
    let mut is_on = before.is_some();
    ui.label("Sun");
    ui.horizontal(|ui| {
        ui.checkbox(&mut is_on, "on");
        ui.add_enabled_ui(is_on, |ui| {
            angle_field(ui, &mut sun.azimuth, 180.0, "Its azimuth");
            angle_field(ui, &mut sun.elevation, 89.0, "Its elevation");
        });
    });
    ui.end_row();
    if before != is_on.then_some(sun) {
        Sun::set(lighting, is_on.then_some(sun));
    }
}

/// A field for an angle of up to `limit` degrees in either direction.
fn angle_field(ui: &mut Ui, angle: &mut Angle, limit: f64, hint: &str) {
    let mut degrees = angle.to_degrees();
    let field = DragValue::new(&mut degrees).range(-limit..=limit).clamp_existing_to_range(false);
    if ui.add(field.max_decimals(0).suffix("°")).on_hover_text(hint).changed() {
        *angle = Angle::degrees(degrees);
    }
}
