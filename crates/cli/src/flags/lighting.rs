//! The flags for what lights the scene.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clipspace_model::{Assembly, Environment, Light};
use clipspace_renderer::{LightRig, Lighting};
use convention::Angle;
use glam::{DVec3, Vec3};

use super::values;
use crate::output::{say, warn};

#[derive(Debug, clap::Args)]
#[command(
    next_help_heading = "Light (these give OBJ, PLY and STL the physically based shading of glTF)"
)]
pub struct LightingFlags {
    /// An equirectangular .hdr or .exr file that lights the scene; or studio, or none [default: studio, unless
    /// --lights is camera or file]
    #[arg(long, value_name = "FILE")]
    environment: Option<PathBuf>,
    /// Turn the environment, counter-clockwise as seen from above
    #[arg(long, value_name = "DEG", allow_negative_numbers = true, value_parser = values::finite)]
    environment_rotation: Option<f64>,
    /// A factor for the environment's light [default: 1]
    #[arg(long, value_name = "FACTOR", allow_negative_numbers = true, value_parser = values::not_negative)]
    environment_intensity: Option<f64>,
    /// No lights, three that move with the camera, or those of a glTF file [default: camera for Blinn-Phong
    /// shading, and otherwise none]
    #[arg(long, ignore_case = true, value_parser = values::choice(
        &Vec::from_iter(LightRig::all().map(|rig| (rig.name(), rig)))
    ))]
    lights: Option<LightRig>,
    /// Add a sun in this direction from the scene
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::unit_direction)]
    sun: Option<DVec3>,
    /// The sun's illuminance. At 3.14, a matte surface that faces it shows its base colour [default: 3]
    #[arg(long, value_name = "LUX", requires = "sun", allow_negative_numbers = true, value_parser = values::not_negative)]
    sun_intensity: Option<f64>,
    /// The sun's linear colour [default: 1,1,1]
    #[arg(long, value_name = "R,G,B", requires = "sun", value_parser = values::linear_color)]
    sun_color: Option<Vec3>,
    /// Cast shadows from the lights and from the environment
    #[arg(long)]
    shadows: bool,
    /// Catch the shadow on an invisible plane under the model. Implies --shadows
    #[arg(long)]
    ground: bool,
    /// Which way is up for the environment and the ground [default: y for glTF, and otherwise the axis nearest
    /// to --up]
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::unit_direction)]
    world_up: Option<DVec3>,
}

impl LightingFlags {
    /// The environment's file, which no output may replace.
    pub fn file(&self) -> Option<PathBuf> {
        self.environment.clone().filter(|path| path != "studio" && path != "none")
    }

    /// The lighting, but for what [`fit`](Self::fit) adds. It loads the environment and prints its warning.
    pub fn lighting(&self) -> Result<Lighting> {
        let environment = match (self.file(), &self.environment) {
            (Some(path), _) => Some(Environment::load(path).context("--environment")?),
            (_, Some(name)) if name == "none" => Some(Environment::black()),
            (_, name) => name.as_ref().map(|_| Environment::studio()),
        };
        environment.iter().filter_map(Environment::warning).for_each(warn);
        let sun = self.sun.map(|toward| {
            let lux = self.sun_intensity.unwrap_or(3.0).min(1e15) as f32;
            Light::directional(-toward, lux).with_color(self.sun_color.unwrap_or(Vec3::ONE))
        });
        Ok(Lighting::default()
            .with_environment(environment)
            .with_environment_rotation(Angle::degrees(self.environment_rotation.unwrap_or(0.0)))
            .with_environment_intensity(self.environment_intensity.unwrap_or(1.0).min(1e15) as f32)
            .with_rig(self.lights)
            .with_lights(Vec::from_iter(sun))
            .with_shadows(self.shadows)
            .with_ground(self.ground))
    }

    /// Which way is up for the light of a model, given the camera's up vector.
    pub fn world_up(&self, model: &Assembly, camera_up: Option<DVec3>) -> DVec3 {
        let nearest_axis = |up: DVec3| {
            let axis = up.abs().max_position();
            DVec3::AXES[axis] * up[axis].signum()
        };
        let of_camera = camera_up.filter(|_| !model.is_physically_based()).map(nearest_axis);
        self.world_up.or(of_camera).unwrap_or(DVec3::Y)
    }

    /// Completes the lighting for a model and the camera's up vector, and says if it leaves out the model's lights.
    pub fn fit(&self, lighting: &mut Lighting, model: &Assembly, camera_up: Option<DVec3>) {
        lighting.up = self.world_up(model, camera_up);
        match (self.lights, model.lights()) {
            (Some(LightRig::File), []) => {
                warn("--lights file adds nothing, as the model has no lights");
            }
            (None, [_, ..]) => {
                say("note", "the model has lights of its own, which --lights file turns on");
            }
            _ => {}
        }
    }
}
