//! The fingerprint of a model test case: a hash of its geometry, materials, camera and settings.
//!
//! Captures from different machines and releases are merged only if their fingerprints match. So the hash must
//! not depend on the platform's math library, and the bytes that go into it must stay the same: a property
//! that is added later is hashed only when it differs from its default.

use clipspace_model::{
    Assembly, Environment, Instance, LightKind, Material, Mesh, Minification, Nearest, Pbr,
    TextureMap, UvSet,
};
use clipspace_renderer::{LightRig, Lighting, Mode, Settings};
use convention::{Camera, Convention, Size};
use glam::{DMat4, DVec3};
use sha2::{Digest, Sha256};

/// Matrices are rounded to `f32`, which hides last-place differences between the platforms' `tan`.
pub(crate) fn hash_model(
    assembly: &Assembly,
    camera: &Camera,
    size: Size,
    settings: &Settings,
) -> Sha256 {
    let mut hash = Sha256::new();
    let direction = camera.convention().depth_direction();
    let camera = camera.to(Convention::WGPU.with_depth_direction(direction));
    // An entry that should be 0 is left with rounding error, which differs between platforms.
    let rounded = |matrix: DMat4| {
        matrix.to_cols_array().map(|entry| if entry.abs() < 1e-12 { 0.0 } else { entry as f32 })
    };
    let model_view =
        |instance: &Instance| rounded(camera.view_matrix_f64() * instance.world_from_vertex());
    let first = assembly.instances().first().map(model_view).unwrap_or_default();
    add_floats(&mut hash, &[first, rounded(camera.projection.matrix_f64())].concat());

    let Settings {
        mode,
        msaa,
        cull,
        background,
        line_width,
        point_size,
        keeps_depth_precision,
        filter,
        ..
    } = settings;
    hash.update(format!("{size} {mode:?} {msaa:?} {cull:?} {background:?} {line_width} {point_size} {keeps_depth_precision}"));
    if let Some(filter) = filter {
        hash.update(format!("{filter:?}"));
    }
    let (models, indices) = assembly.models();
    for (instance, index) in assembly.instances().iter().zip(indices).skip(1) {
        hash.update((index as u64).to_le_bytes());
        add_floats(&mut hash, &model_view(instance));
    }
    models.iter().flat_map(|model| model.meshes()).for_each(|mesh| add_mesh(&mut hash, mesh));
    if *mode == Mode::Shaded {
        let Settings { exposure, tone_map, samples, lighting, .. } = settings;
        if (*exposure, *tone_map, *samples) != Default::default() {
            hash.update(format!("{exposure} {tone_map:?} {samples:?}"));
        }
        if lighting.is_physically_based() || assembly.is_physically_based() {
            add_lighting(&mut hash, lighting, assembly);
            // The lights are fixed in the world, so the view matters as well as the model-view matrices.
            add_floats(&mut hash, &rounded(camera.view_matrix_f64()));
            models
                .iter()
                .flat_map(|model| model.meshes())
                .for_each(|mesh| add_pbr(&mut hash, mesh));
        }
    }
    hash
}

fn add_lighting(hash: &mut Sha256, lighting: &Lighting, assembly: &Assembly) {
    let Lighting { environment_intensity, shows_environment, rig, shadows, ground, up, .. } =
        lighting;
    let degrees = lighting.environment_rotation.to_degrees() as f32;
    hash.update(format!(
        "{environment_intensity} {degrees} {shows_environment} {rig:?} {shadows} {ground}"
    ));
    add_floats(hash, &up.as_vec3().to_array());
    lighting.ground_height.iter().for_each(|&height| add_floats(hash, &[height as f32]));
    match &lighting.environment {
        // The studio's texels depend on the platform's trigonometry.
        Some(environment) if *environment == Environment::studio() => hash.update("studio"),
        Some(environment) => add_floats(hash, environment.image()),
        None => {}
    }
    let of_files = if *rig == Some(LightRig::File) { assembly.lights() } else { &[] };
    for light in lighting.lights.iter().chain(of_files) {
        let (position, direction, cone) = match light.kind {
            LightKind::Directional { direction } => (DVec3::ZERO, direction, [0.0; 2]),
            LightKind::Point { position } => (position, DVec3::ZERO, [0.0; 2]),
            LightKind::Spot { position, direction, inner_angle, outer_angle } => {
                (position, direction, [inner_angle, outer_angle])
            }
            _ => continue,
        };
        let cone_and_range = DVec3::new(cone[0], cone[1], light.range.unwrap_or(0.0));
        let vectors =
            [position, direction, cone_and_range].map(|vector| vector.as_vec3().to_array());
        add_floats(hash, vectors.as_flattened());
        add_floats(hash, &(light.color * light.intensity).to_array());
    }
}

