//! The test cases of physically based shading, which use cube maps, array textures and shadow maps.
//!
//! Their meshes are made with square roots alone, which every platform rounds alike, so that their fingerprints
//! are the same everywhere.

use clipspace_model::{
    Assembly, Environment, Instance, Light, Material, Mesh, Model, Pbr, Primitive, Vertex,
};
use clipspace_renderer::{Lighting, Msaa, Settings};
use convention::{Angle, Bounds, Camera, Convention, Handedness, Lens, Projection, Size, View};
use glam::{DAffine3, DVec3, Vec2, Vec3, dvec3, vec2, vec3};

use super::{AMBER, BLUE, GREEN, RED, Result, WHITE};
use crate::{model::ModelWorkload, test_case::TestCase};

pub(super) fn image_based_light() -> Result<TestCase> {
    let gold = Material::matte(vec3(1.0, 0.77, 0.34));
    let materials = [
        Material::matte(WHITE).with_pbr(Pbr::metal(0.15)),
        gold.with_pbr(Pbr::metal(0.4)),
        Material::matte(WHITE).with_pbr(Pbr::dielectric(1.0)),
        Material::matte(RED)
            .with_pbr(Pbr::dielectric(0.6).with_clearcoat(1.0).with_clearcoat_roughness(0.2)),
        Material::matte(0.3 * BLUE)
            .with_pbr(Pbr::dielectric(1.0).with_sheen_color(WHITE).with_sheen_roughness(0.5)),
        Material::matte(0.3 * WHITE).with_pbr(Pbr::metal(0.3).with_iridescence(1.0)),
    ];
    let place =
        |index: u8| dvec3(2.3 * f64::from(index % 3) - 2.3, 1.15 - 2.3 * f64::from(index / 3), 0.0);
    let balls = (0..).zip(materials).map(|(index, material)| ball(place(index), 1.0, material));
    let lighting = Lighting::default()
        .with_shows_environment(true)
        .with_environment_rotation(Angle::degrees(20.0));
    let about =
        "Metals, a matte ball, a clear coat, sheen and iridescence, lit by a prefiltered cube map.";
    case("image-based-light", about, dvec3(0.3, 1.0, 9.0), balls, lit(lighting))
}

pub(super) fn shadows() -> Result<TestCase> {
    let lights = vec![
        Light::directional(dvec3(1.0, -1.3, -0.4), 1.2),
        Light::point(dvec3(0.2, 1.2, 0.3), 3.0).with_color(AMBER),
        Light::spot(
            dvec3(3.0, 3.5, 1.0),
            dvec3(-0.4, -1.0, -0.1),
            [15.0, 28.0].map(Angle::degrees),
            30.0,
        )
        .with_color(BLUE),
    ];
    let lighting = Lighting::default()
        .with_environment(Environment::black())
        .with_lights(lights)
        .with_shadows(true);
    let about = "Shadow maps of a white sun, an amber point light between the balls, and a blue spot light.";
    case("shadows", about, dvec3(0.5, 5.0, 7.5), balls_on_a_floor(), lit(lighting).with_samples(1))
}

pub(super) fn environment_shadows() -> Result<TestCase> {
    let settings = lit(Lighting::default().with_ground(true))
        .with_samples(2)
        .with_background([200, 200, 200, 255]);
    let about = "The studio's shadows on a ground plane: the mean of two samples, each with 32 shadow maps.";
    case("environment-shadows", about, dvec3(0.5, 4.0, 7.0), balls_on_a_floor().skip(1), settings)
}

pub(super) fn transmission() -> Result<TestCase> {
    let stripe = |index: u8| {
        let color = [WHITE, RED, WHITE, BLUE][usize::from(index % 4)];
        let center = vec3(0.9 * f32::from(index) - 3.15, 0.0, -1.5);
        rectangle(center, vec3(0.45, 0.0, 0.0), vec3(0.3, 2.4, 0.0), matte(color))
    };
    let glass = |roughness| Pbr::dielectric(roughness).with_transmission(1.0);
    let solid = glass(0.2)
        .with_thickness(2.0)
        .with_attenuation_color(GREEN + 0.4)
        .with_attenuation_distance(2.0);
    let balls = [
        ball(dvec3(-2.2, 0.4, 0.0), 1.0, Material::matte(AMBER + 0.1).with_pbr(glass(0.2))),
        ball(dvec3(0.0, 0.4, 0.0), 1.0, Material::matte(Vec3::ONE).with_pbr(solid)),
        ball(dvec3(2.2, 0.4, 0.0), 1.0, Material::matte(Vec3::ONE).with_pbr(glass(0.5))),
    ];
    let about = "Thin amber glass, solid green glass that refracts, and rough glass that blurs the stripes.";
    case(
        "transmission",
        about,
        dvec3(0.3, 1.0, 9.0),
        (0..8).map(stripe).chain(balls),
        lit(Lighting::default()),
    )
}

