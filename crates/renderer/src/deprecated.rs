//! The read-back calls that [`Renderer::render`] replaces, as wrappers around it.

#![expect(deprecated, reason = "these items use each other")]
#![expect(clippy::missing_errors_doc, reason = "each has the errors of the call that it wraps")]

use clipspace_gpu::wait;
use convention::{Camera, Size};
use image::{ImageBuffer, Luma, Rgb32FImage, RgbaImage};

use crate::{
    error::Error,
    images::{Distances, Images, Readback},
    renderer::Renderer,
    scene::Scene,
    settings::Settings,
};

/// The ids and normals of a view.
#[deprecated(note = "use `Images`")]
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Surfaces {
    /// The same as [`Images::ids`].
    pub ids: ImageBuffer<Luma<u32>, Vec<u32>>,
    /// The same as [`Images::normals`].
    pub normals: Rgb32FImage,
}

/// What [`Renderer::layers`] reads back beside the picture. The default is nothing.
#[deprecated(note = "use `Readback`")]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, derive_setters::Setters)]
#[setters(prefix = "with_")]
#[non_exhaustive]
pub struct Wanted {
    /// Whether to read [`Distances`].
    pub distances: bool,
    /// Whether to read [`Surfaces`].
    pub surfaces: bool,
}

/// A picture, with what was [`Wanted`] beside it.
#[deprecated(note = "use `Images`")]
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Layers {
    /// The same as [`Images::picture`].
    pub picture: RgbaImage,
    /// The same as [`Images::distances`].
    pub distances: Option<Distances>,
    /// The ids and normals.
    pub surfaces: Option<Surfaces>,
}

impl Renderer {
    /// [`render`](Self::render) with [`Readback::PICTURE`].
    #[deprecated(note = "use `render`")]
    pub fn picture(
        &mut self,
        scene: &Scene,
        camera: &Camera,
        size: Size,
        settings: &Settings,
    ) -> Result<RgbaImage, Error> {
        wait(self.picture_async(scene, camera, size, settings))
    }

    /// [`render_async`](Self::render_async) with [`Readback::PICTURE`].
    #[deprecated(note = "use `render_async`")]
    pub async fn picture_async(
        &mut self,
        scene: &Scene,
        camera: &Camera,
        size: Size,
        settings: &Settings,
    ) -> Result<RgbaImage, Error> {
        Ok(self.render_async(scene, camera, size, settings, Readback::PICTURE).await?.picture)
    }

    /// [`render`](Self::render) with [`Readback::DISTANCES`].
    #[deprecated(note = "use `render`")]
    pub fn distances(
        &mut self,
        scene: &Scene,
        camera: &Camera,
        size: Size,
        settings: &Settings,
    ) -> Result<Distances, Error> {
        wait(self.distances_async(scene, camera, size, settings))
    }

    /// [`render_async`](Self::render_async) with [`Readback::DISTANCES`].
    #[deprecated(note = "use `render_async`")]
    pub async fn distances_async(
        &mut self,
        scene: &Scene,
        camera: &Camera,
        size: Size,
        settings: &Settings,
    ) -> Result<Distances, Error> {
        Ok(self.render_async(scene, camera, size, settings, Readback::DISTANCES).await?.distances)
    }

    /// [`render`](Self::render) with normals and ids.
    #[deprecated(note = "use `render`")]
    pub fn surfaces(
        &mut self,
        scene: &Scene,
        camera: &Camera,
        size: Size,
        settings: &Settings,
    ) -> Result<Surfaces, Error> {
        wait(self.surfaces_async(scene, camera, size, settings))
    }

    /// [`render_async`](Self::render_async) with normals and ids.
    #[deprecated(note = "use `render_async`")]
    pub async fn surfaces_async(
        &mut self,
        scene: &Scene,
        camera: &Camera,
        size: Size,
        settings: &Settings,
    ) -> Result<Surfaces, Error> {
        let readback = Readback::NONE.with_normals(true).with_ids(true);
        let Images { ids, normals, .. } =
            self.render_async(scene, camera, size, settings, readback).await?;
        Ok(Surfaces { ids, normals })
    }

    /// [`render`](Self::render) with the picture and what is `wanted`.
    #[deprecated(note = "use `render`")]
    pub fn layers(
        &mut self,
        scene: &Scene,
        camera: &Camera,
        size: Size,
        settings: &Settings,
        wanted: Wanted,
    ) -> Result<Layers, Error> {
        wait(self.layers_async(scene, camera, size, settings, wanted))
    }

    /// [`render_async`](Self::render_async) with the picture and what is `wanted`.
    #[deprecated(note = "use `render_async`")]
    pub async fn layers_async(
        &mut self,
        scene: &Scene,
        camera: &Camera,
        size: Size,
        settings: &Settings,
        wanted: Wanted,
    ) -> Result<Layers, Error> {
        let Wanted { distances, surfaces } = wanted;
        let readback =
            Readback { distances, normals: surfaces, ids: surfaces, ..Readback::PICTURE };
        let images = self.render_async(scene, camera, size, settings, readback).await?;
        Ok(Layers {
            picture: images.picture,
            distances: distances.then_some(images.distances),
            surfaces: surfaces.then_some(Surfaces { ids: images.ids, normals: images.normals }),
        })
    }
}
