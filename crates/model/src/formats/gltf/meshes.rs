//! Converts a glTF mesh to a [`Model`].

use std::{collections::HashMap, sync::Arc};

use glam::{DVec3, Vec2, Vec3, Vec4};
use gltf_json::{
    Index,
    mesh::{Mode, Semantic},
    validation::Checked::Valid,
};

use super::{
    deformation::{Attributes, Deformation},
    document::item,
    names::Names,
    scene::Scene,
};
use crate::{
    ErrorKind, Mesh, Model, NoteKind, Primitive, Summary,
    import::{
        FileDiagnostics,
        geometry::{Element, Geometry, Smoothing, finite_uv},
        linear_to_srgb8,
    },
};

impl Scene {
    /// Converts the mesh with this index, which must exist, with one node's morph weights and skin
    /// applied.
    pub(super) fn model(
        &self,
        index: Index<gltf_json::Mesh>,
        deformation: &Deformation,
        names: &mut Names,
        diagnostics: &mut FileDiagnostics<'_>,
    ) -> Result<(Arc<Model>, Summary), ErrorKind> {
        let Self { document, buffers, options, .. } = self;
        let (mesh, json) =
            (&document.root.meshes[index.value()], &document.json["meshes"][index.value()]);
        let morph_weights = &deformation.morph_weights_of(json);
        let (mut geometry, mut material_indices) = (Geometry::default(), HashMap::new());
        for (primitive_index, primitive) in mesh.primitives.iter().enumerate() {
            let has_colors = primitive.attributes.contains_key(&Valid(Semantic::Colors(0)));
            let name = match primitive.material {
                Some(index) => {
                    let name = item(&document.root.materials, index, "material")?.name.as_ref();
                    names.get(name, "material", index, diagnostics)
                }
                None => String::new(),
            };
            let (material, uv_sets) = self.materials.get(primitive.material);
            for &set in uv_sets {
                if !primitive.attributes.contains_key(&Valid(Semantic::TexCoords(set))) {
                    let message = format!(
                        "a mesh lacks the TEXCOORD_{set} of its maps, so it shows one texel"
                    );
                    diagnostics.add(NoteKind::Texture, None, &message);
                }
            }
            // Primitives with and without vertex colours go into separate meshes, so that no mesh
            // has colours on only some vertices.
            let key = (primitive.material.map(|index| index.value()), has_colors);
            let material_index = *material_indices.entry(key).or_insert_with(|| {
                let one_sided = material.one_sided && !options.two_sided;
                let mut material = material.clone().with_name(name).with_one_sided(one_sided);
                // The default colour is for primitives that have no colour of their own.
                if key == (None, true) {
                    material.diffuse = Vec3::ONE;
                }
                geometry.materials.push(material);
                geometry.materials.len() as u32 - 1
            });
            let attributes = Attributes {
                primitive: &json["primitives"][primitive_index],
                buffers,
                morph_weights,
                joint_matrices: &deformation.joint_matrices,
            };
            self.add(primitive, &attributes, material_index, uv_sets, &mut geometry, diagnostics)?;
        }
        let (mut model, summary) = geometry.into_model(options, diagnostics);
        model.meshes.iter_mut().for_each(Mesh::complete_tangents);
        Ok((Arc::new(model), summary))
    }

