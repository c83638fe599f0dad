//! Plays the animations of loaded files.
//!
//! Meshes are morphed and skinned on the CPU, and a pose is an ordinary [`Assembly`]. So every pass of
//! a renderer, and a ray caster, follow the pose without knowing about animation.

use std::{fmt, panic::RefUnwindSafe, sync::Arc};

use crate::{Assembly, Error, Instance, Normalization, Viewpoint};

/// An animation that a file defines.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Animation {
    /// Its name, or a label such as `animation 0` if it has none.
    pub name: String,
    /// The time of its last keyframe, in seconds.
    pub duration: f64,
    /// The index of its file, as in [`Instance::file`].
    pub file: usize,
}

/// A scene at one time.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Pose {
    /// The instances and lights. A model that is not deformed is shared with the assembly that was loaded.
    pub assembly: Assembly,
    /// The cameras that the files define.
    pub cameras: Vec<Viewpoint>,
}

/// The contents of one file, which can be posed without reading the file again. The bounds are the auto traits
/// that [`Loaded`](crate::Loaded) has.
pub(crate) trait Posable: Send + Sync + RefUnwindSafe {
    /// The scene at `seconds` of the file's animations with these indices.
    fn pose(&self, animations: &[usize], seconds: f64) -> Result<Pose, Error>;
}

/// A file without animations has one pose.
impl Posable for Pose {
    fn pose(&self, _: &[usize], _: f64) -> Result<Pose, Error> {
        Ok(self.clone())
    }
}

/// Poses loaded files at any time of their animations. Cloning is cheap.
///
/// ```no_run
/// let loaded = clipspace_model::Loader::new().animation("Walk".to_owned()).assemble(["fox.glb"])?;
/// if let Some(animator) = loaded.animator {
///     let halfway = animator.pose(animator.duration() / 2.0)?;
///     println!("{:?}", halfway.assembly.bounds());
/// }
/// # Ok::<(), clipspace_model::Error>(())
/// ```
#[derive(Clone)]
pub struct Animator {
    pub(crate) files: Vec<Arc<dyn Posable>>,
    pub(crate) animations: Arc<[Animation]>,
    pub(crate) playing: Vec<usize>,
    pub(crate) time: f64,
    pub(crate) normalization: Option<Normalization>,
}

impl Animator {
    /// The animations of all the files, in order.
    #[must_use]
    pub fn animations(&self) -> &[Animation] {
        &self.animations
    }

    /// The indices of the [`animations`](Self::animations) that play together. With none, the scene is in its
    /// rest pose.
    #[must_use]
    pub fn playing(&self) -> &[usize] {
        &self.playing
    }

    /// Plays these of the [`animations`](Self::animations) instead. An index that is out of range is ignored.
    /// If two animate the same property, the later one decides it.
    pub fn play(&mut self, animations: impl IntoIterator<Item = usize>) {
        let count = self.animations.len();
        self.playing = animations.into_iter().filter(|&index| index < count).collect();
    }

    /// The [time](crate::Loader::time) of the pose that was loaded, in seconds.
    #[must_use]
    pub const fn loaded_time(&self) -> f64 {
        self.time
    }

    /// The duration of the longest animation that is playing, in seconds.
    #[must_use]
    pub fn duration(&self) -> f64 {
        self.playing.iter().map(|&index| self.animations[index].duration).fold(0.0, f64::max)
    }

    /// The scene at this time. After its last keyframe, an animation holds that keyframe's value.
    ///
    /// # Errors
    /// If the pose uses a morph target that is invalid, or exceeds the loader's limits.
    pub fn pose(&self, seconds: f64) -> Result<Pose, Error> {
        let (mut instances, mut lights, mut cameras) = (Vec::new(), Vec::new(), Vec::new());
        for (file, contents) in self.files.iter().enumerate() {
            let first = self.animations.partition_point(|animation| animation.file < file);
            let own = self.playing.iter().filter(|&&index| self.animations[index].file == file);
            let pose = contents.pose(&Vec::from_iter(own.map(|index| index - first)), seconds)?;
            let in_file = |instance: &Instance| instance.clone().with_file(file);
            instances.extend(pose.assembly.instances().iter().map(in_file));
            lights.extend_from_slice(pose.assembly.lights());
            cameras.extend(pose.cameras);
        }
        if let Some(normalization) = self.normalization {
            normalization.apply(&mut instances, &mut lights, &mut cameras);
        }
        Ok(Pose { assembly: Assembly::from_iter(instances).with_lights(lights), cameras })
    }
}

impl fmt::Debug for Animator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Animator"))
            .field("animations", &self.animations)
            .field("playing", &self.playing)
            .finish_non_exhaustive()
    }
}
