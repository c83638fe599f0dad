//! Physically based shading, against the CPU reference in the testkit, and against laws of optics.

mod brdf;
mod environment;
mod output;
mod punctual;
mod shadows;
mod textures;
mod transmission;

use clipspace_model::{Environment, Light, Material, Mesh, Model, Pbr, Primitive, Vertex};
use clipspace_renderer::{Lighting, Mode, Readback};
use glam::{DQuat, DVec3, Vec3, Vec4, vec2};
use image::Rgba32FImage;

use crate::support::*;

/// A half float has 11 bits, and the colour is rounded to that once or twice.
const ROUNDING: f64 = 0.003;

/// The orthographic view of [`Setup::flat`] under this lighting.
fn lit(lighting: Lighting) -> Setup {
    Setup::flat().showing(Mode::Shaded).with(|settings| settings.lighting = lighting)
}

fn under(environment: Environment) -> Lighting {
    Lighting::default().with_environment(environment)
}

fn in_the_dark(lights: impl Into<Vec<Light>>) -> Lighting {
    under(Environment::black()).with_lights(lights.into())
}

/// A radiance of 1 from every direction.
fn furnace() -> Lighting {
    under(Environment::uniform(Vec3::ONE))
}

fn grey(albedo: f32, pbr: Pbr) -> Material {
    Material::matte(Vec3::splat(albedo)).with_pbr(pbr)
}

fn lambertian(albedo: f32) -> Material {
    grey(albedo, Pbr::dielectric(1.0).with_specular(0.0))
}

/// A square with u along its own X and v along its own Y, which faces +Z before it is turned.
fn patch(center: DVec3, half_side: f32, turn: DQuat, material: Material) -> Mesh {
    let (center, turn) = (center.as_vec3(), turn.as_quat());
    square_with(0.0, material, |vertex| {
        (vertex.position, vertex.normal) =
            (center + turn * vertex.position * half_side, turn * vertex.normal);
    })
}

/// The middle of the view.
const CENTER: DVec3 = DVec3::new(0.0, 0.0, -3.0);

fn ball(center: Vec3, radius: f32, material: Material) -> Mesh {
    const STEPS: u32 = 48;

    let grid =
        |side: u32| (0..side).flat_map(move |row| (0..side).map(move |column| (row, column)));
    let vertices = grid(STEPS + 1).map(|(row, column)| {
        let uv = vec2(column as f32, row as f32) / STEPS as f32;
        let normal = Environment::direction(uv);
        Vertex::new(center + normal * radius, normal, uv)
    });
    let quads = grid(STEPS).flat_map(|(row, column)| {
        [0, 1, STEPS + 2, 0, STEPS + 2, STEPS + 1].map(|step| row * (STEPS + 1) + column + step)
    });
    Mesh::new(Primitive::Triangles, vertices.collect(), quads.collect(), material).unwrap()
}

impl Gpu {
    fn radiance(&mut self, model: &Model, setup: &Setup) -> Rgba32FImage {
        let scene = self.renderer.upload(model.clone()).unwrap();
        self.render(&scene, setup, Readback::RADIANCE).radiance
    }

    /// The radiance in the middle of the view of one mesh.
    fn radiance_of(&mut self, mesh: Mesh, setup: &Setup) -> Vec4 {
        self.radiance(&model([mesh]), setup)[(32, 32)].0.into()
    }
}

/// The point of the plane z = `z` at a pixel's centre, in the view of [`Setup::flat`].
fn point_at(x: u32, y: u32, z: f64) -> DVec3 {
    DVec3::new((f64::from(x) + 0.5) / 32.0 - 1.0, 1.0 - (f64::from(y) + 0.5) / 32.0, z)
}

/// `tolerance` is a fraction of the expected value.
#[track_caller]
fn assert_close(found: f32, expected: f64, tolerance: f64, what: impl std::fmt::Debug) {
    let error = (f64::from(found) - expected).abs();
    assert!(error <= tolerance * expected + 1e-4, "{what:?}: {found}, not {expected}");
}
