//! Renders an app's panes. Each goes into a texture that is cached until the pane changes, so a frame in
//! which only the panel changes costs the same for any model. A picture of several samples gains one in each frame.

use std::rc::Rc;

use clipspace_files::{OutputFile, TemporaryFile};
use clipspace_model::Assembly;
use clipspace_renderer::{Distances, Readback, Refinement, Renderer, Scene, Settings};
use convention::{Camera, Size};
use egui::{Color32, Mesh, Pos2, Rect, TextureId, pos2, vec2};
use glam::DVec2;
use image::RgbaImage;
use wgpu::TextureFormat;

use super::{
    gesture::PointerState,
    gui_painter::{self, GuiPainter},
};
use crate::Error;

/// Everything but the size that determines a pane's picture: the key of the cache.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PaneContent {
    pub assembly: Assembly,
    pub camera: Camera,
    pub settings: Settings,
}

#[derive(Debug)]
struct CachedPane {
    pane: PaneContent,
    size: Size,
    scene: Rc<Scene>,
    refinement: Refinement,
    /// The picture so far.
    view: Option<wgpu::TextureView>,
    /// The distance at each pixel, read back when it is first needed.
    distances: Option<Distances>,
}

/// A texture, and the rectangle in pixels that it is shown in.
#[derive(Clone, Debug)]
pub(crate) struct PlacedTexture {
    pub view: wgpu::TextureView,
    pub position: DVec2,
    pub extent: DVec2,
}

/// Places a texture unscaled, at the top left.
impl From<wgpu::TextureView> for PlacedTexture {
    fn from(view: wgpu::TextureView) -> Self {
        let extent = DVec2::new(view.texture().width().into(), view.texture().height().into());
        Self { view, position: DVec2::ZERO, extent }
    }
}

/// The output of an app for one frame.
#[derive(Debug)]
pub(crate) struct Frame {
    /// The textures to composite, from back to front.
    pub pictures: Vec<PlacedTexture>,
    /// The caption of each pane, row by row.
    pub captions: Vec<String>,
    pub columns: usize,
    pub rows: usize,
    /// Whether to draw another frame even if there is no input.
    pub needs_redraw: bool,
}

impl Default for Frame {
    fn default() -> Self {
        let (pictures, captions) = Default::default();
        Self { pictures, captions, columns: 1, rows: 1, needs_redraw: false }
    }
}

/// The state of one window or canvas that belongs to its device.
#[derive(Debug)]
pub(crate) struct Graphics {
    pub renderer: Renderer,
    pub painter: GuiPainter,
    pub pointer_state: PointerState,
    pub frame: Frame,
    /// The number of panes that fit in a row.
    pub max_columns: usize,
    cache: Vec<CachedPane>,
}

impl Graphics {
    /// Creates the state for a window or a canvas whose textures have this `format`.
    pub fn new(renderer: Renderer, format: TextureFormat) -> Self {
        Self {
            painter: GuiPainter::new(renderer.device(), format),
            renderer,
            pointer_state: PointerState::default(),
            frame: Frame::default(),
            max_columns: usize::MAX,
            cache: Vec::new(),
        }
    }

