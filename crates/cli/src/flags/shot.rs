//! Everything that decides a picture of a model: the camera and the settings.

use anyhow::Result;
use clipspace_model::Model;
use clipspace_renderer::{Cull, Framing, Mode, Msaa, Settings};
use convention::{Camera, Containment, Convention, Lens, Size};
use glam::DVec3;
use serde_json::{Value, json};

use super::{LensDefaults, LensFlags, values};
use crate::output::{rows, warn};

#[derive(Debug, clap::Args)]
pub struct ShotFlags {
    #[command(flatten)]
    look: LookFlags,
    #[command(flatten)]
    place: PlaceFlags,
    #[command(flatten)]
    lens: LensFlags,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Picture")]
struct LookFlags {
    /// What the picture shows
    #[arg(long, default_value = "shaded", ignore_case = true, value_parser = values::choice(&[
        ("shaded", Mode::Shaded), ("unlit", Mode::Unlit), ("normals", Mode::Normals), ("uv", Mode::Uv),
        ("wireframe", Mode::Wireframe), ("depth", Mode::Depth), ("linear-depth", Mode::LinearDepth),
    ]))]
    view: Mode,
    /// #RRGGBB, #RRGGBBAA or transparent [default: #23272f]
    #[arg(long, value_name = "COLOR", value_parser = values::color)]
    background: Option<[u8; 4]>,
    /// Samples a pixel
    #[arg(long, default_value = "4", value_parser = values::choice(&[("1", Msaa::Off), ("4", Msaa::X4)]))]
    msaa: Msaa,
    /// Which triangles to leave out
    #[arg(long, default_value = "none", ignore_case = true, value_parser = values::choice(&[
        ("none", Cull::None), ("back", Cull::Back), ("front", Cull::Front),
    ]))]
    cull: Cull,
    /// The width of lines and of a wireframe [default: 1]
    #[arg(long, value_name = "PIXELS", value_parser = values::pixels)]
    line_width: Option<f32>,
    /// The size of points [default: 3]
    #[arg(long, value_name = "PIXELS", value_parser = values::pixels)]
    point_size: Option<f32>,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Camera (what is left out is chosen to frame the model)")]
struct PlaceFlags {
    /// Where the camera stands, in the model file's coordinates
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::vector)]
    eye: Option<DVec3>,
    /// What it looks at
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::vector)]
    target: Option<DVec3>,
    /// Which way is up: a vector, or an axis such as z [default: y, unless the camera looks along it]
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::direction)]
    up: Option<DVec3>,
    /// The convention that the camera is written in: API, then rh, lh or opencv, then reversed
    #[arg(long, value_name = "C", default_value = "webgpu,reversed")]
    convention: Convention,
}

impl ShotFlags {
    pub fn settings(&self) -> Settings {
        let look = &self.look;
        let mut settings = Settings::default();
        (settings.mode, settings.msaa, settings.cull) = (look.view, look.msaa, look.cull);
        settings.background = look.background.unwrap_or(settings.background);
        settings.line_width = look.line_width.unwrap_or(settings.line_width);
        settings.point_size = look.point_size.unwrap_or(settings.point_size);
        settings
    }

    pub fn size(&self) -> Result<Size> {
        self.lens.size_for(self.field_of_view()?.aspect())
    }

    /// The camera for a model, with a warning if it cannot see it.
    pub fn camera(&self, model: &Model) -> Result<Camera> {
        let mut framing = Framing::default();
        (framing.eye, framing.target, framing.up) =
            (self.place.eye, self.place.target, self.place.up);
        (framing.near, framing.far) = (self.lens.near, self.lens.far);
        let camera = framing.camera(model, self.field_of_view()?, self.place.convention)?;
        let frustum = camera.frustum();
        if model
            .bounds()
            .is_some_and(|all| frustum.test_box(all.min, all.max) == Containment::Outside)
        {
            warn("the model is outside the camera's view, so the picture is empty");
        } else if self.place.eye.is_none()
            && !model.positions().all(|point| frustum.contains(point))
        {
            warn("some or all of the model lies outside the lens or the planes that were given");
        }
        Ok(camera)
    }

    /// All that it takes to draw the same picture elsewhere. An infinite far plane is `null`.
    pub fn describe(&self, camera: &Camera, size: Size) -> Value {
        let eye_space = camera.convention().eye_space();
        let (pose, lens) = (camera.view.pose_f64(eye_space), camera.projection.lens());
        let ahead = lens.map_or(1.0, |lens| lens.near().abs().max(1.0));
        json!({
            "convention": camera.convention().to_string(),
            "size": [size.width(), size.height()],
            "eye": camera.view.position(),
            "target": self.place.target.unwrap_or(pose.transform_point3(eye_space.forward() * ahead)),
            "up": pose.transform_vector3(eye_space.up()),
            "near": lens.map(Lens::near),
            "far": lens.map(Lens::far),
            "bounds": lens.map(|lens| lens.bounds().to_array()),
            "pose": rows(pose),
            "view": rows(camera.view_matrix_f64()),
            "projection": rows(camera.projection.matrix_f64()),
        })
    }

    /// The lens, with planes that are still to be fitted to the model.
    fn field_of_view(&self) -> Result<Lens> {
        self.lens.between(1.0, 2.0, LensDefaults { fovy: 30.0, aspect: 4.0 / 3.0 })
    }
}
