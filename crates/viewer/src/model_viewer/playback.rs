//! Plays the animations of the model viewer's scene.

use clipspace_model::{Animator, Assembly};

/// Which animation plays, and how far it is.
#[derive(Clone, Debug)]
pub struct Playback {
    animator: Animator,
    /// Whether time stands still.
    pub is_paused: bool,
    /// The time in seconds. While the animation plays, it loops at the [duration](Animator::duration).
    pub time: f64,
    /// The clock's reading in the last frame, if the animation was playing then.
    clock: Option<f64>,
    /// The animations and the time of the pose that is shown.
    shown: (Vec<usize>, f64),
}

impl Playback {
    /// Starts at the pose that was loaded.
    pub(super) fn new(animator: Animator) -> Self {
        let (time, playing) = (animator.loaded_time(), animator.playing().to_vec());
        Self { animator, is_paused: false, time, clock: None, shown: (playing, time) }
    }

    /// The animations, and which of them play.
    #[must_use]
    pub const fn animator(&self) -> &Animator {
        &self.animator
    }

    /// The entries of a menu, each with the indices of the animations that it plays: the rest pose, each
    /// animation alone, and all of them together.
    #[must_use]
    pub fn choices(&self) -> Vec<(Vec<usize>, &str)> {
        let animations = self.animator.animations();
        let each = animations.iter().enumerate().map(|(index, one)| (vec![index], &*one.name));
        let all = (animations.len() > 1).then(|| ((0..animations.len()).collect(), "all together"));
        [(Vec::new(), "rest pose")].into_iter().chain(each).chain(all).collect()
    }

    /// Plays these animations from their start, unless they are playing already.
    pub fn play(&mut self, animations: Vec<usize>) {
        if animations != self.animator.playing() {
            self.animator.play(animations);
            self.time = 0.0;
        }
    }

    /// Whether the next frame will show another pose, even with no input.
    pub(super) fn is_moving(&self) -> bool {
        !self.is_paused && self.animator.duration() > 0.0
    }

    /// Advances to this reading of a clock in seconds. Returns the new pose, if it differs from the last.
    pub(super) fn advance(
        &mut self,
        clock: f64,
    ) -> Result<Option<Assembly>, clipspace_model::Error> {
        let previous = self.clock.take().filter(|_| self.is_moving());
        if self.is_moving() {
            self.clock = Some(clock);
        }
        if let Some(previous) = previous {
            self.time = (self.time + (clock - previous).max(0.0)) % self.animator.duration();
        }
        let wanted = (self.animator.playing().to_vec(), self.time);
        if std::mem::replace(&mut self.shown, wanted.clone()) == wanted {
            return Ok(None);
        }
        let pose = self.animator.pose(self.time).inspect_err(|_| self.is_paused = true)?;
        Ok(Some(pose.assembly))
    }
}
