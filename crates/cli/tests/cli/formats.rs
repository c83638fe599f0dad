//! What `diff` makes of EXR files, arrays and colour profiles.

use std::{borrow::Cow, fs};

use exr::prelude::{AnyChannel, AnyChannels, FlatSamples, Image, WritableImage, f16};
use image::{ImageEncoder, Rgba, RgbaImage, codecs::png::PngEncoder, imageops};
use moxcms::ColorProfile;
use serde_json::json;

use crate::support::*;

/// 32×24 values from `start` up, which differ from row to row and from column to column.
fn ramp(start: f32) -> Vec<f32> {
    (0..32 * 24).map(|i| start * (1.0 + (i % 32) as f32 / 64.0 + (i / 32) as f32 / 24.0)).collect()
}

/// Each channel is a [`ramp`].
fn exr(folder: &Folder, name: &str, channels: &[(&str, f32)]) {
    let list =
        channels.iter().map(|&(name, start)| AnyChannel::new(name, FlatSamples::F32(ramp(start))));
    Image::from_channels((32, 24), AnyChannels::sort(list.collect()))
        .write()
        .to_file(folder.path(name))
        .unwrap();
}

#[test]
fn colour_exrs_compare_as_colour_however_bright() {
    let folder = Folder::with(&[]);
    exr(&folder, "a.exr", &[("R", 0.3), ("G", 0.2), ("B", 0.1)]);
    exr(&folder, "green.exr", &[("R", 0.3), ("G", 0.25), ("B", 0.1)]);
    exr(&folder, "swapped.exr", &[("R", 0.1), ("G", 0.2), ("B", 0.3)]);
    assert_eq!(folder.differs("diff a.exr green.exr")["judged"], json!(["color"]));
    assert_eq!(folder.differs("diff a.exr swapped.exr")["causes"], json!(["swapped-red-blue"]));
    let light = [0.3, 0.2, 0.1].map(ramp);
    let level =
        |c: usize, x: u32, y: u32| encode(light[c][(y * 32 + x) as usize].into()).round() as u8;
    RgbaImage::from_fn(32, 24, |x, y| Rgba([level(0, x, y), level(1, x, y), level(2, x, y), 255]))
        .save(folder.path("a.png"))
        .unwrap();
    assert_eq!(folder.json("diff a.png a.exr")["verdict"], "equivalent");

    // A half float is within 0.05% of its value.
    for (green, other, passes) in
        [(900.0, 900.4, true), (900.0, 990.0, false), (0.0, -0.1, false), (1.0, f32::NAN, false)]
    {
        exr(&folder, "p.exr", &[("R", 4.0), ("G", green), ("B", 0.1)]);
        exr(&folder, "q.exr", &[("R", 4.0), ("G", other), ("B", 0.1)]);
        assert_eq!(
            folder.run("diff p.exr q.exr").status,
            i32::from(!passes),
            "{green} and {other}"
        );
    }
    // Half-transparent white, a hair below its alpha and a hair above.
    exr(&folder, "p.exr", &[("R", 0.2499), ("G", 0.2499), ("B", 0.2499), ("A", 0.25)]);
    exr(&folder, "q.exr", &[("R", 0.2501), ("G", 0.2501), ("B", 0.2501), ("A", 0.25)]);
    folder.json("diff p.exr q.exr");
    // A glow has no alpha.
    exr(&folder, "p.exr", &[("R", 0.3), ("G", 0.2), ("B", 0.1), ("A", 0.0)]);
    exr(&folder, "q.exr", &[("R", 0.3), ("G", 0.3), ("B", 0.1), ("A", 0.0)]);
    folder.differs("diff p.exr q.exr");
}

#[test]
fn one_nan_is_a_fault_and_blenders_far_background_is_not() {
    let folder = Folder::with(&[]);
    let write = |name: &str, channels: &[&str], odd: f32| {
        let mut values = ramp(2.0);
        values[40] = odd;
        let list =
            channels.iter().map(|&name| AnyChannel::new(name, FlatSamples::F32(values.clone())));
        Image::from_channels((32, 24), AnyChannels::sort(list.collect()))
            .write()
            .to_file(folder.path(name))
            .unwrap();
    };
    write("a.exr", &["R", "G", "B"], 0.0);
    write("nan.exr", &["R", "G", "B"], f32::NAN);
    assert_eq!(folder.differs("diff a.exr nan.exr")["measures"][0]["measure"], "not-finite");
    assert_eq!(folder.json("diff nan.exr nan.exr")["verdict"], "identical");

    write("far.exr", &["Depth.Z", "Mist.Z"], 1e10);
    let answer = folder.json("diff a.exr far.exr");
    assert!(
        answer["verdict"] == "identical"
            && answer["notes"].to_string().contains("further channels")
    );
}

