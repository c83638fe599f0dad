//! Morph targets and skinning, as sections 3.7.2.2 and 3.7.3 of the glTF 2.0 specification define them.
//!
//! They are applied to the vertices of each pose: morph targets first, and then linear blend skinning.

use glam::{DAffine3, DMat3, DVec3, DVec4};
use serde_json::Value;

use super::{accessor::Accessor, buffers::Buffers};
use crate::{ErrorKind, normal_matrix::normal_matrix};

/// How one node deforms its mesh.
#[derive(Default)]
pub(super) struct Deformation {
    /// The node's own morph weights. Without them the mesh's default weights apply.
    pub morph_weights: Option<Vec<f64>>,
    /// For each joint of the node's skin, the transform from the mesh's bind pose to the node's
    /// space.
    pub joint_matrices: Vec<DAffine3>,
}

pub(super) type DeformationKey = (Option<Vec<u64>>, Vec<u64>);

impl Deformation {
    /// The weights that apply to a mesh's morph targets.
    pub fn morph_weights_of(&self, mesh: &Value) -> Vec<f64> {
        self.morph_weights.clone().or_else(|| morph_weights(mesh)).unwrap_or_default()
    }

    /// A hash key that is equal for deformations that differ only by rounding, so that characters
    /// in the same pose share one mesh.
    pub fn key(&self) -> DeformationKey {
        let weights =
            self.morph_weights.as_ref().map(|all| all.iter().map(|weight| weight.to_bits()));
        let entries = self.joint_matrices.iter().flat_map(DAffine3::to_cols_array);
        // Adding zero turns -0 into 0.
        let rounded = entries.map(|entry| ((entry * 1e12).round() + 0.0).to_bits());
        (weights.map(Iterator::collect), rounded.collect())
    }
}

/// The list of `weights` of a node or a mesh, if it has one.
pub(super) fn morph_weights(owner: &Value) -> Option<Vec<f64>> {
    owner["weights"].as_array()?.iter().map(Value::as_f64).collect()
}

/// The joint matrices of a skin: each joint's world transform times its inverse bind matrix.
///
/// The specification says that the transform of the skinned mesh's node has no effect. Its inverse
/// is applied here and the instance applies it again, so that the node's determinant still decides
/// the winding order.
pub(super) fn joint_matrices(
    skin: &Value,
    world_from_node: DAffine3,
    world_transforms: &[DAffine3],
    buffers: &Buffers,
) -> Result<Vec<DAffine3>, ErrorKind> {
    let joints = skin["joints"].as_array().filter(|joints| !joints.is_empty());
    let joints = joints.ok_or_else(|| ErrorKind::malformed("it is missing, or has no joints"))?;
    let inverse_binds = buffers.accessor_at(&skin["inverseBindMatrices"])?;
    if inverse_binds.as_ref().is_some_and(|all| all.count < joints.len() || all.width != 16) {
        return Err(ErrorKind::malformed("it lacks an inverse bind matrix for each joint"));
    }
    let node_from_world = world_from_node.inverse();
    let matrix = |(index, joint): (usize, &Value)| {
        let world_from_joint = joint.as_u64().and_then(|node| world_transforms.get(node as usize));
        let world_from_joint = world_from_joint
            .ok_or_else(|| ErrorKind::malformed(format!("its joint {index} is not a node")))?;
        let inverse_bind = inverse_binds.as_ref().map(|all| DAffine3::from_mat4(all.matrix(index)));
        Ok(node_from_world * *world_from_joint * inverse_bind.unwrap_or(DAffine3::IDENTITY))
    };
    joints.iter().enumerate().map(matrix).collect()
}

/// Access to the vertex attributes of one primitive. Each is checked to have a value for every
/// position.
pub(super) struct Attributes<'a> {
    pub primitive: &'a Value,
    pub buffers: &'a Buffers,
    pub morph_weights: &'a [f64],
    pub joint_matrices: &'a [DAffine3],
}