    /// Appends one primitive's vertices and elements to `geometry`.
    fn add(
        &self,
        primitive: &gltf_json::mesh::Primitive,
        attributes: &Attributes<'_>,
        material: u32,
        uv_sets: &[u32],
        geometry: &mut Geometry,
        diagnostics: &mut FileDiagnostics<'_>,
    ) -> Result<(), ErrorKind> {
        let (Some(positions), Valid(mode)) = (attributes.get("POSITION")?, primitive.mode) else {
            let message = "a primitive without positions, or of an unknown mode, is dropped";
            diagnostics.add(NoteKind::DroppedElement, None, message);
            return Ok(());
        };
        let count = positions.base.count;
        let (normals, colors) = (attributes.get("NORMAL")?, attributes.get("COLOR_0")?);
        let uv_set = |set: &u32| attributes.get(&format!("TEXCOORD_{set}"));
        let uvs = uv_set(uv_sets.first().unwrap_or(&0))?;
        let second_uvs = uv_sets.get(1).map(uv_set).transpose()?.flatten();
        // The specification says to ignore tangents that come without normals. Invalid ones are generated too.
        let tangents = normals.as_ref().and_then(|_| attributes.get("TANGENT").ok()?);
        let skinning = attributes.skinning()?;

        let indices = primitive.indices.map(|index| self.buffers.accessor(index)).transpose()?;
        let index_count = indices.as_ref().map_or(count, |indices| indices.count);
        let index_at = |at| indices.as_ref().map_or(at as f64, |indices| indices.get(at).x) as u32;
        let mut indices: Vec<u32> = (0..index_count).map(index_at).collect();
        if let Some(index) = indices.iter().find(|&&index| index as usize >= count) {
            let cause =
                format!("vertex index {index} is out of range: there are {count}, counted from 0");
            return Err(ErrorKind::malformed(cause));
        }
        // Many primitives may each index a small part of one large vertex array, so only the
        // vertices in use are copied.
        let mut used: Vec<u32> =
            if index_count < count { indices.clone() } else { (0..count as u32).collect() };
        if index_count < count {
            used.sort_unstable();
            used.dedup();
            indices
                .iter_mut()
                .for_each(|index| *index = used.partition_point(|other| other < index) as u32);
        }

        let first = geometry.positions.len();
        if first + used.len() >= i32::MAX as usize {
            return Err(ErrorKind::TOO_MANY_VERTICES);
        }
        let used = || used.iter().map(|&index| index as usize);
        if normals.is_some() {
            geometry.normals.resize(first, Vec3::ZERO);
        }
        for index in used() {
            let normal = normals.as_ref().map_or(DVec3::ZERO, |all| all.get(index).truncate());
            let morphed @ [position, _] = [positions.get(index).truncate(), normal];
            let skinned = skinning.as_ref().map(|skinning| skinning.apply(index, position, normal));
            if skinned == Some(None) {
                let message = "a vertex names a joint that its skin lacks, and is not skinned";
                diagnostics.add(NoteKind::AtRest, None, message);
            }
            let [position, normal] = skinned.flatten().unwrap_or(morphed);
            geometry.positions.push(position);
            geometry
                .normals
                .extend(normals.is_some().then(|| normal.normalize_or_zero().as_vec3()));
        }
        if !geometry.normals.is_empty() {
            geometry.normals.resize(geometry.positions.len(), Vec3::ZERO);
        }
        for (uvs, all) in [(uvs, &mut geometry.uvs), (second_uvs, &mut geometry.second_uvs)] {
            let Some(uvs) = uvs else { continue };
            all.resize(first, Vec2::ZERO);
            let flipped = used()
                .map(|index| uvs.get(index))
                .map(|uv| Vec2::new(uv.x as f32, (1.0 - uv.y) as f32));
            all.extend(flipped.map(|uv| finite_uv(uv, diagnostics)));
        }
        if uv_sets.len() > 1 {
            geometry.second_uvs.resize(geometry.positions.len(), Vec2::ZERO);
        }
        if let Some(tangents) = tangents {
            geometry.tangents.resize(first, Vec4::ZERO);
            geometry.tangents.extend(used().map(|index| {
                let skin = skinning.as_ref().and_then(|skinning| skinning.matrix(index));
                let direction = skin.unwrap_or_default().matrix3 * tangents.get(index).truncate();
                let sign = if tangents.base.get(index).w < 0.0 { -1.0 } else { 1.0 };
                direction.try_normalize().map_or(Vec4::ZERO, |unit| unit.as_vec3().extend(sign))
            }));
        }
        if let Some(colors) = colors {
            geometry.colors.resize(first, None);
            geometry.colors.extend(used().map(|index| {
                let [r, g, b, alpha] = colors.get(index).as_vec4().to_array();
                Some([
                    linear_to_srgb8(r),
                    linear_to_srgb8(g),
                    linear_to_srgb8(b),
                    if colors.base.width < 4 { 255 } else { (255.0 * alpha).round() as u8 },
                ])
            }));
        }

        let of = |primitive| Element {
            material: Some(material),
            smoothing: Smoothing::Flat,
            ..Element::new(primitive)
        };
        let (points, lines, faces) =
            (of(Primitive::Points), of(Primitive::Lines), of(Primitive::Triangles));
        let mut add = |kind, vertices: &[u32]| {
            geometry.add(kind, vertices.iter().map(|index| first as u32 + index), diagnostics)
        };
        match mode {
            Mode::Points => indices.chunks(1).try_for_each(|point| add(&points, point)),
            Mode::Lines => indices.chunks(2).try_for_each(|ends| add(&lines, ends)),
            Mode::LineStrip => add(&lines, &indices),
            Mode::LineLoop => add(&lines, &[&indices, &indices[..index_count.min(1)]].concat()),
            Mode::Triangles => indices.chunks(3).try_for_each(|triangle| add(&faces, triangle)),
            Mode::TriangleStrip => {
                (0..).zip(indices.array_windows()).try_for_each(|(step, &[a, b, c])| {
                    add(&faces, &if step % 2 == 0 { [a, b, c] } else { [a, c, b] })
                })
            }
            Mode::TriangleFan => indices
                .array_windows()
                .skip(1)
                .try_for_each(|&[a, b]| add(&faces, &[a, b, indices[0]])),
        }
    }
}
