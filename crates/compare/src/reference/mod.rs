//! What a picture must show, by casting rays in `f64`.
//!
//! Backends can agree and all be wrong, as they may share a rasteriser and do share our matrices.
//! This shares neither: a ray is the camera's place plus a point of the lens's window.

mod rays;
mod sprites;
mod surface;

use clipspace_model::Model;
use convention::{EyeSpace, Lens, LensKind, Size, View};
use glam::{DMat4, DVec2, DVec3, Vec4};
use image::{Luma, Rgba, RgbaImage};
use rayon::prelude::*;

use self::{
    rays::{Ray, Triangles},
    surface::{Bounds, Surfaces},
};
use crate::{
    DepthMap, Floats, Picture,
    grid::{Field, Place, around, decode, encode, places},
};

/// A camera, and the settings that decide an unlit picture.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Sight {
    /// Where it stands.
    pub view: View,
    /// What it sees.
    pub lens: Lens,
    /// Of the picture.
    pub size: Size,
    /// sRGB and straight alpha.
    pub background: [u8; 4],
    /// Whether a pixel is the mean of four samples.
    pub multisampled: bool,
    /// Whether the fronts of triangles are drawn, and whether their backs are.
    pub sides: [bool; 2],
    /// The width of lines and the size of points, in pixels.
    pub sprite_sizes: [f32; 2],
}

impl Sight {
    /// One sample a pixel, both sides of every triangle, and black behind.
    #[must_use]
    pub const fn new(view: View, lens: Lens, size: Size) -> Self {
        Self {
            view,
            lens,
            size,
            background: [0, 0, 0, 255],
            multisampled: false,
            sides: [true; 2],
            sprite_sizes: [1.0, 3.0],
        }
    }
}

/// A model's unlit picture and its distances, and how far from them a right driver may be.
///
/// The leeway is for what no specification fixes: how a texture is filtered, where samples lie and
/// how vertices are rounded. It is infinite where this has no opinion: around lines and points, on
/// the rim of a cut-out, and where surfaces coincide or several transparent ones overlap.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reference {
    /// sRGB with straight alpha.
    pub unlit: RgbaImage,
    /// In levels.
    pub unlit_leeway: Floats,
    /// Along the view axis at each pixel centre, 0 where nothing is hit; and their leeway. A flat
    /// picture has none.
    pub distances: Option<[Floats; 2]>,
}

/// Of a pixel: how far the APIs may move a vertex.
const SNAP: f64 = 1.0 / 16.0;

/// The camera in the model's own coordinates.
struct Eye {
    /// Its axes are right, up and forward.
    pose: DMat4,
    lens: Lens,
    /// Of the picture at distance 1: its top left corner, and one pixel to the right and down.
    corner: DVec2,
    pixel: DVec2,
}

impl Eye {
    fn new(sight: &Sight, origin: DVec3) -> Self {
        let window = sight.lens.bounds_at(1.0);
        let pixels = DVec2::new(sight.size.width().into(), sight.size.height().into());
        Self {
            pose: DMat4::from_translation(-origin) * sight.view.pose_f64(EyeSpace::LeftHanded),
            lens: sight.lens,
            corner: DVec2::new(window.left, window.top),
            pixel: DVec2::new(window.right - window.left, window.bottom - window.top) / pixels,
        }
    }

    fn ray(&self, place: DVec2) -> Ray {
        let point = self.corner + place * self.pixel;
        let (origin, step) = match self.lens.kind() {
            LensKind::Perspective => (DVec3::ZERO, point.extend(1.0)),
            LensKind::Orthographic => (point.extend(0.0), DVec3::Z),
        };
        Ray { origin: self.pose.transform_point3(origin), step: self.pose.transform_vector3(step) }
    }
}

/// What one ray sees.
struct Sample {
    /// Linear and premultiplied.
    color: Bounds,
    is_color_known: bool,
    distance: f32,
    distance_leeway: f32,
}

struct Tracer<'a> {
    sight: &'a Sight,
    eye: Eye,
    triangles: Triangles,
    surfaces: Surfaces<'a>,
}

