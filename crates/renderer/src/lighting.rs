//! What lights a scene.

use std::{f32::consts::PI, sync::LazyLock};

use clipspace_model::{Assembly, Environment, Light};
use convention::{Angle, EyeSpace, View};
use glam::{DMat3, DQuat, DVec3, Vec3, dvec3};

use crate::error::Error;

/// A ready-made set of lights.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum LightRig {
    /// No lights, so that only the environment and [`Lighting::lights`] shine.
    None,
    /// A key, a fill and a rim light that move with the camera.
    Camera,
    /// The [lights](clipspace_model::Assembly::lights) of the assembly that the scene was uploaded from.
    File,
}

impl LightRig {
    /// Every rig.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        [Self::None, Self::Camera, Self::File].into_iter()
    }

    /// Its name in lower case.
    #[must_use]
    pub const fn name(self) -> &'static str {
        ["none", "camera", "file"][self as usize]
    }
}

/// The light of [`Mode::Shaded`](crate::Mode::Shaded).
///
/// By default, a scene with a [physically based material](clipspace_model::Material::is_physically_based) is lit
/// by the [studio](Environment::studio), and any other has Blinn-Phong shading under [`LightRig::Camera`]. Any
/// other lighting makes the shading of every material physically based.
///
/// ```
/// use clipspace_model::{Light, glam::DVec3};
/// use clipspace_renderer::{Lighting, Settings};
///
/// let sun = Light::directional(DVec3::new(-1.0, -2.0, -1.0), 3.0);
/// let settings = Settings::default().with_lighting(Lighting::default().with_lights(vec![sun]).with_ground(true));
/// ```
#[derive(Clone, Debug, PartialEq, derive_setters::Setters)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
#[setters(prefix = "with_")]
#[non_exhaustive]
pub struct Lighting {
    /// The image-based light. Without one it is the studio; or a dim, uniform light under
    /// [`LightRig::Camera`], and black under [`LightRig::File`].
    #[setters(into)]
    pub environment: Option<Environment>,
    /// A factor for the environment's radiance.
    pub environment_intensity: f32,
    /// How far the environment is turned, counter-clockwise as seen from above.
    pub environment_rotation: Angle,
    /// Whether the environment is the background, in place of [`Settings::background`](crate::Settings::background).
    pub shows_environment: bool,
    /// The rig. Without one, physically based shading has none.
    #[setters(into)]
    pub rig: Option<LightRig>,
    /// Further lights, which come before the rig's.
    pub lights: Vec<Light>,
    /// Whether the lights and the environment cast shadows. That takes several
    /// [`samples`](crate::Settings::samples).
    pub shadows: bool,
    /// Whether an invisible plane under the scene catches its shadow. It turns shadows on.
    pub ground: bool,
    /// The height of that plane along [`up`](Self::up). By default it touches the scene's lowest point, so an
    /// animation needs one for all its poses.
    #[setters(into)]
    pub ground_height: Option<f64>,
    /// The world's up direction, for the environment and the ground. The default is +Y.
    pub up: DVec3,
}

impl Default for Lighting {
    fn default() -> Self {
        Self {
            environment: None,
            environment_intensity: 1.0,
            environment_rotation: Angle::radians(0.0),
            shows_environment: false,
            rig: None,
            lights: Vec::new(),
            shadows: false,
            ground: false,
            ground_height: None,
            up: DVec3::Y,
        }
    }
}

impl Lighting {
    /// Whether this lighting needs physically based shading, whatever the materials.
    #[must_use]
    pub fn is_physically_based(&self) -> bool {
        let rig = self.rig.filter(|&rig| rig == LightRig::Camera);
        *self != Self { rig, up: self.up, ground_height: self.ground_height, ..Self::default() }
    }

    /// Lowers the [ground](Self::ground_height) to the lowest point of a scene, unless it is lower already or there
    /// is no ground.
    pub fn lower_ground_to(&mut self, scene: &Assembly) {
        let up = self.up.normalize_or_zero();
        let lowest = self.ground.then(|| scene.farthest(-up)).flatten().map(|point| up.dot(point));
        self.ground_height = lowest.into_iter().chain(self.ground_height).reduce(f64::min);
    }

    pub(crate) const fn casts_shadows(&self) -> bool {
        self.shadows || self.ground
    }

    pub(crate) fn environment_or_default(&self) -> Environment {
        static AMBIENT: LazyLock<Environment> =
            LazyLock::new(|| Environment::uniform(Vec3::splat(0.15)));

        self.environment.clone().unwrap_or_else(|| match self.rig {
            Some(LightRig::Camera) => AMBIENT.clone(),
            Some(LightRig::File) => Environment::black(),
            Some(LightRig::None) | None => Environment::studio(),
        })
    }

    /// Every light in world space, for a scene whose files define `of_files`.
    pub(crate) fn punctual_lights(&self, of_files: &[Light], view: &View) -> Vec<Light> {
        /// As in `scene/blinn_phong.wesl`: the direction toward each light in eye space, and the value of a white
        /// surface that faces it.
        const CAMERA_RIG: [(DVec3, f32); 3] = [
            (dvec3(-0.48, 0.60, 0.64), 0.72),
            (dvec3(0.80, 0.0, 0.60), 0.14),
            (dvec3(0.48, 0.36, -0.80), 0.40),
        ];

        let pose = view.pose_f64(EyeSpace::RightHanded);
        let of_rig = match self.rig {
            Some(LightRig::Camera) => Vec::from(CAMERA_RIG.map(|(toward, value)| {
                Light::directional(pose.transform_vector3(-toward), PI * value)
            })),
            Some(LightRig::File) => of_files.to_vec(),
            Some(LightRig::None) | None => Vec::new(),
        };
        let all = self.lights.iter().cloned().chain(of_rig);
        all.filter(Light::is_valid).take(Light::MAX_COUNT).collect()
    }

    pub(crate) fn world_from_environment(&self) -> DMat3 {
        let tilt = DQuat::from_rotation_arc(DVec3::Y, self.up.normalize());
        DMat3::from_quat(tilt * DQuat::from_rotation_y(self.environment_rotation.to_radians()))
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let (field, rule) = if !(0.0..f32::INFINITY).contains(&self.environment_intensity) {
            ("environment_intensity", "finite, and 0 or more")
        } else if !self.environment_rotation.to_radians().is_finite() {
            ("environment_rotation", "finite")
        } else if self.up.try_normalize().is_none() {
            ("Lighting::up", "finite, and not zero")
        } else if !self.lights.iter().all(Light::is_valid) {
            ("lights", "finite and not negative, with a direction and a cone of at most 90°")
        } else {
            return Ok(());
        };
        Err(Error::Setting { field, rule })
    }
}
