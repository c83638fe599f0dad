//! Real mistakes on the real APIs, against what `--unconverted-on` shows and what `doctor` says.

use clipspace_assets::calibration;
use clipspace_compare::{Cause, Picture, Tolerance, Verdict, diagnose};
use clipspace_model::{Material, Mesh, Model, Primitive, Vertex};
use clipspace_renderer::{Cull, Mode, Msaa, Renderer, Selection, Settings, unconverted};
use clipspace_testkit::Sight;
use convention::{Angle, Camera, Handedness, Lens, Projection, RowOrder, View};
use glam::{DVec3, Vec2};
use image::{RgbaImage, imageops};

use super::*;
use crate::tests::{camera, draw, on_each_api};

/// The frame with its rows in this order.
fn picture(api: &dyn Api, draw: &Draw, order: RowOrder) -> RgbaImage {
    let bytes = api.draw(draw).unwrap().colors.concat();
    let picture = RgbaImage::from_raw(draw.size.width(), draw.size.height(), bytes).unwrap();
    if order == RowOrder::TopFirst { picture } else { imageops::flip_vertical(&picture) }
}

#[test]
fn the_renderer_shows_what_an_unconverted_matrix_really_draws() {
    let sight = Sight { size: [303, 225], ..Sight::off_center() };
    let turned =
        |t: &Triangle| Triangle { corners: [0, 2, 1].map(|i| t.corners[i]), color: [0, 255, 255] };
    let triangles = [sight.scene(), sight.scene()[..4].iter().map(turned).collect()].concat();
    let mesh = |triangle: &Triangle| {
        let vertices =
            triangle.corners.map(|corner| Vertex::new(corner.as_vec3(), Vec3::Z, Vec2::ZERO));
        let material = Material::matte(Vec3::from(triangle.color.map(f32::from)) / 255.0);
        Mesh::new(Primitive::Triangles, vertices.into(), vec![0, 1, 2], material).unwrap()
    };
    let mut settings = Settings::default();
    (settings.mode, settings.msaa, settings.cull, settings.background) =
        (Mode::Unlit, Msaa::Off, Cull::Back, [0, 0, 0, 255]);

    on_each_api(|api, native| {
        let made_for = [Convention::OPENGL, Convention::VULKAN, Convention::METAL]
            .into_iter()
            .flat_map(|one| [one, one.reversed()]);
        let real: Vec<_> = made_for
            .map(|convention| {
                let camera = camera(&sight, convention);
                let draw = Draw {
                    convention: native,
                    triangles: triangles.clone(),
                    ..draw(&sight, &camera)
                };
                (camera, draw.size, picture(api, &draw, native.row_order()))
            })
            .collect();

        let mut renderer = Renderer::open(&Selection::from_env().unwrap()).unwrap();
        let scene =
            renderer.upload(Model::new(DVec3::ZERO, triangles.iter().map(mesh).collect())).unwrap();
        for (camera, size, real) in real {
            let (received, settings) = unconverted(&camera, &settings, native).unwrap();
            let shown = renderer.picture(&scene, &received, size, &settings).unwrap();
            let judgement =
                Picture::from(&real).judge(&Picture::from(&shown), Tolerance::default()).unwrap();
            assert!(
                judgement.verdict != Verdict::Different && !Picture::from(&real).is_blank(),
                "{}: {judgement}",
                camera.convention()
            );
        }
    });
}