#[test]
fn depth_in_an_exr_is_found_by_name_or_refused() {
    let folder = Folder::with(&[]);
    folder.write_array("z.npy", &[24, 32], ramp(5.0));
    let normal =
        [("ViewLayer.Normal.X", 0.1), ("ViewLayer.Normal.Y", 0.2), ("ViewLayer.Normal.Z", 0.3)];
    let color = [("R", 0.3), ("G", 0.2), ("B", 0.1)];
    for channels in [
        [&normal[..], &[("ViewLayer.Depth.Z", 5.0), ("ViewLayer.Mist.Z", 0.4)]].concat(),
        [&color[..], &[("Z", 5.0)]].concat(),
        vec![("depth", 5.0), ("id", 1.0)],
        vec![("V", 5.0)],
        vec![("R", 5.0), ("G", 5.0), ("B", 5.0), ("A", 1.0)],
    ] {
        exr(&folder, "a.exr", &channels);
        assert_eq!(folder.json("diff z.npy a.exr")["verdict"], "identical", "{channels:?}");
    }
    assert_eq!(folder.json("diff a.exr a.exr")["judged"], json!(["color"]));
    assert_eq!(folder.json("diff a.exr a.exr --depth")["judged"], json!(["depth"]));

    for (channels, listed) in [
        (&color[..], "B, G, R"),
        (&[("X", 1.0), ("Y", 2.0), ("Z", 5.0)], "X, Y, Z"),
        (&[("left.Depth.Z", 4.0), ("right.Depth.Z", 5.0)], "left.Depth.Z, right.Depth.Z"),
    ] {
        exr(&folder, "a.exr", channels);
        folder.refuses(
            "diff z.npy a.exr",
            &format!("Its channels are {listed}; choose one, or a layer, with --channel"),
        );
    }
    folder.json("diff z.npy a.exr --channel right.Depth.Z");
    folder.differs("diff a.exr a.exr --channel left.Depth --channel right.Depth");
    folder.refuses("diff z.npy a.exr --channel W", "it has no channel or layer \"W\"");
    folder.refuses("diff z.npy z.npy --channel Z", "--channel is for EXR files");

    // With both in both, neither can hide a difference.
    exr(&folder, "a.exr", &[&color[..], &[("Z", 5.0)]].concat());
    for other in [
        [("R", 0.3), ("G", 0.2), ("B", 0.1), ("Z", 6.0)],
        [("R", 0.3), ("G", 0.3), ("B", 0.1), ("Z", 5.0)],
    ] {
        exr(&folder, "b.exr", &other);
        assert_eq!(folder.differs("diff a.exr b.exr")["judged"], json!(["depth", "color"]));
    }
}

#[test]
fn arrays_may_hold_half_floats_and_integers() {
    let folder = Folder::with(&[]);
    let (shape, values) = ([4, 25], || 0..100_u8);
    folder.write_array("f4.npy", &shape, values().map(f32::from));
    folder.write_array("f2.npy", &shape, values().map(f16::from));
    folder.write_array("u1.npy", &shape, values());
    folder.write_array("i2.npy", &shape, values().map(i16::from));
    folder.write_array("i8.npy", &shape, values().map(i64::from));
    for kind in ["f2", "u1", "i2", "i8"] {
        assert_eq!(folder.json(&format!("diff f4.npy {kind}.npy"))["verdict"], "identical");
    }
    for (name, center) in [("a", "-0.5,0.2"), ("b", "-0.5,-0.2")] {
        folder.json(&format!(
            "mandelbrot --size 64x48 --center {center} -o set.png --counts-out {name}.npy"
        ));
    }
    folder.json("diff a.npy a.npy");
    folder.differs("diff a.npy b.npy");
}

