//! A view of the Mandelbrot set, judged by exact iteration.

use anyhow::Result;
use clipspace_compare::{Capture, Floats, Reference, Scene};
use clipspace_mandelbrot::{Plotter, Region, Settings, Style, exact_bands};
use clipspace_renderer::Renderer;
use convention::Size;
use image::Luma;
use sha2::{Digest, Sha256};

use super::subject::{Subject, fingerprint};

#[derive(Debug)]
pub struct MandelbrotSubject {
    pub id: &'static str,
    pub about: &'static str,
    pub region: Region,
    pub size: Size,
    pub iterations: u32,
}

impl Subject for MandelbrotSubject {
    fn id(&self) -> &'static str {
        self.id
    }

    fn scene(&self) -> Scene {
        let Self { id, about, region, size, iterations } = self;
        let mut scene = Scene::default();
        [scene.id, scene.title, scene.about] = [id, id, about].map(|&text| text.to_owned());
        let view = format!("{} {} {size} {iterations}", region.center().join(","), region.span());
        scene.fingerprint = fingerprint(Sha256::new_with_prefix(view));
        scene
    }

    fn capture(&self, renderer: &mut Renderer) -> Result<Capture> {
        let mut settings = Settings::default();
        (settings.style, settings.iterations) = (Style::Bands, Some(self.iterations));
        let mut plotter = Plotter::with_device(renderer.device(), renderer.queue())?;
        let mut capture = Capture::default();
        capture.picture = plotter.plot(&self.region, self.size, &settings)?.picture()?;
        Ok(capture)
    }

    /// A chaotic pixel may have any colour, also against another adapter.
    fn reference(&self) -> Option<Reference> {
        let mut bands = exact_bands(&self.region, self.size, self.iterations).ok()?;
        let leeway = Floats::from_fn(bands.width(), bands.height(), |x, y| {
            Luma([f32::from(255 - bands[(x, y)][3])])
        });
        bands.pixels_mut().for_each(|pixel| pixel[3] = 255);
        Some(Reference::flat(bands, leeway))
    }
}
