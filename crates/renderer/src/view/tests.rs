//! How many uploads and draw calls a scene takes, which its picture does not show.

use std::sync::{Arc, LazyLock};

use clipspace_model::{Material, Mesh, Model, Primitive, TextureMap, Vertex};
use convention::{Bounds, Camera, Convention, Lens, Projection};
use glam::{DAffine3, DVec3, Vec2, Vec3};
use image::RgbaImage;

use super::PreparedView;
use crate::{
    Instance, Readback, Renderer, Scene, Selection, Settings, passes::PassContext,
    plan::Destination,
};

static RENDERER: LazyLock<Renderer> =
    LazyLock::new(|| Renderer::open(&Selection::from_env().unwrap()).unwrap());

fn triangle(distance: f32, indices: &[u32], material: Material) -> Mesh {
    let vertices = [Vec3::ZERO, Vec3::X, Vec3::Y]
        .map(|at| Vertex::new(at.with_z(-distance), Vec3::Z, Vec2::ZERO));
    Mesh::new(Primitive::Triangles, vertices.into(), indices.into(), material).unwrap()
}

/// For each draw call: whether its pipeline has a texture, whether it has a depth bias, and its instances.
fn draws(renderer: &Renderer, scene: &Scene) -> Vec<(bool, bool, usize)> {
    let lens = Lens::orthographic(Bounds::new(-2.0, 2.0, -2.0, 2.0), 1.0, 9.0).unwrap();
    let (camera, settings) =
        (Camera::from(Projection::new(lens, Convention::WGPU)), Settings::default());
    let plan =
        renderer.plan(scene, &camera, &settings, Destination::Readback(Readback::PICTURE)).unwrap();
    let view = PreparedView::new(
        &mut PassContext::new(renderer.device(), renderer.passes.quirks),
        scene,
        &camera,
        &settings,
        plan,
    )
    .unwrap();
    let draws = view.cull(&view.color_draws, view.camera.projection.matrix_f64());
    let variants = draws.iter().map(|draw| (draw.state.variant, draw.instances.len()));
    variants
        .map(|(variant, count)| (variant.material.base_color_map, variant.depth_bias, count))
        .collect()
}

#[test]
fn instances_in_view_share_a_draw_and_draws_are_sorted_by_pipeline() {
    let renderer = &*RENDERER;
    let textured = Material::default().with_color_map(TextureMap::new(RgbaImage::new(1, 1)));
    let meshes = [(2.0, textured.clone()), (3.0, Material::default()), (4.0, textured)];
    let meshes = meshes.map(|(distance, material)| triangle(distance, &[0, 1, 2], material));
    let model = renderer.upload_model(Model::new(DVec3::ZERO, meshes.into())).unwrap();
    let mut scene = Scene::new();
    for index in 0..10_000 {
        let x = if index % 4 == 0 { 5.0 } else { 0.0 };
        scene.add(Instance::new(&model).with_transform(DAffine3::from_translation(DVec3::X * x)));
    }
    assert_eq!(
        draws(renderer, &scene),
        [(false, false, 7500), (true, false, 7500), (true, false, 7500)]
    );
}

#[test]
fn coincident_faces_add_a_draw_for_their_own_mesh_alone() {
    let renderer = &*RENDERER;
    let meshes = [(2.0, &[0, 1, 2, 2, 1, 0][..]), (3.0, &[0, 1, 2]), (4.0, &[0, 1, 2])];
    let meshes = meshes.map(|(distance, indices)| triangle(distance, indices, Material::default()));
    let scene = renderer.upload(Model::new(DVec3::ZERO, meshes.into())).unwrap();
    let is_biased: Vec<bool> = draws(renderer, &scene).iter().map(|draw| draw.1).collect();
    assert_eq!(is_biased, [false, false, false, true]);
}

#[test]
fn an_image_is_uploaded_once_and_freed_with_its_last_material() {
    let (renderer, image) = (&*RENDERER, Arc::new(RgbaImage::new(2, 2)));
    let upload = |color| {
        renderer
            .upload_material(&Material::matte(color).with_color_map(TextureMap::new(image.clone())))
            .unwrap()
    };
    // Each texture holds one weak reference to its image.
    let materials = [Vec3::X, Vec3::Y].map(upload);
    assert_eq!(Arc::weak_count(&image), 1);
    drop(materials);
    assert_eq!(Arc::weak_count(&image), 0);
}
