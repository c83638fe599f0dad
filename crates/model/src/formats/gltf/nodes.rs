//! Traverses the node hierarchy of a glTF file, and computes world transforms.

use std::collections::HashSet;

use glam::{DAffine3, DMat4, DQuat, DVec3, DVec4};
use gltf_json::{Index, Node, Root};
use serde_json::Value;

use super::{
    accessor::Accessor,
    animation::{Property, Sampled},
    buffers::Buffers,
    document::{Document, item, numbers},
};
use crate::{ErrorKind, NoteKind, import::FileDiagnostics};

pub(super) const MAX_INSTANCES: usize = 1 << 20;
pub(super) const TOO_MANY_INSTANCES: ErrorKind =
    ErrorKind::TooLarge("it has more than the limit of 2^20 nodes or instances");

/// A node of the default scene, with its world transform.
pub(super) struct SceneNode {
    pub index: usize,
    pub world_from_node: DAffine3,
    /// False if `KHR_node_visibility` hides the node or one of its ancestors.
    pub is_visible: bool,
}

/// The nodes of the file's default scene, each before its children.
pub(super) fn scene_nodes(
    document: &Document,
    sampled: &Sampled<'_>,
    diagnostics: &mut FileDiagnostics<'_>,
) -> Result<Vec<SceneNode>, ErrorKind> {
    let root = &document.root;
    if root.scenes.is_empty() {
        return traverse(document, sampled, &root_nodes(root));
    }
    let index = root.scene.unwrap_or(Index::new(0));
    if root.scenes.len() > 1 {
        let message = format!("of its {} scenes, only scene {index} is drawn", root.scenes.len());
        diagnostics.add(NoteKind::Unused, None, &message);
    }
    traverse(document, sampled, &item(&root.scenes, index, "scene")?.nodes)
}

/// The world transform of every node, by index. It covers nodes outside `scene` too, because a
/// skin's joints may be there.
pub(super) fn world_transforms(
    document: &Document,
    sampled: &Sampled<'_>,
    scene: &[SceneNode],
) -> Vec<DAffine3> {
    let mut transforms = vec![DAffine3::IDENTITY; document.root.nodes.len()];
    // A broken hierarchy outside the scene is no reason to refuse the scene.
    let everywhere = traverse(document, sampled, &root_nodes(&document.root)).unwrap_or_default();
    for node in everywhere.iter().chain(scene) {
        transforms[node.index] = node.world_from_node;
    }
    transforms
}

/// The nodes that are no other node's child.
fn root_nodes(root: &Root) -> Vec<Index<Node>> {
    let children: HashSet<_> =
        root.nodes.iter().flat_map(|node| node.children.iter().flatten()).collect();
    (0..root.nodes.len() as u32).map(Index::new).filter(|node| !children.contains(node)).collect()
}

/// Lists `roots` and their descendants, depth first.
fn traverse(
    document: &Document,
    sampled: &Sampled<'_>,
    roots: &[Index<Node>],
) -> Result<Vec<SceneNode>, ErrorKind> {
    let nodes = &document.root.nodes;
    let mut pending: Vec<_> =
        roots.iter().rev().map(|&node| (node, DAffine3::IDENTITY, true, 0)).collect();
    let mut visited = Vec::new();
    while let Some((index, world_from_parent, is_parent_visible, depth)) = pending.pop() {
        let node = item(nodes, index, "node")?;
        if depth >= nodes.len() {
            let cause = format!("its node hierarchy has a cycle, at or above node {index}");
            return Err(ErrorKind::malformed(cause));
        }
        if visited.len() + pending.len() >= MAX_INSTANCES {
            return Err(TOO_MANY_INSTANCES);
        }
        let json = &document.json["nodes"][index.value()];
        let world_from_node = world_from_parent
            * local_transform(json, |property| sampled.get(index.value(), property));
        let is_visible =
            is_parent_visible && json["extensions"]["KHR_node_visibility"]["visible"] != false;
        visited.push(SceneNode { index: index.value(), world_from_node, is_visible });
        let children = node.children.iter().flatten().rev();
        pending.extend(children.map(|&child| (child, world_from_node, is_visible, depth + 1)));
    }
    Ok(visited)
}

/// A node's transform, with the `animated` properties in place of its own.
fn local_transform(node: &Value, animated: impl Fn(Property) -> Option<DVec4>) -> DAffine3 {
    let animated @ [translation, rotation, scale] =
        [Property::Translation, Property::Rotation, Property::Scale].map(animated);
    let matrix =
        numbers(&node["matrix"]).map(|matrix| DAffine3::from_mat4(DMat4::from_cols_array(&matrix)));
    let own = match matrix {
        Some(matrix) if animated == [None; 3] => return matrix,
        // The specification forbids a matrix on an animated node, but exporters write one.
        Some(matrix) => {
            let (scale, rotation, translation) = matrix.to_scale_rotation_translation();
            (Some(translation), Some(rotation.into()), Some(scale))
        }
        None => (
            numbers(&node["translation"]).map(DVec3::from),
            numbers(&node["rotation"]).map(DVec4::from),
            numbers(&node["scale"]).map(DVec3::from),
        ),
    };
    from_trs(
        translation.map(DVec4::truncate).or(own.0),
        rotation.or(own.1),
        scale.map(DVec4::truncate).or(own.2),
    )
}

fn from_trs(translation: Option<DVec3>, rotation: Option<DVec4>, scale: Option<DVec3>) -> DAffine3 {
    let rotation =
        rotation.and_then(DVec4::try_normalize).map_or(DQuat::IDENTITY, DQuat::from_vec4);
    DAffine3::from_scale_rotation_translation(
        scale.unwrap_or(DVec3::ONE),
        rotation,
        translation.unwrap_or_default(),
    )
}

/// The transforms of a node's instances, relative to the node: those that `EXT_mesh_gpu_instancing`
/// lists, or a single identity without that extension.
pub(super) fn instance_transforms<'a>(
    node: &Value,
    buffers: &'a Buffers,
) -> Result<impl ExactSizeIterator<Item = DAffine3> + use<'a>, ErrorKind> {
    let attributes = &node["extensions"]["EXT_mesh_gpu_instancing"]["attributes"];
    let [translations, rotations, scales] =
        ["TRANSLATION", "ROTATION", "SCALE"].map(|name| buffers.accessor_at(&attributes[name]));
    let lists: [Option<Accessor<'a>>; 3] = [translations?, rotations?, scales?];
    let count = lists.iter().flatten().map(|list| list.count).min().unwrap_or(1);
    Ok((0..count).map(move |index| {
        let [translation, rotation, scale] =
            lists.each_ref().map(|list| Some(list.as_ref()?.get(index)));
        from_trs(translation.map(DVec4::truncate), rotation, scale.map(DVec4::truncate))
    }))
}