/// MSAA has a test case of its own.
fn lit(lighting: Lighting) -> Settings {
    Settings::default().with_msaa(Msaa::Off).with_lighting(lighting)
}

fn case(
    id: &str,
    about: &str,
    eye: DVec3,
    instances: impl IntoIterator<Item = Result<Instance>>,
    settings: Settings,
) -> Result<TestCase> {
    let view = View::look_at(eye, DVec3::ZERO, DVec3::Y, Handedness::Right)?;
    let lens = Lens::frustum(Bounds::new(-0.44, 0.44, -0.33, 0.33), 1.0, 20.0)?;
    let camera = Camera::new(view, Projection::new(lens, Convention::WGPU.reversed()));
    let assembly = instances.into_iter().collect::<Result<Assembly>>()?;
    let workload = ModelWorkload { assembly, camera, size: Size::new(320, 240)?, settings };
    Ok(TestCase::new(id, about, workload).with_suite_version(1))
}

/// The floor comes first.
fn balls_on_a_floor() -> impl Iterator<Item = Result<Instance>> {
    let floor = rectangle(Vec3::ZERO, 3.4 * Vec3::X, 2.6 * Vec3::NEG_Z, matte(WHITE));
    let balls = [(-1.5, -0.4, 0.8, WHITE), (1.6, 0.3, 0.6, GREEN), (-0.1, 1.4, 0.35, RED)];
    std::iter::once(floor)
        .chain(balls.map(|(x, z, radius, color)| ball(dvec3(x, radius, z), radius, matte(color))))
}

fn matte(color: Vec3) -> Material {
    Material::matte(color).with_pbr(Pbr::dielectric(0.8))
}

/// A parallelogram, from its centre and half of each side.
fn rectangle(center: Vec3, right: Vec3, up: Vec3, material: Material) -> Result<Instance> {
    let vertices = [vec2(-1.0, -1.0), vec2(1.0, -1.0), vec2(1.0, 1.0), vec2(-1.0, 1.0)]
        .map(|at| Vertex::new(center + right * at.x + up * at.y, right.cross(up).normalize(), at));
    let mesh = Mesh::new(Primitive::Triangles, vertices.into(), vec![0, 1, 2, 0, 2, 3], material)?;
    Ok(Instance::new(Model::new(DVec3::ZERO, vec![mesh])))
}

/// A cube whose faces are divided into a grid, and projected onto a sphere.
fn ball(center: DVec3, radius: f64, material: Material) -> Result<Instance> {
    const STEPS: u32 = 12;

    let (mut vertices, mut indices) = (Vec::new(), Vec::new());
    for (axis, sign) in (0..3).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
        let [out, right, up] = [(0, sign), (1, sign), (2, 1.0)]
            .map(|(step, sign)| Vec3::AXES[(axis + step) % 3] * sign);
        for (row, column) in
            (0..=STEPS).flat_map(|row| (0..=STEPS).map(move |column| (row, column)))
        {
            let (at, here) =
                (vec2(column as f32, row as f32) * 2.0 / STEPS as f32 - 1.0, vertices.len() as u32);
            let normal = (out + right * at.x + up * at.y).normalize();
            vertices.push(Vertex::new(normal, normal, Vec2::ZERO));
            if row < STEPS && column < STEPS {
                indices.extend([0, 1, STEPS + 2, 0, STEPS + 2, STEPS + 1].map(|step| here + step));
            }
        }
    }
    let model = Model::new(
        DVec3::ZERO,
        vec![Mesh::new(Primitive::Triangles, vertices, indices, material)?],
    );
    let transform = DAffine3::from_translation(center) * DAffine3::from_scale(DVec3::splat(radius));
    Ok(Instance::new(model).with_transform(transform))
}
