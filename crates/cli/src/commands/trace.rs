//! `clipspace trace`

use anyhow::Result;
use convention::{
    Camera, Convention, Handedness, Projection, Size, Trace as Stages, View, WindowOrigin,
};
use glam::{DMat4, DQuat, DVec3, EulerRot};
use serde_json::json;

use crate::{
    flags::{LensFlags, values},
    output::{Answer, rounded, table},
};

#[derive(Debug, clap::Args)]
#[command(after_help = "The lens defaults to --fovy 60 --aspect 1 --near 0.1 --far 100.")]
pub struct Trace {
    /// A point of object space
    #[arg(value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::vector)]
    point: DVec3,
    /// API, then rh, lh or opencv, then reversed
    #[arg(long, value_name = "C", default_value = "webgpu,reversed")]
    convention: Convention,
    #[command(flatten)]
    model: ModelTransform,
    #[command(flatten)]
    place: Place,
    #[command(flatten)]
    lens: LensFlags,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Model transform (in this order)")]
struct ModelTransform {
    /// One factor, or one for each axis
    #[arg(long, value_name = "S|X,Y,Z", default_value = "1", allow_hyphen_values = true, value_parser = values::factors)]
    scale: DVec3,
    /// Degrees about X, then about Y, then about Z
    #[arg(long, value_name = "X,Y,Z", default_value = "0,0,0", allow_hyphen_values = true, value_parser = values::vector)]
    rotate: DVec3,
    /// Where the object's origin goes
    #[arg(long, value_name = "X,Y,Z", default_value = "0,0,0", allow_hyphen_values = true, value_parser = values::vector)]
    translate: DVec3,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Camera (without --eye or --target, the world is eye space)")]
struct Place {
    /// Where the camera stands [default: 0,0,0]
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::vector)]
    eye: Option<DVec3>,
    /// What it looks at [default: 0,0,0]
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::vector)]
    target: Option<DVec3>,
    /// Which way is up: a vector, or an axis such as z
    #[arg(long, value_name = "X,Y,Z", default_value = "y", allow_hyphen_values = true, value_parser = values::direction)]
    up: DVec3,
    /// The world's handedness; a left-handed look-at is lh here and in --convention
    #[arg(long, default_value = "rh", value_parser = values::choice(&[("rh", Handedness::Right), ("lh", Handedness::Left)]))]
    world: Handedness,
}

impl Trace {
    pub fn run(&self) -> Result<Answer> {
        let lens = self.lens.lens()?;
        let size = self.lens.size_for(lens.aspect())?;
        let view = match self.place {
            Place { eye: None, target: None, .. } => View::identity(self.convention.eye_space()),
            Place { eye, target, up, world } => {
                View::look_at(eye.unwrap_or_default(), target.unwrap_or_default(), up, world)?
            }
        };
        let ModelTransform { scale, rotate, translate } = self.model;
        let [x, y, z] = rotate.to_array().map(f64::to_radians);
        let model = DMat4::from_scale_rotation_translation(
            scale,
            DQuat::from_euler(EulerRot::ZYX, z, y, x),
            translate,
        );
        let stages = Camera::new(view, Projection::new(lens, self.convention))
            .trace(model, self.point, size)?;

        let clipped_by: Vec<String> =
            stages.clipped_by.iter().map(|plane| plane.to_string()).collect();
        let pixel = self.pixel(&stages, size);
        let outcome = match (pixel, &clipped_by[..]) {
            (Some([column, row]), _) => {
                format!("Drawn: column {column}, row {row} from the top left.")
            }
            (None, _) if stages.ndc.is_none() => {
                "Clipped by the near plane: it is not in front of the eye.".into()
            }
            (None, [one]) => format!("Clipped by the {one} plane."),
            (None, several) => format!("Clipped by these planes: {}.", several.join(", ")),
        };
        let json = json!({
            "convention": self.convention.to_string(),
            "size": [size.width(), size.height()],
            "object": stages.object,
            "world": stages.world,
            "eye": stages.eye,
            "clip": stages.clip,
            "ndc": stages.ndc,
            "window": stages.window,
            "pixel": pixel,
            "clipped_by": clipped_by,
        });
        let mirror = if model.determinant() < 0.0 {
            "\nThe scale mirrors the model, which reverses its front face."
        } else {
            ""
        };
        Ok(Answer::new(format!("{}\n{outcome}{mirror}", self.table(&stages, size)), json))
    }

    /// The column and row in an image file, if the point is drawn.
    fn pixel(&self, stages: &Stages, size: Size) -> Option<[u32; 2]> {
        let window = stages.window.filter(|_| stages.clipped_by.is_empty())?;
        let down = match self.convention.window_origin() {
            WindowOrigin::TopLeft => window.y,
            WindowOrigin::BottomLeft => f64::from(size.height()) - window.y,
        };
        Some([(window.x as u32).min(size.width() - 1), (down as u32).min(size.height() - 1)])
    }

    fn table(&self, stages: &Stages, size: Size) -> String {
        let convention = self.convention;
        let sign = |value: f64| if value < 0.0 { '-' } else { '+' };
        let (up, forward) = (convention.eye_space().up().y, convention.eye_space().forward().z);
        let top = convention.clip_plane(convention::ClipPlane::Bottom).y;
        let corner =
            if convention.window_origin() == WindowOrigin::TopLeft { "top" } else { "bottom" };
        let row = |name: &str, values: Option<&[f64]>, remark: String| {
            let largest = values
                .unwrap_or_default()
                .iter()
                .fold(0.0, |largest, value| value.abs().max(largest));
            // What a rotation leaves of a zero is not worth printing.
            let shown =
                |&value: &f64| rounded(if value.abs() < 1e-14 * largest { 0.0 } else { value }, 7);
            let cell =
                |i: usize| values.and_then(|values| values.get(i)).map(shown).unwrap_or_default();
            let remark = if values.is_some() {
                remark
            } else {
                "none: w <= 0, so the point is not in front of the eye".into()
            };
            [name.to_owned(), cell(0), cell(1), cell(2), cell(3), remark]
        };
        let [ndc, window] =
            [stages.ndc, stages.window].map(|point| point.map(|point| point.to_array()));
        table([
            ["", "x", "y", "z", "w", ""].map(String::from),
            row("object", Some(&stages.object.to_array()), String::new()),
            row("world", Some(&stages.world.to_array()), "after the model transform".into()),
            row(
                "eye",
                Some(&stages.eye.to_array()),
                format!("{}Y up, looking down {}Z", sign(up), sign(forward)),
            ),
            row("clip", Some(&stages.clip.to_array()), format!("under {convention}")),
            row(
                "ndc",
                ndc.as_ref().map(|p| &p[..]),
                format!(
                    "{}Y up, near {} and far {}",
                    sign(top),
                    convention.ndc_near(),
                    convention.ndc_far()
                ),
            ),
            row(
                "window",
                window.as_ref().map(|p| &p[..]),
                format!("pixels of {size} from the {corner} left, and depth"),
            ),
        ])
    }
}