impl Tracer<'_> {
    fn sample(&self, place: DVec2) -> Sample {
        /// Surfaces that are nearer than this part of their distance fight in any depth buffer.
        const TIE: f64 = 1e-5;

        let (ray, beside) =
            (self.eye.ray(place), [DVec2::X, DVec2::Y].map(|step| self.eye.ray(place + step)));
        let hits = self.triangles.hits(
            ray,
            self.sight.lens.near()..=self.sight.lens.far(),
            self.sight.sides,
        );
        let mut sample = Sample {
            color: Bounds::exactly(Vec4::ZERO),
            is_color_known: true,
            distance: 0.0,
            distance_leeway: 0.0,
        };
        let (mut layers, mut end) = (0, None);
        for hit in hits {
            if end.is_some_and(|(distance, _): (f64, _)| {
                hit.distance - distance > TIE * distance.abs()
            }) {
                break;
            }
            let nearby = beside.map(|ray| hit.triangle.meet(ray));
            let color = self.surfaces.color(&hit, &nearby);
            if let Some((_, winner)) = end {
                sample.is_color_known &= color.likely.abs_diff_eq(winner, 1e-3);
            } else if color.high.w > 0.0 {
                let is_rim = color.high.w - color.low.w > 0.01;
                if layers == 0 {
                    let slope: f64 =
                        nearby.iter().map(|other| (other.distance - hit.distance).abs()).sum();
                    sample.distance = hit.distance as f32;
                    sample.distance_leeway = if is_rim || !slope.is_finite() {
                        f32::INFINITY
                    } else {
                        (SNAP * slope) as f32
                    };
                }
                sample.color = sample.color.over(color.premultiplied());
                end = (color.low.w > 0.999).then_some((hit.distance, color.likely));
                layers += 1;
                sample.is_color_known &= !is_rim && (layers == 1 || layers == 2 && end.is_some());
            }
        }
        let [r, g, b, a] = self.sight.background.map(f32::from);
        let background = Bounds::exactly(Vec4::new(decode(r), decode(g), decode(b), a / 255.0));
        Sample { color: sample.color.over(background.premultiplied()), ..sample }
    }

    /// A sample that allows for whatever is seen within the rounding of a vertex.
    fn snapped(&self, place: DVec2) -> Sample {
        let mut sample = self.sample(place);
        for offset in [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]] {
            let other = self.sample(place + DVec2::from(offset) * SNAP);
            sample.color.low = sample.color.low.min(other.color.low);
            sample.color.high = sample.color.high.max(other.color.high);
            sample.is_color_known &= other.is_color_known;
            sample.distance_leeway = sample
                .distance_leeway
                .max((other.distance - sample.distance).abs() + other.distance_leeway);
        }
        sample
    }

    /// A pixel's colour and its leeway, and the sample at its centre.
    fn pixel(&self, x: u32, y: u32) -> (Rgba<u8>, f32, Sample) {
        /// The standard pattern, which a driver need not keep to.
        const PLACES: [[f64; 2]; 4] =
            [[0.375, 0.125], [0.875, 0.375], [0.125, 0.625], [0.625, 0.875]];

        let corner = DVec2::new(x.into(), y.into());
        let center = self.snapped(corner + 0.5);
        let (mut color, mut is_known) = (center.color, center.is_color_known);
        if self.sight.multisampled {
            let samples = PLACES.map(|place| self.sample(corner + DVec2::from(place)));
            color = Bounds::resolved(samples.each_ref().map(|sample| sample.color));
            is_known = samples.iter().all(|sample| sample.is_color_known);
        }
        let straight = |color: Vec4| {
            let light =
                (color.truncate() / color.w.max(1e-6)).clamp(glam::Vec3::ZERO, glam::Vec3::ONE);
            light.map(encode).extend(255.0 * color.w.clamp(0.0, 1.0))
        };
        let seen = |color: Vec4| (straight(color) * color.w).with_w(255.0 * color.w);
        let leeway =
            [color.low, color.high].map(|end| (seen(end) - seen(color.likely)).abs().max_element());
        let leeway = if is_known { leeway[0].max(leeway[1]) } else { f32::INFINITY };
        (Rgba(straight(color.likely).to_array().map(|level| level.round() as u8)), leeway, center)
    }
}

impl Reference {
    /// Casts five rays or nine through each pixel, on all cores.
    #[must_use]
    pub fn new(model: &Model, sight: &Sight) -> Self {
        let tracer = &Tracer {
            sight,
            eye: Eye::new(sight, model.origin()),
            triangles: Triangles::of(model),
            surfaces: Surfaces::of(model),
        };
        let (width, height) = (sight.size.width(), sight.size.height());
        let mut unlit = RgbaImage::new(width, height);
        let mut maps = [(); 3].map(|()| Floats::new(width, height));
        let [unlit_leeway, distances, distance_leeway] = &mut maps;
        let rows = (0..height).zip(
            unlit
                .rows_mut()
                .zip(unlit_leeway.rows_mut())
                .zip(distances.rows_mut().zip(distance_leeway.rows_mut())),
        );
        rows.par_bridge().for_each(
            |(y, ((colors, color_leeways), (distances, distance_leeways)))| {
                for (x, ((color, color_leeway), (distance, distance_leeway))) in
                    (0..).zip(colors.zip(color_leeways).zip(distances.zip(distance_leeways)))
                {
                    let (seen, leeway, center) = tracer.pixel(x, y);
                    (*color, *color_leeway) = (seen, Luma([leeway]));
                    (*distance, *distance_leeway) =
                        (Luma([center.distance]), Luma([center.distance_leeway]));
                }
            },
        );
        sprites::mark((&mut unlit, &mut maps), model, &tracer.eye, sight.sprite_sizes);
        let [unlit_leeway, distances @ ..] = maps;
        Self { unlit, unlit_leeway, distances: Some(distances) }
    }

    /// A picture that is known by other means, and by how many levels each pixel may be off.
    #[must_use]
    pub const fn flat(unlit: RgbaImage, unlit_leeway: Floats) -> Self {
        Self { unlit, unlit_leeway, distances: None }
    }

    /// The unlit picture with its leeway, to [`judge`](Picture::judge) a driver's by.
    #[must_use]
    pub fn picture(&self) -> Picture {
        let mut picture = Picture::from(&self.unlit);
        picture.0.leeway = self.unlit_leeway.to_vec();
        picture
    }

    /// The same, with no opinion on any pixel that has a surface in it or beside it.
    pub(crate) fn background(&self) -> Option<Picture> {
        let [distances, _] = self.distances.as_ref()?;
        let mut picture = self.picture();
        let size @ [width, _] = picture.0.size();
        let is_hit = |[x, y]: Place| distances.as_raw().get(y * width + x) != Some(&0.0);
        for (place, leeway) in places(size).zip(&mut picture.0.leeway) {
            if *leeway > 0.0 || around(place, size).any(is_hit) {
                *leeway = f32::INFINITY;
            }
        }
        Some(picture)
    }

    /// The distances with their leeway, to [`judge`](DepthMap::judge) a driver's by.
    #[must_use]
    pub fn depth_map(&self) -> Option<DepthMap> {
        let [distances, leeway] = self.distances.as_ref()?;
        let mut map = DepthMap::from(distances);
        map.0.leeway = leeway.to_vec();
        Some(map)
    }
}
