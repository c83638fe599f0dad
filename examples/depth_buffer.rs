//! The teapot's colour and its depth buffer, with near 1 and far 5.
//!
//! The teapot stands halfway between the planes, and yet it is light grey: depth goes as
//! 1/distance, so half of its range is gone by 1.667. Scroll to take it through the planes.
//!
//!     cargo run --release --example depth_buffer -- [-o OUT.png]

use std::{process::ExitCode, sync::Arc};

use clipspace_renderer::{Mode, Settings};
use clipspace_viewer::{Gallery, Orbit, Pane, Show};
use convention::{
    Angle, Camera, Convention, Lens, Projection, Size,
    glam::{DVec3, dvec3},
};

/// The panes, which the site shows too.
pub(crate) fn gallery() -> anyhow::Result<Gallery<'static>> {
    let teapot = Arc::new(clipspace_assets::teapot().model);
    let orbit = Orbit::look_at(dvec3(0.95, 1.75, 2.7), dvec3(0.28, 0.66, 0.0), DVec3::Y)?;

    let show = Show::new("depth buffer", Size::new(640, 520)?, orbit);
    Ok(show.of(move |moment| {
        let lens = Lens::horizontal_fov(Angle::degrees(62.0), moment.size.aspect(), 1.0, 5.0)?;
        let camera = Camera::new(moment.view, Projection::new(lens, Convention::OPENGL));

        let half = camera.projection.depth_curve()?.distance(0.5)?;
        let caption = format!("Depth: black at 1, half grey at {half:.3}, white at 5");
        let depth = Pane::new(caption, teapot.clone(), camera)
            .with_settings(Settings::default().with_mode(Mode::Depth));
        Ok([Pane::new("Colour", teapot.clone(), camera), depth])
    }))
}

fn main() -> ExitCode {
    clipspace_examples::run(|(), output| Ok(gallery()?.run(output.as_deref())?))
}
