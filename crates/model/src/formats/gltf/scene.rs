//! Poses the default scene of a glTF file.
//!
//! Each mesh becomes a model, and each node that draws it becomes an instance. A mesh that nodes skin or
//! morph differently becomes one model for each deformation.

use std::{
    cell::LazyCell,
    collections::HashMap,
    path::PathBuf,
    sync::{Arc, OnceLock},
};

use glam::DAffine3;
use gltf_json::{Index, Mesh};

use super::{
    animation::{Clip, Sampled},
    budget::Budget,
    buffers::Buffers,
    cameras::scene_cameras,
    deformation::{Deformation, DeformationKey, joint_matrices, morph_weights},
    document::{Document, item},
    lights::scene_lights,
    materials::Materials,
    names::Names,
    nodes::{self, SceneNode},
};
use crate::{
    Error, ErrorKind, Instance, Model, NoteKind, Pose, Summary,
    animator::Posable,
    escape::quoted,
    import::{
        Contents, Diagnostics, FileDiagnostics, Options, ReadError, geometry::MAX_COORDINATE,
    },
};

/// Everything that posing needs of a file.
pub(super) struct Scene {
    pub path: PathBuf,
    pub document: Document,
    pub buffers: Buffers,
    pub materials: Materials,
    pub clips: Vec<Clip>,
    pub options: Options,
    /// The models of the first pose. A later pose shares those whose deformation is the same.
    pub models: OnceLock<HashMap<MeshKey, (Arc<Model>, Summary)>>,
}

/// A mesh with one of the deformations that nodes give it. Each becomes a model.
struct DeformedMesh {
    mesh: Index<Mesh>,
    deformation: Deformation,
}

type MeshKey = (usize, DeformationKey);

impl DeformedMesh {
    fn key(&self) -> MeshKey {
        (self.mesh.value(), self.deformation.key())
    }
}

/// A node that draws a mesh.
struct MeshUse {
    node: usize,
    world_from_node: DAffine3,
    /// An index into the list of deformed meshes.
    deformed: usize,
}

impl Scene {
    /// The instances, lights and cameras at `seconds` of the clips with these indices.
    pub fn contents(
        &self,
        playing: &[usize],
        seconds: f64,
        diagnostics: &mut FileDiagnostics<'_>,
    ) -> Result<Contents, ErrorKind> {
        let (document, mut names) = (&self.document, Names::new(&self.document));
        let sampled =
            Sampled::new(playing.iter().map(|&index| &self.clips[index]), &self.buffers, seconds);
        let nodes = nodes::scene_nodes(document, &sampled, diagnostics)?;
        let mut contents = Contents {
            lights: scene_lights(document, &nodes, diagnostics),
            cameras: scene_cameras(document, &nodes, &mut names, diagnostics)?,
            ..Contents::default()
        };

        let (uses, deformed) = self.collect_meshes(&nodes, &sampled, diagnostics)?;
        for one in &deformed {
            let shared = self.models.get().and_then(|models| models.get(&one.key()));
            contents.summaries.push(match shared {
                Some(shared) => shared.clone(),
                None => self.model(one.mesh, &one.deformation, &mut names, diagnostics)?,
            });
        }
        if !self.clips.is_empty() {
            let keys = deformed.iter().map(DeformedMesh::key);
            self.models.get_or_init(|| keys.zip(contents.summaries.iter().cloned()).collect());
        }

        for MeshUse { node, world_from_node, deformed: index } in uses {
            let (model, summary) = &contents.summaries[index];
            let Some(bounds) = summary.bounds.filter(|_| !model.meshes().is_empty()) else {
                continue;
            };
            let own_extent = bounds.min.abs().max(bounds.max.abs());
            let mesh_name = document.root.meshes[deformed[index].mesh.value()].name.as_ref();
            let name = document.root.nodes[node].name.as_ref().or(mesh_name);
            for node_from_instance in
                nodes::instance_transforms(&document.json["nodes"][node], &self.buffers)?
            {
                let (transform, name) = (
                    world_from_node * node_from_instance,
                    names.get(name, "node", node, diagnostics),
                );
                let extent = transform.matrix3.abs() * own_extent + transform.translation.abs();
                if transform.is_finite() && extent.max_element() <= MAX_COORDINATE {
                    let instance = Instance::new(model.clone()).with_name(name);
                    contents.instances.push(instance.with_transform(transform));
                } else {
                    let message = format!(
                        "the node {} is dropped: its transform is not finite",
                        quoted(&name)
                    );
                    diagnostics.add(NoteKind::DroppedElement, None, &message);
                }
            }
        }
        Ok(contents)
    }

    /// Finds the deformed meshes that the nodes draw, and checks the limits before any vertex is read.
    fn collect_meshes(
        &self,
        nodes: &[SceneNode],
        sampled: &Sampled<'_>,
        diagnostics: &mut FileDiagnostics<'_>,
    ) -> Result<(Vec<MeshUse>, Vec<DeformedMesh>), ErrorKind> {
        let Self { document, buffers, .. } = self;
        let world_transforms = LazyCell::new(|| nodes::world_transforms(document, sampled, nodes));
        let (mut uses, mut all, mut known) = (Vec::new(), Vec::new(), HashMap::new());
        let mut budget = Budget::for_buffers(buffers);
        for &SceneNode { index, mut world_from_node, is_visible } in nodes {
            let (node, json) = (&document.root.nodes[index], &document.json["nodes"][index]);
            let Some(mesh) = node.mesh.filter(|_| is_visible) else { continue };
            item(&document.root.meshes, mesh, "mesh")?;
            let skin = node.skin.map(|index| (index, &document.json["skins"][index.value()]));
            let morph_weights = sampled.weights(index).or_else(|| morph_weights(json));
            budget.add_node(
                morph_weights.as_ref().map_or(0, Vec::len),
                skin.map(|(_, skin)| skin),
                nodes::instance_transforms(json, buffers)?.len(),
            )?;

            let mut deformation = Deformation { morph_weights, ..Deformation::default() };
            if let Some((index, skin)) = skin {
                // Only the joints position a skinned mesh. `joint_matrices` cancels the node's own
                // transform, so that must be invertible.
                if !world_from_node.matrix3.determinant().is_normal() {
                    world_from_node = DAffine3::IDENTITY;
                }
                match joint_matrices(skin, world_from_node, &world_transforms, buffers) {
                    Ok(matrices) => deformation.joint_matrices = matrices,
                    Err(cause) => {
                        let message = format!("skin {index} is not applied: {cause}");
                        diagnostics.add(NoteKind::AtRest, None, &message);
                    }
                }
            }
            let one = DeformedMesh { mesh, deformation };
            let deformed = *known.entry(one.key()).or_insert(all.len());
            if deformed == all.len() {
                budget.add_mesh(
                    &document.json["meshes"][mesh.value()],
                    &one.deformation,
                    buffers,
                )?;
                all.push(one);
            }
            uses.push(MeshUse { node: index, world_from_node, deformed });
        }
        Ok((uses, all))
    }
}

impl Posable for Scene {
    fn pose(&self, animations: &[usize], seconds: f64) -> Result<Pose, Error> {
        // The warnings are those of the first pose, which the loader has reported.
        let mut diagnostics = Diagnostics::default();
        let contents = self.contents(animations, seconds, &mut diagnostics.for_file(&self.path));
        Ok(contents.map_err(|kind| ReadError::from(kind).in_file(&self.path))?.to_pose())
    }
}
