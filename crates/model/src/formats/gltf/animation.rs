//! Keyframe animation, as section 3.11 and appendix C of the glTF 2.0 specification define it.
//!
//! A channel connects one property of a node to a sampler, which interpolates between keyframes.

use std::collections::HashMap;

use glam::{DQuat, DVec4};
use serde_json::Value;

use super::{
    accessor::Accessor,
    buffers::Buffers,
    document::{Document, items},
};
use crate::{Animation, ErrorKind, NoteKind, escape::quoted, import::FileDiagnostics};

/// The property of a node that a channel animates.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Property {
    Translation,
    Rotation,
    Scale,
    Weights,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Interpolation {
    Step,
    Linear,
    /// A cubic Hermite spline. Each keyframe has an in-tangent, a value and an out-tangent.
    CubicSpline,
}

/// A channel whose sampler has been checked.
struct Channel {
    node: usize,
    property: Property,
    sampler: Value,
}

/// One of a file's animations.
pub(super) struct Clip {
    pub animation: Animation,
    channels: Vec<Channel>,
}

impl Clip {
    /// A channel that is invalid is left out with a warning.
    pub fn read_all(
        document: &Document,
        buffers: &Buffers,
        diagnostics: &mut FileDiagnostics<'_>,
    ) -> Vec<Self> {
        let read = |(index, json): (usize, &Value)| {
            let name = json["name"].as_str().filter(|name| !name.is_empty());
            let name = name.map_or_else(|| format!("animation {index}"), str::to_owned);
            let (mut channels, mut duration) = (Vec::new(), 0.0_f64);
            for channel in items(&json["channels"]) {
                let sampler = channel["sampler"].as_u64().map(|at| &json["samplers"][at as usize]);
                match Channel::read(
                    &channel["target"],
                    sampler.unwrap_or(&Value::Null),
                    document,
                    buffers,
                ) {
                    Ok((channel, end)) => {
                        channels.push(channel);
                        duration = duration.max(end);
                    }
                    Err(cause) => {
                        let message = format!(
                            "a channel of the animation {} is not played: {cause}",
                            quoted(&name)
                        );
                        diagnostics.add(NoteKind::Unused, None, &message);
                    }
                }
            }
            Self { animation: Animation { name, duration, file: 0 }, channels }
        };
        items(&document.json["animations"]).iter().enumerate().map(read).collect()
    }
}

impl Channel {
    /// Returns the channel and the time of its last keyframe.
    fn read(
        target: &Value,
        sampler: &Value,
        document: &Document,
        buffers: &Buffers,
    ) -> Result<(Self, f64), ErrorKind> {
        let (node, property) = target_of(target).ok_or_else(|| {
            ErrorKind::malformed(
                "it animates something other than a node's transform or morph weights",
            )
        })?;
        if node >= document.root.nodes.len() {
            return Err(ErrorKind::malformed(format!("there is no node {node}")));
        }
        let times = Sampler::new(sampler, property, buffers)?.times;
        let end = times.get(times.count - 1).x;
        if !end.is_finite() {
            return Err(ErrorKind::malformed("its last keyframe's time is not finite"));
        }
        // Only these fields are copied, as many channels may share a sampler that has large ones.
        let fields = ["input", "output", "interpolation"].map(|name| (name, sampler[name].clone()));
        Ok((Self { node, property, sampler: Value::from_iter(fields) }, end))
    }
}

/// The node and the property of a channel's `target`, which may be a JSON pointer of `KHR_animation_pointer`.
fn target_of(target: &Value) -> Option<(usize, Property)> {
    let (node, path) = match target["extensions"]["KHR_animation_pointer"]["pointer"].as_str() {
        Some(pointer) => {
            let (node, path) = pointer.strip_prefix("/nodes/")?.split_once('/')?;
            (node.parse().ok()?, path)
        }
        None => (target["node"].as_u64()?.try_into().ok()?, target["path"].as_str()?),
    };
    let property = match path {
        "translation" => Property::Translation,
        "rotation" => Property::Rotation,
        "scale" => Property::Scale,
        "weights" => Property::Weights,
        _ => return None,
    };
    Some((node, property))
}

/// Keyframes with a value for each time. There is at least one.
struct Sampler<'a> {
    times: Accessor<'a>,
    values: Accessor<'a>,
    interpolation: Interpolation,
    is_rotation: bool,
    /// How many values a keyframe has: one for each morph target, and otherwise 1.
    values_per_key: usize,
}