/// The calibration scene. These APIs are given no textures here, so the textured triangles are cut
/// into many, each of the texel at its middle.
fn calibration_triangles(flips_v: bool) -> Vec<Triangle> {
    let (model, mut triangles) = (calibration::load().model, Vec::new());
    for mesh in model.meshes() {
        let material = mesh.material();
        let mut pending: Vec<_> = mesh
            .indices()
            .as_chunks::<3>()
            .0
            .iter()
            .map(|corners| corners.map(|i| mesh.vertices()[i as usize]).map(|v| (v.position, v.uv)))
            .collect();
        for _ in 0..3 * usize::from(material.color_map.is_some()) {
            let middle = |a: (Vec3, Vec2), b: (Vec3, Vec2)| (a.0.midpoint(b.0), a.1.midpoint(b.1));
            let quarters = |&[a, b, c]: &[_; 3]| {
                let (ab, bc, ca) = (middle(a, b), middle(b, c), middle(c, a));
                [[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]]
            };
            pending = pending.iter().flat_map(quarters).collect();
        }
        triangles.extend(pending.into_iter().map(|corners| {
            let uv = corners.iter().map(|corner| corner.1).sum::<Vec2>() / 3.0;
            let color = material.color_map.as_ref().map_or(
                (material.diffuse * 255.0).to_array().map(|level| level as u8),
                |map| {
                    let texel = map.image.get_pixel(
                        (64.0 * uv.x) as u32,
                        (64.0 * if flips_v { uv.y } else { 1.0 - uv.y }) as u32,
                    );
                    [texel[0], texel[1], texel[2]]
                },
            );
            Triangle { corners: corners.map(|corner| model.origin() + corner.0.as_dvec3()), color }
        }));
    }
    triangles
}

#[test]
fn doctor_names_the_mistakes_that_were_really_made() {
    use Cause::*;
    let (near, far) = calibration::PLANES.into();
    on_each_api(|api, native| {
        let other =
            if native == Convention::OPENGL { Convention::VULKAN } else { Convention::OPENGL };
        let other_range = native.with_depth_range(other.depth_range());
        for (width, height, samples) in [(200, 150, 1), (317, 190, 3)] {
            let size = Size::new(width * samples, height * samples).unwrap();
            let lens =
                Lens::vertical_fov(Angle::degrees(calibration::FOVY), size.aspect(), near, far)
                    .unwrap();
            let engine = |made_for: Convention, world| {
                let view =
                    View::look_at(calibration::EYE.into(), DVec3::ZERO, DVec3::Y, world).unwrap();
                let sight = Sight { size: [size.width(), size.height()], ..Sight::off_center() };
                let draw = draw(&sight, &Camera::new(view, Projection::new(lens, made_for)));
                Draw {
                    convention: native,
                    triangles: calibration_triangles(false),
                    front_face: made_for.front_face(),
                    ..draw
                }
            };
            let right = engine(native, Handedness::Right);
            let reversed_matrix = engine(native.reversed(), Handedness::Right).matrix;
            let mut cases = vec![
                (right.clone(), native.row_order(), vec![]),
                (engine(native.reversed(), Handedness::Right), native.row_order(), vec![]),
                (right.clone(), other.row_order(), vec![FlippedY]),
                (
                    engine(other, Handedness::Right),
                    native.row_order(),
                    vec![FlippedY, DepthRange, InsideOut],
                ),
                (engine(other_range, Handedness::Right), native.row_order(), vec![DepthRange]),
                (engine(native, Handedness::Left), native.row_order(), vec![FlippedX, InsideOut]),
                (
                    Draw { front_face: Winding::Clockwise, ..right.clone() },
                    native.row_order(),
                    vec![InsideOut],
                ),
                (
                    Draw { matrix: reversed_matrix, ..right.clone() },
                    native.row_order(),
                    vec![DepthTestReversed],
                ),
                (Draw { depth_clear: 0.0, ..right.clone() }, native.row_order(), vec![Blank]),
                (Draw { matrix: -right.matrix, ..right.clone() }, native.row_order(), vec![Blank]),
                (
                    Draw {
                        triangles: calibration_triangles(true),
                        matrix: reversed_matrix,
                        ..right.clone()
                    },
                    other.row_order(),
                    vec![FlippedY, DepthTestReversed, TextureFlipped],
                ),
            ];
            if native.depth_range() == convention::DepthRange::NegativeOneToOne {
                cases.push((
                    engine(other_range.reversed(), Handedness::Right),
                    native.row_order(),
                    vec![DepthRange],
                ));
            }
            for (index, (draw, order, causes)) in cases.into_iter().enumerate() {
                let diagnosis =
                    diagnose(&imageops::thumbnail(&picture(api, &draw, order), width, height))
                        .unwrap();
                assert_eq!(
                    (diagnosis.causes, diagnosis.unexplained),
                    (causes, vec![]),
                    "case {index}"
                );
            }
        }
    });
}
