//! Colour as JPEG and WebP, and normals as PNG.

use clipspace_files::is_own_picture;
use clipspace_renderer::Mode;

use crate::support::*;

/// A red plane in the left ten columns of the picture, whose normal is (0.6, 0, −0.8).
const SLOPE: &str =
    "mtllib card.mtl\nusemtl red\nv 0 0 0.1\nv 0.4 0 0.4\nv 0.4 9 0.4\nv 0 9 0.1\nf 1 2 3 4\n";

#[test]
fn webp_is_lossless_jpeg_is_close_and_normals_are_bytes() {
    let mut folder = Folder::with(&[("slope.obj", SLOPE), CARD[1]]);
    folder.settings =
        folder.settings.clone().with_mode(Mode::Unlit).with_background([0, 0, 255, 255]);
    on_every_adapter(|renderer| {
        for name in ["c.png", "c.webp", "c.JPG"] {
            folder
                .render(
                    renderer,
                    &corner_camera(),
                    &folder.outputs(name).with_normals(folder.path("n.png")),
                )
                .unwrap();
            assert!(is_own_picture(&folder.path(name)));
        }
        assert_eq!(folder.picture("c.webp"), folder.picture("c.png"));
        // These blocks of 8×8 pixels have one colour, which JPEG keeps but for its rounding in YCbCr.
        for (at, color, normal) in
            [((3, 20), [255, 0, 0], [204, 128, 25]), ((40, 20), [0, 0, 255], [0; 3])]
        {
            assert!(
                folder.picture("c.JPG")[at]
                    .0
                    .iter()
                    .zip(color)
                    .all(|(found, color)| found.abs_diff(color) <= 2)
            );
            assert!(
                folder.picture("n.png")[at]
                    .0
                    .iter()
                    .zip(normal)
                    .all(|(found, normal)| found.abs_diff(normal) <= 1)
            );
        }
    });
    image::RgbImage::new(8, 8).save(folder.path("photo.jpg")).unwrap();
    assert!(!is_own_picture(&folder.path("photo.jpg")));
}

#[test]
fn a_jpeg_refuses_a_transparent_background() {
    let mut folder = Folder::with(&[WALL]);
    folder.settings.background = [0; 4];
    on_every_adapter(|renderer| {
        let error =
            folder.render(renderer, &corner_camera(), &folder.outputs("c.jpg")).unwrap_err();
        assert!(error.to_string().contains("transparent") && !folder.path("c.jpg").exists());
    });
}
