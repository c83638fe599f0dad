//! The built-in test cases, each of which isolates one way in which backends or ports go wrong.
//!
//! Most are flat-coloured polygons, laid out on a grid of 16 by 12 units that covers the picture, with its
//! origin at the bottom left.

mod lighting;

use clipspace_mandelbrot::Region;
use clipspace_model::{Material, Mesh, Model, Primitive, TextureMap, Vertex};
use clipspace_renderer::{Cull, Framing, Mode, Msaa, Settings};
use convention::{Angle, Bounds, Camera, Convention, Handedness, Lens, Projection, Size, View};
use glam::{DVec3, Vec2, Vec3, dvec3, vec2, vec3};
use image::{Rgba, RgbaImage};

use crate::{mandelbrot::MandelbrotWorkload, model::ModelWorkload, test_case::TestCase};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const RED: Vec3 = vec3(0.8, 0.05, 0.03);
const GREEN: Vec3 = vec3(0.05, 0.55, 0.15);
const BLUE: Vec3 = vec3(0.04, 0.2, 0.8);
const AMBER: Vec3 = vec3(0.9, 0.5, 0.04);
const WHITE: Vec3 = Vec3::splat(0.85);

/// The frustum's cross-section at distance 1.
const FRUSTUM_BOUNDS: Bounds = Bounds::new(-0.4, 0.4, -0.3, 0.3);
/// A rectangle on the grid: left, bottom, right and top.
type Area = [f32; 4];

/// The view-space point at this distance that projects to (x, y) on the grid. It is offset slightly, so that no
/// edge runs through pixel centres, where rasterizers may disagree.
fn point(x: f32, y: f32, distance: f32) -> Vec3 {
    vec3((x - 7.993) / 20.0, (y - 5.989) / 20.0, -1.0) * distance
}

/// A triangle or a quad, as a triangle fan. Texture coordinates run from 0 to 1 across a quad, and `tint`
/// gives the vertex colour at each.
fn polygon(corners: &[Vec3], material: Material, tint: impl Fn(Vec2) -> [u8; 4]) -> Result<Mesh> {
    let vertex = |(&corner, uv)| Vertex::new(corner, Vec3::Z, uv).with_color(tint(uv));
    let vertices =
        corners.iter().zip([Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y]).map(vertex).collect();
    let fan = (2..corners.len() as u32).flat_map(|i| [0, i - 1, i]).collect();
    Ok(Mesh::new(Primitive::Triangles, vertices, fan, material)?)
}

fn flat(corners: &[Vec3], color: Vec3) -> Result<Mesh> {
    polygon(corners, Material::matte(color), |_| [255; 4])
}

fn corners([left, bottom, right, top]: Area, distance: f32) -> [Vec3; 4] {
    [(left, bottom), (right, bottom), (right, top), (left, top)].map(|(x, y)| point(x, y, distance))
}

fn textured(area: Area, texel: impl Fn(u32, u32) -> [u8; 3]) -> Result<Mesh> {
    let map = TextureMap::new(RgbaImage::from_fn(64, 64, |x, y| {
        let [r, g, b] = texel(x, y);
        Rgba([r, g, b, 255])
    }));
    let material = Material::matte(Vec3::ONE).with_color_map(map.with_clamp(true));
    polygon(&corners(area, 4.0), material, |_| [255; 4])
}

/// Without lighting and MSAA, the reference can check every pixel.
fn unlit() -> Settings {
    Settings::default().with_mode(Mode::Unlit).with_msaa(Msaa::Off)
}

/// Meshes in view space, rendered unlit with reversed Z between these near and far planes.
fn polygons(
    [near, far]: [f64; 2],
    meshes: impl IntoIterator<Item = Result<Mesh>>,
) -> Result<ModelWorkload> {
    let lens = Lens::frustum(FRUSTUM_BOUNDS, 1.0, far)?.with_planes(near, far)?;
    Ok(ModelWorkload {
        assembly: Model::new(DVec3::ZERO, meshes.into_iter().collect::<Result<_>>()?).into(),
        camera: Projection::new(lens, Convention::WGPU.reversed()).into(),
        size: Size::new(320, 240)?,
        settings: unlit(),
    })
}

/// The built-in test cases, each of which isolates one way in which backends differ.
#[must_use]
pub fn test_cases() -> Vec<TestCase> {
    let all = [
        teapot(),
        orientation(),
        winding(),
        clipping(),
        off_center(),
        texture_origin(),
        srgb(),
        msaa(),
        depth_precision(),
        depth_precision_plain(),
        lighting::image_based_light(),
        lighting::shadows(),
        lighting::environment_shadows(),
        lighting::transmission(),
        mandelbrot(),
        mandelbrot_deep(),
    ];
    all.into_iter().collect::<Result<_>>().expect("the built-in test cases are valid")
}

