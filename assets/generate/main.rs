//! Writes the files of the built-in models into this crate's folder.

mod curve;
mod glaze;
mod obj;
mod teapot;

use std::{error::Error, fs, path::Path};

fn main() -> Result<(), Box<dyn Error>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("teapot");
    fs::write(folder.join("teapot.obj"), teapot::obj())?;
    fs::write(folder.join("teapot.mtl"), teapot::MTL)?;
    glaze::paint().save(folder.join("glaze.png"))?;
    Ok(())
}
