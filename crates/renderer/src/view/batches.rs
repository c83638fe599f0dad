//! Culls a scene's instances, groups those that can be drawn together, and sorts the groups.
//!
//! The order decides ties in depth, because the depth test is strict and so the first surface that is drawn
//! wins. It depends only on the scene, and never on the backend, the camera or an address in memory:
//!
//! 1. Opaque meshes come before alpha-tested ones, and those before alpha-blended ones.
//! 2. Meshes that can tie with another keep the order of their upload, which within a model is the file's.
//!    The rest are sorted by pipeline and then by material, which minimises changes of state.
//! 3. Within a batch, instances keep the order in which they were added, and triangles that of their mesh.

use std::{collections::BTreeMap, ops::Range};

use clipspace_model::Primitive;
use clipspace_shaders::{DrawVariant, Topology};
use convention::{Camera, Winding};
use glam::DMat4;

use super::instance_data::{InstanceData, InstanceList};
use crate::{
    bounds::SidePlanes,
    resources::{GpuMaterial, GpuMesh, GpuModel},
    scene::{Instance, Scene},
};

/// The instances in view that share a mesh, a material and a winding.
pub(super) struct Batch<'a> {
    pub model: &'a GpuModel,
    pub mesh_index: usize,
    pub material: &'a GpuMaterial,
    pub variant: DrawVariant,
    pub front_face: Winding,
    is_mirrored: bool,
    /// In the view's [`InstanceList`].
    pub instances: Range<u32>,
    /// How many such instances the scene has, in view or not.
    pub count_before_culling: usize,
}

impl<'a> Batch<'a> {
    pub fn mesh(&self) -> &'a GpuMesh {
        &self.model.meshes[self.mesh_index]
    }

    fn sort_key(&self) -> impl Ord + use<> {
        let upload_order = (self.model.serial, self.mesh_index);
        // Lines and points are not searched for overlaps.
        let can_tie = self.mesh().coplanar.overlaps_another_mesh
            || self.variant.topology != Topology::Triangles;
        let pipeline = (self.variant, self.material.is_one_sided, self.is_mirrored);
        (
            self.variant.alpha,
            can_tie.then_some(upload_order),
            pipeline,
            self.material.serial,
            upload_order,
        )
    }
}

/// Instances of one model with the same material override and the same handedness.
struct Group<'a> {
    first: &'a Instance,
    in_view: Vec<InstanceData>,
    count_before_culling: usize,
}

/// The batches in the order in which they are drawn. Their instances are added to `list`. Unless `culls` is set,
/// instances outside the camera's frustum are kept, as those may cast shadows into it.
pub(super) fn sorted_batches<'a>(
    scene: &'a Scene,
    camera: &Camera,
    culls: bool,
    list: &mut InstanceList,
) -> Vec<Batch<'a>> {
    let mut batches = Vec::new();
    for Group { first, in_view, count_before_culling } in cull_and_group(scene, camera, culls) {
        let (model, instances) = (&*first.model().0, list.extend(in_view));
        let front_face = camera.front_face(DMat4::from(first.transform));
        batches.extend(model.meshes.iter().enumerate().map(|(mesh_index, mesh)| {
            let material = first.material_of(mesh);
            let (variant, instances) = (variant(mesh, material), instances.clone());
            Batch {
                model,
                mesh_index,
                material,
                variant,
                front_face,
                is_mirrored: is_mirrored(first),
                instances,
                count_before_culling,
            }
        }));
    }
    batches.sort_by_cached_key(Batch::sort_key);
    batches
}

/// The groups that have an instance in view.
fn cull_and_group<'a>(
    scene: &'a Scene,
    camera: &Camera,
    culls: bool,
) -> impl Iterator<Item = Group<'a>> + use<'a> {
    let (clip_from_eye, eye_from_world) =
        (camera.projection.matrix_f64(), camera.view_matrix_f64());
    let pose = camera.view.pose_f64(camera.convention().eye_space());
    let mut groups = BTreeMap::new();
    for (id, instance) in scene.visible() {
        let model = &instance.model().0;
        let material = instance.material.as_ref().map(|material| material.0.serial);
        let new = || Group { first: instance, in_view: Vec::new(), count_before_culling: 0 };
        let group =
            groups.entry((model.serial, material, is_mirrored(instance))).or_insert_with(new);
        group.count_before_culling += 1;

        let data = InstanceData::new(&instance.source(), eye_from_world, pose, id.object_id());
        let frustum = SidePlanes::new(clip_from_eye * data.eye_from_model());
        if !(culls && model.can_be_culled && frustum.excludes(model.bounds)) {
            group.in_view.push(data);
        }
    }
    groups.into_values().filter(|group| !group.in_view.is_empty())
}

fn is_mirrored(instance: &Instance) -> bool {
    instance.transform.matrix3.determinant() < 0.0
}

fn variant(mesh: &GpuMesh, material: &GpuMaterial) -> DrawVariant {
    DrawVariant {
        topology: match mesh.primitive {
            Primitive::Triangles => Topology::Triangles,
            Primitive::Lines => Topology::Lines,
            Primitive::Points => Topology::Points,
        },
        vertex_colors: mesh.has_vertex_colors,
        tangents: mesh.has_tangents,
        second_uvs: mesh.has_second_uvs,
        alpha: material.alpha(mesh.has_vertex_alpha),
        material: material.features,
        depth_bias: false,
    }
}