/// What only physically based shading uses of a mesh and its material.
fn add_pbr(hash: &mut Sha256, mesh: &Mesh) {
    let pbr: &Pbr = &mesh.material().to_pbr();
    let scalars = [
        pbr.metallic,
        pbr.roughness,
        pbr.occlusion_strength,
        pbr.ior,
        pbr.specular,
        pbr.clearcoat,
        pbr.clearcoat_roughness,
        pbr.clearcoat_normal_scale,
        pbr.sheen_roughness,
        pbr.transmission,
        pbr.thickness,
        pbr.attenuation_distance,
        pbr.anisotropy,
        pbr.anisotropy_rotation,
        pbr.iridescence,
        pbr.iridescence_ior,
    ];
    let colors =
        [pbr.specular_color, pbr.sheen_color, pbr.attenuation_color].map(|color| color.to_array());
    add_floats(hash, &[&scalars[..], &pbr.iridescence_thickness, colors.as_flattened()].concat());
    pbr.maps.iter().for_each(|(kind, map)| add_map(hash, &kind.to_string(), map));
    // Generated tangents depend on `acos`, which differs between platforms, so they are quantized.
    mesh.tangents()
        .iter()
        .for_each(|tangent| add_floats(hash, &(tangent * 64.0).round().to_array()));
    add_floats(hash, bytemuck::cast_slice(mesh.second_uvs()));
}

/// Adding 0 turns −0 into +0.
fn add_floats(hash: &mut Sha256, values: &[f32]) {
    values.iter().for_each(|value| hash.update((value + 0.0).to_le_bytes()));
}

fn add_mesh(hash: &mut Sha256, mesh: &Mesh) {
    let material = mesh.material();
    hash.update(format!(
        "{:?} {} {}",
        mesh.primitive(),
        mesh.vertices().len(),
        mesh.indices().len()
    ));
    hash.update(bytemuck::cast_slice(mesh.indices()));
    for vertex in mesh.vertices() {
        // Generated normals depend on `atan2`, which differs between platforms, so they are quantized.
        let normal = (vertex.normal * 1024.0).round();
        add_floats(
            hash,
            [vertex.position, normal, vertex.uv.extend(0.0)]
                .map(|vector| vector.to_array())
                .as_flattened(),
        );
        hash.update(vertex.color);
    }
    let colors = [
        material.diffuse.extend(material.opacity),
        material.specular.extend(material.shininess),
        material.emission.extend(0.0),
    ];
    add_floats(hash, colors.map(|color| color.to_array()).as_flattened());
    let optional = |of: &Material| (of.normal_scale, of.alpha_mode, of.one_sided, of.unlit);
    if optional(material) != optional(&Material::default()) {
        hash.update(format!("{:?}", optional(material)));
    }
    for (slot, map) in material.maps().into_iter().enumerate() {
        map.iter().for_each(|map| add_map(hash, &slot.to_string(), map));
    }
}

fn add_map(hash: &mut Sha256, slot: &str, map: &TextureMap) {
    hash.update(format!("{slot} {} {} {}", map.image.width(), map.image.height(), map.clamp));
    add_floats(hash, &[map.scale.x, map.scale.y, map.offset.x, map.offset.y]);
    hash.update(map.image.as_raw());
    let sampling = (map.wrap, map.rotation, map.nearest);
    if sampling != Default::default() {
        hash.update(format!("{sampling:?}"));
    }
    if map.minification != Minification::Mipmapped && map.nearest != Nearest::Always {
        hash.update(format!("{:?}", map.minification));
    }
    if map.uv_set != UvSet::First {
        hash.update(format!("{:?}", map.uv_set));
    }
}
