//! A scene of the BOP benchmark for 6D object pose estimation, as the BOP toolkit's `bop_datasets_format.md`
//! defines it.
//!
//! `scene_camera.json` and `scene_gt.json` are objects whose keys are image ids. The first has each image's
//! intrinsics, and the second its list of objects with their model-to-camera transforms. Matrices are row by row.

use clipspace_text::{printable, rounded};
use convention::{EyeSpace, Intrinsics, PixelCenter, Size};
use glam::{DAffine3, DMat3, DMat4, DQuat, DVec3};
use serde_json::{Map, Value};

use crate::{Advice, Error, Format, ObjectPose, Order, Poses, ReadOptions, normalize::RawPose};

/// One image's entries in the two files.
struct Image<'a> {
    id: u64,
    objects: &'a Value,
    camera: &'a Value,
}

impl Poses {
    /// Reads the texts of a BOP scene's `scene_gt.json` and `scene_camera.json`. Frames are ordered by image id,
    /// which with six digits is their name.
    ///
    /// These files seldom hold the size of the pictures. `size_of` is asked for it with a frame's name, and
    /// [`ReadOptions::size`] applies if it has no answer.
    ///
    /// The world is that of `cam_R_w2c` and `cam_t_w2c`. In a frame without those, it is OpenGL's eye space.
    ///
    /// # Errors
    /// If a file is damaged, an image lacks its camera, or the size is not known.
    pub fn from_bop(
        scene_gt: &str,
        scene_camera: &str,
        options: ReadOptions,
        size_of: impl Fn(&str) -> Option<Size>,
    ) -> Result<Self, Error> {
        let (objects, cameras) =
            (by_image(scene_gt, "scene_gt")?, by_image(scene_camera, "scene_camera")?);
        let images = pair_by_id(&objects, &cameras)?;
        let (mut raw, mut max_skew) = (Vec::new(), 0.0_f64);
        for image in &images {
            let name = format!("{:06}", image.id);
            let size =
                image.size().or_else(|| size_of(&name)).or(options.size).ok_or_else(|| {
                    Error::Underspecified {
                    finding:
                        "the scene has no pictures or camera.json that give the size of its frames"
                            .into(),
                    advice: Advice::SetSize,
                }
                })?;
            let (intrinsics, skew) = image.intrinsics(size)?;
            max_skew = max_skew.max(skew);
            let (location, pose) = (Some(format!("image {}", image.id)), image.world_from_camera());
            raw.push(RawPose { location, name: Some(name), pose, intrinsics: Some(intrinsics) });
        }

        let mut poses = Self::normalize(Format::Bop, raw, options, Order::RowMajor)?;
        for frame in &mut poses.frames {
            let world_from_camera = DAffine3::from_mat4(frame.view.pose_f64(EyeSpace::OpenCv));
            frame.objects = images[frame.number].objects(world_from_camera, &mut poses.warnings)?;
        }
        if let [first, rest @ ..] = &poses.warnings[..]
            && !rest.is_empty()
        {
            poses.warnings = vec![format!("{first}; the same applies to {} more", rest.len())];
        }
        if max_skew > 1e-3 {
            let pixels = rounded(max_skew, 3);
            poses.warnings.push(format!(
                "the skew of cam_K is not drawn: it would move points by up to {pixels} pixels"
            ));
        }
        // BOP's `depth_scale` goes the other way: from a value in a PNG to millimetres.
        let scale = |image: &Image<'_>| {
            image.camera["depth_scale"].as_f64().filter(|&scale| scale > 0.0).unwrap_or(1.0)
        };
        poses.depth_scale = Some(scale(&images[0]).recip());
        if images.iter().any(|image| scale(image) != scale(&images[0])) {
            poses
                .warnings
                .push("its images differ in depth_scale, and that of the first is used".into());
        }
        Ok(poses)
    }
}

fn by_image(text: &str, name: &str) -> Result<Map<String, Value>, Error> {
    serde_json::from_str(text).map_err(|cause| {
        Error::Malformed(format!("its {name} is not a JSON object of images: {cause}"))
    })
}

