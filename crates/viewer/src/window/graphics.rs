//! Panes, each drawn into a texture that is kept until the pane changes. So a frame in which only
//! the panel changes costs the same for any model.

use std::{rc::Rc, sync::Arc};

use clipspace_files::{Draft, OutputFile};
use clipspace_model::{Assembly, Model};
use clipspace_renderer::{Distances, Renderer, Scene, Settings};
use convention::{Camera, Size};
use egui::{Color32, Mesh, Pos2, Rect, TextureId, pos2, vec2};
use glam::DVec2;
use image::RgbaImage;
use wgpu::TextureFormat;

use super::{
    gesture::Hands,
    gui_painter::{self, GuiPainter},
};
use crate::Error;

/// One picture of a [`Show`](crate::Show).
#[derive(Clone, Debug, derive_setters::Setters)]
#[setters(prefix = "with_")]
#[non_exhaustive]
pub struct Pane {
    /// Written below the picture, unless it is empty.
    #[setters(skip)]
    pub caption: String,
    /// It is uploaded again whenever this is another `Arc`.
    #[setters(skip)]
    pub model: Arc<Model>,
    /// In any convention.
    #[setters(skip)]
    pub camera: Camera,
    /// How it is drawn.
    pub settings: Settings,
}

impl Pane {
    /// A pane with the default settings.
    pub fn new(caption: impl Into<String>, model: Arc<Model>, camera: Camera) -> Self {
        Self { caption: caption.into(), model, camera, settings: Settings::default() }
    }

    pub(crate) fn content(&self) -> Content {
        Content {
            assembly: self.model.clone().into(),
            camera: self.camera,
            settings: self.settings.clone(),
        }
    }
}

/// All that decides the picture of a pane.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Content {
    pub assembly: Assembly,
    pub camera: Camera,
    pub settings: Settings,
}

#[derive(Debug)]
struct Drawn {
    pane: Content,
    size: Size,
    scene: Rc<Scene>,
    view: wgpu::TextureView,
    /// Measured when they are first asked for.
    distances: Option<Distances>,
}

/// A picture, and its place in pixels.
#[derive(Clone, Debug)]
pub(crate) struct Placed {
    pub view: wgpu::TextureView,
    pub corner: DVec2,
    pub extent: DVec2,
}

/// Pixel for pixel, at the top left.
impl From<wgpu::TextureView> for Placed {
    fn from(view: wgpu::TextureView) -> Self {
        let extent = DVec2::new(view.texture().width().into(), view.texture().height().into());
        Self { view, corner: DVec2::ZERO, extent }
    }
}

/// What an app has to show.
#[derive(Debug)]
pub(crate) struct Frame {
    /// From back to front.
    pub pictures: Vec<Placed>,
    /// Of the panes, row by row.
    pub captions: Vec<String>,
    pub columns: usize,
    pub rows: usize,
    /// Whether the next is due with no input.
    pub wants_another: bool,
}

impl Default for Frame {
    fn default() -> Self {
        let (pictures, captions) = Default::default();
        Self { pictures, captions, columns: 1, rows: 1, wants_another: false }
    }
}

/// A device, what has been drawn with it, and the user's hands on that.
#[derive(Debug)]
pub(crate) struct Graphics {
    pub renderer: Renderer,
    pub painter: GuiPainter,
    pub hands: Hands,
    pub frame: Frame,
    /// How many panes have room in a row.
    pub most_columns: usize,
    drawn: Vec<Drawn>,
}

impl Graphics {
    /// For targets of `format`.
    pub fn new(renderer: Renderer, format: TextureFormat) -> Self {
        Self {
            painter: GuiPainter::new(renderer.device(), format),
            renderer,
            hands: Hands::default(),
            frame: Frame::default(),
            most_columns: usize::MAX,
            drawn: Vec::new(),
        }
    }

    /// The frame's pictures for the painter, from `origin` and at `scale` pixels to a point.
    pub fn meshes(&mut self, origin: Pos2, scale: f32) -> Vec<Mesh> {
        let points = |pixels: DVec2| vec2(pixels.x as f32, pixels.y as f32) / scale;
        let ids = self.painter.lend(self.frame.pictures.iter().map(|one| one.view.clone()));
        let mesh = |(id, picture): (TextureId, &Placed)| {
            let mut mesh = Mesh::with_texture(id);
            let place =
                Rect::from_min_size(origin + points(picture.corner), points(picture.extent));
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
    pub fn add(&mut self, pane: &Content, size: Size) -> Result<(), Error> {
        let (index, columns) = (self.frame.pictures.len(), self.frame.columns);
        let picture = Placed::from(self.draw(index, pane, size)?);
        let cell = DVec2::new((index % columns) as f64, (index / columns) as f64);
        self.frame.pictures.push(Placed { corner: cell * picture.extent, ..picture });
        Ok(())
    }

    fn draw(
        &mut self,
        index: usize,
        pane: &Content,
        size: Size,
    ) -> Result<wgpu::TextureView, Error> {
        if let Some(old) = self.drawn.get(index).filter(|old| old.size == size && old.pane == *pane)
        {
            return Ok(old.view.clone());
        }
        let scene = match self.drawn.iter().find(|old| old.pane.assembly == pane.assembly) {
            Some(old) => old.scene.clone(),
            None => Rc::new(self.renderer.upload_assembly(pane.assembly.clone())?),
        };
        let device = self.renderer.device();
        let view =
            gui_painter::texture(device, size.width(), size.height(), TextureFormat::Rgba8Unorm);
        let mut encoder = device.create_command_encoder(&Default::default());
        self.renderer.draw(
            &mut encoder,
            &view.clone().into(),
            &scene,
            &pane.camera,
            &pane.settings,
        )?;
        self.renderer.queue().submit([encoder.finish()]);

        let drawn = Drawn { pane: pane.clone(), size, scene, view: view.clone(), distances: None };
        match self.drawn.get_mut(index) {
            Some(old) => *old = drawn,
            None => self.drawn.push(drawn),
        }
        Ok(view)
    }

    /// The distance along the view axis at a pixel of the first pane, if a surface is there.
    pub async fn distance_at(&mut self, x: u32, y: u32) -> Result<Option<f32>, Error> {
        let Some(Drawn { pane, size, scene, distances, .. }) = self.drawn.first_mut() else {
            return Ok(None);
        };
        if distances.is_none() {
            *distances = Some(
                self.renderer.distances_async(scene, &pane.camera, *size, &pane.settings).await?,
            );
        }
        let pixel = distances.as_ref().and_then(|all| all.get_pixel_checked(x, y));
        Ok(pixel.map(|pixel| pixel[0]).filter(|&distance| distance != 0.0))
    }

    /// A PNG of the panes, as `render` would draw them.
    pub fn screenshot(&mut self, file: &OutputFile) -> Result<Draft, Error> {
        let (width, height) =
            self.drawn.first().map_or((1, 1), |first| (first.size.width(), first.size.height()));
        let mut whole = RgbaImage::new(
            width * self.frame.columns as u32,
            height * self.drawn.len().div_ceil(self.frame.columns) as u32,
        );
        for (index, Drawn { pane, size, scene, .. }) in self.drawn.iter().enumerate() {
            let picture = self.renderer.picture(scene, &pane.camera, *size, &pane.settings)?;
            let [column, row] =
                [index % self.frame.columns, index / self.frame.columns].map(|cell| cell as i64);
            image::imageops::replace(
                &mut whole,
                &picture,
                column * i64::from(width),
                row * i64::from(height),
            );
        }
        Ok(file.draft_png(&whole)?)
    }
}
