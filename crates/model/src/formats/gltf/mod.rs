//! Reads glTF 2 and GLB files.
//!
//! Each mesh becomes a model, and each node of the default scene that draws it becomes an instance.
//! A mesh that nodes skin or morph differently becomes one model for each deformation.

mod budget;
mod buffers;
mod cameras;
mod deformation;
mod document;
mod extensions;
mod lights;
mod material_variants;
mod materials;
mod meshes;
mod nodes;
mod pbr;
mod textures;

use std::{cell::LazyCell, collections::HashMap, sync::Arc};

use glam::DAffine3;
use gltf_json::{Index, Mesh};

use self::{
    budget::Budget,
    buffers::Buffers,
    deformation::{Deformation, joint_matrices, morph_weights},
    document::{Document, item},
    materials::Materials,
    meshes::Meshes,
    nodes::SceneNode,
};
use crate::{
    ErrorKind, Instance, NoteKind,
    escape::quoted,
    import::{Contents, LoadContext, ReadError, Source, find_variant, geometry::MAX_COORDINATE},
};

pub(crate) fn read(
    source: Source<'_>,
    context: &mut LoadContext<'_, '_>,
) -> Result<Contents, ReadError> {
    let bytes = source.into_bytes()?;
    let mut document = Document::read(&bytes, context)?;
    let material_variants = material_variants::names(&document);
    if let Some(index) =
        context.material_variant.and_then(|name| find_variant(&material_variants, name))
    {
        material_variants::select(&mut document, index);
    }
    let (root, buffers) = (&document.root, Buffers::load(&document, context));
    if document.json["animations"][0].is_object() {
        context.report(
            NoteKind::AtRest,
            None,
            "its animations are not played, so it is drawn in its rest pose",
        );
    }
    let scene = nodes::scene_nodes(&document, context)?;
    let lights = lights::scene_lights(&document, &scene, context);
    let mut contents = Contents { lights, material_variants, ..Contents::default() };
    for node in &scene {
        add_camera(&document, node, &mut contents, context)?;
    }

    let (uses, variants) = collect_variants(&document, &buffers, &scene, context)?;
    let materials =
        Materials::new(&document, &buffers, variants.iter().map(|variant| variant.0), context)?;
    let mut meshes = Meshes::new(&document, &buffers, materials);
    for (mesh, deformation) in &variants {
        let (model, summary) = meshes.model(*mesh, deformation, context)?;
        contents.summaries.push((Arc::new(model), summary));
    }
    for MeshUse { node: index, world_from_node, variant } in uses {
        let (model, summary) = &contents.summaries[variant];
        let Some(bounds) = summary.bounds.filter(|_| !model.meshes().is_empty()) else { continue };
        let own_extent = bounds.min.abs().max(bounds.max.abs());
        let name = root.nodes[index]
            .name
            .as_ref()
            .or(root.meshes[variants[variant].0.value()].name.as_ref());
        for node_from_instance in
            nodes::instance_transforms(&document.json["nodes"][index], &buffers)?
        {
            let (transform, name) =
                (world_from_node * node_from_instance, document.name(name, "node", index, context));
            let extent = transform.matrix3.abs() * own_extent + transform.translation.abs();
            if transform.is_finite() && extent.max_element() <= MAX_COORDINATE {
                let instance = Instance::new(model.clone()).with_name(name);
                contents.instances.push(instance.with_transform(transform));
            } else {
                let message =
                    format!("the node {} is dropped: its transform is not finite", quoted(&name));
                context.report(NoteKind::DroppedElement, None, &message);
            }
        }
    }
    Ok(contents)
}

/// A mesh with one of the deformations that nodes give it. Each variant becomes a model.
type Variant = (Index<Mesh>, Deformation);

/// A node that draws a mesh.
struct MeshUse {
    node: usize,
    world_from_node: DAffine3,
    /// An index into the list of variants.
    variant: usize,
}

/// Finds the variants that the scene draws, and checks the limits before any vertex is read.
fn collect_variants(
    document: &Document<'_>,
    buffers: &Buffers<'_>,
    scene: &[SceneNode],
    context: &mut LoadContext<'_, '_>,
) -> Result<(Vec<MeshUse>, Vec<Variant>), ErrorKind> {
    let world_transforms = LazyCell::new(|| nodes::world_transforms(document, scene));
    let (mut uses, mut variants, mut known) = (Vec::new(), Vec::new(), HashMap::new());
    let mut budget = Budget::for_buffers_of(buffers.len());
    for &SceneNode { index, mut world_from_node, is_visible } in scene {
        let (node, json) = (&document.root.nodes[index], &document.json["nodes"][index]);
        let Some(mesh) = node.mesh.filter(|_| is_visible) else { continue };
        item(&document.root.meshes, mesh, "mesh")?;
        let skin = node.skin.map(|index| (index, &document.json["skins"][index.value()]));
        budget.add_node(
            json,
            skin.map(|(_, skin)| skin),
            nodes::instance_transforms(json, buffers)?.len(),
        )?;

        let mut deformation =
            Deformation { morph_weights: morph_weights(json), ..Deformation::default() };
        if let Some((index, skin)) = skin {
            // Only the joints position a skinned mesh. `joint_matrices` cancels the node's own
            // transform, so that must be invertible.
            if !world_from_node.matrix3.determinant().is_normal() {
                world_from_node = DAffine3::IDENTITY;
            }
            match joint_matrices(skin, world_from_node, &world_transforms, buffers) {
                Ok(matrices) => deformation.joint_matrices = matrices,
                Err(cause) => context.report(
                    NoteKind::AtRest,
                    None,
                    &format!("skin {index} is not applied: {cause}"),
                ),
            }
        }
        let variant = *known.entry((mesh.value(), deformation.key())).or_insert(variants.len());
        if variant == variants.len() {
            budget.add_mesh(&document.json["meshes"][mesh.value()], &deformation, buffers)?;
            variants.push((mesh, deformation));
        }
        uses.push(MeshUse { node: index, world_from_node, variant });
    }
    Ok((uses, variants))
}

/// Adds the node's camera, if it has one.
fn add_camera(
    document: &Document<'_>,
    &SceneNode { index, world_from_node, .. }: &SceneNode,
    contents: &mut Contents,
    context: &mut LoadContext<'_, '_>,
) -> Result<(), ErrorKind> {
    let node = &document.root.nodes[index];
    let Some(camera) = node.camera else { return Ok(()) };
    let own_name = item(&document.root.cameras, camera, "camera")?.name.as_ref();
    let name = document.name(node.name.as_ref().or(own_name), "camera", camera, context);
    match cameras::viewpoint(&name, &document.json["cameras"][camera.value()], world_from_node) {
        Ok(viewpoint) => contents.cameras.push(viewpoint),
        Err(cause) => {
            let message = format!("the camera {} is left out: {cause}", quoted(name));
            context.report(NoteKind::Unused, None, &message);
        }
    }
    Ok(())
}