fn teapot() -> Result<TestCase> {
    let (model, size) = (clipspace_assets::teapot().model, Size::new(640, 480)?);
    let fovy = Angle::radians(2.0 * 0.24_f64.atan());
    let camera =
        Framing::default().perspective(&model, fovy, size.aspect(), Convention::WGPU.reversed())?;
    // MSAA has a test case of its own.
    let settings = Settings::default().with_msaa(Msaa::Off);
    let workload = ModelWorkload { assembly: model.into(), camera, size, settings };
    Ok(TestCase::new("teapot", "A real model, lit and textured.", workload))
}

fn orientation() -> Result<TestCase> {
    let patches = [
        ([5.0, 2.0, 6.5, 10.0], WHITE),
        ([6.5, 8.5, 11.0, 10.0], WHITE),
        ([6.5, 5.5, 9.5, 7.0], WHITE),
        ([0.5, 9.5, 2.5, 11.5], RED),
        ([13.5, 9.5, 15.5, 11.5], GREEN),
        ([0.5, 0.5, 2.5, 2.5], BLUE),
    ];
    let workload =
        polygons([1.0, 10.0], patches.map(|(area, color)| flat(&corners(area, 4.0), color)))?;
    Ok(TestCase::new("orientation", "An upright F, with red at the top left.", workload))
}

fn winding() -> Result<TestCase> {
    let triangle = |x: f32, distance| {
        [point(x, 2.0, distance), point(x + 6.0, 3.0, distance), point(x + 2.0, 10.0, distance)]
    };
    let [a, b, c] = triangle(5.0, 3.0);
    let meshes =
        [flat(&triangle(1.0, 4.0), GREEN), flat(&triangle(9.0, 4.0), GREEN), flat(&[a, c, b], RED)];
    let workload =
        ModelWorkload { settings: unlit().with_cull(Cull::Back), ..polygons([1.0, 10.0], meshes)? };
    Ok(TestCase::new(
        "winding",
        "Two green front faces, and a red back face that is culled.",
        workload,
    ))
}

fn clipping() -> Result<TestCase> {
    let band = |bottom: f32, [left, right]: [f32; 2], color| {
        let top = bottom + 3.0;
        flat(
            &[
                point(1.0, bottom, left),
                point(15.0, bottom, right),
                point(15.0, top, right),
                point(1.0, top, left),
            ],
            color,
        )
    };
    let bands =
        [band(8.3, [1.3, 4.0], AMBER), band(4.5, [2.5, 5.5], WHITE), band(0.7, [4.0, 9.1], BLUE)];
    let about = "The near plane cuts the amber band, and the far plane the blue.";
    Ok(TestCase::new("clipping", about, polygons([2.0, 6.0], bands)?))
}

fn off_center() -> Result<TestCase> {
    let tile = |i: u8| {
        let corner = vec2(f32::from(i % 5), f32::from(i / 5));
        let corners = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y].map(|step| corner + 0.9 * step);
        flat(&corners.map(|p| vec3(p.x, 0.0, -p.y)), [WHITE, BLUE, AMBER][usize::from(i % 3)])
    };
    let about = "A floor through a frustum whose axis is outside the picture.";
    let view =
        View::look_at(dvec3(-0.7, 3.1, 4.0), dvec3(-0.7, 3.1, 0.0), DVec3::Y, Handedness::Right)?;
    let lens = Lens::frustum(Bounds::new(0.02, 1.3, -1.05, -0.09), 1.0, 20.0)?;
    let camera = Camera::new(view, Projection::new(lens, Convention::OPENGL));
    Ok(TestCase::new(
        "off-centre",
        about,
        ModelWorkload { camera, ..polygons([1.0, 20.0], (0..30).map(tile))? },
    ))
}

fn texture_origin() -> Result<TestCase> {
    let quarters = [[[220, 50, 40], [50, 180, 90]], [[50, 110, 230], [235, 235, 235]]];
    let square = textured([3.0, 1.0, 13.0, 11.0], |x, y| {
        quarters[usize::from(y >= 24)][usize::from(x >= 24)]
    });
    let about = "A texture whose first texel is red, at the top left.";
    Ok(TestCase::new("texture-origin", about, polygons([1.0, 10.0], [square])?))
}

fn srgb() -> Result<TestCase> {
    let step = |i: u8| {
        let left = 1.0 + 1.75 * f32::from(i);
        flat(
            &corners([left, 8.5, left + 1.75, 11.0], 4.0),
            Vec3::splat(1.0 / f32::from(128_u8 >> i)),
        )
    };
    let ramp = polygon(&corners([1.0, 2.9, 15.0, 5.4], 4.0), Material::matte(Vec3::ONE), |uv| {
        if uv.x > 0.0 { [255, 160, 0, 255] } else { [40, 60, 255, 255] }
    });
    let translucent = Material::matte(Vec3::ONE).with_opacity(0.5);
    let others = [
        textured([1.0, 5.7, 15.0, 8.2], |x, _| [(x / 8 * 32 + 16) as u8; 3]),
        ramp,
        polygon(&corners([5.0, 1.0, 11.0, 4.0], 3.0), translucent, |_| [255; 4]),
    ];
    let about = "Material colours, texels, a vertex gradient and a blend, each encoded once.";
    Ok(TestCase::new("srgb", about, polygons([1.0, 10.0], (0..8).map(step).chain(others))?))
}

