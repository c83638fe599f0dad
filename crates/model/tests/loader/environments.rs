//! Environment maps from `.hdr` and `.exr` files.

use std::io::Cursor;

use clipspace_model::Environment;
use image::{ImageFormat, Rgb, Rgb32FImage};

use crate::support::*;

/// Two texels without run-length encoding. Each is three mantissas over 256, and an exponent plus 128.
fn radiance_file(signature: &str) -> Vec<u8> {
    let header = format!("{signature}\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 2\n");
    [header.as_bytes(), &[128, 64, 0, 129], &[128, 128, 128, 149]].concat()
}

#[test]
fn a_radiance_file_keeps_values_far_above_one() {
    for signature in ["#?RADIANCE", "#?RGBE"] {
        let environment = Environment::load_from_memory("sky", &radiance_file(signature)).unwrap();
        assert_eq!(**environment.image(), [1.0, 0.5, 0.0, 1_048_576.0, 1_048_576.0, 1_048_576.0]);
        assert_eq!(environment.warning(), None);
    }
}

#[test]
fn an_exr_file_loses_what_is_not_a_radiance_and_a_square_one_is_a_warning() {
    let image = Rgb32FImage::from_fn(4, 4, |x, _| {
        Rgb([[7.0, -1.0, f32::NAN, f32::INFINITY][x as usize]; 3])
    });
    let mut file = Cursor::new(Vec::new());
    image.write_to(&mut file, ImageFormat::OpenExr).unwrap();
    let environment = Environment::load_from_memory("sky", file.get_ref()).unwrap();
    assert_eq!([0, 1, 2, 3].map(|x| environment.image()[(x, 1)][0]), [7.0, 0.0, 0.0, 7.0]);
    assert!(environment.warning().unwrap().contains("4x4"));
}

#[test]
fn a_file_that_is_no_environment_is_refused_with_the_cause() {
    let whole = radiance_file("#?RADIANCE");
    let cases: [(&[u8], &str); 5] = [
        (b"", "it is empty"),
        (&encoded_image(ImageFormat::Png), "an image in another format"),
        (&whole[..whole.len() - 3], "the file is truncated"),
        (b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 60000 +X 60000\n", "more than the limit"),
        (b"v/1\x01", "cannot be decoded"),
    ];
    for (bytes, cause) in cases {
        let error = Environment::load_from_memory("sky.hdr", bytes).unwrap_err().to_string();
        assert!(error.starts_with("sky.hdr: ") && error.contains(cause), "{error}");
    }
}