impl<'a> Sampler<'a> {
    fn new(json: &Value, property: Property, buffers: &'a Buffers) -> Result<Self, ErrorKind> {
        let accessors =
            buffers.accessor_at(&json["input"])?.zip(buffers.accessor_at(&json["output"])?);
        let (times, values) = (accessors.filter(|(times, _)| times.count > 0))
            .ok_or_else(|| ErrorKind::malformed("its sampler is missing, or has no keyframes"))?;
        let interpolation = match &json["interpolation"] {
            Value::Null => Interpolation::Linear,
            name if name == "LINEAR" => Interpolation::Linear,
            name if name == "STEP" => Interpolation::Step,
            name if name == "CUBICSPLINE" => Interpolation::CubicSpline,
            _ => return Err(ErrorKind::malformed("its interpolation is unknown")),
        };
        let slots = times.count * if interpolation == Interpolation::CubicSpline { 3 } else { 1 };
        let (width, values_per_key) = match property {
            Property::Translation | Property::Scale => (3, 1),
            Property::Rotation => (4, 1),
            Property::Weights => (1, (values.count / slots).max(1)),
        };
        if values.width != width || values.count != slots * values_per_key {
            return Err(ErrorKind::malformed(
                "its values do not match its keyframes in number or type",
            ));
        }
        Ok(Self {
            times,
            values,
            interpolation,
            is_rotation: property == Property::Rotation,
            values_per_key,
        })
    }

    /// The value with this index within a keyframe, at a time.
    fn sample(&self, seconds: f64, index: usize) -> DVec4 {
        let time = |key: usize| self.times.get(key).x;
        let slot = |slot: usize| self.values.get(slot * self.values_per_key + index);
        let value = |key: usize| match self.interpolation {
            Interpolation::CubicSpline => slot(3 * key + 1),
            _ => slot(key),
        };
        // Times are stored as `f32`. Rounding ours too lets a time such as 1/30 s reach its keyframe.
        let next = self.times.partition_point(|key| key.x as f32 <= seconds as f32);
        let key = next.saturating_sub(1);
        if next == 0 || next == self.times.count {
            return value(key);
        }
        let span = time(next) - time(key);
        let t = ((seconds - time(key)) / span).clamp(0.0, 1.0);
        match self.interpolation {
            Interpolation::Step => value(key),
            Interpolation::Linear if self.is_rotation => {
                let unit = |key| DQuat::from_vec4(value(key).normalize_or(DVec4::W));
                unit(key).slerp(unit(next), t).into()
            }
            Interpolation::Linear => value(key).lerp(value(next), t),
            Interpolation::CubicSpline => {
                let (out_tangent, in_tangent) = (span * slot(3 * key + 2), span * slot(3 * next));
                let (t2, t3) = (t * t, t * t * t);
                (2.0 * t3 - 3.0 * t2 + 1.0) * value(key)
                    + (t3 - 2.0 * t2 + t) * out_tangent
                    + (3.0 * t2 - 2.0 * t3) * value(next)
                    + (t3 - t2) * in_tangent
            }
        }
    }
}

/// The animated properties of all nodes at one time. The default is the rest pose, in which there are none.
#[derive(Default)]
pub(super) struct Sampled<'a> {
    samplers: HashMap<(usize, Property), Sampler<'a>>,
    seconds: f64,
}

impl<'a> Sampled<'a> {
    pub fn new(clips: impl Iterator<Item = &'a Clip>, buffers: &'a Buffers, seconds: f64) -> Self {
        let sampler = |Channel { node, property, sampler }: &Channel| {
            Some(((*node, *property), Sampler::new(sampler, *property, buffers).ok()?))
        };
        Self {
            samplers: clips.flat_map(|clip| &clip.channels).filter_map(sampler).collect(),
            seconds,
        }
    }

    /// A node's translation, rotation or scale, if it is animated. A rotation is not normalised.
    pub fn get(&self, node: usize, property: Property) -> Option<DVec4> {
        Some(self.samplers.get(&(node, property))?.sample(self.seconds, 0))
    }

    /// A node's morph weights, if they are animated.
    pub fn weights(&self, node: usize) -> Option<Vec<f64>> {
        let sampler = self.samplers.get(&(node, Property::Weights))?;
        Some(
            (0..sampler.values_per_key)
                .map(|index| sampler.sample(self.seconds, index).x)
                .collect(),
        )
    }
}
