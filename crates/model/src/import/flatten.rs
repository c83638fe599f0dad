//! Bakes the instances of an [`Assembly`] into a single [`Model`].

use std::{borrow::Cow, collections::HashMap, sync::Arc};

use glam::{DAffine3, DVec3, Vec2, Vec4};

use crate::{Aabb, Assembly, Instance, Material, Mesh, Model, Pbr, Primitive, Vertex};

/// Makes one model with a transformed copy of every instance, and one mesh for each material and
/// primitive type. Returns `None` if that needs 2³¹ or more vertices or indices.
pub(crate) fn flatten(assembly: Assembly) -> Option<Model> {
    if let [Instance { model, transform, .. }] = assembly.instances()
        && *transform == DAffine3::IDENTITY
    {
        let model = model.clone();
        drop(assembly);
        return Some(Arc::unwrap_or_clone(model));
    }
    let meshes = || assembly.instances().iter().flat_map(|instance| instance.model.meshes());
    let size = |mesh: &Mesh| mesh.vertices.len().max(mesh.indices.len()) as u64;
    if meshes().map(size).sum::<u64>() >= 1 << 31 {
        return None;
    }
    let origin = assembly.bounds().map_or(DVec3::ZERO, Aabb::center);
    let mut merged = Model::new(origin, Vec::new());
    merged.objects = assembly.objects().map(|object| object.name.to_owned()).collect();
    let mut by_material: HashMap<_, Vec<usize>> = HashMap::new();
    for (instance, first_id) in assembly.instances().iter().zip(assembly.first_ids()) {
        for mesh @ Mesh { primitive, material, .. } in instance.model.meshes() {
            let material = &*with_scaled_thickness(material, instance);
            let color = material.diffuse.to_array().map(f32::to_bits);
            let candidates =
                by_material.entry((primitive, &mesh.material.name, color)).or_default();
            let same = candidates.iter().find(|&&index| merged.meshes[index].material == *material);
            let index = same.copied().unwrap_or(merged.meshes.len());
            if index == merged.meshes.len() {
                candidates.push(index);
                merged.meshes.push(Mesh::empty(*primitive, material.clone()));
            }
            append(&mut merged.meshes[index], origin, mesh, instance, first_id - 1);
        }
    }
    Some(merged)
}

/// A volume's thickness is in its mesh's units, so baking a transform scales it too.
fn with_scaled_thickness<'a>(material: &'a Material, instance: &Instance) -> Cow<'a, Material> {
    match &material.pbr {
        Some(pbr) if pbr.thickness > 0.0 => {
            let scale = instance.transform.matrix3.determinant().abs().cbrt() as f32;
            let scaled = Pbr::clone(pbr).with_thickness(pbr.thickness * scale);
            Cow::Owned(material.clone().with_pbr(scaled))
        }
        _ => Cow::Borrowed(material),
    }
}

/// Appends one mesh of an instance to `merged`, whose vertices are relative to `origin`. A
/// mirroring transform reverses the winding order, which is restored here.
fn append(merged: &mut Mesh, origin: DVec3, mesh: &Mesh, instance: &Instance, first_object: u32) {
    let (transform, normal_matrix) = (instance.world_from_vertex(), instance.world_from_normal());
    let (first_vertex, first_index) = (merged.vertices.len() as u32, merged.indices.len());
    merged.vertices.extend(mesh.vertices.iter().map(|vertex| Vertex {
        position: (transform.transform_point3(vertex.position.as_dvec3()) - origin).as_vec3(),
        normal: (normal_matrix * vertex.normal.as_dvec3()).normalize_or_zero().as_vec3(),
        ..*vertex
    }));
    if !(mesh.second_uvs.is_empty() && merged.second_uvs.is_empty()) {
        merged.second_uvs.resize(first_vertex as usize, Vec2::ZERO);
        merged.second_uvs.extend(&mesh.second_uvs);
        merged.second_uvs.resize(merged.vertices.len(), Vec2::ZERO);
    }
    // The meshes that are merged have one material, so either all of them have tangents or none does.
    let handedness = transform.matrix3.determinant().signum() as f32;
    merged.tangents.extend(mesh.tangents.iter().map(|tangent| {
        let direction = (transform.matrix3 * tangent.truncate().as_dvec3()).normalize_or_zero();
        Vec4::from((direction.as_vec3(), tangent.w * handedness))
    }));
    merged.triangle_labels.extend(&mesh.triangle_labels);
    merged.vertex_labels.extend(&mesh.vertex_labels);
    let first_triangle = (first_index / 3) as u32;
    merged
        .file_order
        .extend(mesh.file_order.iter().map(|&(first, in_file)| (first_triangle + first, in_file)));
    for (run, object) in mesh.runs() {
        merged.begin_object(first_object + object);
        merged.indices.extend(mesh.indices[run].iter().map(|index| first_vertex + index));
    }
    if mesh.primitive == Primitive::Triangles && transform.matrix3.determinant() < 0.0 {
        merged.indices[first_index..].chunks_exact_mut(3).for_each(|triangle| triangle.swap(1, 2));
    }
}