impl<'a> Attributes<'a> {
    /// An attribute with its morph targets, if the primitive has it.
    pub fn get(&self, name: &str) -> Result<Option<Morphed<'a>>, ErrorKind> {
        let positions = self.buffers.accessor_at(&self.primitive["attributes"]["POSITION"])?;
        let count = positions.map_or(0, |positions| positions.count);
        let accessor = |index: &Value| match self.buffers.accessor_at(index)? {
            Some(accessor) if accessor.count < count => Err(ErrorKind::malformed(format!(
                "accessor {index} has fewer values than there are positions"
            ))),
            // The specification allows integer colours and weights only in normalised form.
            Some(accessor) if name.starts_with("COLOR") || name.starts_with("WEIGHTS") => {
                Ok(Some(accessor.normalized()))
            }
            accessor => Ok(accessor),
        };
        let Some(base) = accessor(&self.primitive["attributes"][name])? else { return Ok(None) };
        let mut targets = Vec::new();
        let all = self.primitive["targets"].as_array().into_iter().flatten();
        for (target, &weight) in all.zip(self.morph_weights).filter(|(_, weight)| **weight != 0.0) {
            targets.extend(accessor(&target[name])?.map(|offsets| (weight, offsets)));
        }
        Ok(Some(Morphed { base, targets }))
    }

    /// The primitive's skinning data, if the node has a skin and the primitive has joints and
    /// weights.
    pub fn skinning(&self) -> Result<Option<Skinning<'a>>, ErrorKind> {
        let (joint_matrices, mut sets) = (self.joint_matrices, Vec::new());
        while !joint_matrices.is_empty()
            && let Some(joints) = self.get(&format!("JOINTS_{}", sets.len()))?
            && let Some(weights) = self.get(&format!("WEIGHTS_{}", sets.len()))?
        {
            sets.push([joints.base, weights.base]);
        }
        Ok((!sets.is_empty()).then_some(Skinning { joint_matrices, sets }))
    }
}

/// A vertex attribute, plus the weighted offsets of its morph targets.
pub(super) struct Morphed<'a> {
    pub base: Accessor<'a>,
    targets: Vec<(f64, Accessor<'a>)>,
}

impl Morphed<'_> {
    pub fn get(&self, vertex: usize) -> DVec4 {
        let offsets = self.targets.iter().map(|(weight, target)| *weight * target.get(vertex));
        offsets.fold(self.base.get(vertex), |sum, offset| sum + offset)
    }
}

/// Linear blend skinning for the vertices of one primitive.
pub(super) struct Skinning<'a> {
    joint_matrices: &'a [DAffine3],
    /// Each `JOINTS_n` with its `WEIGHTS_n`.
    sets: Vec<[Accessor<'a>; 2]>,
}

impl Skinning<'_> {
    /// A vertex's position and normal, moved by the weighted mean of its joints' matrices. It is `None`
    /// if the vertex gives weight to a joint that the skin lacks.
    pub fn apply(&self, vertex: usize, position: DVec3, normal: DVec3) -> Option<[DVec3; 2]> {
        let matrix = self.matrix(vertex)?;
        Some([matrix.transform_point3(position), normal_matrix(matrix.matrix3) * normal])
    }

    /// The weighted mean of a vertex's joint matrices.
    pub fn matrix(&self, vertex: usize) -> Option<DAffine3> {
        let influences = self.sets.iter().flat_map(|[joints, weights]| {
            joints.get(vertex).to_array().into_iter().zip(weights.get(vertex).to_array())
        });
        let (mut linear, mut translation, mut total) = (DMat3::ZERO, DVec3::ZERO, 0.0);
        for (joint, weight) in influences.filter(|&(_, weight)| weight > 0.0) {
            let matrix = self.joint_matrices.get(joint as usize)?;
            linear += matrix.matrix3 * weight;
            translation += matrix.translation * weight;
            total += weight;
        }
        // Quantised weights do not sum to exactly 1. A vertex with no weight follows its first joint.
        Some(match total {
            0.0 => *self.joint_matrices.get(self.sets[0][0].get(vertex).x as usize)?,
            _ => DAffine3::from_mat3_translation(linear / total, translation / total),
        })
    }
}
