//! Amodal masks: the pixels that an object would cover if nothing hid it.

use clipspace_gpu::wait;
use clipspace_model::Aabb;
use convention::{Camera, Rect, Size};
use glam::{DVec2, IVec2, Vec4Swizzles};
use image::{GrayImage, ImageBuffer, Luma};

use crate::{
    bounds::{BoundingBox, CLUSTER_INDICES},
    error::Error,
    plan::{Destination, wgpu_convention},
    renderer::Renderer,
    resources::GpuModel,
    scene::{Instance, Scene},
    settings::Settings,
};

/// The pixels that an object would cover if nothing hid it, in a rectangle around them.
///
/// As in the BOP toolkit, the rectangle may reach beyond the picture, by up to the picture's own size on each side.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Mask {
    /// The picture's column and row at which the rectangle starts. They may be negative.
    pub origin: IVec2,
    /// 255 where the object covers a pixel's centre, and otherwise 0.
    pub pixels: GrayImage,
}

impl Renderer {
    /// The amodal mask of the object with this id. It is empty if the scene shows no such object.
    ///
    /// `ids` are the [ids](crate::Images::ids) of the same view. The mask includes each pixel at which they
    /// have the object, and nothing is drawn if they show that no other object is near it.
    ///
    /// # Errors
    /// The same errors as [`render`](Self::render).
    pub fn render_mask(
        &mut self,
        scene: &Scene,
        object_id: u32,
        camera: &Camera,
        settings: &Settings,
        ids: &ImageBuffer<Luma<u32>, Vec<u32>>,
    ) -> Result<Mask, Error> {
        let (camera, size) =
            (camera.to(wgpu_convention(camera)), Size::new(ids.width(), ids.height())?);
        let Some((instance, object)) = scene.find_object(object_id) else {
            return Ok(Mask::default());
        };
        let Some((origin, end)) = pixel_bounds(instance, object, &camera, size, settings) else {
            return Ok(Mask::default());
        };
        let picture = IVec2::new(ids.width() as i32, ids.height() as i32);
        let (first, last) = (origin.clamp(IVec2::ZERO, picture), end.clamp(IVec2::ZERO, picture));
        let id_rows = (first.y..last.y).map(|y| {
            (y, &ids.as_raw()[y as usize * picture.x as usize..][first.x as usize..last.x as usize])
        });
        let may_be_hidden = (first, last) != (origin, end)
            || id_rows.clone().any(|(_, row)| row.iter().any(|&id| id != 0 && id != object_id));

        let extent = Size::new((end - origin).x as u32, (end - origin).y as u32)?;
        Self::check_size(extent)?;
        let mut pixels = GrayImage::new(extent.width(), extent.height());
        if may_be_hidden {
            let rectangle = Rect::new(origin.x, origin.y, extent.width(), extent.height());
            let camera = Camera::new(camera.view, camera.projection.tile(rectangle, size)?);
            let mut alone = Scene::new();
            alone.add(instance.clone());
            let images = wait(self.read_back(
                &alone,
                &camera,
                extent,
                settings,
                Destination::Object(object),
            ))?;
            for (pixel, &distance) in pixels.iter_mut().zip(images.distances.iter()) {
                *pixel = if distance == 0.0 { 0 } else { 255 };
            }
        }
        for (y, row) in id_rows.filter(|(_, row)| !row.is_empty()) {
            let start =
                (y - origin.y) as usize * extent.width() as usize + (first.x - origin.x) as usize;
            for (pixel, &id) in pixels.iter_mut().skip(start).zip(row) {
                *pixel |= if id == object_id { 255 } else { 0 };
            }
        }
        Ok(Mask { origin, pixels })
    }
}

/// The first pixel and the end of a rectangle that holds an object's mask, unless that is empty.
fn pixel_bounds(
    instance: &Instance,
    object: u32,
    camera: &Camera,
    size: Size,
    settings: &Settings,
) -> Option<(IVec2, IVec2)> {
    let (model, size) =
        (&instance.model().0, DVec2::new(size.width().into(), size.height().into()));
    let clip_from_model = camera.projection.matrix_f64()
        * camera.view_matrix_f64()
        * instance.source().world_from_vertex();
    let (mut min, mut max, mut is_behind) = (DVec2::INFINITY, DVec2::NEG_INFINITY, false);
    for bounds in boxes(model, object) {
        for corner in (Aabb { min: bounds.min.into(), max: bounds.max.into() }).corners() {
            let clip = clip_from_model * corner.extend(1.0);
            if clip.w > 0.0 {
                let pixel = (clip.xy() / clip.w * DVec2::new(0.5, -0.5) + 0.5) * size;
                (min, max) = (min.min(pixel), max.max(pixel));
            } else {
                is_behind = true;
            }
        }
    }
    // An object that reaches from in front of the eye to behind it can show anywhere.
    if is_behind && min.x <= max.x {
        (min, max) = (DVec2::NEG_INFINITY, DVec2::INFINITY);
    }
    let margin = 1.0
        + if model.can_be_culled {
            0.0
        } else {
            f64::from(settings.line_width.max(settings.point_size))
        };
    let (min, max) = ((min - margin).floor().max(-size), (max + margin).ceil().min(2.0 * size));
    min.cmplt(max).all().then(|| (min.as_ivec2(), max.as_ivec2()))
}

/// Boxes that together hold one of a model's objects: those of its clusters of triangles, or else the model's own.
fn boxes(model: &GpuModel, object: u32) -> Vec<BoundingBox> {
    let mut boxes = Vec::new();
    for (mesh, source) in model.meshes.iter().zip(model.source.meshes()) {
        for (indices, _) in source.runs().filter(|&(_, one)| one == object) {
            for chunk in &mesh.chunks {
                let (start, end) = (chunk.mesh_range.start, chunk.mesh_range.end);
                let [first, last] =
                    [indices.start, indices.end].map(|index| index.clamp(start, end) - start);
                let clusters =
                    first / CLUSTER_INDICES as usize..last.div_ceil(CLUSTER_INDICES as usize);
                if first < last {
                    boxes.extend(chunk.clusters.get(clusters).unwrap_or(&[model.bounds]));
                }
            }
        }
    }
    boxes
}