fn pair_by_id<'a>(
    objects: &'a Map<String, Value>,
    cameras: &'a Map<String, Value>,
) -> Result<Vec<Image<'a>>, Error> {
    let image = |(key, objects): (&String, &'a Value)| {
        let id: u64 = key.parse().map_err(|_| {
            Error::Malformed(format!(
                "its scene_gt has the key \"{}\", which is not an image id",
                printable(key)
            ))
        })?;
        let camera = [key, &id.to_string(), &format!("{id:06}")]
            .into_iter()
            .find_map(|key| cameras.get(key));
        let camera =
            camera.ok_or_else(|| Error::Malformed(format!("its scene_camera lacks image {id}")))?;
        Ok(Image { id, objects, camera })
    };
    let mut images: Vec<Image<'a>> = objects.iter().map(image).collect::<Result<_, Error>>()?;
    images.sort_by_key(|image| image.id);
    Ok(images)
}

impl Image<'_> {
    fn size(&self) -> Option<Size> {
        let side = |name: &str| whole(&self.camera[name]);
        Size::new(side("width")?, side("height")?).ok()
    }

    /// The intrinsics, and how many pixels the skew of `cam_K` would move a point at most.
    fn intrinsics(&self, size: Size) -> Result<(Intrinsics, f64), Error> {
        match numbers(&self.camera["cam_K"]) {
            Some([fx, skew, cx, 0.0, fy, cy, 0.0, 0.0, 1.0]) if fx != 0.0 && fy != 0.0 => {
                let rows = cy.abs().max((f64::from(size.height()) - cy).abs());
                let pixel_center = PixelCenter::Integer;
                Ok((Intrinsics { fx, fy, cx, cy, size, pixel_center }, (skew * rows / fy).abs()))
            }
            _ => Err(Error::Malformed(format!(
                "image {} has no cam_K of the form fx, 0, cx, 0, fy, cy, 0, 0, 1",
                self.id
            ))),
        }
    }

    /// Objects are given relative to the camera, so a world that is missing or not rigid changes no picture.
    fn world_from_camera(&self) -> DMat4 {
        let given =
            transform(self.camera, "w2c").filter(|transform| is_rotation(transform.matrix3));
        given.map_or(
            DMat4::from_scale(DVec3::new(1.0, -1.0, -1.0)),
            |DAffine3 { matrix3, translation }| {
                DMat4::from_rotation_translation(
                    DQuat::from_mat3(&matrix3).normalize(),
                    translation,
                )
                .inverse()
            },
        )
    }

    fn objects(
        &self,
        world_from_camera: DAffine3,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<ObjectPose>, Error> {
        let list = self.objects.as_array();
        let list = list.ok_or_else(|| {
            Error::Malformed(format!("image {} of its scene_gt is not a list", self.id))
        })?;
        let object = |(number, json): (u32, &Value)| {
            let location = format!("object {number} of image {}", self.id);
            let (model, transform) =
                whole(&json["obj_id"]).zip(transform(json, "m2c")).ok_or_else(|| {
                    Error::Malformed(format!(
                        "{location} needs an obj_id, 9 numbers in cam_R_m2c and 3 in cam_t_m2c"
                    ))
                })?;
            if !is_rotation(transform.matrix3) {
                warnings.push(format!(
                    "the cam_R_m2c of {location} is not a rotation, and is applied as it is"
                ));
            }
            Ok(ObjectPose { model, transform: world_from_camera * transform })
        };
        (1..).zip(list).map(object).collect()
    }
}

/// The transform in the fields `cam_R_…` and `cam_t_…` with this suffix.
fn transform(json: &Value, suffix: &str) -> Option<DAffine3> {
    let (rows, translation) =
        (numbers(&json[format!("cam_R_{suffix}")])?, numbers(&json[format!("cam_t_{suffix}")])?);
    Some(DAffine3::from_mat3_translation(
        DMat3::from_cols_array(&rows).transpose(),
        translation.into(),
    ))
}

/// The tolerance allows for entries that are printed to two decimals.
fn is_rotation(matrix: DMat3) -> bool {
    (matrix.transpose() * matrix).abs_diff_eq(DMat3::IDENTITY, 0.03) && matrix.determinant() > 0.0
}

/// A list of `N` numbers, which NumPy's `tolist` may have left in rows.
fn numbers<const N: usize>(list: &Value) -> Option<[f64; N]> {
    let flat = list
        .as_array()?
        .iter()
        .flat_map(|item| item.as_array().map_or(std::slice::from_ref(item), Vec::as_slice));
    let number = |item: &Value| item.as_f64().filter(|value| value.abs() < 1e30);
    flat.map(number).collect::<Option<Vec<f64>>>()?.try_into().ok()
}

/// A whole number, which may be written as `3.0` or `"3"`.
fn whole(json: &Value) -> Option<u32> {
    let number = json.as_f64().or_else(|| json.as_str()?.parse().ok())?;
    (f64::from(number as u32) == number).then_some(number as u32)
}