fn msaa() -> Result<TestCase> {
    let wedge = |i: u8| {
        let x = 1.0 + 2.9 * f32::from(i);
        flat(&[point(7.1, 0.7, 4.0), point(x + 1.3, 11.0, 4.0), point(x, 10.7, 4.0)], WHITE)
    };
    let settings = unlit().with_msaa(Msaa::X4);
    let workload = ModelWorkload { settings, ..polygons([1.0, 10.0], (0..5).map(wedge))? };
    Ok(TestCase::new("msaa", "Slanted edges with four samples per pixel.", workload))
}

/// Pairs of nearly coincident planes, at each power of ten in distance.
fn close_pairs() -> Result<ModelWorkload> {
    let pair = |i: u8| {
        let (left, distance) = (1.1 + 2.0 * f32::from(i), 10_u32.pow(u32::from(i) + 1) as f32);
        // The planes are slanted, so that depth rounds differently in each pixel and z-fighting shows.
        let plane = |distance: f32| {
            [
                point(left, 1.0, distance),
                point(left + 1.8, 1.0, distance),
                point(left + 1.8, 11.0, 1.5 * distance),
                point(left, 11.0, 1.5 * distance),
            ]
        };
        [flat(&plane(1.0001 * distance), RED), flat(&plane(distance), GREEN)]
    };
    polygons([0.1, f64::INFINITY], (0..7).flat_map(pair))
}

fn depth_precision() -> Result<TestCase> {
    let about = "Green 0.01% in front of red, at distances from 10 to 1e7, under reversed Z.";
    Ok(TestCase::new("depth-precision", about, close_pairs()?))
}

fn depth_precision_plain() -> Result<TestCase> {
    let workload =
        ModelWorkload { settings: unlit().with_keeps_depth_precision(false), ..close_pairs()? };
    let case = TestCase::new(
        "depth-precision-plain",
        "The planes of depth-precision, without the workaround for depth on GL.",
        workload,
    );
    let reason = "wgpu reaches GL's -1..1 by computing 2z - w in the vertex shader, which rounds away the \
                  small depths of reversed Z. clipspace writes depth from the fragment shader instead.";
    Ok(case.with_known_difference("gl", reason))
}

fn mandelbrot() -> Result<TestCase> {
    let (region, size) = (Region::parse("-0.7", "0.3", "3.1")?, Size::new(320, 240)?);
    let about = "The Mandelbrot set in a compute shader, with the imaginary axis up.";
    Ok(TestCase::new("mandelbrot", about, MandelbrotWorkload { region, size, iterations: 100 }))
}

fn mandelbrot_deep() -> Result<TestCase> {
    let (region, size) = (Region::parse("0", "1", "1e-50")?, Size::new(160, 120)?);
    let about = "At c = i and a span of 1e-50, beyond the range of f32: perturbation and bilinear approximation.";
    Ok(TestCase::new(
        "mandelbrot-deep",
        about,
        MandelbrotWorkload { region, size, iterations: 200 },
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Users' saved captures hold these fingerprints, and would no longer merge if one changed.
    #[test]
    fn the_released_fingerprints_are_unchanged() {
        let scenes =
            Vec::from_iter(test_cases().iter().map(|case| case.captured_scene(Vec::new())));
        for (id, fingerprint) in [
            ("teapot", "cbb412228b4d1da0c66c7f36e044b257"),
            ("orientation", "c58a8fa40fc91d08f02ce02e413a47fe"),
            ("winding", "ee43e9631466e2f19673da25dd97905d"),
            ("clipping", "ce52b304d708c27fadec91655b45a9cb"),
            ("off-centre", "e0b5afa55041ea4232959af8e040fbb2"),
            ("texture-origin", "93fc74d44861262423c85c8a9967e508"),
            ("srgb", "9ab0ad02cd29d76c850e1333c893df9a"),
            ("msaa", "1cc5c8b3b0b256df435ee1f24ab267a9"),
            ("depth-precision", "7898bdd25a83269d102a5cc6b7997aef"),
            ("depth-precision-plain", "180f67f8b1842525707e2d3ed393b294"),
            ("mandelbrot", "5031e98e86079dba4c9554e74f60792e"),
            ("mandelbrot-deep", "2ecb01a79dba11d6a30079ed0950af16"),
        ] {
            let scene = scenes.iter().find(|scene| scene.id == id).unwrap();
            assert_eq!(scene.fingerprint, fingerprint, "{id}");
        }
    }
}