    /// A textured quad for each of the frame's pictures, offset by `origin`, at `scale` pixels to a point.
    pub fn meshes(&mut self, origin: Pos2, scale: f32) -> Vec<Mesh> {
        let points = |pixels: DVec2| vec2(pixels.x as f32, pixels.y as f32) / scale;
        let ids =
            self.painter.set_user_textures(self.frame.pictures.iter().map(|one| one.view.clone()));
        let mesh = |(id, picture): (TextureId, &PlacedTexture)| {
            let mut mesh = Mesh::with_texture(id);
            let place =
                Rect::from_min_size(origin + points(picture.position), points(picture.extent));
            mesh.add_rect_with_uv(
                place,
                Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)),
                Color32::WHITE,
            );
            mesh
        };
        ids.into_iter().zip(&self.frame.pictures).map(mesh).collect()
    }

    /// Adds a pane to the frame, in the next cell of its grid.
    pub fn add(&mut self, pane: &PaneContent, size: Size) -> Result<(), Error> {
        let (index, columns) = (self.frame.pictures.len(), self.frame.columns);
        let picture = PlacedTexture::from(self.draw(index, pane, size)?);
        let cell = DVec2::new((index % columns) as f64, (index / columns) as f64);
        self.frame.pictures.push(PlacedTexture { position: cell * picture.extent, ..picture });
        Ok(())
    }

    fn draw(
        &mut self,
        index: usize,
        pane: &PaneContent,
        size: Size,
    ) -> Result<wgpu::TextureView, Error> {
        if !self.cache.get(index).is_some_and(|old| old.size == size && old.pane == *pane) {
            let scene = match self.cache.iter().find(|old| old.pane.assembly == pane.assembly) {
                Some(old) => old.scene.clone(),
                // The next pose of an animation shares its textures and its rigid meshes with the last.
                None => Rc::new(match self.cache.get(index) {
                    Some(old) => self.renderer.upload_pose(pane.assembly.clone(), &old.scene)?,
                    None => self.renderer.upload_assembly(pane.assembly.clone())?,
                }),
            };
            let (refinement, view, distances) = Default::default();
            let cached =
                CachedPane { pane: pane.clone(), size, scene, refinement, view, distances };
            match self.cache.get_mut(index) {
                Some(old) => *old = cached,
                None => self.cache.push(cached),
            }
        }
        let CachedPane { scene, refinement, view, .. } = &mut self.cache[index];
        if let Some(view) = view.as_ref().filter(|_| refinement.is_complete()) {
            return Ok(view.clone());
        }
        let device = self.renderer.device();
        let target =
            gui_painter::texture(device, size.width(), size.height(), TextureFormat::Rgba8Unorm)
                .into();
        let mut encoder = device.create_command_encoder(&Default::default());
        self.renderer.refine(
            refinement,
            &mut encoder,
            &target,
            scene,
            &pane.camera,
            &pane.settings,
        )?;
        self.renderer.queue().submit([encoder.finish()]);
        self.frame.needs_redraw |= !refinement.is_complete();
        Ok(view.insert(target.view).clone())
    }

    /// Whether a pane has samples left to draw.
    pub fn is_refining(&self) -> bool {
        self.cache.iter().any(|pane| !pane.refinement.is_complete())
    }

    /// The distance along the view axis at a pixel of the first pane, if a surface is there.
    pub async fn distance_at(&mut self, x: u32, y: u32) -> Result<Option<f32>, Error> {
        let Some(CachedPane { pane, size, scene, distances, .. }) = self.cache.first_mut() else {
            return Ok(None);
        };
        if distances.is_none() {
            let (camera, settings) = (&pane.camera, &pane.settings);
            let images =
                self.renderer.render_async(scene, camera, *size, settings, Readback::DISTANCES);
            *distances = Some(images.await?.distances);
        }
        let pixel = distances.as_ref().and_then(|all| all.get_pixel_checked(x, y));
        Ok(pixel.map(|pixel| pixel[0]).filter(|&distance| distance != 0.0))
    }

    /// Writes the panes, without captions or panel, as a PNG.
    pub fn screenshot(&mut self, file: &OutputFile) -> Result<TemporaryFile, Error> {
        let (width, height) =
            self.cache.first().map_or((1, 1), |first| (first.size.width(), first.size.height()));
        let mut whole = RgbaImage::new(
            width * self.frame.columns as u32,
            height * self.cache.len().div_ceil(self.frame.columns) as u32,
        );
        for (index, CachedPane { pane, size, scene, .. }) in self.cache.iter().enumerate() {
            let images = self.renderer.render(
                scene,
                &pane.camera,
                *size,
                &pane.settings,
                Readback::PICTURE,
            )?;
            let [column, row] =
                [index % self.frame.columns, index / self.frame.columns].map(|cell| cell as i64);
            image::imageops::replace(
                &mut whole,
                &images.picture,
                column * i64::from(width),
                row * i64::from(height),
            );
        }
        Ok(file.write_png(&whole)?)
    }
}
