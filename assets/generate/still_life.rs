//! The still life: objects on a tray, each of which shows one part of glTF's material model.

use std::{
    f64::consts::{PI, TAU},
    io::Cursor,
};

use glam::{DQuat, DVec2, DVec3, dvec2, dvec3};
use image::{ImageFormat, ImageResult, RgbImage, codecs::jpeg::JpegEncoder};
use serde_json::{Value, json};

use crate::{
    curve::{Curve, lathe},
    glb::Glb,
    patterns,
    surface::{Point, Surface},
};

/// The height of the tray's floor.
const FLOOR: f64 = 0.07;

#[rustfmt::skip]
const TRAY: [[f64; 2]; 19] = [
    [0.0, 0.0], [0.5, 0.0], [1.0, 0.0], [1.48, 0.0], [1.58, 0.0], [1.63, 0.05], [1.65, 0.13],
    [1.66, 0.17], [1.59, 0.18], [1.58, 0.14], [1.565, 0.09], [1.54, FLOOR], [1.48, FLOOR],
    [1.2, FLOOR], [1.0, FLOOR], [0.7, FLOOR], [0.5, FLOOR], [0.2, FLOOR], [0.0, FLOOR],
];
#[rustfmt::skip]
const VASE: [[f64; 2]; 19] = [
    [0.0, 0.0], [0.1, 0.0], [0.2, 0.0], [0.22, 0.0], [0.27, 0.0], [0.24, 0.08], [0.3, 0.26],
    [0.4, 0.56], [0.56, 0.95], [0.36, 1.16], [0.24, 1.28], [0.1, 1.3], [0.13, 1.52],
    [0.14, 1.6], [0.24, 1.66], [0.19, 1.67], [0.12, 1.68], [0.09, 1.55], [0.085, 1.35],
];
#[rustfmt::skip]
const BOWL: [[f64; 2]; 16] = [
    [0.0, 0.0], [0.08, 0.0], [0.14, 0.0], [0.17, 0.0], [0.36, 0.0], [0.47, 0.2], [0.48, 0.4],
    [0.481, 0.43], [0.451, 0.43], [0.45, 0.4], [0.44, 0.22], [0.34, 0.04], [0.17, 0.03],
    [0.1, 0.026], [0.05, 0.026], [0.0, 0.026],
];
#[rustfmt::skip]
const CANISTER: [[f64; 2]; 25] = [
    [0.0, 0.0], [0.1, 0.0], [0.2, 0.0], [0.3, 0.0], [0.32, 0.0], [0.33, 0.01], [0.33, 0.03],
    [0.33, 0.25], [0.33, 0.5], [0.33, 0.72], [0.33, 0.73], [0.345, 0.72], [0.345, 0.74],
    [0.345, 0.8], [0.345, 0.86], [0.3, 0.865], [0.2, 0.876], [0.1, 0.88], [0.06, 0.88],
    [0.02, 0.88], [0.03, 0.92], [0.06, 0.95], [0.09, 0.98], [0.06, 1.01], [0.0, 1.01],
];

