//! The examples, compiled from the same source files as on the command line.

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
#[path = "../../../examples/still_life.rs"]
mod still_life;
#[path = "../../../examples/z_fighting.rs"]
mod z_fighting;

use std::sync::Arc;

use anyhow::{Result, bail};
use clipspace_viewer::{DrawCallback, Exhibit, Explorer, Orbit, Viewer};
use convention::{Angle, Convention, Size, glam::DVec3};
use wgpu::Device;

use self::shadows::renderer::Renderer;

/// A viewer of the teapot. It is framed in the first frame, when the canvas's aspect ratio is known.
pub fn viewer() -> Result<Viewer> {
    let (model, size) = (Arc::new(clipspace_assets::teapot().model), Size::new(1, 1)?);
    let mut viewer = Viewer::new("teapot", model.clone(), obj_viewer::camera(&model, size)?, size);
    viewer.set_model("teapot", model.into());
    Ok(viewer)
}

/// The example of this name. `convention` applies to those that take one on the command line.
pub fn named(name: &str, convention: Convention) -> Result<Box<dyn Exhibit>> {
    Ok(match name {
        "depth_buffer" => Box::new(depth_buffer::gallery()?),
        "z_fighting" => Box::new(z_fighting::gallery()?),
        "frustum" => Box::new(frustum::gallery(convention)?),
        "mistakes" => Box::new(mistakes::gallery()?),
        "shadows" => Box::new(shadows(convention)?),
        "still_life" => Box::new(still_life::gallery(None)?),
        "cube" => Box::new(cube()?),
        "mandelbrot" => {
            Box::new(Explorer::new(mandelbrot::region()?, Size::new(800, 450)?, Default::default()))
        }
        _ => bail!("there is no example called {name:?}"),
    })
}

fn cube() -> Result<DrawCallback> {
    let orbit = Orbit::look_at(cube::EYE, cube::TARGET, DVec3::Y)?;
    Ok(DrawCallback::with_orbit(
        orbit,
        Angle::degrees(cube::FOVY_DEGREES),
        |device, target, view| {
            cube::draw_from(view, device, &device.queue(), &target.create_view(&Default::default()))
        },
    ))
}

fn shadows(convention: Convention) -> Result<DrawCallback> {
    use shadows::scene::{EYE, FOVY_DEGREES, TARGET};

    let orbit = Orbit::look_at(EYE, TARGET, DVec3::Y)?;
    let mut renderers = Vec::<(Device, Renderer)>::new();
    Ok(DrawCallback::with_orbit(
        orbit,
        Angle::degrees(FOVY_DEGREES),
        move |device, target, view| {
            if renderers.iter().all(|(own, _)| own != device) {
                renderers
                    .push((device.clone(), Renderer::new(device, target.format(), convention)?));
            }
            for (_, renderer) in renderers.iter().filter(|(own, _)| own == device) {
                device.queue().submit([renderer.draw(view, target)?.finish()]);
            }
            Ok(())
        },
    ))
}