fn png(
    folder: &Folder,
    name: &str,
    picture: &RgbaImage,
    tag: impl FnOnce(&mut png::Info<'_>),
    cicp: Option<[u8; 4]>,
) {
    let mut info = png::Info::with_size(picture.width(), picture.height());
    info.color_type = png::ColorType::Rgba;
    tag(&mut info);
    let encoder = png::Encoder::with_info(fs::File::create(folder.path(name)).unwrap(), info);
    let mut writer = encoder.unwrap().write_header().unwrap();
    cicp.inspect(|codes| writer.write_chunk(png::chunk::cICP, codes).unwrap());
    writer.write_image_data(picture).unwrap();
}

/// By the matrix between the two sets of primaries, whose white and curve are the same.
fn in_display_p3(picture: &RgbaImage) -> RgbaImage {
    const FROM_SRGB: [[f64; 3]; 3] =
        [[0.822462, 0.177538, 0.0], [0.033194, 0.966806, 0.0], [0.017083, 0.072397, 0.910520]];
    RgbaImage::from_fn(picture.width(), picture.height(), |x, y| {
        let light = picture[(x, y)].0.map(|level| decode(level.into()));
        let [r, g, b] =
            FROM_SRGB.map(|row| encode((0..3).map(|c| row[c] * light[c]).sum()).round() as u8);
        Rgba([r, g, b, 255])
    })
}

#[test]
fn a_colour_profile_is_undone_unless_the_rule_is_strict() {
    let folder = Folder::with(&[]);
    let icc = |profile: ColorProfile| {
        move |info: &mut png::Info<'_>| {
            info.icc_profile = Some(Cow::Owned(profile.encode().unwrap()));
        }
    };
    let gamma = |gamma: f32| {
        move |info: &mut png::Info<'_>| info.source_gamma = Some(png::ScaledFloat::new(gamma))
    };
    folder.json("render -o teapot.png --size 200x150");
    // The most vivid colours come back worst.
    for right in [folder.picture("teapot.png"), crate::doctor::right(&folder, "200x150")] {
        right.save(folder.path("right.png")).unwrap();
        let p3 = in_display_p3(&right);
        png(&folder, "icc.png", &p3, icc(ColorProfile::new_display_p3()), None);
        png(&folder, "cicp.png", &p3, |_| {}, Some([12, 13, 0, 1]));
        png(&folder, "untagged.png", &p3, |_| {}, None);
        png(&folder, "too-vivid.png", &right, |_| {}, Some([12, 13, 0, 1]));
        png(&folder, "flipped.png", &imageops::flip_vertical(&p3), |_| {}, Some([12, 13, 0, 1]));
        for line in [
            "right.png icc.png",
            "cicp.png right.png",
            "icc.png cicp.png",
            "icc.png untagged.png --strict",
            "icc.png untagged.png --depth",
        ] {
            folder.json(&format!("diff {line}"));
        }
        for line in
            ["right.png untagged.png", "right.png icc.png --strict", "right.png too-vivid.png"]
        {
            folder.differs(&format!("diff {line}"));
        }
        assert_eq!(folder.differs("diff right.png flipped.png")["causes"], json!(["flipped-y"]));

        png(&folder, "srgb.png", &right, icc(ColorProfile::new_srgb()), None);
        png(&folder, "gamma.png", &right, gamma(1.0 / 2.2), None);
        for name in ["srgb", "gamma"] {
            assert_eq!(folder.json(&format!("diff right.png {name}.png"))["verdict"], "identical");
        }
        png(&folder, "linear.png", &right, gamma(1.0), None);
        assert_eq!(
            folder.differs("diff right.png linear.png")["causes"],
            json!(["srgb-encoded-twice"])
        );
    }
    folder.json("doctor icc.png");
    assert_eq!(folder.differs("doctor untagged.png")["causes"], json!(["colors-changed"]));

    png(
        &folder,
        "broken.png",
        &folder.picture("right.png"),
        |info| info.icc_profile = Some(vec![7; 200].into()),
        None,
    );
    let run = folder.run("diff right.png broken.png");
    assert!(run.status == 0 && run.stderr.contains("broken.png is taken for sRGB"), "{run:#?}");
}

#[test]
fn a_picture_is_turned_as_its_exif_data_says_unless_the_rule_is_strict() {
    let (folder, upright) = (Folder::with(&[]), crate::support::ramp(40, 30));
    upright.save(folder.path("upright.png")).unwrap();
    let mut encoder = PngEncoder::new(fs::File::create(folder.path("turned.png")).unwrap());
    // One entry: tag 0x0112 is 3, which is a half turn.
    let exif = b"MM\0\x2a\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x03\0\0\0\0\0\0";
    encoder.set_exif_metadata(exif.into()).unwrap();
    imageops::rotate180(&upright).write_with_encoder(encoder).unwrap();
    assert_eq!(folder.json("diff upright.png turned.png")["verdict"], "identical");
    folder.differs("diff upright.png turned.png --strict");
}

#[test]
fn a_jpeg_that_differs_is_told_that_compression_may_be_why() {
    let folder = Folder::with(&[]);
    let right = crate::doctor::right(&folder, "200x150");
    right.save(folder.path("a.png")).unwrap();
    fs::write(folder.path("a.jpg"), jpeg(&right, 40)).unwrap();
    assert!(folder.run("diff a.png a.jpg").stdout.contains("compression may be why"));
    assert_eq!(folder.json("diff a.jpg a.jpg")["notes"], json!([]));
}