pub fn glb() -> ImageResult<Vec<u8>> {
    let extensions = ["anisotropy", "clearcoat", "iridescence", "sheen", "transmission", "volume"];
    let mut glb = Glb::new(
        json!({ "extensionsUsed": extensions.map(|name| format!("KHR_materials_{name}")) }),
    );
    let on_tray = |x: f64, height: f64, z: f64| dvec3(x, FLOOR + height, z);
    let repeated = |times: DVec2| move |point: &Point| point.parameters * times;

    let wood = json!({
        "name": "walnut tray",
        "pbrMetallicRoughness": { "baseColorTexture": jpeg(&mut glb, &patterns::wood())?, "metallicFactor": 0, "roughnessFactor": 0.45 },
    });
    let from_above = |point: &Point| dvec2(point.position.x, point.position.z) / 3.4 + 0.5;
    glb.object(wood, DVec3::ZERO, &revolve(&TRAY, [96, 24], Curve::at), from_above);

    let [color, roughness_and_metalness] = patterns::enamel();
    let enamel = json!({
        "name": "enamel vase",
        "pbrMetallicRoughness": {
            "baseColorTexture": png(&mut glb, &color)?,
            "metallicRoughnessTexture": png(&mut glb, &roughness_and_metalness)?,
        },
        "doubleSided": true,
        "extensions": { "KHR_materials_clearcoat": { "clearcoatFactor": 1, "clearcoatRoughnessFactor": 0.04 } },
    });
    glb.object(
        enamel,
        on_tray(-0.3, 0.0, -0.72),
        &revolve(&VASE, [48, 64], Curve::along),
        repeated(dvec2(6.0, 1.0)),
    );

    let copper = json!({
        "name": "hammered copper bowl",
        "pbrMetallicRoughness": { "baseColorFactor": [0.95, 0.54, 0.38, 1], "roughnessFactor": 0.22 },
        "normalTexture": png(&mut glb, &patterns::hammer_marks())?,
    });
    let profile = Curve::new(&BOWL);
    let by_length = |point: &Point| {
        dvec2(5.0 * point.parameters.x, -2.0 * profile.length_to(point.parameters.y))
    };
    glb.object(copper, on_tray(-0.92, 0.0, 0.22), &revolve(&BOWL, [48, 35], Curve::at), by_length);

    let steel = json!({
        "name": "brushed steel canister",
        "pbrMetallicRoughness": { "baseColorFactor": [0.72, 0.73, 0.75, 1], "roughnessFactor": 0.25 },
        "extensions": { "KHR_materials_anisotropy": { "anisotropyStrength": 0.6, "anisotropyRotation": PI / 2.0 } },
    });
    glb.object(
        steel,
        on_tray(0.72, 0.0, -0.62),
        &revolve(&CANISTER, [48, 40], Curve::at),
        repeated(DVec2::ONE),
    );

    let glass = json!({
        "name": "glass ball",
        "pbrMetallicRoughness": { "metallicFactor": 0, "roughnessFactor": 0 },
        "extensions": {
            "KHR_materials_transmission": { "transmissionFactor": 1 },
            "KHR_materials_volume": { "thicknessFactor": 0.6, "attenuationColor": [0.7, 0.93, 0.97], "attenuationDistance": 0.6 },
        },
    });
    glb.object(glass, on_tray(0.98, 0.33, 0.3), &sphere(0.33, 48), repeated(DVec2::ONE));

    let velvet = json!({
        "name": "velvet cushion",
        "pbrMetallicRoughness": { "baseColorFactor": [0.2, 0.006, 0.02, 1], "metallicFactor": 0 },
        "extensions": { "KHR_materials_sheen": { "sheenColorFactor": [0.9, 0.2, 0.25], "sheenRoughnessFactor": 0.5 } },
    });
    glb.object(
        velvet,
        on_tray(0.1, 0.13, 0.78),
        &Surface::new([64, 24], cushion),
        repeated(DVec2::ONE),
    );

    let pearl = json!({
        "name": "pearl",
        "pbrMetallicRoughness": { "baseColorFactor": [0.62, 0.6, 0.58, 1], "metallicFactor": 0.75, "roughnessFactor": 0.2 },
        "extensions": { "KHR_materials_iridescence": { "iridescenceFactor": 1, "iridescenceIor": 1.6, "iridescenceThicknessMaximum": 360 } },
    });
    glb.object(pearl, on_tray(0.1, 0.34, 0.78), &sphere(0.16, 32), repeated(DVec2::ONE));
    Ok(glb.into_bytes())
}

/// The surface of revolution of a profile, whose points `place` spreads along it.
fn revolve(profile: &[[f64; 2]], faces: [usize; 2], place: fn(&Curve, f64) -> DVec2) -> Surface {
    let curve = Curve::new(profile);
    Surface::new(faces, |around, along| lathe(place(&curve, along), around))
}

fn sphere(radius: f64, columns: usize) -> Surface {
    let meridian = |along: f64| radius * DVec2::from_angle(PI * (along - 0.5));
    Surface::new([columns, columns / 2], |around, along| lathe(meridian(along), around))
}

/// A rounded square, with a hollow in its top from which creases run out.
fn cushion(around: f64, along: f64) -> DVec3 {
    let (circle, meridian) =
        (DVec2::from_angle(TAU * around), DVec2::from_angle(PI * (along - 0.5)));
    let squareness = circle.powf(6.0).element_sum().powf(-1.0 / 6.0);
    let radius = meridian.x * (1.0 + (squareness - 1.0) * meridian.x);
    let hollow = (-7.0 * radius * radius).exp();
    let creases = 0.12 * (8.0 * TAU * around).cos() * meridian.x * meridian.y.max(0.0).powi(2);
    let height = meridian.y * (1.0 - 0.6 * hollow * meridian.y.max(0.0) + creases);
    DQuat::from_rotation_y(0.5) * lathe(dvec2(0.43 * radius, 0.13 * height), around)
}

fn png(glb: &mut Glb, image: &RgbImage) -> ImageResult<Value> {
    let mut bytes = Cursor::new(Vec::new());
    image.write_to(&mut bytes, ImageFormat::Png)?;
    Ok(glb.texture(bytes.get_ref(), "image/png"))
}

fn jpeg(glb: &mut Glb, image: &RgbImage) -> ImageResult<Value> {
    let mut bytes = Vec::new();
    JpegEncoder::new_with_quality(&mut bytes, 80).encode_image(image)?;
    Ok(glb.texture(&bytes, "image/jpeg"))
}
