//! Physically based materials under image-based light, with shadows on a ground plane.
//!
//! The model is a glTF file with a clear coat, sheen, anisotropy, iridescence and glass. The light is the built-in
//! studio, or an equirectangular `.hdr` or `.exr` file. While the camera rests, each frame adds a sample to the
//! picture, so its shadows converge.
//!
//!     cargo run --release --example still_life -- [--environment FILE] [-o OUT.png]

use std::{path::PathBuf, process::ExitCode, sync::Arc};

use clipspace_model::Environment;
use clipspace_renderer::{Lighting, Settings};
use clipspace_viewer::{Gallery, Orbit, Pane, Show};
use convention::{
    Angle, Camera, Convention, Lens, Projection, Size,
    glam::{DVec3, dvec3},
};

#[derive(clap::Args)]
struct Options {
    /// An equirectangular .hdr or .exr file, as the light and the background
    #[arg(long, value_name = "FILE")]
    environment: Option<PathBuf>,
}

/// The example's pane. The site shows it too.
pub(crate) fn gallery(environment: Option<Environment>) -> anyhow::Result<Gallery<'static>> {
    let model = Arc::new(clipspace_assets::still_life().model);
    let lighting = Lighting::default()
        .with_shows_environment(environment.is_some())
        .with_environment(environment)
        .with_ground(true);
    let settings =
        Settings::default().with_lighting(lighting).with_background([226, 224, 220, 255]);

    let orbit = Orbit::look_at(dvec3(1.05, 3.0, 6.3), dvec3(0.0, 0.56, 0.0), DVec3::Y)?;
    Ok(Show::new("still life", Size::new(720, 480)?, orbit).of(move |moment| {
        let lens = Lens::vertical_fov(Angle::degrees(25.0), moment.size.aspect(), 0.1, 100.0)?;
        let camera = Camera::new(moment.view, Projection::new(lens, Convention::WGPU.reversed()));
        Ok([Pane::new("", model.clone(), camera).with_settings(settings.clone())])
    }))
}

fn main() -> ExitCode {
    clipspace_examples::run(|options: Options, output| {
        let environment = options.environment.map(Environment::load).transpose()?;
        Ok(gallery(environment)?.run(output.as_deref())?)
    })
}
