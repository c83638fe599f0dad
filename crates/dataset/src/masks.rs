//! What an object's amodal mask says about it, under the names of BOP's `scene_gt_info.json`.

use clipspace_renderer::Mask;
use glam::IVec2;
use image::{GrayImage, ImageBuffer, Luma};
use serde_json::{Value, json};

/// The number and the bounding box of some pixels.
#[derive(Clone, Copy)]
struct Region {
    count: u64,
    min: IVec2,
    max: IVec2,
}

impl Region {
    const EMPTY: Self = Self { count: 0, min: IVec2::MAX, max: IVec2::MIN };

    fn add(&mut self, pixel: IVec2) {
        *self = Self { count: self.count + 1, min: self.min.min(pixel), max: self.max.max(pixel) };
    }

    /// x, y, width and height. BOP writes −1 for each if there are no pixels.
    fn bounding_box(self) -> [i32; 4] {
        match self.count {
            0 => [-1; 4],
            _ => [self.min.x, self.min.y, self.max.x - self.min.x + 1, self.max.y - self.min.y + 1],
        }
    }
}

/// 255 where the picture shows the object with this id, and otherwise 0.
pub(crate) fn visible_mask(id: u32, ids: &ImageBuffer<Luma<u32>, Vec<u32>>) -> GrayImage {
    let mut mask = GrayImage::new(ids.width(), ids.height());
    mask.iter_mut()
        .zip(ids.iter())
        .for_each(|(pixel, &seen)| *pixel = if seen == id { 255 } else { 0 });
    mask
}

/// How much of an object is seen.
pub(crate) struct Coverage {
    /// The mask at the size of the picture.
    pub in_picture: GrayImage,
    /// The whole mask, including any part beyond the picture's edges.
    all: Region,
    visible: Region,
}

impl Coverage {
    pub fn new(mask: &Mask, id: u32, ids: &ImageBuffer<Luma<u32>, Vec<u32>>) -> Self {
        let in_picture = GrayImage::new(ids.width(), ids.height());
        let mut coverage = Self { in_picture, all: Region::EMPTY, visible: Region::EMPTY };
        for (x, y, _) in mask.pixels.enumerate_pixels().filter(|(.., value)| value[0] > 0) {
            let pixel = mask.origin + IVec2::new(x as i32, y as i32);
            coverage.all.add(pixel);
            // A negative coordinate becomes one that is far outside the picture.
            let [x, y] = pixel.to_array().map(i32::cast_unsigned);
            if let Some(&Luma([seen])) = ids.get_pixel_checked(x, y) {
                coverage.in_picture.put_pixel(x, y, Luma([255]));
                if seen == id {
                    coverage.visible.add(pixel);
                }
            }
        }
        coverage
    }

    pub fn add_to(&self, object: &mut Value) {
        let Self { all, visible, .. } = self;
        object["bbox_obj"] = json!(all.bounding_box());
        object["bbox_visib"] = json!(visible.bounding_box());
        object["px_count_all"] = all.count.into();
        object["px_count_visib"] = visible.count.into();
        object["visib_fract"] = (visible.count as f64 / all.count.max(1) as f64).into();
    }
}
