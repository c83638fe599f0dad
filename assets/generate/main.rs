//! Writes the files of the built-in models into this crate's folder.

mod calibration;
mod curve;
mod glaze;
mod glb;
mod obj;
mod patterns;
mod still_life;
mod surface;
mod teapot;

use std::{error::Error, fs, path::Path};

fn main() -> Result<(), Box<dyn Error>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("teapot");
    fs::write(folder.join("teapot.obj"), teapot::obj())?;
    fs::write(folder.join("teapot.mtl"), teapot::MTL)?;
    glaze::paint().save(folder.join("glaze.png"))?;

    let folder = folder.with_file_name("calibration");
    fs::write(folder.join("calibration.obj"), calibration::obj())?;
    fs::write(folder.join("calibration.mtl"), calibration::mtl())?;
    calibration::texture().save(folder.join("calibration.png"))?;

    fs::write(folder.with_file_name("still_life.glb"), still_life::glb()?)?;
    Ok(())
}
