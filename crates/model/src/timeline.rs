//! The times at which an animation is drawn.

use crate::Animator;

/// The times at which an animation is drawn. The first is that of the pose that was loaded.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Timeline {
    /// Only the pose that was loaded.
    #[default]
    Still,
    /// This many frames a second, up to and including the animation's end.
    FrameRate(f64),
    /// This many evenly spaced frames. The animation's end is left out, so that the frames of a cycle loop.
    Frames(u32),
}

impl Timeline {
    /// The times in seconds for what an animator plays, or `None` unless there are from 1 to a million.
    #[must_use]
    pub fn times(self, animator: &Animator) -> Option<Vec<f64>> {
        let start = animator.loaded_time();
        let span = (animator.duration() - start).max(0.0);
        let (count, rate) = match self {
            Self::Still => (1.0, 1.0),
            // A duration is stored as `f32`, so it may fall just short of the frame that it ends on.
            Self::FrameRate(rate) if rate > 0.0 => {
                ((span * rate * (1.0 + 1e-6)).floor() + 1.0, rate)
            }
            Self::FrameRate(_) => return None,
            Self::Frames(count) => (count.into(), f64::from(count) / span),
        };
        let time = |frame: u32| start + f64::from(frame) / rate;
        (1.0..=1e6).contains(&count).then(|| (0..count as u32).map(time).collect())
    }
}
