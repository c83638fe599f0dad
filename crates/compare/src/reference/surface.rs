//! The unlit colour of a surface, as the range that any filtering of its textures stays within.

use std::{collections::HashMap, sync::Arc};

use clipspace_model::{Model, TextureMap, Vertex};
use glam::{DVec2, Vec2, Vec4};
use image::RgbaImage;

use super::rays::Hit;
use crate::grid::decode;

/// A linear colour with alpha, and the least and the most that each channel may be.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub low: Vec4,
    pub likely: Vec4,
    pub high: Vec4,
}

impl Bounds {
    pub const fn exactly(color: Vec4) -> Self {
        Self { low: color, likely: color, high: color }
    }

    fn zip(self, other: Self, f: impl Fn(Vec4, Vec4) -> Vec4) -> Self {
        Self {
            low: f(self.low, other.low),
            likely: f(self.likely, other.likely),
            high: f(self.high, other.high),
        }
    }

    pub fn premultiplied(self) -> Self {
        self.zip(self, |color, _| (color.min(Vec4::ONE) * color.w).with_w(color.w))
    }

    pub fn over(self, behind: Self) -> Self {
        self.zip(behind, |front, behind| front + behind * (1.0 - front.w))
    }

    /// The mean of four samples, one of which may fall to the other side of an edge.
    pub fn resolved(samples: [Self; 4]) -> Self {
        let mean = samples
            .iter()
            .fold(Self::exactly(Vec4::ZERO), |sum, &one| sum.zip(one, |sum, one| sum + one / 4.0));
        let (least, most) = samples.iter().fold((Vec4::MAX, Vec4::MIN), |(least, most), one| {
            (least.min(one.low), most.max(one.high))
        });
        let one_sample = (most - least) / 4.0;
        Self {
            low: (mean.low - one_sample).max(least),
            likely: mean.likely,
            high: (mean.high + one_sample).min(most),
        }
    }
}

/// The least and the greatest texel of each square of 1, 2, 4 and so on.
struct Pyramid {
    levels: Vec<[RgbaImage; 2]>,
}

impl Pyramid {
    fn new(base: RgbaImage) -> Self {
        let halved = |image: &RgbaImage, pick: fn(u8, u8) -> u8| {
            RgbaImage::from_fn(image.width().div_ceil(2), image.height().div_ceil(2), |x, y| {
                let texel = |i: u32, j: u32| {
                    image
                        .get_pixel_checked(2 * x + i, 2 * y + j)
                        .unwrap_or(image.get_pixel(2 * x, 2 * y))
                };
                image::Rgba([0, 1, 2, 3].map(|c| {
                    pick(pick(texel(0, 0)[c], texel(1, 0)[c]), pick(texel(0, 1)[c], texel(1, 1)[c]))
                }))
            })
        };
        let next = |[low, high]: &[RgbaImage; 2]| {
            (low.dimensions() != (1, 1)).then(|| [halved(low, u8::min), halved(high, u8::max)])
        };
        Self { levels: std::iter::successors(Some([base.clone(), base]), next).collect() }
    }

    /// The texels at `uvs[0]`, for a pixel whose neighbours are at the other two.
    fn bounds(&self, map: &TextureMap, uvs: [Vec2; 3]) -> Bounds {
        let size = DVec2::new(map.image.width().into(), map.image.height().into());
        let [here, right, below] = uvs
            .map(|uv| (uv * map.scale + map.offset).as_dvec2())
            .map(|uv| uv.with_y(1.0 - uv.y) * size);
        let footprint = here.distance(right).max(here.distance(below));
        // A mipmap's texel is up to twice the footprint, a filter reaches one and a half of them,
        // and the level may be chosen roughly.
        let reach =
            (if footprint < 0.7 { 0.6 } else { 4.0 * footprint + 0.5 }).min(size.max_element());
        let level = (reach.log2().ceil().max(0.0) as usize).min(self.levels.len() - 1);

        let probes = |axis: usize| {
            let (middle, length) = (here[axis], size[axis]);
            let place = |at: f64| {
                (if map.clamp { at } else { at.rem_euclid(length) }).clamp(0.0, length - 1.0) as u32
            };
            let seam = (middle / length).round() * length;
            let at_seam =
                if (middle - seam).abs() < reach { [seam - 0.5, seam + 0.5] } else { [middle; 2] };
            [middle, middle - reach, middle + reach, at_seam[0], at_seam[1]].map(place)
        };
        let (columns, rows, [least, most]) = (probes(0), probes(1), &self.levels[level]);
        let (mut low, mut high) = ([u8::MAX; 4], [0; 4]);
        for (x, y) in rows.into_iter().flat_map(|y| columns.map(|x| (x >> level, y >> level))) {
            low = [0, 1, 2, 3].map(|c| low[c].min(least.get_pixel(x, y)[c]));
            high = [0, 1, 2, 3].map(|c| high[c].max(most.get_pixel(x, y)[c]));
        }
        Bounds {
            low: linear(low),
            likely: linear(self.levels[0][0].get_pixel(columns[0], rows[0]).0),
            high: linear(high),
        }
    }
}

