//! The examples, from their own source.

#![expect(dead_code, reason = "each has a `main` for the command line")]

#[path = "../../../examples/cube/scene.rs"]
mod cube;
#[path = "../../../examples/depth_buffer.rs"]
mod depth_buffer;
#[path = "../../../examples/frustum.rs"]
mod frustum;
#[path = "../../../examples/mandelbrot.rs"]
mod mandelbrot;
#[path = "../../../examples/mistakes.rs"]
mod mistakes;
#[path = "../../../examples/obj_viewer.rs"]
mod obj_viewer;
#[path = "../../../examples/shadows"]
mod shadows {
    pub mod renderer;
    pub mod scene;
}
#[path = "../../../examples/z_fighting.rs"]
mod z_fighting;

use std::collections::{HashMap, hash_map::Entry};

use anyhow::{Result, bail};
use clipspace_viewer::{Exhibit, Explorer, Sketch, Viewer};
use convention::{Convention, Size};

/// The teapot, framed for a square, so that it fits a phone's canvas too.
pub fn viewer() -> Result<Viewer> {
    let (model, size) = (clipspace_assets::teapot().model, Size::new(1, 1)?);
    let camera = obj_viewer::camera(&model, size)?;
    Ok(Viewer::new("teapot", model, camera, size))
}

/// Those that have a `--convention` take this one.
pub fn named(name: &str, convention: Convention) -> Result<Box<dyn Exhibit>> {
    Ok(match name {
        "depth_buffer" => Box::new(depth_buffer::gallery()?),
        "z_fighting" => Box::new(z_fighting::gallery()?),
        "frustum" => Box::new(frustum::gallery(convention)?),
        "mistakes" => Box::new(mistakes::gallery()?),
        "shadows" => Box::new(shadows(convention)),
        "cube" => Box::new(Sketch::new(|device, target, _| {
            cube::draw(device, &device.queue(), &target.create_view(&Default::default()))
        })),
        "mandelbrot" => {
            Box::new(Explorer::new(mandelbrot::region()?, Size::new(800, 450)?, Default::default()))
        }
        _ => bail!("there is no example called {name:?}"),
    })
}

fn shadows(convention: Convention) -> Sketch {
    let mut renderers = HashMap::new();
    Sketch::new(move |device, target, turn| {
        let renderer = match renderers.entry(device.clone()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => {
                place.insert(shadows::renderer::Renderer::new(device, target.format(), convention)?)
            }
        };
        device.queue().submit([renderer.draw(shadows::scene::view(turn)?, target)?.finish()]);
        Ok(())
    })
}
