//! Plays the animations of the model viewer's scene.

use clipspace_model::{Animator, Assembly};
use clipspace_renderer::Lighting;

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
    /// The lowest point of the poses so far.
    ground_height: Option<f64>,
}

impl Playback {
    /// Starts at the pose that was loaded.
    pub(super) fn new(animator: Animator) -> Self {
        let (time, playing) = (animator.loaded_time(), animator.playing().to_vec());
        Self {
            animator,
            is_paused: false,
            time,
            clock: None,
            shown: (playing, time),
            ground_height: None,
        }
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
            (self.time, self.ground_height) = (0.0, None);
        }
    }

    /// Whether the next frame will show another pose, even with no input.
    pub(super) fn is_moving(&self) -> bool {
        !self.is_paused && self.animator.duration() > 0.0
    }

    /// Keeps the ground from rising with a model that jumps.
    pub(super) fn hold_ground(&mut self, lighting: &mut Lighting, pose: &Assembly) {
        if lighting.ground_height.is_none() {
            lighting.ground_height = self.ground_height;
            lighting.lower_ground_to(pose);
            self.ground_height = lighting.ground_height;
        }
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

#[cfg(test)]
mod tests {
    use clipspace_model::Loader;

    use super::*;

    /// A point that moves from x = 0 to x = 2 in two seconds. The buffer holds the floats 0 2, and then 0 0 0 2 0 0.
    const GLTF: &str = r#"{"asset": {"version": "2.0"},
        "buffers": [{"byteLength": 32, "uri": "data:;base64,AAAAAAAAAEAAAAAAAAAAAAAAAAAAAABAAAAAAAAAAAA="}],
        "bufferViews": [{"buffer": 0, "byteLength": 32}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 2, "type": "SCALAR"},
            {"bufferView": 0, "byteOffset": 8, "componentType": 5126, "count": 2, "type": "VEC3"},
            {"componentType": 5126, "count": 1, "type": "VEC3"}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 2}, "mode": 0}]}], "nodes": [{"mesh": 0}],
        "animations": [{"samplers": [{"input": 0, "output": 1}],
            "channels": [{"sampler": 0, "target": {"node": 0, "path": "translation"}}]}]}"#;

    #[test]
    fn it_follows_the_clock_loops_and_does_not_count_a_pause() -> Result<(), clipspace_model::Error>
    {
        let loaded =
            Loader::new().time(0.0).assemble_from_memory(["m"], &[("m", GLTF.as_bytes())])?;
        let mut playback = Playback::new(loaded.animator.expect("the file has an animation"));
        for (is_paused, clock, expected) in [
            (false, 100.0, None),
            (false, 100.5, Some(0.5)),
            (false, 102.25, Some(0.25)),
            (true, 150.0, None),
            (false, 200.0, None),
            (false, 201.0, Some(1.25)),
        ] {
            playback.is_paused = is_paused;
            let x = playback.advance(clock)?.and_then(|pose| Some(pose.bounds()?.min.x));
            assert_eq!(x, expected, "at {clock}");
        }
        playback.play(Vec::new());
        assert!(playback.advance(202.0)?.is_some() && !playback.is_moving());
        Ok(())
    }
}