fn linear(texel: [u8; 4]) -> Vec4 {
    static LIGHT: std::sync::LazyLock<[f32; 256]> =
        std::sync::LazyLock::new(|| std::array::from_fn(|level| decode(level as f32)));
    Vec4::from(texel.map(|level| LIGHT[usize::from(level)])).with_w(f32::from(texel[3]) / 255.0)
}

/// A picture as the map that it is: a mask is its alpha or else its brightness, and a colour map
/// whose alpha is zero throughout is opaque.
fn as_map(image: &RgbaImage, is_mask: bool) -> RgbaImage {
    let [is_solid, is_void] = [255, 0].map(|alpha| image.pixels().all(|texel| texel[3] == alpha));
    let mut map = image.clone();
    for image::Rgba(texel) in map.pixels_mut() {
        let [r, g, b, a] = *texel;
        *texel = match is_mask {
            true => [255, 255, 255, if is_solid { r.max(g).max(b) } else { a }],
            false => [r, g, b, if is_void { 255 } else { a }],
        };
    }
    map
}

type Map<'a> = (&'a TextureMap, Arc<Pyramid>);

pub(super) struct Surfaces<'a> {
    model: &'a Model,
    /// For each mesh, its colour map and its alpha map.
    maps: Vec<[Option<Map<'a>>; 2]>,
}

impl<'a> Surfaces<'a> {
    pub fn of(model: &'a Model) -> Self {
        let mut built = HashMap::new();
        let mut pyramid = |map: &'a Option<TextureMap>, is_mask: bool| {
            let map = map.as_ref().filter(|map| !map.image.is_empty())?;
            let entry = built.entry((Arc::as_ptr(&map.image), is_mask));
            Some((
                map,
                entry
                    .or_insert_with(|| Arc::new(Pyramid::new(as_map(&map.image, is_mask))))
                    .clone(),
            ))
        };
        let materials = model.meshes().iter().map(|mesh| mesh.material());
        Self {
            model,
            maps: materials
                .map(|one| [pyramid(&one.color_map, false), pyramid(&one.alpha_map, true)])
                .collect(),
        }
    }

    /// With straight alpha. `nearby` are where the next pixels' rays meet the same plane.
    pub fn color(&self, hit: &Hit<'_>, nearby: &[Hit<'_>; 2]) -> Bounds {
        let mesh = &self.model.meshes()[hit.triangle.mesh];
        let corners = hit.triangle.indices.map(|index| mesh.vertices()[index as usize]);
        let mix = |at: &Hit<'_>, value: fn(&Vertex) -> Vec4| {
            let [a, b, c] = corners.each_ref().map(value);
            a + (b - a) * at.weights.y as f32 + (c - a) * at.weights.z as f32
        };
        let places = [hit, &nearby[0], &nearby[1]];
        let [tint, right, below] = places.map(|at| mix(at, |vertex| linear(vertex.color)));
        // What rounding the vertices to a sixteenth of a pixel can do.
        let drift =
            ((right - tint).abs() + (below - tint).abs()).min(Vec4::splat(16.0)).with_w(0.0) / 16.0;
        let mut color =
            Bounds { low: (tint - drift).max(Vec4::ZERO), likely: tint, high: tint + drift };

        let uvs = places
            .map(|at| mix(at, |vertex| vertex.uv.extend(0.0).extend(0.0)).truncate().truncate());
        let [color_map, mask] = self.maps[hit.triangle.mesh]
            .each_ref()
            .map(|map| map.as_ref().map(|(map, pyramid)| pyramid.bounds(map, uvs)));
        let texel = match (color_map, mask) {
            (Some(color_map), Some(mask)) => {
                Some(color_map.zip(mask, |color, mask| color.with_w(mask.w)))
            }
            (one, other) => one.or(other),
        };
        if let Some(mut texel) = texel {
            // A texel that is partly there may be blended or cut out.
            if texel.high.w > 0.0 && texel.low.w < 1.0 {
                (texel.low.w, texel.high.w) = (0.0, 1.0);
            }
            color = color.zip(texel, |color, texel| color * texel);
        }
        let material = mesh.material();
        color.zip(Bounds::exactly(material.diffuse.extend(material.opacity)), |color, diffuse| {
            color * diffuse
        })
    }
}
