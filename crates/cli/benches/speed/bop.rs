//! The time that each additional frame of a BOP scene takes, compared with pyrender.

use std::{fs, path::Path};

use anyhow::{Result, ensure};
use clipspace_testkit::Display;
use glam::{DMat3, EulerRot};
use serde_json::{Map, Value, json};

use crate::{
    models,
    per_frame::{self, EXTRA_FRAMES},
    process::{clipspace, python},
};

/// About as many as the models of BOP's LM and YCB-V datasets have.
const TRIANGLES: u32 = 16_000;
const FLAGS: &str = "--size 640x480 --msaa 1 -o ours/rgb{name}.png --depth-out ours/depth{name}.png \
    --ids-out ours/ids{name}.png --masks-out ours/mask{name}_{object}.png";

pub fn run() -> Result<()> {
    let (folder, display) = (tempfile::tempdir()?, Display::start());
    let folder = folder.path();
    ["models", "theirs"].iter().try_for_each(|name| fs::create_dir(folder.join(name)))?;
    for (id, radii) in (1..).zip([[60.0, 90.0, 60.0], [100.0, 50.0, 70.0], [45.0, 45.0, 110.0]]) {
        models::colored_ellipsoid(
            &folder.join(format!("models/obj_{id:06}.ply")),
            TRIANGLES,
            radii,
        )?;
    }
    write_scene(&folder.join("one"), 1)?;
    write_scene(&folder.join("many"), 1 + EXTRA_FRAMES)?;

    let ours = |scene| clipspace(folder, &format!("render models --poses {scene} {FLAGS}"));
    let theirs = |scene| {
        let mut command = python("pyrender", include_str!("bop_with_pyrender.py"))?;
        display.as_ref()?.give_to(command.current_dir(folder).arg(scene));
        Some(command)
    };
    let label = format!("three objects of {TRIANGLES} triangles");
    per_frame::compare(&label, ["one", "many"], ours, theirs, || check_files_match(folder))
}

/// Three objects that turn, and that overlap in every frame, before the camera of BOP's LM dataset.
fn write_scene(folder: &Path, frames: u32) -> Result<()> {
    let object = |frame: u32, id: u32| {
        let turn = 0.1 * f64::from(frame) + f64::from(id);
        let rotation = DMat3::from_euler(EulerRot::XYZ, turn, 2.0 * turn, 0.0).transpose();
        let position =
            [90.0 * (f64::from(id) - 2.0), 30.0 * turn.sin(), 500.0 + 130.0 * f64::from(id)];
        json!({"obj_id": id, "cam_R_m2c": rotation.to_cols_array(), "cam_t_m2c": position})
    };
    let camera = json!({"cam_K": [572.4, 0, 325.3, 0, 573.6, 242.0, 0, 0, 1], "depth_scale": 1});
    let by_frame = |value: &dyn Fn(u32) -> Value| {
        Value::from(Map::from_iter((0..frames).map(|frame| (frame.to_string(), value(frame)))))
            .to_string()
    };
    fs::create_dir(folder)?;
    fs::write(
        folder.join("scene_gt.json"),
        by_frame(&|frame| (1..=3).map(|id| object(frame, id)).collect()),
    )?;
    Ok(fs::write(folder.join("scene_camera.json"), by_frame(&|_| camera.clone()))?)
}

/// Checks that both programs have drawn the same last frame, so that the times are of the same work.
fn check_files_match(folder: &Path) -> Result<()> {
    let frame = format!("{EXTRA_FRAMES:06}");
    let masks = (1..=3).map(|id| format!("mask{frame}_{id}.png"));
    for (name, tolerance) in masks
        .chain([format!("ids{frame}.png")])
        .map(|name| (name, 0))
        .chain([(format!("depth{frame}.png"), 1)])
    {
        let read = |whose| {
            image::open(folder.join(whose).join(&name)).map(|picture| picture.into_luma16())
        };
        let (ours, theirs) = (read("ours")?, read("theirs")?);
        let covered = ours.iter().filter(|&&value| value > 0).count();
        let differing =
            ours.iter().zip(&*theirs).filter(|&(a, b)| a.abs_diff(*b) > tolerance).count();
        ensure!(
            covered > 1000 && 200 * differing < covered,
            "{name} differs in {differing} of {covered} pixels"
        );
    }
    Ok(())
}
